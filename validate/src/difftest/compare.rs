//! The differential test of two programs.

use whilec_frontend::Unit;
use whilec_ir::Program;
use whilec_ir::run::{Counts, Ending};

use super::{
    Behaviour, Budget, CoverageTracker, Difference, Evidence, Input, InputGenerator, Reference,
    Runner, Scope, Trial, Verdict,
};

const MAX_LOPSIDED: usize = 4;

/// Looks for an input on which `first` and `second` behave differently.
///
/// Variables are matched by name. One that a program lacks counts as keeping its start value there.
/// An input on which an `assume` of `first` is false is left out. The same programs always
/// get the same inputs.
pub fn compare(first: &Unit, second: &Unit) -> Result<Evidence, Difference> {
    let lowered = [first.lower(), second.lower()];
    let [first, second] = [first, second].map(Runner::of);
    let mut trackers = lowered.each_ref().map(CoverageTracker::new);
    let mut inputs = InputGenerator::new(&lowered.each_ref(), 0);
    let mut budget = Budget::thorough(lowered[0].total_size().max(lowered[1].total_size()));
    if inputs.is_trivial() {
        budget = budget.single();
    }

    let (mut evidence, scope) = (Evidence::default(), Scope::assumed_by(&lowered[0]));
    let mut corpus = Vec::new();
    while let Some(fuel) = budget.next_run() {
        // Where assumptions refuse most fresh inputs, those near an accepted one fare better.
        let tried = evidence.runs() + evidence.left_out;
        let should_mutate = !corpus.is_empty()
            && (tried % 3 == 2 || tried % 3 == 1 && evidence.left_out > evidence.runs());
        let input = if should_mutate { inputs.mutate(&corpus) } else { inputs.draw() };
        let trial = Trial::new(&first, input, fuel);
        if trial.expected.breaks_assumption() {
            evidence.left_out += 1;
            budget.charge(&trial.input, &trial.expected);
            continue;
        }
        let run = second.run(&trial.input, trial.fuel_to_match());
        let verdict =
            if scope.includes(&trial.expected) { trial.judge(&run) } else { Verdict::Inconclusive };
        evidence
            .count(verdict)
            .map_err(|descriptions| trial.simplest_difference(descriptions, &first, &second))?;
        if trial.expected.has_ended() != run.has_ended() && evidence.lopsided.len() < MAX_LOPSIDED {
            evidence.lopsided.push(trial.input.clone());
        }
        budget.charge(&trial.input, longer_run(&trial.expected, &run));
        if reaches_new_block(&mut trackers, &trial.input, fuel) {
            corpus.push(trial.input);
        }
    }
    evidence.coverage = trackers.iter().map(CoverageTracker::coverage).collect();
    Ok(evidence)
}

/// The work of `first` and of `second` on each of the inputs of a validation that both finish on.
pub fn finished_counts(first: &Program, second: &Program) -> Vec<[Counts; 2]> {
    let (inputs, budget) =
        (InputGenerator::new(&[first], 0), Budget::validation(first.total_size()));
    let reference = Reference::record(Runner::interpreting(first), inputs, budget);
    let second = Runner::interpreting(second);
    let finishes = |run: &Behaviour| matches!(run.ending, Ending::Finished(_));
    let trials = reference.trials.iter().filter(|trial| finishes(&trial.expected));
    let counts = trials.filter_map(|trial| {
        let run = second.run(&trial.input, trial.fuel_to_match());
        finishes(&run).then_some([trial.expected.counts, run.counts])
    });
    counts.collect()
}

fn longer_run<'a, 'p>(a: &'a Behaviour<'p>, b: &'a Behaviour<'p>) -> &'a Behaviour<'p> {
    if a.counts.steps >= b.counts.steps { a } else { b }
}

fn reaches_new_block(trackers: &mut [CoverageTracker], input: &Input, fuel: u64) -> bool {
    let mut is_new = false;
    for tracker in trackers {
        let before = tracker.coverage();
        if before.reached < before.total {
            tracker.run(input, fuel);
            is_new |= tracker.coverage() != before;
        }
    }
    is_new
}
