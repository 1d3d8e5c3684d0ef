//! Instructions and terminators.

use std::hash::{Hash, Hasher};

use crate::{BinOp, Block, Const, Origin, Relation, Text, Var};

/// What an instruction reads: a variable or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    /// The current value of a variable.
    Var(Var),
    /// An integer.
    Const(Const),
}

impl Operand {
    /// The constant 0.
    pub const ZERO: Operand = Operand::Const(Const::ZERO);
    /// The constant 1.
    pub const ONE: Operand = Operand::Const(Const::ONE);
    /// The constant -1.
    pub const MINUS_ONE: Operand = Operand::Const(Const::MINUS_ONE);

    /// The variable, if this is one.
    #[inline]
    pub fn var(self) -> Option<Var> {
        match self {
            Operand::Var(var) => Some(var),
            Operand::Const(_) => None,
        }
    }

    /// The constant, if this is one.
    #[inline]
    pub fn constant(self) -> Option<Const> {
        match self {
            Operand::Var(_) => None,
            Operand::Const(constant) => Some(constant),
        }
    }
}

/// One word for each operand: passes hash every expression of the program.
impl Hash for Operand {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(match *self {
            Operand::Var(var) => u64::from(var.as_u32()),
            Operand::Const(constant) => 1 << 32 | u64::from(constant.bits()),
        });
    }
}

impl From<Var> for Operand {
    #[inline]
    fn from(var: Var) -> Operand {
        Operand::Var(var)
    }
}

impl From<Const> for Operand {
    #[inline]
    fn from(constant: Const) -> Operand {
        Operand::Const(constant)
    }
}

/// `lhs op rhs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expr {
    /// The operator.
    pub op: BinOp,
    /// The left operand.
    pub lhs: Operand,
    /// The right operand.
    pub rhs: Operand,
}

impl Expr {
    /// `lhs op rhs`.
    #[inline]
    pub fn new(lhs: impl Into<Operand>, op: BinOp, rhs: impl Into<Operand>) -> Expr {
        Expr { op, lhs: lhs.into(), rhs: rhs.into() }
    }

    /// Whether computing this may end the run. Every pass asks this before it drops or moves one.
    #[inline]
    pub fn may_trap(self) -> bool {
        self.op.divides() && matches!(self.rhs, Operand::Var(_) | Operand::ZERO)
    }

    /// The one spelling that `a + b` and `b + a` share.
    #[inline]
    pub fn canonical(self) -> Expr {
        if self.op.is_commutative() && self.rhs < self.lhs {
            Expr { op: self.op, lhs: self.rhs, rhs: self.lhs }
        } else {
            self
        }
    }

    /// The variables among the operands.
    #[inline]
    pub fn vars(self) -> impl Iterator<Item = Var> {
        self.lhs.var().into_iter().chain(self.rhs.var())
    }
}

/// `lhs relation rhs`, the condition of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// The comparison.
    pub relation: Relation,
    /// The left operand.
    pub lhs: Operand,
    /// The right operand.
    pub rhs: Operand,
}

impl Test {
    /// `lhs relation rhs`.
    pub fn new(lhs: impl Into<Operand>, relation: Relation, rhs: impl Into<Operand>) -> Test {
        Test { relation, lhs: lhs.into(), rhs: rhs.into() }
    }

    /// The test that holds exactly when this one does not.
    pub fn negated(self) -> Test {
        Test { relation: self.relation.negated(), ..self }
    }

    /// The same test with its operands swapped.
    pub fn swapped(self) -> Test {
        Test { relation: self.relation.swapped(), lhs: self.rhs, rhs: self.lhs }
    }

    /// The variables among the operands.
    #[inline]
    pub fn vars(self) -> impl Iterator<Item = Var> {
        self.lhs.var().into_iter().chain(self.rhs.var())
    }
}

/// One argument of `write`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// An integer to print.
    Value(Operand),
    /// A text to print.
    Text(Text),
}

/// What an instruction does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum InstKind {
    /// `x = a`
    Copy(Var, Operand),
    /// `x = a op b`
    Binary(Var, Expr),
    /// `read x`
    Read(Var),
    /// `write a, "text", b`
    Write(Box<[Item]>),
}

