//! The analyses, one a file.
//!
//! The public ones work on any [`FlowGraph`](whilec_ir::flow::FlowGraph), so the table that a
//! student reads for labelled source and the facts that feed a transform come from the same code.

pub(crate) mod anticipation;
pub(crate) mod available_assignments;
mod available_expressions;
pub(crate) mod available_loads;
mod constants;
mod dependences;
mod expressions;
pub(crate) mod indices;
mod interval;
pub(crate) mod kill_sets;
mod linear_bounds;
mod live_globals;
mod live_variables;
pub(crate) mod loops;
pub(crate) mod points;
mod range_hints;
mod ranges;
mod reaching_definitions;
mod signs;
pub(crate) mod speculation;
mod strong_liveness;
mod summaries;
mod symbolic;
pub(crate) mod values;
mod very_busy_expressions;

pub use available_expressions::AvailableExpressions;
pub(crate) use available_loads::AvailableLoads;
pub(crate) use constants::MAX_FOLDED_BITS;
pub use constants::{Constant, ConstantPropagation, Constants};
pub use expressions::{Expression, Expressions};
pub use interval::Interval;
pub(crate) use live_globals::LiveGlobals;
pub use live_variables::{LiveVariables, inputs};
pub(crate) use live_variables::{live_into, zeroed_inputs};
pub(crate) use range_hints::range_hints;
pub use ranges::{RangeAnalysis, Ranges};
pub use reaching_definitions::{Definition, ReachingDefinitions};
#[doc(hidden)]
pub use signs::{SignAnalysis, Signs};
pub(crate) use strong_liveness::StrongLiveness;
#[doc(hidden)]
pub use summaries::Summaries;
pub use very_busy_expressions::VeryBusyExpressions;
