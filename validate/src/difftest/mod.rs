//! Differential testing: run two forms of a program on the same inputs, and see whether they part.
//!
//! [`compare`] does so for any two programs, and a `whilec::Compiler` for a program and what the
//! passes make of it. A [`Difference`] is certain; agreement is only [`Evidence`].

mod behaviour;
mod budget;
mod compare;
mod coverage;
mod findings;
mod guard;
mod input;
mod input_generator;
mod reference;
mod results;
mod runner;
mod scope;
mod stepwise;
mod validate;

pub use compare::compare;
pub use findings::{Coverage, Culprit, Difference, Evidence, Fault, Miscompilation};
pub use input::Input;
#[doc(hidden)]
pub use {compare::finished_counts, guard::run_guarded, validate::run_validated};

pub(crate) use behaviour::{Behaviour, Verdict};
pub(crate) use budget::Budget;
use coverage::CoverageTracker;
pub(crate) use guard::guarded;
pub(crate) use input::halvings;
pub(crate) use input_generator::InputGenerator;
pub(crate) use reference::{Reference, Trial};
pub(crate) use runner::{Runner, limits, record};
pub(crate) use scope::{Scope, is_assumption};
pub(crate) use stepwise::StepValidator;
