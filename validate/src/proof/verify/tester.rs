//! Runs a program in search of failing checks, and confirms the inputs that the prover suggests.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use whilec_ir::interpret::{Executable, Machine};
use whilec_ir::run::{Console, Ending, InputError, Limits, Outcome, OutputClosed};
use whilec_ir::{Int, Program, Var};
use whilec_prove::{Check, Suspect};

use crate::difftest::{Input, InputGenerator, limits};
use crate::proof::input_of;
use crate::random::pick;

const SAMPLES: usize = 150;
/// The fuel of one sample, besides some for each instruction, and of all together.
const SAMPLE_FUEL: u64 = 20_000;
const ALL_SAMPLES_FUEL: u64 = 1_500_000;
/// How many of the samples that run out of fuel are run again, and with how much.
const LONG_RUNS: usize = 3;
const LONG_FUEL: u64 = 60_000_000;
/// The steps for making inputs simple. Each takes at most half of what is left.
const SHRINKING_FUEL: u64 = 40_000_000;
const MAX_SHRINKING_ATTEMPTS: u64 = 300;
/// Samples with larger integers wait until nothing else is left, since they read badly.
const MAX_SAMPLE_BITS: usize = 30;
/// How many integers are made up for a run that asks for more than it was given.
const MAX_MADE_UP: usize = 1 << 20;

/// An input on which a check fails, and after how many steps.
#[derive(Clone)]
pub(super) struct Counterexample {
    pub(super) input: Input,
    pub(super) steps: u64,
}

pub(super) struct Tester<'p> {
    executable: Executable<'p>,
    pub(super) failures: FxHashMap<Check, Counterexample>,
    /// The samples that ran out of fuel.
    unfinished: Vec<Input>,
    /// Those that have not been run, for their large integers.
    postponed: Vec<Input>,
    /// What is left for the suspects that are known to take long.
    spare_fuel: u64,
    shrinking_fuel: u64,
    rng: Rng,
}

