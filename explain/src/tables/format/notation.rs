//! The book's notation for unknowns and edges.

use std::fmt::Display;

use super::phrase::{Phrase, prose};
use super::side::Side;
use crate::tables::{Edge, PointId, Tables};

/// An unknown of the equations without its label, such as `RD_entry`.
pub(super) fn unknown<'t>(tables: &Tables, side: Side) -> Phrase<'t> {
    prose(tables.name.to_uppercase()).subscript(side)
}

/// The unknown at a point, such as `RD_entry(3)` or `RD_entry(3[9])`.
pub(super) fn unknown_at<'t>(tables: &Tables, side: Side, point: PointId) -> Phrase<'t> {
    unknown(tables, side).prose(format_args!("({})", tables.points[point]))
}

pub(super) fn pair((from, to): (impl Display, impl Display)) -> String {
    format!("({from},{to})")
}

pub(super) fn edge(tables: &Tables, (from, to): Edge) -> String {
    pair((&tables.points[from], &tables.points[to]))
}
