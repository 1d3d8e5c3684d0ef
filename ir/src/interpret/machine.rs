//! The state of a run, and the ways to drive it.

use std::ops::ControlFlow::{self, Break, Continue};

use super::calls::Stack;
use super::code::{Address, AnyBlock, BodyCode, Code, Slot};
use super::cycles;
use super::hot_loop::Pause;
use super::memory::Memory;
use super::registers::Registers;
use crate::run::{Console, Counts, Ending, Limits, ObservedArray, Outcome};
use crate::{Body, EntityRef, Global, Int, Location, Var};

/// A run between two steps, as [`Executable::run_watching`](super::Executable::run_watching)
/// shows it.
#[derive(Debug)]
pub struct Machine<'e> {
    pub(super) code: &'e Code<'e>,
    pub(super) limits: Limits,
    pub(super) registers: Registers,
    pub(super) memory: Memory,
    pub(super) stack: Stack,
    pub(super) next: Address,
    pub(super) counts: Counts,
    /// The fuel that was burnt when the last call had been made.
    pub(super) last_call: Option<u64>,
    pub(super) integers_read: u64,
    pub(super) lines_written: u64,
    /// The memory in which `write` builds its line.
    pub(super) line: String,
}

impl<'e> Machine<'e> {
    pub(super) fn new(code: &'e Code<'e>, start: &[(Var, Int)], limits: &Limits) -> Machine<'e> {
        let mut registers = Registers::zeroed(code.slot_count);
        for (slot, value) in &code.constants {
            registers.set(*slot, value.clone());
        }
        let main = code.main();
        // The slots after its variables hold other things.
        let is_own = |var: Var| main.program.symbols().has_operand(var.into());
        for (var, value) in start.iter().filter(|(var, _)| is_own(*var)) {
            registers.set(main.slot(*var), value.clone());
        }
        Machine {
            code,
            memory: Memory::new(code.array_count),
            stack: Stack::default(),
            limits: limits.clone(),
            registers,
            next: Address::from_u32(0),
            counts: Counts::default(),
            last_call: None,
            integers_read: 0,
            lines_written: 0,
            line: String::new(),
        }
    }

    /// The body that is running.
    pub fn body(&self) -> Body {
        self.current().body
    }

    #[inline]
    pub(super) fn current(&self) -> &'e BodyCode<'e> {
        &self.code.bodies[self.stack.running()]
    }

    /// The instruction or terminator of that body that runs next.
    pub fn location(&self) -> Location {
        self.code.location(self.current(), self.next)
    }

    /// The value of a variable of that body. In the main body a temporary is 0 until it is assigned;
    /// in a procedure, one that will not be read may hold anything.
    #[inline]
    pub fn value(&self, var: Var) -> Int {
        self.registers.get(self.current().slot(var)).into_owned()
    }

    /// The value of the integer `global`.
    #[doc(hidden)]
    pub fn global(&self, global: Global) -> Int {
        self.registers.get(Slot::new(global.index())).into_owned()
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

    /// Runs until `steps` more units of fuel are burnt. It does not look for cycles.
    pub(super) fn advance(&mut self, steps: u64, console: &mut dyn Console) -> ControlFlow<Ending> {
        self.advance_until(steps, console, |_| false).map_continue(|_| ())
    }

    /// Like `advance`, but a jump or call to a block for which `stop` holds ends it early, and that
    /// block is returned. After an [`Ending`], only the [outcome](Machine::outcome) is of use.
    #[doc(hidden)]
    pub fn advance_until(
        &mut self,
        steps: u64,
        console: &mut dyn Console,
        mut stop: impl FnMut(AnyBlock) -> bool,
    ) -> ControlFlow<Ending, Option<AnyBlock>> {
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
        mut on_jump: impl FnMut(AnyBlock),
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
        self.outcome(ending)
    }

    /// The result of this run, which has come to `ending`.
    #[doc(hidden)]
    pub fn outcome(mut self, ending: Ending) -> Outcome {
        let mut outcome = Outcome::new(ending, self.counts);
        if let Ending::Finished(_) = outcome.ending {
            let symbols = self.code.main().program.symbols();
            outcome.arrays.extend(self.code.observed_arrays.iter().map(|&(array, slot)| {
                let cells = self.memory.replace(slot, Default::default()).into_values();
                ObservedArray::new(symbols.array_name(array).to_string(), cells)
            }));
        }
        outcome
    }

    /// Like [`advance`](Machine::advance), and tells `on_jump` the target of each jump.
    pub(super) fn advance_telling(
        &mut self,
        steps: u64,
        console: &mut dyn Console,
        on_jump: &mut impl FnMut(AnyBlock),
    ) -> ControlFlow<Ending> {
        let never_stop = |block| {
            on_jump(block);
            false
        };
        self.advance_until(steps, console, never_stop).map_continue(|_| ())
    }
}
