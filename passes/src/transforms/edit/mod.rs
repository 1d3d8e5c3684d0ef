//! The ways of changing a program that the transforms share.

mod deferred;
mod formulas;
mod loops;
mod origins;

pub(super) use deferred::Edits;
pub(super) use formulas::FormulaBuilder;
pub(super) use loops::LoopEdits;
pub(super) use origins::{mark_rewritten, restrict, restrict_block};
