//! The book's notation for unknowns and edges.

use whilec_ir::Label;

use super::phrase::{Phrase, prose};
use super::side::Side;
use crate::tables::Tables;

/// An unknown of the equations without its label, such as `RD_entry`.
pub(super) fn unknown<'t>(tables: &Tables, side: Side) -> Phrase<'t> {
    prose(tables.analysis.name().to_uppercase()).subscript(side)
}

/// The unknown at a label, such as `RD_entry(3)`.
pub(super) fn unknown_at<'t>(tables: &Tables, side: Side, label: Label) -> Phrase<'t> {
    unknown(tables, side).prose(format_args!("({label})"))
}

pub(super) fn edge((from, to): (Label, Label)) -> String {
    format!("({from},{to})")
}
