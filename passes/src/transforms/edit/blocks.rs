//! Ways to add blocks: a new entry, and copies.

use rustc_hash::FxHashMap;
use whilec_ir::{Block, Executions, Inst, Program, Terminator};

use super::restrict_block;

/// Runs `insts` once, when the body starts. This may renumber the blocks.
pub(crate) fn prepend(body: &mut Program, insts: Vec<Inst>) {
    let entry = body.entry();
    if insts.is_empty() || body.blocks().all(|block| !body.successors(block).contains(&entry)) {
        body.insts_mut(entry).splice(..0, insts);
        return;
    }
    let new = add_entry(body);
    *body.insts_mut(new) = insts;
}

/// Puts an empty block before the entry, and gives it. The other blocks move up by one.
pub(crate) fn add_entry(body: &mut Program) -> Block {
    let (old, new) = (body.entry(), body.add_block());
    let origin = body.terminator_origin(old).restricted_to(Executions::Generated);
    body.terminate(new, Terminator::Goto(old), origin);
    let others = body.blocks().filter(|&block| block != new);
    body.reorder_blocks(&[new].into_iter().chain(others).collect::<Vec<_>>());
    body.entry()
}

/// Adds a copy of each of `blocks`, and gives it by its original. Jumps among the copies stay among
/// them. Nothing jumps to them yet.
pub(crate) fn duplicate(body: &mut Program, blocks: &[Block]) -> FxHashMap<Block, Block> {
    let copies: FxHashMap<_, _> = blocks.iter().map(|&block| (block, body.add_block())).collect();
    for &block in blocks {
        restrict_block(body, block, Executions::SomePaths);
        let mut terminator = *body.terminator(block);
        for target in terminator.successors_mut() {
            *target = copies.get(target).copied().unwrap_or(*target);
        }
        *body.insts_mut(copies[&block]) = body.insts(block).to_vec();
        body.terminate(copies[&block], terminator, body.terminator_origin(block));
    }
    copies
}

/// How many instructions one run of a pass may still add by copying loops.
pub(crate) struct GrowthBudget(usize);

impl GrowthBudget {
    /// Enough for every loop of a small body, and a sixty-fourth of a large one.
    pub(crate) fn of(body: &Program) -> GrowthBudget {
        GrowthBudget(256 + body.size() / 64)
    }

    /// Takes `size` from the budget, if it is there.
    pub(crate) fn spend(&mut self, size: usize) -> bool {
        self.0.checked_sub(size).map(|left| self.0 = left).is_some()
    }
}
