//! What the range of a term such as `2 * x + y` says of one of its variables.

use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Int, Var};

use super::{Interval, Ranges};

/// `factor * x + rest`, for the variable `x` in question.
#[derive(Clone, Copy)]
struct LinearForm {
    factor: i32,
    rest: Interval,
}

/// The values that `var` can have where `ranges` hold, and `term` is in `target`.
pub(super) fn solve_for<G: FlowGraph>(
    graph: &G,
    var: Var,
    (term, target): (G::Term, Interval),
    ranges: &Ranges,
) -> Interval {
    let LinearForm { factor, rest } = graph.evaluate(term, &LinearAlgebra { var, ranges });
    match (factor, target.apply(BinOp::Sub, rest)) {
        (_, multiples) if multiples.is_empty() => Interval::EMPTY,
        (0, _) => ranges.get(var),
        (_, multiples) => ranges.get(var).meet(multiples.divided_exactly(factor)),
    }
}

struct LinearAlgebra<'r> {
    var: Var,
    ranges: &'r Ranges,
}

impl LinearAlgebra<'_> {
    fn range(&self, LinearForm { factor, rest }: LinearForm) -> Interval {
        let factor = Interval::of(&Int::from(i64::from(factor)));
        factor.apply(BinOp::Mul, self.ranges.get(self.var)).apply(BinOp::Add, rest)
    }
}

impl LinearForm {
    fn as_constant(self) -> Option<i32> {
        self.rest.single().filter(|_| self.factor == 0)?.try_into().ok()
    }
}

impl Algebra for LinearAlgebra<'_> {
    type Value = LinearForm;

    fn constant(&self, value: Int) -> LinearForm {
        LinearForm { factor: 0, rest: Interval::of(&value) }
    }

    fn variable(&self, var: Var) -> LinearForm {
        match var == self.var {
            true => LinearForm { factor: 1, rest: Interval::of(&Int::ZERO) },
            false => LinearForm { factor: 0, rest: self.ranges.get(var) },
        }
    }

    fn binary(&self, lhs: LinearForm, op: BinOp, rhs: LinearForm) -> LinearForm {
        let factor = match (op, lhs.as_constant(), rhs.as_constant()) {
            (BinOp::Add, ..) => lhs.factor.checked_add(rhs.factor),
            (BinOp::Sub, ..) => lhs.factor.checked_sub(rhs.factor),
            (BinOp::Mul, Some(scale), _) => rhs.factor.checked_mul(scale),
            (BinOp::Mul, _, Some(scale)) => lhs.factor.checked_mul(scale),
            _ => None,
        };
        match factor {
            Some(factor) => LinearForm { factor, rest: lhs.rest.apply(op, rhs.rest) },
            None => LinearForm { factor: 0, rest: self.range(lhs).apply(op, self.range(rhs)) },
        }
    }
}
