//! The order in which the solver takes blocks, and the loops that it settles one at a time.

use std::iter::successors;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use whilec_ir::Block;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::flow::FlowGraph;

use super::Direction;

/// Ranks the blocks so that facts flow to higher ranks, except round a loop: Bourdoncle's weak
/// topological order, reversed for a backward analysis.
///
/// A *region* is a loop that settles before anything after it is visited. Were every loop one, a
/// nest would cost the square of its depth. So a *heavy* loop, which makes up most of its parent,
/// settles along with the parent, and regions nest only logarithmically deep.
pub(super) struct WeakTopologicalOrder<'c> {
    cfg: &'c Cfg,
    direction: Direction,
    blocks: Vec<Block>,
    ranks: SecondaryMap<Block, u32>,
    has_one_source: Vec<bool>,
    /// The smallest region around each loop, which may be the loop itself.
    regions: SecondaryMap<Loop, PackedOption<Loop>>,
    heavy_children: SecondaryMap<Loop, PackedOption<Loop>>,
}

impl<'c> WeakTopologicalOrder<'c> {
    pub(super) fn new(graph: &impl FlowGraph, cfg: &'c Cfg, direction: Direction) -> Self {
        let blocks = match direction {
            Direction::Forward => cfg.order().to_vec(),
            Direction::Backward => cfg.order().iter().rev().copied().collect(),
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
        let mut heavy_children = SecondaryMap::<Loop, PackedOption<Loop>>::new();
        for inner in loops.iter() {
            let filled = loops.parent(inner).filter(|&outer| 2 * size(inner) > size(outer));
            regions[inner] = filled.map_or(inner.into(), |outer| regions[outer]);
            if let Some(outer) = filled {
                heavy_children[outer] = inner.into();
            }
        }
        WeakTopologicalOrder {
            cfg,
            direction,
            blocks,
            ranks,
            has_one_source,
            regions,
            heavy_children,
        }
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
            Direction::Backward => self.len() - positions.end..self.len() - positions.start,
        }
    }

    /// The ranks of `region` a level of its nest of heavy loops at a time, in the order in which
    /// back edges hand facts on: outward for a forward analysis, and inward for a backward one.
    ///
    /// A level is the blocks before its heavy loop, and those after. The latter come twice, since
    /// facts may reach the back edge from them, and leave the level from them too.
    pub(super) fn levels(&self, region: Loop) -> Vec<Range<usize>> {
        let mut levels = Vec::new();
        let mut outer = region;
        while let Some(inner) = self.heavy_children[outer].expand() {
            let (all, heavy) = (self.ranks(outer), self.ranks(inner));
            let (low, high) = (all.start..heavy.start, heavy.end..all.end);
            let (before, after) = match self.direction {
                Direction::Forward => (low, high),
                Direction::Backward => (high, low),
            };
            levels.extend([after.clone(), before, after]);
            outer = inner;
        }
        if outer != region {
            levels.extend([self.ranks(outer), self.ranks(outer)]);
        }
        if self.direction == Direction::Forward {
            levels.reverse();
        }
        levels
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
