//! The edges between the blocks of a region.

use std::mem;

use cranelift_codegen::ir::{self, InstBuilder, Value};
use whilec_ir::{Block, Location, Terminator};

use super::{Assigned, Checked, Translator};
use crate::meter::Meter;

/// How to get to a block of the region.
pub(super) enum Target {
    /// No jump leads there so far.
    Unreached,
    /// By a jump to `label`, with work that has not been added to the meter.
    ///
    /// Work is added only where two paths with different amounts pending meet, so a loop without
    /// branches pays one addition a round. Likewise, values are saved only where paths meet.
    Reached { label: ir::Block, pending: Meter, assigned: Assigned, checked: Checked },
}

impl Translator<'_, '_> {
    /// Goes on at the start of `block`, unless no jump has led there.
    pub(super) fn open(&mut self, block: Block) -> bool {
        let Some(Target::Reached { label, pending, assigned, checked }) =
            self.targets.get_mut(&block)
        else {
            self.targets.remove(&block);
            return false;
        };
        self.builder.switch_to_block(*label);
        (self.pending, self.assigned, self.checked) =
            (*pending, mem::take(assigned), mem::take(checked));
        let loops = self.region.cfg.loops();
        if let Some(headed) = loops.headed_by(block) {
            // The back edges are yet to be seen, and may even come from a side entrance.
            self.checked.forget_indices();
            self.checked.stack &= loops.is_natural(headed);
        }
        self.keep_few_unsaved(self.region.liveness.at_start(block));
        true
    }

    pub(super) fn terminator(&mut self, block: Block) {
        match *self.region.program.terminator(block) {
            Terminator::Goto(target) => {
                self.pending = self.pending + Meter::STEP;
                self.jump(target);
            }
            Terminator::Branch(test, targets) => {
                self.pending = self.pending + Meter::OPERATION;
                let holds = self.test(test);
                match self.select(holds, targets) {
                    Some(join) => self.jump(join),
                    None => self.branch(block, holds, targets),
                }
            }
            Terminator::Return => self.return_to_caller(),
        }
    }

    fn branch(&mut self, block: Block, holds: Value, targets: [Block; 2]) {
        // An edge with anything to do takes a jump of its own, so as much as can be is done first.
        for target in targets {
            if self.is_join(target) && self.targets.contains_key(&target) {
                self.save(self.region.liveness.at_start(target));
            }
        }
        let headers = targets.map(|target| match self.targets.get(&target) {
            Some(Target::Reached { label, .. }) if self.region.cfg.is_back_edge(block, target) => {
                Some(*label)
            }
            _ => None,
        });
        if headers != [None; 2] {
            let meter = self.settle_meter();
            self.builder.def_var(self.meter, meter);
        }
        let edges = headers.map(|header| header.unwrap_or_else(|| self.builder.create_block()));
        self.builder.ins().brif(holds, edges[0], [], edges[1], []);
        let assigned = mem::take(&mut self.assigned);
        for side in (0..2).filter(|&side| headers[side].is_none()) {
            self.builder.seal_block(edges[side]);
            self.builder.switch_to_block(edges[side]);
            self.assigned.clone_from(&assigned);
            self.jump(targets[side]);
        }
    }

    pub(super) fn jump(&mut self, target: Block) {
        if self.is_join(target) || !self.targets.contains_key(&target) {
            self.save(self.region.liveness.at_start(target));
            self.assigned.clear();
        }
        let (label, pending_there) = match self.targets.get_mut(&target) {
            None => return self.exit(Location::new(target, 0), self.pending),
            Some(Target::Reached { label, pending, checked, .. }) => {
                checked.intersect(&self.checked);
                (*label, *pending)
            }
            Some(unreached) => {
                // A header checks the meter, which must be exact there.
                let is_header = self.region.is_header(target);
                let pending = if is_header { Meter::default() } else { self.pending };
                let (label, assigned) =
                    (self.builder.create_block(), mem::take(&mut self.assigned));
                *unreached =
                    Target::Reached { label, pending, assigned, checked: self.checked.clone() };
                (label, pending)
            }
        };
        let meter = self.meter_plus(self.pending - pending_there);
        self.builder.def_var(self.meter, meter);
        self.builder.ins().jump(label, []);
    }

    /// Whether more than one edge may lead to `block`.
    pub(super) fn is_join(&self, block: Block) -> bool {
        self.region.is_header(block) || self.region.cfg.predecessors(block).len() > 1
    }
}
