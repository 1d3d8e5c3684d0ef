//! Very busy expressions: computed on every path from a point, before any operand is assigned.

use whilec_ir::Location;
use whilec_ir::flow::FlowGraph;

use super::{Expression, Expressions};
use crate::dataflow::{BitSet, Direction, GenKill, Must};

/// Finds the expressions whose present values every path will compute.
pub struct VeryBusyExpressions<'e, G: FlowGraph> {
    expressions: &'e Expressions<'e, G>,
}

impl<'e, G: FlowGraph> VeryBusyExpressions<'e, G> {
    /// The analysis of `expressions`.
    pub fn new(expressions: &'e Expressions<'e, G>) -> Self {
        VeryBusyExpressions { expressions }
    }
}

impl<G: FlowGraph> GenKill for VeryBusyExpressions<'_, G> {
    type Element = Expression;
    type Set = Must<Expression>;

    const FLOW: Direction = Direction::Backward;

    fn universe(&self) -> usize {
        self.expressions.count()
    }

    #[inline]
    fn kill(&self, at: Location, busy: &mut BitSet<Expression>) {
        self.expressions.kill(at, busy);
    }

    #[inline]
    fn generate(&self, at: Location, busy: &mut BitSet<Expression>) {
        self.expressions.computed_at(at).iter().for_each(|&expression| busy.insert(expression));
    }
}
