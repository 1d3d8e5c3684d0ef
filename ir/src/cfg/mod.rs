//! The shape of a program: block order, predecessors, dominators and loops.

mod dominators;
mod exits;
mod loops;
mod post_dominators;
mod search;

use std::sync::{Arc, OnceLock};

use cranelift_entity::{EntityRef, SecondaryMap};

pub use dominators::Dominators;
#[doc(hidden)]
pub use exits::{Exit, Exits};
pub use loops::{Loop, Loops};
#[doc(hidden)]
pub use post_dominators::{ControlPoint, PostDominators};
#[doc(hidden)]
pub use search::reverse_postorder;

use crate::{Block, Lists, steps};

/// The blocks and edges of a graph. Every [`FlowGraph`](crate::flow::FlowGraph) has them.
#[doc(hidden)]
pub trait Digraph {
    /// The number of blocks, reachable or not. Block 0 is the entry.
    fn node_count(&self) -> usize;

    /// The blocks that `block` has edges to, of which there are at most two.
    fn targets(&self, block: Block) -> &[Block];
}

/// The control-flow graph of the reachable blocks. Get it from [`Program::cfg`](crate::Program::cfg).
#[derive(Debug)]
pub struct Cfg {
    order: Vec<Block>,
    positions: SecondaryMap<Block, u32>,
    predecessors: Lists<Block, Block>,
    loops: Loops,
    dominators: OnceLock<Dominators>,
    post_dominators: OnceLock<Arc<PostDominators>>,
}

const UNREACHABLE: u32 = u32::MAX;

impl Cfg {
    /// Works out the shape of `graph`, which may be any [`FlowGraph`](crate::flow::FlowGraph).
    pub fn new(graph: &impl Digraph) -> Cfg {
        let (order, loops) = Loops::arrange(graph, &search::DepthFirstSearch::run(graph));
        let mut positions = SecondaryMap::with_default(UNREACHABLE);
        positions.resize(graph.node_count());
        for (position, &block) in order.iter().enumerate() {
            positions[block] = position as u32;
        }
        let mut edges = Vec::with_capacity(order.len() * 3 / 2);
        for &block in &order {
            match *graph.targets(block) {
                [yes, no] if yes != no => edges.extend([(yes, block), (no, block)]),
                [target, ..] => edges.push((target, block)),
                [] => {}
            }
        }
        let predecessors = Lists::from_pairs(graph.node_count(), &edges);
        let (dominators, post_dominators) = Default::default();
        Cfg { order, positions, predecessors, loops, dominators, post_dominators }
    }

    /// The reachable blocks in a reverse postorder in which every loop is contiguous.
    /// An edge leads backward in this order only if it closes a loop.
    #[inline]
    pub fn order(&self) -> &[Block] {
        steps::add(1);
        &self.order
    }

    /// Whether some path leads from the entry to `block`.
    #[inline]
    pub fn is_reachable(&self, block: Block) -> bool {
        self.positions[block] != UNREACHABLE
    }

    /// The index of a reachable block in [`order`](Cfg::order).
    #[inline]
    pub fn position(&self, block: Block) -> usize {
        steps::add(1);
        self.positions[block] as usize
    }

    /// The distinct reachable blocks that jump to `block`, in [`order`](Cfg::order).
    #[inline]
    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.predecessors[block]
    }

    /// The block that runs just before `block` on every path, if there is one.
    /// The entry has none, since it also runs first.
    #[inline]
    pub fn sole_predecessor(&self, block: Block) -> Option<Block> {
        match *self.predecessors(block) {
            [only] if block.index() != 0 => Some(only),
            _ => None,
        }
    }

    /// The block from which every path first comes to `block`, if there is one. Unlike a
    /// [sole predecessor](Cfg::sole_predecessor), the header of a natural loop may have it.
    #[doc(hidden)]
    #[inline]
    pub fn sole_entry(&self, block: Block) -> Option<Block> {
        let sources = self.predecessors(block).iter().copied();
        let mut entries = sources.filter(|&from| {
            !self.is_back_edge(from, block) || !self.dominators().dominates(block, from)
        });
        entries.next().filter(|_| entries.next().is_none() && block.index() != 0)
    }

    /// Whether the edge from `from` to `to` closes a loop.
    #[inline]
    pub fn is_back_edge(&self, from: Block, to: Block) -> bool {
        self.positions[to] <= self.positions[from]
    }

    /// The loops and how they nest.
    #[inline]
    pub fn loops(&self) -> &Loops {
        &self.loops
    }

    /// The blocks of a loop, inner loops included, with its header first.
    pub fn blocks_of(&self, of: Loop) -> &[Block] {
        &self.order[self.loops.positions(of)]
    }

    /// Whether `block` is in the loop, or in one nested in it.
    #[inline]
    pub fn is_in_loop(&self, block: Block, of: Loop) -> bool {
        self.loops.positions(of).contains(&self.position(block))
    }

    /// The dominator tree.
    pub fn dominators(&self) -> &Dominators {
        self.dominators.get_or_init(|| Dominators::new(self))
    }

    /// The post-dominator tree of `graph`, whose shape this is.
    #[doc(hidden)]
    pub fn post_dominators(&self, graph: &impl Digraph) -> Arc<PostDominators> {
        Arc::clone(self.post_dominators.get_or_init(|| PostDominators::new(graph, self).into()))
    }
}
