//! The depth-first search that block order and loops are read from.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Digraph;
use crate::Block;

pub(super) struct DepthFirstSearch {
    pub(super) preorder: Vec<Block>,
    pub(super) postorder: Vec<Block>,
    /// The preorder numbers of each block's subtree, as a half-open range.
    subtrees: SecondaryMap<Block, (u32, u32)>,
}

impl DepthFirstSearch {
    /// Takes false edges first, so that reverse postorder puts `then` before `else`.
    pub(super) fn run(graph: &impl Digraph) -> DepthFirstSearch {
        const UNSEEN: (u32, u32) = (u32::MAX, 0);
        let mut search = DepthFirstSearch {
            preorder: Vec::with_capacity(graph.node_count()),
            postorder: Vec::with_capacity(graph.node_count()),
            subtrees: SecondaryMap::with_default(UNSEEN),
        };
        search.subtrees.resize(graph.node_count());
        let entry = Block::new(0);
        search.enter(entry);
        let mut path = vec![(entry, graph.targets(entry))];
        while let Some((block, untried)) = path.last_mut() {
            match untried.split_off_last() {
                Some(&next) if search.subtrees[next] == UNSEEN => {
                    search.enter(next);
                    path.push((next, graph.targets(next)));
                }
                Some(_) => {}
                None => {
                    search.subtrees[*block].1 = search.preorder.len() as u32;
                    search.postorder.push(*block);
                    path.pop();
                }
            }
        }
        search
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
