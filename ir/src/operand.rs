//! Operands, and the expressions and tests that are made of them.

use std::hash::{Hash, Hasher};

use crate::{BinOp, Const, Relation, Var};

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
