//! The program as the grammar reads it: a flat list of items, which are not nested yet.

use whilec_ir::{Origin, Span, Var};

use super::token::{Closer, Opener};
use super::warnings::SyntaxWarning;
use crate::ast::{Builder, Place, Stmt};

/// A piece of a program that means the same in both block styles.
pub(super) enum FlatItem {
    /// A simple statement, or the head of an `if` or `while`.
    Stmt(Stmt, Origin),
    Else,
    Open(Opener),
    Close(Closer),
    /// A `;` where a body is due. No other `;` matters.
    Empty,
    /// An `observe` declaration, or the keyword of one that names variables.
    Declaration,
    /// One variable of a declaration.
    Declared(Var, Mention),
}

/// Whether a name is new where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mention {
    First,
    Later,
}

impl FlatItem {
    /// Whether a body comes next.
    pub(super) fn is_head(&self) -> bool {
        matches!(self, FlatItem::Stmt(Stmt::If(..) | Stmt::Loop(_), _) | FlatItem::Else)
    }

    /// Whether this assigns, reads into or declares `wanted`.
    pub(super) fn defines(&self, wanted: Var) -> bool {
        match self {
            FlatItem::Stmt(Stmt::Assign(var, _), _) | FlatItem::Declared(var, _) => *var == wanted,
            FlatItem::Stmt(Stmt::Read(places), _) => places.contains(&Place::Var(wanted)),
            _ => false,
        }
    }
}

/// All that the grammar read. A head's span is that of its keyword.
pub(super) struct FlatProgram {
    pub(super) list: Vec<(FlatItem, Span)>,
    pub(super) builder: Builder,
    /// The names in `observe` that stand nowhere else.
    pub(super) only_observed: Vec<Span>,
    pub(super) warnings: Vec<SyntaxWarning>,
}
