//! The nodes of the syntax tree and their handles.

use id_arena::ArenaBehavior;
use whilec_ir::{BinOp, Const, Relation, Text, Var};

use super::CallId;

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
    /// A statement of an [`Ast`](super::Ast). Those of one body are numbered in source order.
    StmtId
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
    /// `A[i]`
    Load(Var, ExprId),
    /// `f(a, b)`, where `f` has a value.
    Call(CallId),
    /// `nondet()`: the next integer of the input.
    Input,
    /// A test as a value: 1 if it holds, and 0 if not.
    Truth(TestId),
}

/// A condition. A value `a` that stands as one is `a != 0`.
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

/// Something that can be given a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// `x`
    Var(Var),
    /// `A[i]`
    Element(Var, ExprId),
}

impl Place {
    /// The variable, or the array.
    pub fn var(self) -> Var {
        let (Place::Var(var) | Place::Element(var, _)) = self;
        var
    }

    /// The index, if this is an element.
    pub fn index(self) -> Option<ExprId> {
        match self {
            Place::Var(_) => None,
            Place::Element(_, index) => Some(index),
        }
    }
}

/// A statement. Each has a label: that of an `if` or a loop belongs to its test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stmt {
    /// `skip`
    Skip,
    /// `x := a`
    Assign(Var, ExprId),
    /// `read x, A[i]`. An index is evaluated just before its integer is read, and checked after.
    Read(Box<[Place]>),
    /// `write a, "text", b`
    Write(Box<[Argument]>),
    /// `if test then S else T`, where `T` is empty if there is no `else`.
    If(TestId, Sequence, Sequence),
    /// `while`, `for`, `do` or `repeat`
    Loop(Loop),
    /// `break`, inside a loop.
    Break,
    /// `continue`, inside a loop.
    Continue,
    /// `int A[n]`
    NewArray(Var, ExprId),
    /// `A[i] := a`, or `A[i] += a` and its kin.
    Store(Store),
    /// `assert b`
    Assert(TestId),
    /// `assume b`
    Assume(TestId),
    /// `call p(a, z)`, which drops any value.
    Call(CallId),
    /// `return` or `return a`, inside a procedure.
    Return(Option<ExprId>),
}

/// An assignment to an element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Store {
    /// The array.
    pub array: Var,
    /// The index, which is evaluated first, and once.
    pub index: ExprId,
    /// The `+` of `A[i] += a`. The element is then loaded before `a` is evaluated.
    pub update: Option<BinOp>,
    /// The right-hand side.
    pub value: ExprId,
}

/// A loop of any kind. What a `for` does first is a statement of its own before this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loop {
    /// When the test is made, and what it decides.
    pub kind: LoopKind,
    /// The test.
    pub test: TestId,
    /// The simple statements that a `for` runs after its body and on `continue`. In the tree they
    /// stand before the body. Any other loop has none.
    pub step: Sequence,
    /// The body.
    pub body: Sequence,
}

/// When a loop makes its test, and which result goes round again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    /// `while b do S`, and `for`
    While,
    /// `do S while b`
    DoWhile,
    /// `repeat S until b`
    RepeatUntil,
}

impl LoopKind {
    /// Whether the test comes before the first round.
    #[inline]
    pub fn tests_first(self) -> bool {
        self == LoopKind::While
    }

    /// The result of the test on which the loop goes round.
    #[inline]
    pub fn repeats_on(self) -> bool {
        self != LoopKind::RepeatUntil
    }
}

impl Stmt {
    /// The head of an `if`, whose arms are still to come.
    #[inline]
    pub(crate) fn if_head(test: TestId) -> Stmt {
        Stmt::If(test, Sequence::default(), Sequence::default())
    }

    /// The head of a loop, whose body is still to come.
    #[inline]
    pub(crate) fn loop_head(kind: LoopKind, test: TestId) -> Stmt {
        Stmt::Loop(Loop { kind, test, step: Sequence::default(), body: Sequence::default() })
    }

    /// The test, if this is an `if` or a loop.
    #[inline]
    pub fn test(&self) -> Option<TestId> {
        match *self {
            Stmt::If(test, ..) | Stmt::Loop(Loop { test, .. }) => Some(test),
            _ => None,
        }
    }

    /// The test of an `if` or a loop, or what is asserted or assumed.
    #[inline]
    pub fn condition(&self) -> Option<TestId> {
        match *self {
            Stmt::Assert(test) | Stmt::Assume(test) => Some(test),
            _ => self.test(),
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
    /// Whether there is no statement, as in a missing `else` or step. A body has one.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The statement that runs first.
    #[inline]
    pub(crate) fn first(self) -> Option<StmtId> {
        (!self.is_empty()).then_some(StmtId(self.start))
    }

    /// The statements and all that is nested in them, in source order.
    pub fn with_nested(self) -> impl DoubleEndedIterator<Item = StmtId> + ExactSizeIterator {
        (self.start..self.end).map(StmtId)
    }
}
