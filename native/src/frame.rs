//! The words through which the interpreter and machine code hand a run to each other.

use whilec_ir::Var;
use whilec_ir::interpret::Machine;

use crate::meter::Meter;
use crate::region::Region;

/// A word of the frame.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    Meter,
    /// The variable with this index in [`Region::shared`].
    Shared(usize),
}

impl Slot {
    fn index(self) -> usize {
        match self {
            Slot::Meter => 0,
            Slot::Shared(index) => 1 + index,
        }
    }

    /// Where it lies, in bytes from the start of the frame.
    pub(crate) fn offset(self) -> i32 {
        (self.index() * size_of::<i64>()) as i32
    }
}

/// The meter, and then the shared variables of a region.
#[derive(Default)]
pub(crate) struct Frame(Vec<i64>);

impl Frame {
    /// The number of words in a frame for `region`.
    pub(crate) fn length_for(region: &Region) -> usize {
        1 + region.shared.len()
    }

    /// Takes the shared variables from `machine`, and gives the meter's first reading. Gives nothing
    /// if a variable is no word or fuel is short.
    pub(crate) fn fill(&mut self, region: &Region, machine: &Machine) -> Option<Meter> {
        // The meter is checked only at loop headers, so the last steps are left to the interpreter.
        let initial = Meter::with_fuel(machine.fuel_left().checked_sub(region.size as u64)?);
        self.0.clear();
        self.0.push(initial.0);
        for &var in &region.shared {
            self.0.push(machine.word(var)?);
        }
        Some(initial)
    }

    pub(crate) fn words_mut(&mut self) -> &mut [i64] {
        &mut self.0
    }

    pub(crate) fn meter(&self) -> Meter {
        Meter(self.0[Slot::Meter.index()])
    }

    /// The shared variables of `region`, with their values.
    pub(crate) fn values(&self, region: &Region) -> impl Iterator<Item = (Var, i64)> {
        region.shared.iter().copied().zip(self.0[Slot::Shared(0).index()..].iter().copied())
    }
}
