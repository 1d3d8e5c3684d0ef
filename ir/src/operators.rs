//! The operators, and the one definition of what they compute.

use std::cmp::Ordering;
use std::fmt;

use crate::Int;

/// An arithmetic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BinOp {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `/`, which truncates toward zero.
    Div,
    /// `%`, which takes the sign of the dividend.
    Rem,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvalError {
    /// The divisor is zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The result has more bits than the caller allows.
    #[error("the integer is too large")]
    TooLarge,
}

/// `lhs op rhs` in a machine type, unless it overflows or divides by zero.
macro_rules! checked {
    ($lhs:expr, $op:expr, $rhs:expr) => {
        match $op {
            BinOp::Add => $lhs.checked_add($rhs),
            BinOp::Sub => $lhs.checked_sub($rhs),
            BinOp::Mul => $lhs.checked_mul($rhs),
            BinOp::Div => $lhs.checked_div($rhs),
            BinOp::Rem => $lhs.checked_rem($rhs),
        }
    };
}

impl BinOp {
    /// Every operator.
    #[doc(hidden)]
    pub const ALL: [BinOp; 5] = [BinOp::Add, BinOp::Sub, BinOp::Mul, BinOp::Div, BinOp::Rem];

    /// Computes `lhs op rhs`, unless it has more than `max_bits` bits.
    /// A result that fits a machine word is never too large.
    #[inline]
    pub fn eval(self, lhs: &Int, rhs: &Int, max_bits: usize) -> Result<Int, EvalError> {
        if let (Some(lhs), Some(rhs)) = (lhs.to_i64(), rhs.to_i64())
            && let Some(result) = self.eval_words(lhs, rhs)
        {
            return Ok(Int::from(result));
        }
        let mut result = lhs.clone();
        self.eval_in_place(&mut result, rhs, max_bits).map(|()| result)
    }

    /// The fast path of [`eval`](BinOp::eval), which gives up on overflow and on a zero divisor.
    #[inline]
    pub(crate) fn eval_words(self, lhs: i64, rhs: i64) -> Option<i64> {
        // Many processors divide much faster in 32 bits.
        let is_narrow = (lhs | rhs) >> u32::BITS == 0;
        match self {
            BinOp::Div if is_narrow => (lhs as u32).checked_div(rhs as u32).map(i64::from),
            BinOp::Rem if is_narrow => (lhs as u32).checked_rem(rhs as u32).map(i64::from),
            _ => checked!(lhs, self, rhs),
        }
    }

    /// The same for two words, which hold the products of a hash or a random number generator.
    #[inline]
    pub(crate) fn eval_double_words(self, lhs: i128, rhs: i128) -> Option<i128> {
        checked!(lhs, self, rhs)
    }

    /// The general path of [`eval`](BinOp::eval), which leaves the result in `lhs`.
    pub(crate) fn eval_in_place(
        self,
        lhs: &mut Int,
        rhs: &Int,
        max_bits: usize,
    ) -> Result<(), EvalError> {
        match self {
            BinOp::Div | BinOp::Rem if rhs.is_zero() => return Err(EvalError::DivisionByZero),
            BinOp::Mul if product_exceeds(lhs, rhs, max_bits) => return Err(EvalError::TooLarge),
            BinOp::Add => lhs.update(rhs, |a, b| *a += b),
            BinOp::Sub => lhs.update(rhs, |a, b| *a -= b),
            BinOp::Mul => lhs.update(rhs, |a, b| *a *= b),
            BinOp::Div => lhs.update(rhs, |a, b| *a /= b),
            BinOp::Rem => lhs.update(rhs, |a, b| *a %= b),
        }
        if lhs.to_i64().is_none() && lhs.bits() > max_bits {
            return Err(EvalError::TooLarge);
        }
        Ok(())
    }

    /// Whether the operands may be swapped.
    #[inline]
    pub fn is_commutative(self) -> bool {
        matches!(self, BinOp::Add | BinOp::Mul)
    }

