//! The program as the grammar reads it: a flat list of items, which are not nested yet.

use whilec_ir::{Label, Origin, Span, Var};

use super::token::{Closer, Opener};
use super::warnings::SyntaxWarning;
use crate::ast::{Builder, Counter, Header, LoopKind, Place, Stmt, TestId};

/// A piece of a program that means the same in both block styles.
pub(super) enum FlatItem {
    /// A simple statement, or the head of an `if` or `while`.
    Stmt(Stmt, Origin),
    /// The head of a `for`, or of a `while` with an invariant.
    Loop(Box<LoopHead>),
    Else,
    Elif(TestId, Origin),
    Open(Opener),
    Close(Closer),
    /// `repeat`, or the `do` of `do S while b`.
    Repeat,
    /// The `until b` or `while b` that ends one of those.
    Until(LoopKind, TestId, Origin),
    Procedure(Box<ProcedureHead>),
    /// The label after a closer.
    ExitLabel(Label),
    /// What ends a procedure, which [`delimit_procedures`](super::blocks::delimit_procedures) finds.
    EndProcedure(Option<Label>),
    /// A `;` where a body is due. No other `;` matters.
    Empty,
    /// An `observe` declaration, or the keyword of one that names variables.
    Declaration,
    /// One variable of a declaration.
    Declared(Var, PreviousMention),
}

/// The offset at which a name stood last, if it is not new.
pub(super) type PreviousMention = Option<u32>;

pub(super) struct LoopHead {
    /// The declarations and statements that come first.
    pub(super) start: Vec<(FlatItem, Span)>,
    pub(super) control: LoopControl,
    pub(super) invariant: Option<(TestId, Span)>,
}

pub(super) enum LoopControl {
    Counter(Counter),
    /// A test, and the statements that follow each round.
    Test(TestId, Origin, Vec<(FlatItem, Span)>),
}

pub(super) struct ProcedureHead {
    pub(super) header: Header,
    /// Whether the header ends with `is`.
    pub(super) has_is: bool,
}

impl FlatItem {
    /// Whether a body comes next, which the block style delimits.
    #[inline]
    pub(super) fn is_head(&self) -> bool {
        self.is_compound() || matches!(self, FlatItem::Else | FlatItem::Elif(..))
    }

    /// Whether this starts a statement that has a closer in the closed style.
    #[inline]
    pub(super) fn is_compound(&self) -> bool {
        matches!(self, FlatItem::Stmt(Stmt::If(..) | Stmt::Loop(_), _) | FlatItem::Loop(_))
    }

    /// Whether this assigns, reads into or declares `wanted`.
    pub(super) fn defines(&self, wanted: Var) -> bool {
        match self {
            FlatItem::Stmt(Stmt::Assign(var, _), _) | FlatItem::Declared(var, _) => *var == wanted,
            FlatItem::Stmt(Stmt::Read(places), _) => places.contains(&Place::Var(wanted)),
            FlatItem::Procedure(head) => head.header.parameters.iter().any(|it| it.name == wanted),
            FlatItem::Loop(head) => {
                matches!(head.control, LoopControl::Counter(it) if it.var == wanted)
                    || head.start.iter().any(|(item, _)| item.defines(wanted))
            }
            _ => false,
        }
    }

    /// Visits the statement of this item, or those in the head of a `for`.
    pub(super) fn for_each_stmt(&mut self, visit: &mut impl FnMut(&mut Stmt, Origin)) {
        match self {
            FlatItem::Stmt(stmt, origin) => visit(stmt, *origin),
            FlatItem::Loop(head) => {
                head.start.iter_mut().for_each(|(item, _)| item.for_each_stmt(visit));
                if let LoopControl::Test(.., step) = &mut head.control {
                    step.iter_mut().for_each(|(item, _)| item.for_each_stmt(visit));
                }
            }
            _ => {}
        }
    }
}

/// All that the grammar read. A head's span is that of its keyword.
pub(super) struct FlatProgram {
    pub(super) list: Vec<(FlatItem, Span)>,
    pub(super) builder: Builder,
    /// Whether it was read in the basic language, and keeps to that.
    pub(super) is_basic: bool,
    /// The names in `observe` that stand nowhere else.
    pub(super) only_observed: Vec<Span>,
    pub(super) warnings: Vec<SyntaxWarning>,
}
