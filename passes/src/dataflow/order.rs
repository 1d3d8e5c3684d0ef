//! The order in which the solver takes blocks, and the loops that it settles one at a time.

use std::iter::successors;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use whilec_ir::Block;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::flow::FlowGraph;

use super::Direction;

/// Ranks the blocks so that facts flow to higher ranks, except round a loop.
///
/// A *region* is a loop that settles before anything after it is visited. Were every loop one, a
/// nest would cost the square of its depth. So a loop that makes up most of its parent settles along
/// with the parent, and regions nest only logarithmically deep.
pub(super) struct WeakTopologicalOrder<'c> {
    cfg: &'c Cfg,
    direction: Direction,
    blocks: Vec<Block>,
    ranks: SecondaryMap<Block, u32>,
    has_one_source: Vec<bool>,
    /// The smallest region around each loop, which may be the loop itself.
    regions: SecondaryMap<Loop, PackedOption<Loop>>,
}

impl<'c> WeakTopologicalOrder<'c> {
    pub(super) fn new(graph: &impl FlowGraph, cfg: &'c Cfg, direction: Direction) -> Self {
        let blocks = match direction {
            Direction::Forward => cfg.order().to_vec(),
            Direction::Backward => backward_order(graph, cfg),
        };
        let mut ranks = SecondaryMap::new();
        ranks.resize(graph.block_count());
        for (rank, &block) in blocks.iter().enumerate() {
            ranks[block] = rank as u32;
        }
        let has_one_source = |&block: &Block| match (direction, graph.successors(block)) {
            (Direction::Forward, _) => cfg.sole_predecessor(block).is_some(),
            (Direction::Backward, &[only]) => ranks[only] < ranks[block] && !graph.is_final(block),
            (Direction::Backward, _) => false,
        };
        let has_one_source = blocks.iter().map(has_one_source).collect();
        let loops = cfg.loops();
        let size = |of| loops.positions(of).len();
        let mut regions = SecondaryMap::<Loop, PackedOption<Loop>>::new();
        for inner in loops.iter() {
            let filled = loops.parent(inner).filter(|&outer| 2 * size(inner) > size(outer));
            regions[inner] = filled.map_or(inner.into(), |outer| regions[outer]);
        }
        WeakTopologicalOrder { cfg, direction, blocks, ranks, has_one_source, regions }
    }

    pub(super) fn len(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    pub(super) fn block(&self, rank: usize) -> Block {
        self.blocks[rank]
    }

    #[inline]
    pub(super) fn rank(&self, block: Block) -> usize {
        self.ranks[block] as usize
    }

    /// Whether facts reach the block at `rank` from just one block, of a lower rank. It needs no join,
    /// and its fact need not be kept.
    #[inline]
    pub(super) fn has_one_source(&self, rank: usize) -> bool {
        self.has_one_source[rank]
    }

    /// The ranks of the blocks of `region`.
    pub(super) fn ranks(&self, region: Loop) -> Range<usize> {
        let positions = self.cfg.loops().positions(region);
        match self.direction {
            Direction::Forward => positions,
            Direction::Backward => {
                // The header comes first or last, and those of outer loops may have moved past it.
                let header = self.rank(self.cfg.order()[positions.start]);
                let leads = header <= self.rank(self.cfg.order()[positions.end - 1]);
                let start = if leads { header } else { header + 1 - positions.len() };
                start..start + positions.len()
            }
        }
    }

    /// The largest region that holds the block at `rank` and is smaller than `outer`.
    #[inline]
    pub(super) fn region_within(&self, outer: Option<Loop>, rank: usize) -> Option<Loop> {
        let loops = self.cfg.loops();
        let region_of = |inner: Option<Loop>| self.regions[inner?].expand();
        let smallest = region_of(loops.innermost(self.block(rank)));
        let around = successors(smallest, |&region| region_of(loops.parent(region)));
        around.take_while(|&region| Some(region) != outer).last()
    }
}

/// The block order reversed, except that a header which leaves its loop still leads it: that is
/// where backward facts come in.
fn backward_order(graph: &impl FlowGraph, cfg: &Cfg) -> Vec<Block> {
    let loops = cfg.loops();
    let exits_at_header = |of: Loop| {
        let header = loops.header(of);
        graph.is_final(header) || graph.successors(header).iter().any(|&to| !cfg.is_in_loop(to, of))
    };
    let mut order = Vec::with_capacity(cfg.order().len());
    for (position, &block) in cfg.order().iter().enumerate().rev() {
        let around = successors(loops.innermost(block), |&inner| loops.parent(inner));
        let ending_here = around.take_while(|&of| loops.positions(of).end == position + 1);
        let first = order.len();
        order.extend(ending_here.filter(|&of| exits_at_header(of)).map(|of| loops.header(of)));
        order[first..].reverse();
        if !loops.headed_by(block).is_some_and(exits_at_header) {
            order.push(block);
        }
    }
    order
}
