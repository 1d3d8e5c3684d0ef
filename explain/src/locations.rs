//! The blocks and statements of any flow graph.

use cranelift_entity::EntityRef;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location};

/// Every block of `graph`, reachable or not.
pub(crate) fn blocks(graph: &impl FlowGraph) -> impl Iterator<Item = Block> {
    (0..graph.block_count()).map(Block::new)
}

/// The places of the statements of `block`.
pub(crate) fn locations_in(graph: &impl FlowGraph, block: Block) -> impl Iterator<Item = Location> {
    (0..graph.statement_count(block)).map(move |index| Location::new(block, index))
}

/// The place of every statement of `graph`, block by block.
pub(crate) fn locations(graph: &impl FlowGraph) -> impl Iterator<Item = Location> {
    blocks(graph).flat_map(|block| locations_in(graph, block))
}
