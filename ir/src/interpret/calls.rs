//! The steps that call and return.

use std::ops::ControlFlow::{self, Break, Continue};

use cranelift_entity::EntitySet;
use smallvec::SmallVec;

use super::Machine;
use super::cells::Cells;
use super::code::{AnyBlock, BodyCode, BodyIndex, CallSite};
use crate::Int;
use crate::run::{Ending, Work};

/// The calls that are under way.
#[derive(Clone, Debug, Default)]
pub(super) struct Stack {
    activations: Vec<Activation>,
    /// The callees among them.
    active: EntitySet<BodyIndex>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Activation {
    site: CallSite,
    callee: BodyIndex,
    /// Whether the callee was active already, so that its variables and arrays were saved.
    is_recursive: bool,
}

impl Stack {
    #[inline]
    pub(super) fn running(&self) -> BodyIndex {
        self.activations.last().map_or(BodyIndex::default(), |activation| activation.callee)
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.activations.len()
    }

    pub(super) fn active(&self) -> impl Iterator<Item = BodyIndex> {
        self.active.iter()
    }
}

impl PartialEq for Stack {
    fn eq(&self, other: &Stack) -> bool {
        self.activations == other.activations
    }
}

impl Machine<'_> {
    pub(super) fn call(&mut self, site: CallSite) -> ControlFlow<Ending, Option<AnyBlock>> {
        let call = &self.code.calls[site];
        let callee = &self.code.bodies[call.callee];
        if self.stack.depth() >= self.limits.max_depth {
            return Break(Ending::TooDeep(self.origin()));
        }
        let arguments: SmallVec<[Int; 4]> =
            call.arguments.iter().map(|&slot| self.registers.get(slot).into_owned()).collect();
        let copies = arguments.iter().map(Work::Copy).chain([Work::Clear(callee.frame.len())]);
        self.pay(copies.map(|work| self.limits.surcharge(work)).sum())?;

        let caller = self.current();
        self.activate(site);
        if self.memory.in_use() > self.limits.max_cells {
            let origin = caller.program.origin(self.code.location(caller, self.next));
            return Break(Ending::OutOfMemory(origin));
        }
        for (parameter, value) in callee.program.symbols().parameters().zip(arguments) {
            self.registers.set(callee.slot(parameter), value);
        }
        self.last_call = Some(self.counts.steps);
        self.jump(self.code.starts[callee.entry])
    }

    /// Makes the callee of `site` the running body, with its variables at 0 and no arrays.
    #[inline]
    pub(super) fn activate(&mut self, site: CallSite) {
        let callee = self.code.calls[site].callee;
        let is_recursive = !self.stack.active.insert(callee);
        if is_recursive {
            self.save(&self.code.bodies[callee]);
        }
        self.stack.activations.push(Activation { site, callee, is_recursive });
    }

    /// Ends the run, or goes back to the call that is to be finished.
    pub(super) fn leave(&mut self) -> ControlFlow<Ending> {
        let body = self.current();
        let observed = body.program.observed();
        let Some(Activation { site, callee, is_recursive }) = self.stack.activations.pop() else {
            return Break(Ending::Finished(
                observed.iter().map(|&it| (it, self.value(it))).collect(),
            ));
        };
        let result = observed.first().map(|&var| self.registers.clear(body.slot(var)));
        for array in body.local_arrays() {
            self.memory.replace(array, Cells::default());
        }
        if is_recursive {
            self.restore(body);
        } else {
            // The next call finds its variables at 0.
            body.frame.iter().for_each(|&slot| self.registers.set(slot, Int::ZERO));
            self.stack.active.remove(callee);
        }
        let call = &self.code.calls[site];
        if let (Some(dest), Some(result)) = (call.dest, result) {
            self.registers.set(dest, result);
        }
        self.next = call.address;
        Continue(())
    }

    /// Puts the variables and arrays of `body` aside, and leaves them as a call finds them.
    fn save(&mut self, body: &BodyCode) {
        for &slot in &body.frame {
            self.memory.saved_variables.push(self.registers.clear(slot));
        }
        body.local_arrays().for_each(|array| self.memory.save(array));
    }

    fn restore(&mut self, body: &BodyCode) {
        for &slot in body.frame.iter().rev() {
            self.registers.set(slot, self.memory.saved_variables.pop().expect("it was saved"));
        }
        body.local_arrays().rev().for_each(|array| self.memory.restore(array));
    }
}
