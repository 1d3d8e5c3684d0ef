//! The dominator tree, by the iteration of Cooper, Harvey and Kennedy.

use std::cmp::Ordering;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::Cfg;
use crate::{Block, steps};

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
        // Back edges of natural loops say nothing about dominance.
        let is_reducible = cfg.loops().iter().all(|found| cfg.loops().is_natural(found));
        let parents = immediate_dominators(order.len(), |position| {
            let sources = cfg.predecessors(order[position]).iter().map(|&from| cfg.position(from));
            sources.filter(move |&from| from < position || !is_reducible)
        });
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
        steps::add(1);
        self.nodes[block].parent.expand()
    }

    /// Whether every path to the reachable `block` passes `dominator`. A block dominates itself.
    #[inline]
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let Node { start, end, .. } = self.nodes[dominator];
        (start..end).contains(&self.nodes[block].start)
    }
}

/// The immediate dominator of each of `count` nodes, which are numbered in reverse postorder.
/// The root, 0, is given itself. A graph without cycles takes one sweep.
pub(super) fn immediate_dominators<I: Iterator<Item = usize>>(
    count: usize,
    predecessors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut previous: Vec<usize> = Vec::new();
    loop {
        let mut tree = Tree::with_root(count);
        let mut has_cycle = false;
        for node in 1..count {
            // A later node is not in the tree yet, so its dominator in the last sweep stands for it.
            let in_tree = |mut source: usize| {
                while source >= node {
                    has_cycle = true;
                    steps::add(1);
                    source = *previous.get(source)?;
                }
                Some(source)
            };
            let sources = predecessors(node).filter_map(in_tree);
            let parent = sources.reduce(|a, b| tree.common_ancestor(a, b));
            tree.add_leaf(parent.expect("a node follows one of its predecessors"));
        }
        let parents: Vec<usize> = tree.0.iter().map(|links| links.parent).collect();
        if !has_cycle || parents == previous {
            return parents;
        }
        previous = parents;
    }
}

/// A tree that grows by leaves. With Myers's skew-binary jump pointers, a common ancestor takes
/// logarithmic time, where climbing by parents would make a long chain with many joins quadratic.
struct Tree(Vec<Links>);

#[derive(Clone, Copy, Default)]
struct Links {
    parent: usize,
    /// An ancestor whose depth depends only on the depth of this node.
    jump: usize,
    depth: usize,
}

impl Tree {
    fn with_root(capacity: usize) -> Tree {
        let mut nodes = Vec::with_capacity(capacity);
        nodes.push(Links::default());
        Tree(nodes)
    }

    #[inline]
    fn add_leaf(&mut self, parent: usize) {
        let Links { jump, depth, .. } = self.0[parent];
        let above = self.0[jump];
        let are_equally_long = depth - above.depth == above.depth - self.0[above.jump].depth;
        let jump = if are_equally_long { above.jump } else { parent };
        self.0.push(Links { parent, jump, depth: depth + 1 });
    }

    #[inline]
    fn common_ancestor(&self, mut a: usize, mut b: usize) -> usize {
        let toward = |from: Links, depth| {
            if self.0[from.jump].depth >= depth { from.jump } else { from.parent }
        };
        while a != b {
            steps::add(1);
            let (of_a, of_b) = (self.0[a], self.0[b]);
            (a, b) = match of_a.depth.cmp(&of_b.depth) {
                Ordering::Greater => (toward(of_a, of_b.depth), b),
                Ordering::Less => (a, toward(of_b, of_a.depth)),
                Ordering::Equal if of_a.jump == of_b.jump => (of_a.parent, of_b.parent),
                Ordering::Equal => (of_a.jump, of_b.jump),
            };
        }
        a
    }
}
