//! Finds a state that repeats, by Brent's method: compare with one snapshot, and renew it each
//! time that the run has doubled in length.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Machine;
use super::calls::Stack;
use super::code::{AnyBlock, Slot};
use super::memory::Memory;
use super::registers::Registers;
use crate::run::{CELLS_A_STEP, Console, Ending};

/// The shortest round, in steps.
const FIRST_ROUND: u64 = 16;

/// Takes a snapshot at the next jump, and watches for it for as long again as the run has lasted.
pub(super) fn watch_one_round(
    machine: &mut Machine,
    console: &mut dyn Console,
    on_jump: &mut impl FnMut(AnyBlock),
) -> ControlFlow<Ending> {
    let first_round =
        FIRST_ROUND + (machine.code.slot_count + machine.memory.in_use()) as u64 / CELLS_A_STEP;
    if machine.counts.steps < first_round {
        return machine.advance_telling(first_round, console, on_jump);
    }
    let mut advance_to = |machine: &mut Machine, home: Option<AnyBlock>, steps| {
        machine.advance_until(steps, console, |block| {
            on_jump(block);
            home.is_none_or(|home| home == block)
        })
    };
    let home = advance_to(machine, None, u64::MAX)?;
    let mut snapshot = Snapshot::of(machine);
    let end = machine.counts.steps.saturating_mul(2);
    while advance_to(machine, home, end.saturating_sub(machine.counts.steps))?.is_some() {
        if snapshot.matches(machine) {
            return Break(Ending::Never { period: machine.lines_written - snapshot.lines_written });
        }
    }
    Continue(())
}

struct Snapshot {
    registers: Registers,
    memory: Memory,
    stack: Stack,
    integers_read: u64,
    lines_written: u64,
    /// The slots that have been seen to differ. One of them nearly always still does, so that a
    /// comparison seldom looks at the others.
    suspects: Vec<Slot>,
    /// The cost of comparing memory so far, in steps. It stays below that of the run itself.
    spent: u64,
}

impl Snapshot {
    fn of(machine: &Machine) -> Snapshot {
        Snapshot {
            registers: machine.registers.snapshot(),
            memory: machine.memory.clone(),
            stack: machine.stack.clone(),
            integers_read: machine.integers_read,
            lines_written: machine.lines_written,
            suspects: Vec::new(),
            spent: 0,
        }
    }

    fn matches(&mut self, machine: &Machine) -> bool {
        machine.integers_read == self.integers_read
            && machine.stack.depth() == self.stack.depth()
            && self.registers_match(machine)
            && self.memory_matches(machine)
    }

    fn memory_matches(&mut self, machine: &Machine) -> bool {
        if self.spent > machine.counts.steps {
            return false;
        }
        self.spent += (self.memory.in_use() + self.stack.depth()) as u64 / CELLS_A_STEP;
        machine.stack == self.stack && machine.memory == self.memory
    }

    fn registers_match(&mut self, machine: &Machine) -> bool {
        let differs = |&slot: &Slot| self.registers.get(slot) != machine.registers.get(slot);
        if let Some(index) = self.suspects.iter().position(differs) {
            self.suspects.swap(index, index / 2);
            return false;
        }
        let known = self.suspects.len();
        self.suspects.extend(self.registers.slots().filter(differs));
        self.suspects.len() == known
    }
}
