//! The state of a run, and the ways to drive it.

use std::ops::ControlFlow::{self, Break, Continue};

use super::code::{Address, Code};
use super::cycles;
use super::hot_loop::Pause;
use super::registers::Registers;
use crate::run::{Console, Counts, Ending, Limits, Outcome};
use crate::{Block, Int, Location, Program, Var};

/// A run between two steps, as [`Executable::run_watching`](super::Executable::run_watching)
/// shows it.
#[derive(Debug)]
pub struct Machine<'e> {
    pub(super) program: &'e Program,
    pub(super) code: &'e Code,
    pub(super) limits: Limits,
    pub(super) registers: Registers,
    pub(super) next: Address,
    pub(super) counts: Counts,
    pub(super) integers_read: u64,
    pub(super) lines_written: u64,
    /// The memory in which `write` builds its line.
    pub(super) line: String,
}

impl<'e> Machine<'e> {
    pub(super) fn new(
        program: &'e Program,
        code: &'e Code,
        start: &[(Var, Int)],
        limits: &Limits,
    ) -> Machine<'e> {
        let mut registers = Registers::zeroed(code.slot_count());
        for (&constant, &slot) in &code.constants {
            registers.set(slot, program.symbols().value(constant));
        }
        // The slots after the variables hold the constants.
        for (var, value) in
            start.iter().filter(|(var, _)| program.symbols().has_operand((*var).into()))
        {
            registers.set((*var).into(), value.clone());
        }
        Machine {
            program,
            code,
            limits: limits.clone(),
            registers,
            next: Address::from_u32(0),
            counts: Counts::default(),
            integers_read: 0,
            lines_written: 0,
            line: String::new(),
        }
    }

    /// The instruction or terminator that runs next.
    pub fn location(&self) -> Location {
        self.code.location(self.next)
    }

    /// The value of `var`. A temporary is 0 until it is assigned.
    #[inline]
    pub fn value(&self, var: Var) -> Int {
        self.registers.get(var.into()).into_owned()
    }

    /// The value of `var`, if it fits a machine word.
    #[inline]
    #[doc(hidden)]
    pub fn word(&self, var: Var) -> Option<i64> {
        self.registers.get(var.into()).to_i64()
    }

    /// The work done so far.
    #[inline]
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The number of steps that the limits still allow.
    #[inline]
    #[doc(hidden)]
    pub fn fuel_left(&self) -> u64 {
        self.limits.fuel.unwrap_or(u64::MAX).saturating_sub(self.counts.steps)
    }

    /// Takes the run back from another engine, which did `work`, made `changes` and got to `at`.
    #[doc(hidden)]
    pub fn resume(
        &mut self,
        at: Location,
        work: Counts,
        changes: impl IntoIterator<Item = (Var, i64)>,
    ) {
        self.next = self.code.address(at);
        self.counts.steps += work.steps;
        self.counts.operations += work.operations;
        self.counts.copies += work.copies;
        for (var, word) in changes {
            self.registers.set(var.into(), word.into());
        }
    }

    /// Runs until `steps` more units of fuel are burnt. It does not look for cycles.
    pub(super) fn advance(&mut self, steps: u64, console: &mut dyn Console) -> ControlFlow<Ending> {
        self.advance_until(steps, console, |_| false).map_continue(|_| ())
    }

    /// Like `advance`, but a jump to a block for which `stop` holds ends it early, and that block
    /// is returned. After an [`Ending`], only the counts are of use.
    #[doc(hidden)]
    pub fn advance_until(
        &mut self,
        steps: u64,
        console: &mut dyn Console,
        mut stop: impl FnMut(Block) -> bool,
    ) -> ControlFlow<Ending, Option<Block>> {
        let goal = self.counts.steps.saturating_add(steps);
        while self.counts.steps < goal {
            let allowed = self.fuel_left().min(goal - self.counts.steps);
            if allowed == 0 {
                return Break(Ending::OutOfFuel);
            }
            let reached = match self.step_on_words(allowed, &mut stop) {
                Pause::Spent => None,
                Pause::Reached(block) => Some(block),
                Pause::Stuck => self.step_in_general(console)?.filter(|&block| stop(block)),
            };
            if reached.is_some() {
                return Continue(reached);
            }
        }
        Continue(None)
    }

    /// Runs to the end, and tells `on_jump` the target of each jump.
    pub(super) fn finish(
        mut self,
        console: &mut dyn Console,
        mut on_jump: impl FnMut(Block),
    ) -> Outcome {
        let ending = loop {
            let flow = if self.limits.detect_cycles {
                cycles::watch_one_round(&mut self, console, &mut on_jump)
            } else {
                self.advance_telling(u64::MAX, console, &mut on_jump)
            };
            if let Break(ending) = flow {
                break ending;
            }
        };
        Outcome::new(ending, self.counts)
    }

    /// Like [`advance`](Machine::advance), and tells `on_jump` the target of each jump.
    pub(super) fn advance_telling(
        &mut self,
        steps: u64,
        console: &mut dyn Console,
        on_jump: &mut impl FnMut(Block),
    ) -> ControlFlow<Ending> {
        let never_stop = |block| {
            on_jump(block);
            false
        };
        self.advance_until(steps, console, never_stop).map_continue(|_| ())
    }
}
