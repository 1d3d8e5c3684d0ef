//! The depth-first search that block order and loops are read from.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Digraph;
use crate::Block;

const UNSEEN: (u32, u32) = (u32::MAX, 0);

/// All blocks, also those that [`Cfg::order`](super::Cfg::order) leaves out as unreachable.
/// An edge leads backward in this order only if it closes a cycle.
#[doc(hidden)]
pub fn reverse_postorder(graph: &impl Digraph) -> Vec<Block> {
    let mut search = DepthFirstSearch::run(graph);
    for root in (0..graph.node_count()).map(Block::new) {
        if search.subtrees[root] == UNSEEN {
            search.visit(graph, root);
        }
    }
    search.postorder.reverse();
    search.postorder
}

pub(super) struct DepthFirstSearch {
    pub(super) preorder: Vec<Block>,
    pub(super) postorder: Vec<Block>,
    /// The preorder numbers of each block's subtree, as a half-open range.
    subtrees: SecondaryMap<Block, (u32, u32)>,
}

impl DepthFirstSearch {
    /// Searches from the entry.
    pub(super) fn run(graph: &impl Digraph) -> DepthFirstSearch {
        let mut search = DepthFirstSearch {
            preorder: Vec::with_capacity(graph.node_count()),
            postorder: Vec::with_capacity(graph.node_count()),
            subtrees: SecondaryMap::with_default(UNSEEN),
        };
        search.subtrees.resize(graph.node_count());
        search.visit(graph, Block::new(0));
        search
    }

    /// Takes false edges first, so that reverse postorder puts `then` before `else`.
    fn visit(&mut self, graph: &impl Digraph, root: Block) {
        self.enter(root);
        let mut path = vec![(root, graph.targets(root))];
        while let Some((block, untried)) = path.last_mut() {
            match untried.split_off_last() {
                Some(&next) if self.subtrees[next] == UNSEEN => {
                    self.enter(next);
                    path.push((next, graph.targets(next)));
                }
                Some(_) => {}
                None => {
                    self.subtrees[*block].1 = self.preorder.len() as u32;
                    self.postorder.push(*block);
                    path.pop();
                }
            }
        }
    }

    fn enter(&mut self, block: Block) {
        self.subtrees[block].0 = self.preorder.len() as u32;
        self.preorder.push(block);
    }

    /// Whether the search reached `block` by way of `ancestor`, or they are the same.
    #[inline]
    pub(super) fn is_ancestor(&self, ancestor: Block, block: Block) -> bool {
        let (start, end) = self.subtrees[ancestor];
        (start..end).contains(&self.subtrees[block].0)
    }
}
