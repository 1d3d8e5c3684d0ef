//! What may be computed on a path where the source does not compute it.
//!
//! Integers are unbounded. A sum is hardly larger than its operands, but a product of two large
//! numbers doubles their size, and may outgrow the limit of a run; it takes more than linear time,
//! and so does their quotient. Every pass that computes one early asks [`may_speculate`].

use whilec_ir::algebra::Polynomial;
use whilec_ir::{BinOp, Expr, Inst, Int, Op, Operand, Symbols, Var};

use super::MAX_FOLDED_BITS;

/// An upper bound on the number of bits in an integer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size(usize);

impl Size {
    pub(crate) const WORD: Size = Size(64);
    pub(crate) const UNBOUNDED: Size = Size(usize::MAX);

    pub(crate) fn of(value: &Int) -> Size {
        Size(value.bits())
    }

    /// The size of `operand`, where nothing is known of variables.
    pub(crate) fn of_operand(operand: Operand, symbols: &Symbols) -> Size {
        operand.constant().map_or(Size::UNBOUNDED, |constant| Size::of(&symbols.value(constant)))
    }

    /// The size of the result of `op` on operands of these sizes.
    pub(crate) fn apply(self, op: BinOp, other: Size) -> Size {
        match op {
            BinOp::Add | BinOp::Sub => Size(self.max(other).0.saturating_add(1)),
            BinOp::Mul => Size(self.0.saturating_add(other.0)),
            BinOp::Div => self,
            BinOp::Rem => self.min(other),
        }
    }

    pub(crate) fn is_small(self) -> bool {
        self.0 <= MAX_FOLDED_BITS
    }
}

/// Whether a product or quotient of operands of these sizes may be computed in vain.
/// If at most one is large, it costs about as much as a copy of that one.
pub(crate) fn may_speculate(operands: impl IntoIterator<Item = Size>) -> bool {
    operands.into_iter().filter(|size| !size.is_small()).nth(1).is_none()
}

/// Whether `expr` may be computed in vain whatever its variables hold, if it does not fail.
pub(crate) fn is_always_cheap(expr: Expr, symbols: &Symbols) -> bool {
    matches!(expr.op, BinOp::Add | BinOp::Sub)
        || may_speculate([expr.lhs, expr.rhs].map(|it| Size::of_operand(it, symbols)))
}

/// The terms of `value` that may not be computed in vain, each as its variables.
/// `size` is asked only about the terms that depend on it.
pub(crate) fn costly_terms(
    value: &Polynomial,
    size: impl Fn(Var) -> Size,
) -> impl Iterator<Item = &[Var]> {
    value.terms().iter().filter_map(move |(monomial, coefficient)| {
        let is_cheap = |size: &dyn Fn(Var) -> Size| {
            let factors = monomial.factors().iter().map(|&var| size(var));
            may_speculate(factors.chain([Size::of(coefficient)]))
        };
        (!is_cheap(&|_| Size::UNBOUNDED) && !is_cheap(&size)).then_some(monomial.factors())
    })
}

/// Whether a run may end at `inst`, so that what follows is not certain to be computed.
#[inline]
pub(crate) fn may_end_run(inst: &Inst) -> bool {
    inst.has_effect() && !matches!(inst.op(), Op::Write(_))
}
