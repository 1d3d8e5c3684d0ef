//! The loop nesting forest, for any graph, by Tarjan's collapsing of loops from the inside out.

use std::ops::Range;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::Digraph;
use super::search::DepthFirstSearch;
use crate::{Block, Lists, steps};

/// A loop: a header, and the blocks that lie on a cycle through it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Loop(u32);
entity_impl!(Loop, "loop");

/// The loops of a program. Every cycle passes through the header of one of them.
#[derive(Debug)]
pub struct Loops {
    loops: PrimaryMap<Loop, LoopData>,
    innermost: SecondaryMap<Block, PackedOption<Loop>>,
}

#[derive(Debug)]
struct LoopData {
    header: Block,
    parent: PackedOption<Loop>,
    positions: Range<u32>,
    is_natural: bool,
}

impl Loops {
    /// Every loop, each before those nested in it.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Loop> + ExactSizeIterator + use<> {
        self.loops.keys()
    }

    /// Whether the program has no loop.
    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    /// The block that the loop's back edges lead to.
    #[inline]
    pub fn header(&self, of: Loop) -> Block {
        self.loops[of].header
    }

    /// The loop directly around this one.
    #[inline]
    pub fn parent(&self, of: Loop) -> Option<Loop> {
        steps::add(1);
        self.loops[of].parent.expand()
    }

    /// Whether the loop can be entered only at its header, which then dominates it.
    pub fn is_natural(&self, of: Loop) -> bool {
        self.loops[of].is_natural
    }

    /// The smallest loop that holds `block`.
    #[inline]
    pub fn innermost(&self, block: Block) -> Option<Loop> {
        self.innermost[block].expand()
    }

    /// The loop whose header is `block`.
    #[inline]
    pub fn headed_by(&self, block: Block) -> Option<Loop> {
        self.innermost(block).filter(|&found| self.header(found) == block)
    }

    /// Where the loop's blocks lie in [`Cfg::order`](super::Cfg::order).
    #[inline]
    pub fn positions(&self, of: Loop) -> Range<usize> {
        let Range { start, end } = self.loops[of].positions;
        start as usize..end as usize
    }

    /// Finds the loops, and rearranges reverse postorder so that each is contiguous.
    pub(super) fn arrange(graph: &impl Digraph, search: &DepthFirstSearch) -> (Vec<Block>, Loops) {
        let nesting = Nesting::find(graph, search);
        let mut order = search.postorder.clone();
        let mut forest = Loops { loops: PrimaryMap::new(), innermost: SecondaryMap::new() };
        let mut next_free_outside = 0;
        let mut next_free = SecondaryMap::<Loop, u32>::new();
        let mut loop_at = SecondaryMap::<Block, PackedOption<Loop>>::new();
        // A header precedes its blocks, and reserves room for all of them.
        for &block in search.postorder.iter().rev() {
            let parent = nesting.enclosing[block].expand().and_then(|it| loop_at[it].expand());
            let free = parent.map_or(&mut next_free_outside, |parent| &mut next_free[parent]);
            let start = *free;
            *free += nesting.sizes[block].max(1);
            order[start as usize] = block;
            if nesting.sizes[block] > 0 {
                let positions = start..*free;
                let is_natural = !nesting.has_side_entry[block];
                let data = LoopData { header: block, parent: parent.into(), positions, is_natural };
                let new = forest.loops.push(data);
                loop_at[block] = new.into();
                next_free[new] = start + 1;
            }
            if let Some(innermost) = loop_at[block].expand().or(parent) {
                forest.innermost[block] = innermost.into();
            }
        }
        (order, forest)
    }
}

/// Which header each block belongs to.
#[derive(Default)]
struct Nesting {
    /// The header of the smallest loop around a block, other than the one that it heads.
    enclosing: SecondaryMap<Block, PackedOption<Block>>,
    /// Like `enclosing`, but with paths compressed toward the largest loop found so far.
    shortcuts: SecondaryMap<Block, PackedOption<Block>>,
    /// The number of blocks in the loop that a block heads, or zero.
    sizes: SecondaryMap<Block, u32>,
    has_side_entry: SecondaryMap<Block, bool>,
}

impl Nesting {
    fn find(graph: &impl Digraph, search: &DepthFirstSearch) -> Nesting {
        let edges = search
            .preorder
            .iter()
            .flat_map(|&from| graph.targets(from).iter().map(move |&to| (to, from)));
        let predecessors = Lists::from_pairs(graph.node_count(), &edges.collect::<Vec<_>>());
        let mut nesting = Nesting::default();
        // The sources of edges into the side of a loop; a loop around it may hold them.
        let mut side_entries = rustc_hash::FxHashMap::<Block, Vec<Block>>::default();
        let mut pending = Vec::new();
        for &header in search.preorder.iter().rev() {
            let closes_loop = |from: &&Block| search.is_ancestor(header, **from);
            pending.extend(predecessors[header].iter().filter(closes_loop));
            if pending.is_empty() {
                continue;
            }
            nesting.sizes[header] = 1;
            while let Some(block) = pending.pop() {
                steps::add(1);
                if !search.is_ancestor(header, block) {
                    nesting.has_side_entry[header] = true;
                    side_entries.entry(header).or_default().push(block);
                    continue;
                }
                let member = nesting.outermost(block);
                if member != header {
                    nesting.enclosing[member] = header.into();
                    nesting.shortcuts[member] = header.into();
                    nesting.sizes[header] += nesting.sizes[member].max(1);
                    pending.extend(&predecessors[member]);
                    pending.extend(side_entries.remove(&member).unwrap_or_default());
                }
            }
        }
        nesting
    }

    /// The header of the largest loop found so far around `block`, or else `block`.
    fn outermost(&mut self, mut block: Block) -> Block {
        while let Some(next) = self.shortcuts[block].expand() {
            let Some(beyond) = self.shortcuts[next].expand() else { return next };
            self.shortcuts[block] = beyond.into();
            block = beyond;
        }
        block
    }
}