impl<'p> Tester<'p> {
    pub(super) fn new(program: &'p Program, spare_fuel: u64) -> Tester<'p> {
        let (executable, (failures, unfinished, postponed)) =
            (Executable::new(program), Default::default());
        Tester {
            executable,
            failures,
            unfinished,
            postponed,
            spare_fuel,
            shrinking_fuel: SHRINKING_FUEL,
            rng: Rng::with_seed(0),
        }
    }

    /// Those of the `checks` that no run has failed at so far.
    pub(super) fn unrefuted(&self, checks: &[Check]) -> Vec<Check> {
        checks.iter().copied().filter(|it| !self.failures.contains_key(it)).collect()
    }

    fn usual_fuel(&self) -> u64 {
        SAMPLE_FUEL + 4 * self.executable.program().total_size() as u64
    }

    /// Tries some inputs that suit the program's tests.
    pub(super) fn sample(&mut self) {
        let (mut inputs, mut spent) = (InputGenerator::new(&[self.executable.program()], 0), 0);
        for _ in 0..if inputs.is_trivial() { 1 } else { SAMPLES } {
            let (input, zeros) = (inputs.draw(), Some(*pick(&mut self.rng, &[0, 2, 10, 50])));
            if input
                .start_values()
                .map(|it| it.1)
                .chain(input.reads())
                .any(|it| it.bits() > MAX_SAMPLE_BITS)
            {
                self.postponed.push(input);
                continue;
            }
            let outcome = self.try_input(&input, self.usual_fuel(), zeros);
            if outcome.ending == Ending::OutOfFuel && self.unfinished.len() < LONG_RUNS {
                self.unfinished.push(input.clone());
            }
            spent += outcome.counts.steps + input.start_values().count() as u64;
            if spent > ALL_SAMPLES_FUEL {
                break;
            }
        }
    }

    /// Runs the samples that were put off, and gives a few that did not end far more fuel.
    pub(super) fn run_long(&mut self) {
        for input in std::mem::take(&mut self.postponed)
            .iter()
            .take((ALL_SAMPLES_FUEL / self.usual_fuel()) as usize)
        {
            self.try_input(input, self.usual_fuel(), None);
        }
        for (input, zeros) in std::mem::take(&mut self.unfinished).iter().zip([0, 50, 1]) {
            self.try_input(input, LONG_FUEL, Some(zeros));
        }
    }

    /// The check at which the run of `suspect` fails, if any.
    pub(super) fn confirm(&mut self, suspect: &Suspect) -> Option<Check> {
        let fuel = self.fuel_for(suspect);
        Check::failed_in(&self.try_input(&input_of(&suspect.run, 0), fuel, Some(100)).ending)
    }

    pub(super) fn fuel_for(&mut self, suspect: &Suspect) -> u64 {
        let extra = Some(suspect.steps).filter(|&it| it <= self.spare_fuel).unwrap_or(0);
        self.spare_fuel -= extra;
        10 * self.usual_fuel() + 2 * extra
    }

    /// Runs `input`, and keeps it if it is the first to fail some check. If there is a share of
    /// `zeros`, in percent, further integers to read are made up.
    pub(super) fn try_input(&mut self, input: &Input, fuel: u64, zeros: Option<u8>) -> Outcome {
        let mut console =
            Tape { unread: input.reads(), read: Vec::new(), zeros, rng: self.rng.fork() };
        let outcome = self.executable.run(&self.start(input), &mut console, &quiet_limits(fuel));
        if let Some(check) =
            Check::failed_in(&outcome.ending).filter(|it| !self.failures.contains_key(it))
        {
            let input =
                Input::new(input.start_values().map(|it| (it.0, it.1.clone())), console.read);
            let simplest =
                self.simplest(check, Counterexample { input, steps: outcome.counts.steps });
            self.failures.insert(check, simplest);
        }
        outcome
    }

    fn simplest(
        &mut self,
        check: Check,
        Counterexample { mut input, mut steps }: Counterexample,
    ) -> Counterexample {
        let cost = steps + input.reads().len() as u64 + 1;
        let attempts = (self.shrinking_fuel / 2 / cost).min(MAX_SHRINKING_ATTEMPTS);
        self.shrinking_fuel -= attempts * cost;
        let mut fails = |input: &Input| {
            let outcome = self.executable.run(
                &self.start(input),
                &mut Tape::of(input),
                &quiet_limits(4 * cost + 1_000),
            );
            let fails = Check::failed_in(&outcome.ending) == Some(check);
            steps = if fails { outcome.counts.steps } else { steps };
            fails
        };
        // A long run leaves few attempts, so the two that most often succeed come first.
        for edit in [without_start_values, with_choices].into_iter().take(attempts as usize) {
            input = Some(edit(&input)).filter(&mut fails).unwrap_or(input);
        }
        Counterexample { input: input.shrink(attempts as usize, fails), steps }
    }

    /// Runs `input`, and shows each step to `watch`.
    pub(super) fn watch(&self, input: &Input, fuel: u64, watch: impl FnMut(&Machine)) -> Ending {
        self.executable
            .run_watching_bodies(
                &self.start(input),
                &mut Tape::of(input),
                &quiet_limits(fuel),
                watch,
            )
            .ending
    }

    fn start(&self, input: &Input) -> Vec<(Var, Int)> {
        input.bind(self.executable.program().symbols())
    }
}

fn without_start_values(input: &Input) -> Input {
    Input::new([], input.reads().iter().cloned())
}

/// `input`, with 1 for each integer to read that is not 0.
fn with_choices(input: &Input) -> Input {
    let choices = input.reads().iter().map(|it| Int::from(i64::from(!it.is_zero())));
    Input::new(input.start_values().map(|it| (it.0, it.1.clone())), choices)
}

/// Whether a run goes in circles is of no interest here, and watching for it takes time.
fn quiet_limits(fuel: u64) -> Limits {
    let mut limits = limits(fuel);
    limits.detect_cycles = false;
    limits
}

/// A console that keeps what is read, and drops what is written.
struct Tape<'i> {
    unread: &'i [Int],
    read: Vec<Int>,
    zeros: Option<u8>,
    rng: Rng,
}

impl Tape<'_> {
    fn of(input: &Input) -> Tape<'_> {
        Tape { unread: input.reads(), read: Vec::new(), zeros: None, rng: Rng::with_seed(0) }
    }
}

impl Console for Tape<'_> {
    fn read(&mut self) -> Result<Int, InputError> {
        let value = match (self.unread.split_off_first(), self.zeros) {
            (Some(given), _) => given.clone(),
            (None, Some(zeros)) if self.read.len() < MAX_MADE_UP => {
                Int::from(i64::from(self.rng.u8(..100) >= zeros))
            }
            (None, _) => return Err(InputError::Exhausted),
        };
        self.read.push(value.clone());
        Ok(value)
    }

    fn write(&mut self, _: &str) -> Result<(), OutputClosed> {
        Ok(())
    }
}
