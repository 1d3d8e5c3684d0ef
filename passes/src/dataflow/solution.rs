//! A solution that is kept, for users that need its facts in an order of their own.

use cranelift_entity::SecondaryMap;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location};

use super::solver::transfer_block;
use super::{Analysis, sweep};

/// The least solution of an analysis. It stores a fact a block, and replays the block for the rest.
pub struct Solution<'a, G, A: Analysis> {
    graph: &'a G,
    analysis: &'a A,
    inflow: SecondaryMap<Block, Option<A::Fact>>,
}

/// Solves `analysis`, and keeps the solution.
pub fn solve<'a, G: FlowGraph, A: Analysis>(graph: &'a G, analysis: &'a A) -> Solution<'a, G, A> {
    let mut inflow = SecondaryMap::<Block, Option<A::Fact>>::with_capacity(graph.block_count());
    sweep(graph, analysis, |at, fact| {
        inflow[at.block()].get_or_insert_with(|| fact.clone());
    });
    Solution { graph, analysis, inflow }
}

impl<G: FlowGraph, A: Analysis> Solution<'_, G, A> {
    /// The fact that flows into `block`: at its start for a forward analysis, else at its end.
    /// A block that no executable edge reaches has none.
    pub fn inflow(&self, block: Block) -> Option<&A::Fact> {
        self.inflow[block].as_ref()
    }

    /// The fact that flows out of `block`.
    pub fn outflow(&self, block: Block) -> Option<A::Fact> {
        self.replay(block, |_, _| {})
    }

    /// Shows `visit` the fact that flows into each statement of `block`, and gives its outflow.
    pub fn replay(
        &self,
        block: Block,
        mut visit: impl FnMut(Location, &A::Fact),
    ) -> Option<A::Fact> {
        let mut fact = self.inflow(block)?.clone();
        transfer_block(self.graph, self.analysis, block, &mut fact, &mut visit);
        Some(fact)
    }
}
