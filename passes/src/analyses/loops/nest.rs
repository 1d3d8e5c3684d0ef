//! The loops round the current block, during one walk through the blocks in order.
//!
//! A *depth* is an index into those loops, outermost first. Each question is answered with the
//! least depth from which it holds for all loops; [`Nest::depth`] means that it holds for none.

use std::ops::Range;

use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, Inst, Program};

use crate::analyses::speculation::may_end_run;

pub(crate) struct Nest<'c> {
    cfg: &'c Cfg,
    enclosing: Vec<EnclosingLoop>,
    position: usize,
    effect_free_from: usize,
    uninterrupted_from: usize,
}

struct EnclosingLoop {
    of: Loop,
    positions: Range<usize>,
    /// The furthest position that a jump from the loop's blocks so far skips to.
    skipped_to: usize,
    natural_from: usize,
    /// The answer of [`Nest::unavoidable_from`] at the header.
    unavoidable_from: usize,
}

impl<'c> Nest<'c> {
    pub(crate) fn new(cfg: &'c Cfg) -> Nest<'c> {
        Nest { cfg, enclosing: Vec::new(), position: 0, effect_free_from: 0, uninterrupted_from: 0 }
    }

    /// Moves on to `block`, which is the next in order.
    pub(crate) fn enter(&mut self, block: Block) {
        self.position = self.cfg.position(block);
        while let Some(left) = self.enclosing.pop_if(|it| it.positions.end <= self.position) {
            self.skip_to(left.skipped_to);
            // The loop might not have ended.
            self.effect_free_from = self.depth();
            self.uninterrupted_from = self.depth();
        }
        let loops = self.cfg.loops();
        if let Some(of) = loops.headed_by(block) {
            self.enclosing.push(EnclosingLoop {
                of,
                positions: loops.positions(of),
                skipped_to: self.position,
                natural_from: if loops.is_natural(of) {
                    self.natural_from()
                } else {
                    self.depth() + 1
                },
                unavoidable_from: self.unavoidable_from(),
            });
        }
    }

    /// Takes note of the jumps that end `block`, the current one.
    pub(crate) fn leave(&mut self, program: &Program, block: Block) {
        let loops = self.cfg.loops();
        for &target in program.successors(block) {
            // Going round again skips the rest of the loop.
            let closed = loops.headed_by(target).filter(|_| self.cfg.is_back_edge(block, target));
            self.skip_to(closed.map_or(self.cfg.position(target), |it| loops.positions(it).end));
        }
    }

    fn skip_to(&mut self, position: usize) {
        if let Some(it) = self.enclosing.last_mut() {
            it.skipped_to = it.skipped_to.max(position);
        }
    }

    /// Takes note of what `inst` may do in the loops outside `depth`.
    pub(crate) fn note_effect(&mut self, inst: &Inst, depth: usize) {
        if inst.has_effect() {
            self.effect_free_from = self.effect_free_from.max(depth);
        }
        if may_end_run(inst) {
            self.uninterrupted_from = self.uninterrupted_from.max(depth);
        }
    }

    /// The number of loops round the current block.
    pub(crate) fn depth(&self) -> usize {
        self.enclosing.len()
    }

    pub(crate) fn loop_at(&self, depth: usize) -> Option<Loop> {
        self.enclosing.get(depth).map(|it| it.of)
    }

    /// From where the loops do not hold `block`.
    #[inline]
    pub(crate) fn outside_from(&self, block: Block) -> usize {
        let position = self.cfg.position(block);
        let holds = |it: &EnclosingLoop| it.positions.contains(&position);
        // Most blocks that are asked about are in the innermost loop.
        if self.enclosing.last().is_some_and(holds) {
            self.depth()
        } else {
            self.enclosing.partition_point(holds)
        }
    }

    /// From where the loops are natural.
    pub(crate) fn natural_from(&self) -> usize {
        self.enclosing.last().map_or(0, |it| it.natural_from)
    }

    /// From where the first trip round a loop cannot go past the current block.
    pub(crate) fn unavoidable_from(&self) -> usize {
        let unskipped = self.enclosing.last().filter(|it| it.skipped_to <= self.position);
        unskipped.map_or(self.depth(), |it| it.unavoidable_from)
    }

    /// From where a run cannot have failed, or got stuck in an inner loop, since a loop's header.
    pub(crate) fn uninterrupted_from(&self) -> usize {
        self.uninterrupted_from
    }

    /// From where nothing that can be seen has happened since a loop's header.
    pub(crate) fn effect_free_from(&self) -> usize {
        self.effect_free_from
    }
}
