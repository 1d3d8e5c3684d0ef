//! The ways of changing a program that the transforms share.

mod blocks;
mod deferred;
mod formulas;
mod loops;
mod origins;

pub(super) use blocks::{GrowthBudget, add_entry, duplicate, prepend};
pub(super) use deferred::Edits;
pub(super) use formulas::FormulaBuilder;
pub(super) use loops::{LoopEdits, add_preheader};
pub(super) use origins::{mark_rewritten, restrict, restrict_block};
