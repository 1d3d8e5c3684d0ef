//! Counts the work of machine code in one register.

use std::ops::{Add, Sub};

use whilec_ir::run::Counts;
use whilec_ir::{Block, InstKind, Program};

/// The width of the fields for copies and operations.
const FIELD: u32 = 21;
const ONE_COPY: i64 = 1;
const ONE_OPERATION: i64 = 1 << FIELD;
const ONE_STEP: i64 = 1 << (2 * FIELD);

/// The most steps that machine code may take in one call. It leaves room in each field for the
/// steps that follow the last check.
const MAX_FUEL: u64 = 1 << (FIELD - 1);

/// Steps, operations and copies side by side in a word, so that one addition counts all three.
/// Steps are on top, so the word is negative for as long as its fuel lasts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Meter(pub(crate) i64);

impl Meter {
    /// A meter that stops being negative after `steps` steps, or sooner.
    pub(crate) fn with_fuel(steps: u64) -> Meter {
        Meter(-(steps.min(MAX_FUEL) as i64) * ONE_STEP)
    }

    /// The work of running `block` once.
    pub(crate) fn cost_of(program: &Program, block: Block) -> Meter {
        let insts = program.insts(block).iter().map(|inst| match inst.kind {
            InstKind::Copy(..) => ONE_STEP + ONE_COPY,
            _ => ONE_STEP + ONE_OPERATION,
        });
        let test = program.terminator(block).test().map_or(0, |_| ONE_OPERATION);
        Meter(insts.sum::<i64>() + ONE_STEP + test)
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