    /// Whether this is `/` or `%`.
    #[inline]
    pub fn divides(self) -> bool {
        matches!(self, BinOp::Div | BinOp::Rem)
    }

    /// How the operator is written.
    #[inline]
    #[doc(hidden)]
    pub fn symbol(self) -> &'static str {
        match self {
            BinOp::Add => "+",
            BinOp::Sub => "-",
            BinOp::Mul => "*",
            BinOp::Div => "/",
            BinOp::Rem => "%",
        }
    }
}

/// Whether the sizes of the factors alone show that their product is too large.
fn product_exceeds(lhs: &Int, rhs: &Int, max_bits: usize) -> bool {
    let allowed = max_bits.max(i64::BITS as usize);
    !lhs.is_zero() && !rhs.is_zero() && lhs.bits() + rhs.bits() - 1 > allowed
}

impl fmt::Display for BinOp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.symbol())
    }
}

/// A comparison of two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `>`
    Gt,
    /// `>=`
    Ge,
    /// `==`
    Eq,
    /// `!=`
    Ne,
}

impl Relation {
    /// Every relation.
    #[doc(hidden)]
    pub const ALL: [Relation; 6] =
        [Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge, Relation::Eq, Relation::Ne];

    /// Whether the relation holds between operands that compare as `ordering`.
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Relation::Lt => ordering.is_lt(),
            Relation::Le => ordering.is_le(),
            Relation::Gt => ordering.is_gt(),
            Relation::Ge => ordering.is_ge(),
            Relation::Eq => ordering.is_eq(),
            Relation::Ne => ordering.is_ne(),
        }
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
        }
    }

    /// The relation that says the same of swapped operands.
    pub fn swapped(self) -> Relation {
        match self {
            Relation::Lt => Relation::Gt,
            Relation::Le => Relation::Ge,
            Relation::Gt => Relation::Lt,
            Relation::Ge => Relation::Le,
            Relation::Eq | Relation::Ne => self,
        }
    }

    /// How the relation is written in the IR.
    #[inline]
    #[doc(hidden)]
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Gt => ">",
            Relation::Ge => ">=",
            Relation::Eq => "==",
            Relation::Ne => "!=",
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.symbol())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn int(value: i128) -> Int {
        value.to_string().parse().unwrap()
    }

    #[test]
    fn arithmetic_is_exact_round_the_edges_of_a_word() {
        let edges = [0, 1, 7, 1 << 31, 1 << 32, 3_037_000_500, (1 << 63) - 1, 1 << 63, 1 << 64];
        let values = || edges.into_iter().flat_map(|value: i128| [value, -value]);
        for (a, b) in values().flat_map(|a| values().map(move |b| (a, b))) {
            let exact =
                [Some(a + b), Some(a - b), a.checked_mul(b), a.checked_div(b), a.checked_rem(b)];
            for (op, exact) in BinOp::ALL.into_iter().zip(exact) {
                let result = op.eval(&int(a), &int(b), 200);
                match exact {
                    Some(exact) => assert_eq!(result, Ok(int(exact)), "{a} {op} {b}"),
                    None if op.divides() => assert_eq!(result, Err(EvalError::DivisionByZero)),
                    None => assert!(result.unwrap().bits() >= 128),
                }
            }
        }
    }

    #[test]
    fn the_size_limit_is_exact() {
        let times = |a, b, max_bits| BinOp::Mul.eval(&int(a), &int(b), max_bits);
        assert_eq!(times(1 << 50, 1 << 49, 100), Ok(int(1 << 99)));
        assert_eq!(times(1 << 50, 1 << 50, 100), Err(EvalError::TooLarge));
        assert_eq!(times(3 << 49, 3 << 48, 100), Err(EvalError::TooLarge));
        assert_eq!(times(1 << 120, 0, 100), Ok(Int::ZERO));
        assert_eq!(times(1 << 63, -1, 8), Ok(Int::from(i64::MIN)));
    }
}
