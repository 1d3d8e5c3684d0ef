//! The program as the grammar reads it: a flat list of items, which are not nested yet.

use whilec_ir::{Origin, Span, Var};

use super::token::{Closer, Opener};
use super::warnings::SyntaxWarning;
use crate::Ast;
use crate::ast::{Builder, Stmt};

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
        matches!(self, FlatItem::Stmt(Stmt::If(..) | Stmt::While(..), _) | FlatItem::Else)
    }

    /// Whether this assigns, reads into or declares `wanted`.
    pub(super) fn defines(&self, wanted: Var) -> bool {
        match self {
            FlatItem::Stmt(Stmt::Assign(var, _), _) | FlatItem::Declared(var, _) => *var == wanted,
            FlatItem::Stmt(Stmt::Read(vars), _) => vars.contains(&wanted),
            _ => false,
        }
    }
}

/// All that the grammar read. A head's span is that of its keyword.
pub(super) struct FlatProgram {
    pub(super) list: Vec<(FlatItem, Span)>,
    pub(super) builder: Builder,
    pub(super) observation: Observation,
    /// The names in `observe` that stand nowhere else.
    pub(super) only_observed: Vec<Span>,
    pub(super) warnings: Vec<SyntaxWarning>,
}

/// What the program says that it observes.
pub(super) enum Observation {
    Unsaid,
    All,
    Only(Vec<Var>),
}

impl Observation {
    pub(super) fn apply(self, ast: &mut Ast) {
        match self {
            Observation::Unsaid if ast.writes() => {}
            Observation::Unsaid | Observation::All => ast.set_observed(ast.symbols().vars()),
            Observation::Only(vars) => ast.set_observed(vars),
        }
    }
}
