//! The dominator tree, by the iteration of Cooper, Harvey and Kennedy.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::Cfg;
use crate::Block;

/// Which blocks lie on every path from the entry to which others.
#[derive(Debug)]
pub struct Dominators {
    nodes: SecondaryMap<Block, Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    parent: PackedOption<Block>,
    /// In a preorder of the tree, the subtree has the numbers `start..end`.
    start: u32,
    end: u32,
}

impl Dominators {
    pub(super) fn new(cfg: &Cfg) -> Dominators {
        let order = cfg.order();
        let parents = parents_by_position(cfg);
        let mut sizes = vec![1u32; order.len()];
        for position in (1..order.len()).rev() {
            sizes[parents[position]] += sizes[position];
        }
        let mut nodes = SecondaryMap::<Block, Node>::with_capacity(order.len());
        let mut next_free = vec![1u32; order.len()];
        nodes[order[0]].end = sizes[0];
        for (position, &block) in order.iter().enumerate().skip(1) {
            let parent = parents[position];
            let start = next_free[parent];
            next_free[parent] += sizes[position];
            next_free[position] = start + 1;
            nodes[block] = Node { parent: order[parent].into(), start, end: next_free[parent] };
        }
        Dominators { nodes }
    }

    /// The closest dominator of `block` other than itself. The entry has none, nor has an
    /// unreachable block.
    #[inline]
    pub fn parent(&self, block: Block) -> Option<Block> {
        self.nodes[block].parent.expand()
    }

    /// Whether every path to the reachable `block` passes `dominator`. A block dominates itself.
    #[inline]
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let Node { start, end, .. } = self.nodes[dominator];
        (start..end).contains(&self.nodes[block].start)
    }
}

/// The position in block order of each block's immediate dominator.
fn parents_by_position(cfg: &Cfg) -> Vec<usize> {
    const UNKNOWN: usize = usize::MAX;
    let mut parents = vec![UNKNOWN; cfg.order().len()];
    parents[0] = 0;
    // Back edges of natural loops say nothing about dominance, so one sweep is enough for them.
    let is_reducible = cfg.loops().iter().all(|found| cfg.loops().is_natural(found));
    // The last join that a climb passed each block for. Stopping there keeps a wide join linear.
    let mut climbed_for = vec![UNKNOWN; parents.len()];
    loop {
        let mut changed = false;
        for (position, &block) in cfg.order().iter().enumerate().skip(1) {
            let sources = cfg.predecessors(block).iter().map(|&from| cfg.position(from));
            let mut sources = sources.filter(|&from| parents[from] != UNKNOWN);
            let mut common = sources.next().expect("a block follows one of its predecessors");
            for mut other in sources {
                while other != common && climbed_for[other] != position {
                    let deeper = if other > common { &mut other } else { &mut common };
                    climbed_for[*deeper] = position;
                    *deeper = parents[*deeper];
                }
            }
            changed |= std::mem::replace(&mut parents[position], common) != common;
        }
        if is_reducible || !changed {
            return parents;
        }
        climbed_for.fill(UNKNOWN);
    }
}
