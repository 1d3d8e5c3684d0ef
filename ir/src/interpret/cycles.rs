//! Finds a state that repeats, by Brent's method: compare with one snapshot, and renew it each
//! time that the run has doubled in length.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Machine;
use super::code::Slot;
use super::registers::Registers;
use crate::Block;
use crate::run::{Console, Ending};

/// The shortest round, in steps.
const FIRST_ROUND: u64 = 16;
/// A snapshot of this many slots costs about as much as one step.
const SLOTS_A_STEP: u64 = 16;

/// Takes a snapshot at the next jump, and watches for it for as long again as the run has lasted.
pub(super) fn watch_one_round(
    machine: &mut Machine,
    console: &mut dyn Console,
    on_jump: &mut impl FnMut(Block),
) -> ControlFlow<Ending> {
    let first_round = FIRST_ROUND + machine.code.slot_count() as u64 / SLOTS_A_STEP;
    if machine.counts.steps < first_round {
        return machine.advance_telling(first_round, console, on_jump);
    }
    let mut advance_to = |machine: &mut Machine, home: Option<Block>, steps| {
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
    integers_read: u64,
    lines_written: u64,
    /// The slots that have been seen to differ. One of them nearly always still does, so that a
    /// comparison seldom looks at the others.
    suspects: Vec<Slot>,
}

impl Snapshot {
    fn of(machine: &Machine) -> Snapshot {
        Snapshot {
            registers: machine.registers.snapshot(),
            integers_read: machine.integers_read,
            lines_written: machine.lines_written,
            suspects: Vec::new(),
        }
    }

    fn matches(&mut self, machine: &Machine) -> bool {
        if machine.integers_read != self.integers_read {
            return false;
        }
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
