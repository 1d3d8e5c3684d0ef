//! The nodes of the syntax tree and their handles.

use id_arena::ArenaBehavior;
use whilec_ir::{BinOp, Const, Relation, Text, Var};

/// Makes an arena hand out `Id`, which takes four bytes where the default takes sixteen.
#[derive(Clone, Debug)]
pub(super) struct Compact<Id>(std::marker::PhantomData<Id>);

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(super) u32);

        impl $name {
            /// The position among the nodes of its kind, for use in a side table.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl ArenaBehavior for Compact<$name> {
            type Id = $name;

            fn new_id(_arena: u32, index: usize) -> $name {
                $name(index as u32)
            }

            fn index(id: $name) -> usize {
                id.index()
            }

            fn arena_id(_: $name) -> u32 {
                0
            }

            fn new_arena_id() -> u32 {
                0
            }
        }
    };
}

handle! {
    /// An arithmetic expression of an [`Ast`](super::Ast).
    ExprId
}
handle! {
    /// A test of an [`Ast`](super::Ast).
    TestId
}
handle! {
    /// A statement of an [`Ast`](super::Ast). Statements are numbered in source order.
    StmtId
}

impl StmtId {
    pub(crate) fn from_index(index: usize) -> StmtId {
        StmtId(index as u32)
    }
}

/// An arithmetic expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A literal, perhaps negative.
    Const(Const),
    /// A variable.
    Var(Var),
    /// `-a`, where `a` is not a literal.
    Neg(ExprId),
    /// `a op b`
    Binary(ExprId, BinOp, ExprId),
}

/// A condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// `true` or `false`
    Bool(bool),
    /// `a relation b`
    Compare(ExprId, Relation, ExprId),
    /// `not b`
    Not(TestId),
    /// `b and c`
    And(TestId, TestId),
    /// `b or c`
    Or(TestId, TestId),
}

/// One argument of `write`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// An integer to print.
    Value(ExprId),
    /// A text to print.
    Text(Text),
}

impl Argument {
    /// The expression, if this is one.
    pub(crate) fn value(self) -> Option<ExprId> {
        match self {
            Argument::Value(expr) => Some(expr),
            Argument::Text(_) => None,
        }
    }
}

/// A statement. Each has one label: that of an `if` or `while` belongs to its test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stmt {
    /// `skip`
    Skip,
    /// `x := a`
    Assign(Var, ExprId),
    /// `read x, y`
    Read(Box<[Var]>),
    /// `write a, "text", b`
    Write(Box<[Argument]>),
    /// `if test then S else T`, where `T` is empty if there is no `else`.
    If(TestId, Sequence, Sequence),
    /// `while test do S`
    While(TestId, Sequence),
}

impl Stmt {
    /// The test, if this is an `if` or a `while`.
    #[inline]
    pub fn test(&self) -> Option<TestId> {
        match *self {
            Stmt::If(test, ..) | Stmt::While(test, _) => Some(test),
            _ => None,
        }
    }
}

/// Statements that run one after another; see [`Ast::statements`](super::Ast::statements).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// The statements and all that is nested in them are `start..end`.
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Sequence {
    /// Whether there is no statement, which is true of no body but a missing `else`.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The statement that runs first.
    #[inline]
    pub(crate) fn first(self) -> Option<StmtId> {
        (!self.is_empty()).then_some(StmtId(self.start))
    }
}
