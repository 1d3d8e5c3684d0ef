//! The solvers of the textbooks, which go statement by statement and can be watched.
//!
//! [`Equations`] sets up an analysis as a student would. [`Kleene`], [`RoundRobin`] and [`Worklist`]
//! each reach its least solution, one `step` at a time, and [`meet_over_paths`] gives the ideal that
//! they approach. They are for showing the working: [`solve`](super::solve) is far faster.
//! With procedures, a statement has an unknown for each context: see [`Equations::in_contexts`].
//!
//! The three iterative solvers [widen](super::Analysis::widen) on the edges that close a loop. Where
//! that overshoots, each still ends at a sound solution, but not always at the same one.

mod calls;
mod equations;
mod kleene;
mod narrowing;
mod ordered;
mod paths;
mod round_robin;
mod strict;
mod worklist;

pub use equations::{Equations, Facts, Link, Statement};
pub use kleene::Kleene;
pub use narrowing::Narrowing;
pub use paths::{OverPaths, TooManyFacts, meet_over_paths};
pub use round_robin::RoundRobin;
pub use strict::Strict;
pub use worklist::{Worklist, WorklistStep};