/// An instruction, and where in the source it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inst {
    /// What it does.
    pub kind: InstKind,
    /// Where it came from.
    pub origin: Origin,
}

impl Inst {
    /// An instruction that does `kind`.
    #[inline]
    pub fn new(kind: InstKind, origin: Origin) -> Inst {
        Inst { kind, origin }
    }

    /// The variable that this assigns.
    #[inline]
    pub fn def(&self) -> Option<Var> {
        match self.kind {
            InstKind::Copy(dest, _) | InstKind::Binary(dest, _) | InstKind::Read(dest) => {
                Some(dest)
            }
            InstKind::Write(_) => None,
        }
    }

    /// The variable that this assigns, to be replaced.
    #[inline]
    pub fn def_mut(&mut self) -> Option<&mut Var> {
        match &mut self.kind {
            InstKind::Copy(dest, _) | InstKind::Binary(dest, _) | InstKind::Read(dest) => {
                Some(dest)
            }
            InstKind::Write(_) => None,
        }
    }

    /// The expression that this computes.
    #[inline]
    pub fn expr(&self) -> Option<Expr> {
        match self.kind {
            InstKind::Binary(_, expr) => Some(expr),
            _ => None,
        }
    }

    /// Whether this reads, writes or may trap, and so matters even if its result does not.
    #[inline]
    pub fn has_effect(&self) -> bool {
        match self.kind {
            InstKind::Copy(..) => false,
            InstKind::Binary(_, expr) => expr.may_trap(),
            InstKind::Read(_) | InstKind::Write(_) => true,
        }
    }

    /// Visits the operands, from left to right.
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match &self.kind {
            InstKind::Copy(_, source) => visit(*source),
            InstKind::Binary(_, expr) => {
                visit(expr.lhs);
                visit(expr.rhs);
            }
            InstKind::Read(_) => {}
            InstKind::Write(items) => {
                for item in items {
                    if let Item::Value(operand) = item {
                        visit(*operand);
                    }
                }
            }
        }
    }

    /// Visits the operands, from left to right, to replace them.
    #[inline]
    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match &mut self.kind {
            InstKind::Copy(_, source) => visit(source),
            InstKind::Binary(_, expr) => {
                visit(&mut expr.lhs);
                visit(&mut expr.rhs);
            }
            InstKind::Read(_) => {}
            InstKind::Write(items) => {
                for item in items {
                    if let Item::Value(operand) = item {
                        visit(operand);
                    }
                }
            }
        }
    }

    /// Visits the variables that this reads, once for each mention.
    #[inline]
    pub fn for_each_use(&self, mut visit: impl FnMut(Var)) {
        self.for_each_operand(|operand| {
            if let Operand::Var(var) = operand {
                visit(var);
            }
        });
    }
}

/// How a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminator {
    /// `goto L`
    Goto(Block),
    /// `if test goto L else M`, with the targets in that order.
    Branch(Test, [Block; 2]),
    /// `return`, which reads the program's [observed](crate::Program::observed) variables.
    Return,
}

impl Terminator {
    /// The blocks that may come next. A branch lists its true target first.
    #[inline]
    pub fn successors(&self) -> &[Block] {
        match self {
            Terminator::Goto(target) => std::slice::from_ref(target),
            Terminator::Branch(_, targets) => targets,
            Terminator::Return => &[],
        }
    }

    /// The blocks that may come next, to be replaced.
    #[inline]
    pub fn successors_mut(&mut self) -> &mut [Block] {
        match self {
            Terminator::Goto(target) => std::slice::from_mut(target),
            Terminator::Branch(_, targets) => targets,
            Terminator::Return => &mut [],
        }
    }

    /// The condition, if this is a branch.
    #[inline]
    pub fn test(&self) -> Option<Test> {
        match self {
            Terminator::Branch(test, _) => Some(*test),
            _ => None,
        }
    }

    /// What is known to hold when this leaves for `target`, which is one of its successors.
    #[inline]
    pub fn condition_for(&self, target: Block) -> Option<Test> {
        match *self {
            Terminator::Branch(test, [yes, no]) if yes != no => {
                Some(if target == yes { test } else { test.negated() })
            }
            _ => None,
        }
    }
}
