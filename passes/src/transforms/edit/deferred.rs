//! Changes that are decided while an analysis reads the program, and made afterwards.

use whilec_ir::{Block, Inst, InstKind, Location, Program, Terminator};

use super::mark_rewritten;

/// Every location is one of the program as it was before any edit.
#[derive(Default)]
pub(crate) struct Edits {
    replaced: Vec<(Location, InstKind)>,
    removed: Vec<Location>,
    inserted: Vec<(Location, Inst)>,
    terminators: Vec<(Block, Terminator)>,
}

impl Edits {
    /// Makes the instruction at `at` do `kind`. It keeps its origin, as a rewrite.
    pub(crate) fn replace(&mut self, at: Location, kind: InstKind) {
        match kind {
            InstKind::Copy(dest, source) if source == dest.into() => self.remove(at),
            kind => self.replaced.push((at, kind)),
        }
    }

    pub(crate) fn remove(&mut self, at: Location) {
        self.removed.push(at);
    }

    /// Puts `inst` before the instruction or terminator at `at`, after those put there earlier.
    pub(crate) fn insert_before(&mut self, at: Location, inst: Inst) {
        self.inserted.push((at, inst));
    }

    /// Puts `inst` after the instruction at `at`.
    pub(crate) fn insert_after(&mut self, at: Location, inst: Inst) {
        self.insert_before(Location::new(at.block(), at.index() + 1), inst);
    }

    pub(crate) fn set_terminator(&mut self, block: Block, terminator: Terminator) {
        self.terminators.push((block, terminator));
    }

    pub(crate) fn apply(mut self, program: &mut Program) {
        for (at, kind) in self.replaced {
            *program.inst_mut(at) = Inst::new(kind, program.origin(at));
            mark_rewritten(program, at);
        }
        for (block, terminator) in self.terminators {
            program.set_terminator(block, terminator);
            mark_rewritten(program, Location::new(block, program.insts(block).len()));
        }
        self.removed.sort();
        self.inserted.sort_by_key(|&(at, _)| at);
        for removed in self.removed.chunk_by(|a, b| a.block() == b.block()) {
            remove_all(program.insts_mut(removed[0].block()), removed);
        }
        for inserted in self.inserted.chunk_by(|a, b| a.0.block() == b.0.block()) {
            let block = inserted[0].0.block();
            let removed_before = |at| self.removed.partition_point(|&gone| gone < at);
            let in_earlier_blocks = removed_before(Location::new(block, 0));
            let index_now = |at: Location| at.index() - (removed_before(at) - in_earlier_blocks);
            let inserted = inserted.iter().map(|(at, inst)| (index_now(*at), inst.clone()));
            insert_all(program.insts_mut(block), inserted);
        }
    }
}

fn remove_all(insts: &mut Vec<Inst>, removed: &[Location]) {
    let mut removed = removed.iter().peekable();
    let mut indices = 0..;
    insts.retain(|_| {
        let index = indices.next();
        removed.next_if(|at| Some(at.index()) == index).is_none()
    });
}

fn insert_all(insts: &mut Vec<Inst>, inserted: impl ExactSizeIterator<Item = (usize, Inst)>) {
    let merged = Vec::with_capacity(insts.len() + inserted.len());
    let mut old = std::mem::replace(insts, merged).into_iter();
    let mut copied = 0;
    for (index, inst) in inserted {
        insts.extend(old.by_ref().take(index - copied));
        insts.push(inst);
        copied = index;
    }
    insts.extend(old);
}
