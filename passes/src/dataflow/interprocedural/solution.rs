//! The solution of a lifted analysis.

use cranelift_entity::EntityRef;
use whilec_ir::Block;

use super::{Contexts, Separable};
use crate::dataflow::Analysis;
use crate::dataflow::textbook::Equations;

/// The facts round one block in one context, in the direction of the analysis.
///
/// Those after a call and before a return speak of the callee's locals, and not of the caller's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InContext<F> {
    /// The block.
    pub block: Block,
    /// The blocks of the last calls that are under way, with the newest last.
    pub call_string: Vec<Block>,
    /// What flows into it.
    pub inflow: F,
    /// What flows out of it.
    pub outflow: F,
}

impl Contexts<'_> {
    /// The facts of `analysis`, which was made for the same graph, by block and then by context.
    pub fn solve<A: Analysis<Fact: Separable>>(&self, analysis: &A) -> Vec<InContext<A::Fact>> {
        let count = self.linkage().bodies.values().last().map_or(0, |body| body.blocks.end);
        let equations = Equations::in_contexts(self, analysis, (0..count).map(Block::new));
        let facts = equations.solve(usize::MAX).expect("there is no limit");
        let solved = |statement| InContext {
            block: equations.location(statement).block(),
            call_string: equations.call_string(statement).to_vec(),
            inflow: facts[statement].clone(),
            outflow: equations.outflow(statement, &facts),
        };
        equations.statements().map(solved).collect()
    }
}
