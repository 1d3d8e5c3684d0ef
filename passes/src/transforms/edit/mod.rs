//! The ways of changing a program that the transforms share.

mod deferred;
mod formulas;
mod loops;

pub(super) use deferred::Edits;
pub(super) use formulas::Formulas;
pub(super) use loops::LoopEdits;
