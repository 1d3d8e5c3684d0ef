//! Tells which block after a pass is which block before it.
//!
//! Blocks are numbered by position, so one that comes or goes renumbers all that follow. They are
//! recognised by where their statements came from. A wrong guess only makes a diff longer.

use std::collections::VecDeque;
use std::hash::Hash;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use whilec_ir::{Block, Span};

use super::ir_listing::{ListedBlock, ListedBody};

pub(super) struct Renumbering {
    old_blocks: SecondaryMap<Block, Option<Block>>,
    paired_old_blocks: EntitySet<Block>,
}

impl Renumbering {
    pub(super) fn between(old: &ListedBody, new: &ListedBody) -> Renumbering {
        let mut renumbering =
            Renumbering { old_blocks: SecondaryMap::new(), paired_old_blocks: EntitySet::new() };
        // From the strongest likeness to the weakest.
        renumbering.pair_by(old, new, |block| Vec::from_iter(origins(block)));
        renumbering.pair_by(old, new, |block| origins(block).next());
        renumbering.pair_by(old, new, |block| block.terminator.origin);
        renumbering.pair_by(old, new, |block| block.label);
        renumbering
    }

    /// What `new` was before the pass, unless the pass made it.
    pub(super) fn old_block(&self, new: Block) -> Option<Block> {
        self.old_blocks[new]
    }

    /// Pairs the blocks that are still single and have the same `key`, in order.
    fn pair_by<K: Eq + Hash>(
        &mut self,
        old: &ListedBody,
        new: &ListedBody,
        key: impl Fn(&ListedBlock) -> K,
    ) {
        let mut candidates = FxHashMap::<K, VecDeque<Block>>::default();
        for (block, listed) in &old.blocks {
            if !self.paired_old_blocks.contains(block) {
                candidates.entry(key(listed)).or_default().push_back(block);
            }
        }
        for (block, listed) in &new.blocks {
            if self.old_blocks[block].is_none()
                && let Some(found) = candidates.get_mut(&key(listed)).and_then(VecDeque::pop_front)
            {
                self.old_blocks[block] = Some(found);
                self.paired_old_blocks.insert(found);
            }
        }
    }
}

fn origins(block: &ListedBlock) -> impl Iterator<Item = Span> {
    block.instructions.iter().chain([&block.terminator]).map(|statement| statement.origin)
}
