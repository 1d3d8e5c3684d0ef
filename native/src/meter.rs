//! Counts the work of machine code in one register.

use std::ops::{Add, Sub};

use whilec_ir::run::Counts;

/// The width of the fields for copies and operations.
const FIELD: u32 = 21;
const ONE_COPY: i64 = 1;
const ONE_OPERATION: i64 = 1 << FIELD;
const ONE_STEP: i64 = 1 << (2 * FIELD);

/// The most steps that one meter allows. It leaves room in each field for the
/// steps that follow the last check.
const MAX_FUEL: u64 = 1 << (FIELD - 1);

/// Steps, operations and copies side by side in a word, so that one addition counts all three.
/// Steps are on top, so the word is negative for as long as its fuel lasts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Meter(pub(crate) i64);

impl Meter {
    pub(crate) const STEP: Meter = Meter(ONE_STEP);
    pub(crate) const COPY: Meter = Meter(ONE_STEP + ONE_COPY);
    pub(crate) const OPERATION: Meter = Meter(ONE_STEP + ONE_OPERATION);
    /// The meter with the most fuel.
    pub(crate) const FULL: Meter = Meter(-(MAX_FUEL as i64) * ONE_STEP);
    /// No reading, but what a procedure returns for one if it has exited to the interpreter. It
    /// looks spent, so a caller needs only one test for both.
    pub(crate) const UNWINDING: Meter = Meter(i64::MAX);

    /// A meter that stops being negative after `steps` steps, or sooner.
    pub(crate) fn with_fuel(steps: u64) -> Meter {
        Meter(-(steps.min(MAX_FUEL) as i64) * ONE_STEP)
    }

    /// How many full meters may follow the first without burning more than `steps`, even if each
    /// runs over.
    pub(crate) fn refills_within(steps: u64) -> u64 {
        (steps / (2 * MAX_FUEL)).saturating_sub(1)
    }

    /// The work of burning `steps` units of fuel.
    pub(crate) fn burning(steps: u64) -> Meter {
        Meter(steps as i64 * ONE_STEP)
    }

    /// The work that a difference of two readings stands for.
    pub(crate) fn counts(self) -> Counts {
        let mut counts = Counts::default();
        counts.steps = (self.0 / ONE_STEP) as u64;
        counts.operations = (self.0 % ONE_STEP / ONE_OPERATION) as u64;
        counts.copies = (self.0 % ONE_OPERATION) as u64;
        counts
    }
}

impl Add for Meter {
    type Output = Meter;

    fn add(self, other: Meter) -> Meter {
        Meter(self.0 + other.0)
    }
}

impl Sub for Meter {
    type Output = Meter;

    fn sub(self, other: Meter) -> Meter {
        Meter(self.0 - other.0)
    }
}
