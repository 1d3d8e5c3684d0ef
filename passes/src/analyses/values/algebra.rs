//! The value of an operation. Integers are exact, so every law of a commutative ring holds.

use smallvec::SmallVec;
use whilec_ir::algebra::Linear;
use whilec_ir::{BinOp, Int};

use super::{Node, Value, Values};

/// The most factors that are sorted, so that the order of multiplications does not matter.
const MAX_FACTORS: usize = 4;

/// Which laws value numbering knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Laws {
    /// Only that `+` and `*` commute.
    Commutativity,
    /// Also reassociation, cancellation, and that `a / b * b` is `a - a % b`.
    All,
}

impl Values {
    /// The value of `lhs op rhs`. A division that may fail is never simplified.
    #[inline]
    pub(crate) fn apply(&mut self, lhs: Value, op: BinOp, rhs: Value, laws: Laws) -> Value {
        let simplified = match (laws, op) {
            (Laws::Commutativity, _) => None,
            (Laws::All, BinOp::Add) => self.add_multiple(lhs, 1, rhs),
            (Laws::All, BinOp::Sub) => self.add_multiple(lhs, -1, rhs),
            (Laws::All, BinOp::Mul) => self.multiply(lhs, rhs),
            (Laws::All, BinOp::Div | BinOp::Rem) => self.divide(lhs, op, rhs),
        };
        simplified.unwrap_or_else(|| self.plain(lhs, op, rhs))
    }

    #[inline]
    fn plain(&mut self, lhs: Value, op: BinOp, rhs: Value) -> Value {
        let (lhs, rhs) = if op.is_commutative() && rhs < lhs { (rhs, lhs) } else { (lhs, rhs) };
        self.intern(Node::Op(lhs, op, rhs))
    }

    /// `lhs + factor * rhs`.
    #[inline]
    fn add_multiple(&mut self, lhs: Value, factor: i32, rhs: Value) -> Option<Value> {
        let ((lhs_base, lhs_offset), (rhs_base, rhs_offset)) = (self.split(lhs), self.split(rhs));
        let offset = lhs_offset.checked_add(rhs_offset.checked_mul(factor.into())?)?;
        if rhs_base == Value::ZERO {
            return Some(self.offset(lhs_base, offset));
        }
        if let Some(pair) = self.pair(lhs_base, factor, rhs_base) {
            return Some(self.offset(pair, offset));
        }
        let factor = Int::from(i64::from(factor));
        let mut flat = self.linear(lhs);
        flat.add_multiple(&factor, &self.linear(rhs));
        self.sum(&flat).or_else(|| {
            // Too many terms, so a side stays whole. It may still cancel against a term of the other.
            let sums =
                [(true, true), (true, false), (false, true)].map(|(keeps_lhs, keeps_rhs)| {
                    let side = |base, is_kept| {
                        if is_kept { Linear::unknown(base) } else { self.linear(base) }
                    };
                    let mut sum = side(lhs_base, keeps_lhs);
                    sum.add_multiple(&factor, &side(rhs_base, keeps_rhs));
                    sum
                });
            let shortest = sums.into_iter().min_by_key(|sum| sum.terms().len())?;
            self.sum(&shortest.with_constant(offset))
        })
    }

    fn multiply(&mut self, lhs: Value, rhs: Value) -> Option<Value> {
        let either_way = [(lhs, rhs), (rhs, lhs)];
        for (quotient, factor) in either_way {
            if let Node::Op(dividend, BinOp::Div, divisor) = self.node(quotient)
                && divisor == factor
            {
                let remainder = self.apply(dividend, BinOp::Rem, divisor, Laws::All);
                return self.add_multiple(dividend, -1, remainder);
            }
        }
        for (value, factor) in either_way {
            if let Some(factor) = self.constant(factor) {
                return self.sum(&self.linear(value).times(&factor.into()));
            }
        }
        let mut factors = SmallVec::<[Value; MAX_FACTORS]>::from_slice(&[lhs, rhs]);
        let mut index = 0;
        while index < factors.len() {
            match self.node(factors[index]) {
                Node::Op(_, BinOp::Mul, _) if factors.len() == MAX_FACTORS => return None,
                Node::Op(first, BinOp::Mul, second) => {
                    factors[index] = first;
                    factors.push(second);
                }
                _ => index += 1,
            }
        }
        factors.sort_unstable();
        factors.into_iter().reduce(|product, factor| self.plain(product, BinOp::Mul, factor))
    }

    fn divide(&mut self, dividend: Value, op: BinOp, divisor: Value) -> Option<Value> {
        let by = self.constant(divisor).filter(|&by| by != 0)?;
        if let Some(quotient) = self.linear(dividend).divided_exactly(&by.into()) {
            return if op == BinOp::Div { self.sum(&quotient) } else { Some(Value::ZERO) };
        }
        let Node::Op(inner, earlier_op, earlier) = self.node(dividend) else { return None };
        let earlier = self.constant(earlier).filter(|&earlier| earlier != 0)?;
        match (earlier_op, op) {
            (BinOp::Rem, BinOp::Div) if earlier == by => Some(Value::ZERO),
            (BinOp::Rem, BinOp::Rem) if earlier.checked_rem(by)? == 0 => {
                Some(self.plain(inner, op, divisor))
            }
            // Truncating twice loses no more than truncating once.
            (BinOp::Div, BinOp::Div) => {
                let both = self.offset(Value::ZERO, earlier.checked_mul(by)?);
                Some(self.plain(inner, op, both))
            }
            _ => None,
        }
    }

    /// The value of `a * b op b`, given that `b` is not zero.
    pub(crate) fn cancel(&self, product: Value, op: BinOp, divisor: Value) -> Option<Value> {
        let Node::Op(first, BinOp::Mul, second) = self.node(product) else { return None };
        let (_, other) =
            [(first, second), (second, first)].into_iter().find(|it| it.0 == divisor)?;
        op.divides().then_some(if op == BinOp::Div { other } else { Value::ZERO })
    }
}
