//! Inputs on which one program has ended and the other is still running.

use whilec_ir::Program;
use whilec_ir::wording::counted;
use whilec_prove::{Claim, Prover, Run};

use super::scope;
use crate::difftest::{Behaviour, Difference, Input, Runner, Verdict};

/// The fuel for each try at a simpler input, and how many tries there are.
const SHRINKING_FUEL: u64 = 20_000;
const SHRINKING_ATTEMPTS: usize = 60;
/// A run is waited for until it has taken this many times the steps of the other,
const PATIENCE: u64 = 1_000;
/// from the first fuel on, but within these bounds.
const FIRST_WAIT: u64 = 4_000_000;
const LEAST_WAIT: u64 = 100_000_000;
const LONGEST_WAIT: u64 = 400_000_000;

/// Two programs that are being compared.
pub(super) struct Rivals<'p> {
    prover: Prover,
    programs: [&'p Program; 2],
    runners: [Runner<'p>; 2],
}

/// Two runs on one input, of which just one has ended.
pub(super) struct Lopsided<'p> {
    runs: [Behaviour<'p>; 2],
    /// The index of the other.
    slow: usize,
}

/// What came of waiting for a run.
pub(super) enum Wait {
    Differs(Difference),
    /// The descriptions say how long it was waited for.
    StillRunning(Difference),
}

impl Lopsided<'_> {
    /// What each run does, where the slow one `goes_on` so.
    fn describe(&self, goes_on: String) -> [String; 2] {
        let mut descriptions = self.runs.each_ref().map(|it| it.describe_ending().to_owned());
        descriptions[self.slow] = goes_on;
        descriptions
    }
}

impl<'p> Rivals<'p> {
    pub(super) fn new(prover: Prover, programs: [&'p Program; 2]) -> Rivals<'p> {
        Rivals { prover, programs, runners: programs.map(Runner::interpreting) }
    }

    /// The runs on `input`, if just one ends within `fuel`, and the claim does not leave it out.
    pub(super) fn lopsided(&self, input: &Input, fuel: u64) -> Option<Lopsided<'p>> {
        self.classify(self.runners.each_ref().map(|it| it.run(input, fuel)))
    }

    fn classify(&self, runs: [Behaviour<'p>; 2]) -> Option<Lopsided<'p>> {
        let is_left_out =
            self.prover.claim() == Claim::EquivalentIfAssumed && runs[0].breaks_assumption();
        let slow = usize::from(runs[0].has_ended());
        (runs[0].has_ended() != runs[1].has_ended() && !is_left_out)
            .then_some(Lopsided { runs, slow })
    }

    /// The difference on `input` or a simpler one, if the run that outlasts `fuel` is proved endless.
    pub(super) fn endless_difference(&self, input: &Input, fuel: u64) -> Option<Difference> {
        let simpler = input
            .clone()
            .shrink(SHRINKING_ATTEMPTS, |it| self.lopsided(it, SHRINKING_FUEL).is_some());
        let inputs = [&simpler].into_iter().chain(Some(input).filter(|&it| *it != simpler));
        inputs.into_iter().find_map(|input| {
            let lopsided = self.lopsided(input, fuel)?;
            let start = input.start_values().map(|(name, value)| (name.to_owned(), value.clone()));
            let reads = input.reads()[..lopsided.runs[lopsided.slow].reads].to_vec();
            let proof = self
                .prover
                .prove_endless(self.programs[lopsided.slow], Run { start: start.collect(), reads })
                .ok()?;
            let difference =
                Difference::new(input.clone(), lopsided.describe("never ends".to_owned()));
            Some(Difference { queries: proof.queries().to_owned(), ..difference })
        })
    }

    /// Gives the runs on `input` ever more fuel, unless they come to agree.
    pub(super) fn wait(&self, input: &Input) -> Option<Wait> {
        // Small steps keep the output short, since a line too many is a difference.
        let (mut fuel, scope) = (FIRST_WAIT, scope(self.prover, self.programs[0]));
        loop {
            let runs = self.runners.each_ref().map(|it| it.run(input, fuel));
            match runs[0].compare(&runs[1], input) {
                Verdict::Differ(descriptions) if scope.includes(&runs[0]) => {
                    return Some(Wait::Differs(Difference::new(input.clone(), descriptions)));
                }
                Verdict::Inconclusive => {}
                _ => return None,
            }
            let lopsided = self.classify(runs)?;
            let quick = lopsided.runs[1 - lopsided.slow].counts.steps;
            let enough = quick.saturating_mul(PATIENCE).max(LEAST_WAIT);
            if fuel >= enough {
                let steps = counted(lopsided.runs[lopsided.slow].counts.steps as usize, "step");
                let descriptions = lopsided.describe(format!("has not ended after {steps}"));
                return Some(Wait::StillRunning(Difference::new(input.clone(), descriptions)));
            }
            fuel = Some(enough).filter(|&it| it <= LONGEST_WAIT)?.min(fuel * 32);
        }
    }
}
