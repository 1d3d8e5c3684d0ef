//! The runs of a program as it was written, against which its other forms are held.

use super::{Behaviour, Budget, Difference, Input, InputGenerator, Runner, Verdict};

/// Shrinking an input may take about this many steps in all.
const SHRINKING_FUEL: u64 = 20_000_000;

/// A program, and what it does on some inputs.
pub(crate) struct Reference<'p> {
    runner: Runner<'p>,
    pub(crate) trials: Vec<Trial<'p>>,
}

/// One run of the reference.
pub(crate) struct Trial<'p> {
    pub(crate) input: Input,
    pub(crate) expected: Behaviour<'p>,
    fuel: u64,
}

impl<'p> Trial<'p> {
    pub(crate) fn new(runner: &Runner<'p>, input: Input, fuel: u64) -> Trial<'p> {
        Trial { expected: runner.run(&input, fuel), input, fuel }
    }

    /// The fuel for another form of the program. Engines count steps differently, and notice a
    /// cycle sooner or later, so it gets plenty where that can lead to a conclusion.
    pub(crate) fn fuel_to_match(&self) -> u64 {
        self.fuel + if self.expected.is_definite() { 8 * self.expected.counts.steps } else { 0 }
    }

    pub(crate) fn judge(&self, actual: &Behaviour) -> Verdict {
        self.expected.compare(actual, &self.input)
    }

    /// Runs `candidate` on the same input, and judges it.
    pub(crate) fn repeat(&self, candidate: &Runner) -> Verdict {
        self.judge(&candidate.run(&self.input, self.fuel_to_match()))
    }

    /// How `candidate` differs from `reference`, whose run this is, if this trial shows that it does.
    pub(crate) fn difference(&self, reference: &Runner, candidate: &Runner) -> Option<Difference> {
        let Verdict::Differ(descriptions) = self.repeat(candidate) else { return None };
        Some(self.simplest_difference(descriptions, reference, candidate))
    }

    /// Restates a difference between `reference` and `candidate`, whose runs on this trial have
    /// these `descriptions`, for the simplest input that shows one.
    pub(crate) fn simplest_difference(
        &self,
        descriptions: [String; 2],
        reference: &Runner,
        candidate: &Runner,
    ) -> Difference {
        let cost = self.expected.counts.steps + self.input.value_count() as u64 + 1;
        let attempts = (SHRINKING_FUEL / cost).clamp(10, 500) as usize;
        // A simpler input that needs a much longer run is not simpler.
        let fuel = self.fuel.min(2 * cost + 10_000);
        let mut descriptions = descriptions;
        let input = self.input.clone().shrink(attempts, |input| {
            let trial = Trial::new(reference, input.clone(), fuel);
            let is_left_out =
                trial.expected.breaks_assumption() && !self.expected.breaks_assumption();
            if is_left_out || self.expected.is_definite() && !trial.expected.is_definite() {
                return false;
            }
            match trial.repeat(candidate) {
                Verdict::Differ(simpler) => descriptions = simpler,
                Verdict::Agree | Verdict::Inconclusive => return false,
            }
            true
        });
        Difference::new(input, descriptions)
    }
}

impl<'p> Reference<'p> {
    /// Runs `runner` on as many of `inputs` as `budget` allows.
    pub(crate) fn record(
        runner: Runner<'p>,
        mut inputs: InputGenerator,
        budget: Budget,
    ) -> Reference<'p> {
        let budget = if inputs.is_trivial() { budget.single() } else { budget };
        Reference::record_each(runner, std::iter::repeat_with(|| inputs.draw()), budget)
    }

    /// Like [`Reference::record`], for inputs from anywhere.
    pub(crate) fn record_each(
        runner: Runner<'p>,
        mut inputs: impl Iterator<Item = Input>,
        mut budget: Budget,
    ) -> Reference<'p> {
        let mut trials = Vec::new();
        while let Some(fuel) = budget.next_run()
            && let Some(input) = inputs.next()
        {
            let trial = Trial::new(&runner, input, fuel);
            budget.charge(&trial.input, &trial.expected);
            trials.push(trial);
        }
        Reference { runner, trials }
    }

    pub(crate) fn runner(&self) -> &Runner<'p> {
        &self.runner
    }

    /// How `candidate` differs from the reference, if any trial shows that it does.
    pub(crate) fn difference_from(&self, candidate: &Runner) -> Option<Difference> {
        self.trials.iter().find_map(|trial| trial.difference(&self.runner, candidate))
    }
}
