//! Post-dominators: the dominators of the reversed graph.

use std::cmp::Reverse;
use std::iter::successors;

use cranelift_entity::SecondaryMap;

use super::dominators::immediate_dominators;
use super::{Cfg, Digraph, Loop};
use crate::Block;

/// A block, the jump back round a loop, or the exit. Control only moves on to greater points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ControlPoint(Reverse<u32>);

impl ControlPoint {
    /// The end of the program.
    pub const EXIT: ControlPoint = ControlPoint::numbered(0);

    /// Points are numbered back from the exit, which is a reverse postorder of the reversed graph.
    const fn numbered(number: usize) -> ControlPoint {
        ControlPoint(Reverse(number as u32))
    }

    fn number(self) -> usize {
        self.0.0 as usize
    }
}

/// The post-dominator tree of a graph in which going round a loop counts as leaving the program,
/// since the loop may never end.
#[derive(Debug)]
pub struct PostDominators {
    blocks: SecondaryMap<Block, ControlPoint>,
    /// All back edges of a loop are one point, which follows its last block.
    back_edges: SecondaryMap<Loop, ControlPoint>,
    parents: Vec<usize>,
}

impl PostDominators {
    /// The post-dominators of `graph`, whose shape is `cfg`.
    pub fn new(graph: &impl Digraph, cfg: &Cfg) -> PostDominators {
        let loops = cfg.loops();
        let mut blocks = SecondaryMap::with_default(ControlPoint::EXIT);
        blocks.resize(graph.node_count());
        let mut back_edges = SecondaryMap::with_default(ControlPoint::EXIT);
        let mut block_at = vec![None];
        for (position, &block) in cfg.order().iter().enumerate().rev() {
            let around = successors(loops.innermost(block), |&inner| loops.parent(inner));
            let ending_here = around.take_while(|&of| loops.positions(of).end == position + 1);
            block_at.extend(ending_here.clone().map(|_| None));
            for (outward, of) in ending_here.enumerate() {
                back_edges[of] = ControlPoint::numbered(block_at.len() - 1 - outward);
            }
            blocks[block] = ControlPoint::numbered(block_at.len());
            block_at.push(Some(block));
        }
        let mut tree = PostDominators { blocks, back_edges, parents: Vec::new() };
        tree.parents = immediate_dominators(block_at.len(), |number| {
            let edges = block_at[number].map(|from| (from, graph.targets(from)));
            let [first, second] = [0, 1].map(|edge| {
                let (from, targets) = edges?;
                Some(tree.across(cfg, from, *targets.get(edge)?))
            });
            std::iter::once(first.unwrap_or(ControlPoint::EXIT))
                .chain(second)
                .map(ControlPoint::number)
        });
        tree
    }

    /// The point of a reachable block.
    #[inline]
    pub fn point(&self, block: Block) -> ControlPoint {
        self.blocks[block]
    }

    /// Where the edge from `from` to `to` leads.
    #[inline]
    pub fn across(&self, cfg: &Cfg, from: Block, to: Block) -> ControlPoint {
        let closed = cfg.is_back_edge(from, to).then(|| cfg.loops().headed_by(to)).flatten();
        closed.map_or(self.point(to), |of| self.back_edges[of])
    }

    /// The immediate post-dominator of `block`: the first point that all paths from it pass.
    #[inline]
    pub fn parent(&self, block: Block) -> ControlPoint {
        ControlPoint::numbered(self.parents[self.point(block).number()])
    }
}
