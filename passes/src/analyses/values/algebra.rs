//! The value of an operation. Integers are exact, so every law of a commutative ring holds.

use smallvec::SmallVec;
use whilec_ir::BinOp;

use super::{Linear, Node, Value, Values};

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
    fn add_multiple(&mut self, lhs: Value, factor: i64, rhs: Value) -> Option<Value> {
        let flat = self.linear(lhs).plus(factor, &self.linear(rhs))?;
        self.sum(&flat).or_else(|| {
            // Too many terms, so a side stays whole. It may still cancel against a term of the other.
            let whole = |value| Linear::of(self.split(value).0);
            let sides = [
                (whole(lhs), whole(rhs)),
                (whole(lhs), self.linear(rhs)),
                (self.linear(lhs), whole(rhs)),
            ];
            let sums = sides.into_iter().filter_map(|(lhs, rhs)| lhs.plus(factor, &rhs));
            let shortest = sums.min_by_key(|sum| sum.terms.len())?;
            self.sum(&Linear { constant: flat.constant, ..shortest })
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
                return self.sum(&self.linear(value).times(factor)?);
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
        if let Some(quotient) = self.linear(dividend).divided_exactly(by) {
            return if op == BinOp::Div { self.sum(&quotient) } else { Some(Value::ZERO) };
        }
        match self.node(dividend) {
            Node::Op(_, BinOp::Rem, earlier) if earlier == divisor => {
                Some(if op == BinOp::Div { Value::ZERO } else { dividend })
            }
            _ => None,
        }
    }
}
