//! The parts of a loop: its latches, entries, own blocks, and those that every trip runs.

use whilec_ir::cfg::{Cfg, Exit, Loop};
use whilec_ir::{Block, Program};

/// The blocks of the loop that jump back to its header.
pub(crate) fn latches(cfg: &Cfg, of: Loop) -> impl DoubleEndedIterator<Item = Block> {
    let sources = cfg.predecessors(cfg.loops().header(of)).iter().copied();
    sources.filter(move |&source| cfg.is_in_loop(source, of))
}

/// The blocks outside the loop that jump to its header.
pub(crate) fn entries(cfg: &Cfg, of: Loop) -> impl Iterator<Item = Block> {
    let sources = cfg.predecessors(cfg.loops().header(of)).iter().copied();
    sources.filter(move |&source| !cfg.is_in_loop(source, of))
}

/// The edges that leave the loop. This reads all its blocks, so it is for loops of bounded height.
pub(crate) fn exits(program: &Program, cfg: &Cfg, of: Loop) -> impl Iterator<Item = Exit> {
    let edges = |&from: &Block| program.successors(from).iter().map(move |&to| Exit { from, to });
    cfg.blocks_of(of).iter().flat_map(edges).filter(move |exit| !cfg.is_in_loop(exit.to, of))
}

/// The natural loops that hold no other and are small enough to be copied, each with its size.
pub(crate) fn small_innermost_loops(
    program: &Program,
    cfg: &Cfg,
) -> impl Iterator<Item = (Loop, usize)> {
    const MAX_SIZE: usize = 60;
    let loops = cfg.loops();
    let is_entered = move |&of: &Loop| loops.is_natural(of) && loops.header(of) != program.entry();
    loops.iter().filter(is_entered).filter_map(move |of| {
        let mut blocks = cfg.blocks_of(of).iter();
        let size = blocks.try_fold(0, |size, &block| {
            let size = size + program.insts(block).len() + 1;
            (size <= MAX_SIZE && loops.innermost(block) == Some(of)).then_some(size)
        })?;
        Some((of, size))
    })
}

/// The blocks of the loop that are in no inner loop, in order.
pub(crate) fn own_blocks(cfg: &Cfg, of: Loop) -> impl Iterator<Item = Block> {
    let mut positions = cfg.loops().positions(of);
    std::iter::from_fn(move || {
        loop {
            let block = cfg.order()[positions.next()?];
            match cfg.loops().headed_by(block).filter(|&inner| inner != of) {
                Some(inner) => positions.start = cfg.loops().positions(inner).end,
                None => return Some(block),
            }
        }
    })
}

/// The blocks of a natural loop that run exactly once on every trip round it.
#[derive(Clone, Copy)]
pub(crate) struct LatchDominators<'c> {
    cfg: &'c Cfg,
    of: Loop,
    /// The last block that dominates every latch.
    end: Block,
}

impl<'c> LatchDominators<'c> {
    pub(crate) fn new(cfg: &'c Cfg, of: Loop) -> LatchDominators<'c> {
        let dominators = cfg.dominators();
        // Starting from the last latch spares the climb out of the inner loops.
        let end = latches(cfg, of).rev().reduce(|mut common, latch| {
            while !dominators.dominates(common, latch) {
                common = dominators.parent(common).expect("the entry dominates every block");
            }
            common
        });
        LatchDominators { cfg, of, end: end.expect("a loop has a latch") }
    }

    pub(crate) fn contains(self, block: Block) -> bool {
        self.cfg.loops().innermost(block) == Some(self.of)
            && self.cfg.dominators().dominates(block, self.end)
    }
}
