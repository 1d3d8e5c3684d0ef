//! The flat list of phrases that the grammar reads.

use whilec_ir::{Origin, Span, Var};

use super::token::{Closer, Opener};
use crate::Ast;
use crate::ast::{Builder, Stmt};

/// A piece of a program that means the same in both block styles.
pub(super) enum Phrase {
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

impl Phrase {
    /// Whether a body comes next.
    pub(super) fn is_head(&self) -> bool {
        matches!(self, Phrase::Stmt(Stmt::If(..) | Stmt::While(..), _) | Phrase::Else)
    }

    /// Whether this assigns, reads into or declares `wanted`.
    pub(super) fn defines(&self, wanted: Var) -> bool {
        match self {
            Phrase::Stmt(Stmt::Assign(var, _), _) | Phrase::Declared(var, _) => *var == wanted,
            Phrase::Stmt(Stmt::Read(vars), _) => vars.contains(&wanted),
            _ => false,
        }
    }
}

/// All that the grammar read. A head's span is that of its keyword.
pub(super) struct Phrases {
    pub(super) list: Vec<(Phrase, Span)>,
    pub(super) builder: Builder,
    pub(super) observation: Observation,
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
