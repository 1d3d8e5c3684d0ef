//! How much running a comparison may do.

use super::{Behaviour, Input};

/// A number of runs and the fuel for them. It counts steps, not time, so results are repeatable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    runs: usize,
    total_fuel: u64,
    /// The first run gets more than the others: if the program is merely long, it shows how long.
    next_fuel: u64,
    usual_fuel: u64,
}

impl Budget {
    /// For validating a program of `size` instructions, at a fraction of the cost of the passes.
    pub(crate) fn validation(size: usize) -> Budget {
        let size = size as u64;
        Budget {
            runs: 32,
            total_fuel: 120_000 + 4 * size,
            next_fuel: 80_000 + 8 * size,
            usual_fuel: 2000 + 4 * size,
        }
    }

    /// For a comparison that was asked for, which may take a moment.
    pub(crate) fn thorough(size: usize) -> Budget {
        let size = size as u64;
        Budget {
            runs: 2000,
            total_fuel: 12_000_000 + 20 * size,
            next_fuel: 8_000_000 + 10 * size,
            usual_fuel: 20_000 + 10 * size,
        }
    }

    /// For the same fuel on any number of runs of a program of `size` instructions.
    pub(crate) fn fuzzing(size: usize) -> Budget {
        let fuel = 3000 + 8 * size as u64;
        Budget { runs: usize::MAX, total_fuel: u64::MAX, next_fuel: fuel, usual_fuel: fuel }
    }

    /// The same budget, for one run only.
    pub(crate) fn single(self) -> Budget {
        Budget { runs: 1, ..self }
    }

    /// The fuel for the next run, unless the budget is spent.
    pub(crate) fn next_run(&self) -> Option<u64> {
        (self.runs > 0 && self.total_fuel > 0).then_some(self.next_fuel)
    }

    /// Pays for `run`, which was given `input`.
    pub(crate) fn charge(&mut self, input: &Input, run: &Behaviour) {
        self.runs = self.runs.saturating_sub(1);
        let cost = run.counts.steps + input.value_count() as u64;
        self.total_fuel = self.total_fuel.saturating_sub(cost);
        if run.is_definite() {
            self.usual_fuel = self.usual_fuel.max(run.counts.steps + run.counts.steps / 4);
        }
        self.next_fuel = self.usual_fuel;
    }
}
