//! Available expressions: computed on every path to a point, with no operand assigned since.

use whilec_ir::Location;
use whilec_ir::flow::FlowGraph;

use super::{Expression, Expressions};
use crate::dataflow::{BitSet, Direction, GenKill, Must};

/// Finds the expressions whose values every path has computed already.
pub struct AvailableExpressions<'e, G: FlowGraph> {
    expressions: &'e Expressions<'e, G>,
}

impl<'e, G: FlowGraph> AvailableExpressions<'e, G> {
    /// The analysis of `expressions`.
    pub fn new(expressions: &'e Expressions<'e, G>) -> Self {
        AvailableExpressions { expressions }
    }
}

impl<G: FlowGraph> GenKill for AvailableExpressions<'_, G> {
    type Element = Expression;
    type Set = Must<Expression>;

    const FLOW: Direction = Direction::Forward;

    fn universe(&self) -> usize {
        self.expressions.count()
    }

    #[inline]
    fn kill(&self, at: Location, available: &mut BitSet<Expression>) {
        self.expressions.kill(at, available);
    }

    #[inline]
    fn generate(&self, at: Location, available: &mut BitSet<Expression>) {
        for &expression in self.expressions.computed_at(at) {
            if !self.expressions.is_killed_at(expression, at) {
                available.insert(expression);
            }
        }
    }
}
