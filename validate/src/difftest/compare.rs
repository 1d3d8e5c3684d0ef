//! The differential test of two programs.

use whilec_frontend::Unit;
use whilec_ir::Program;
use whilec_ir::run::{Counts, Ending};

use super::{
    Behaviour, Budget, Difference, Evidence, Input, Inputs, Reference, Runner, Surveyor, Trial,
};

/// Looks for an input on which `first` and `second` behave differently.
///
/// Variables are matched by name. One that a program lacks counts as keeping its start value there.
/// The same programs always get the same inputs.
pub fn compare(first: &Unit, second: &Unit) -> Result<Evidence, Difference> {
    let lowered = [first.lower(), second.lower()];
    let [first, second] = [first, second].map(Runner::of);
    let mut surveyors = lowered.each_ref().map(Surveyor::new);
    let mut inputs = Inputs::new(&lowered.each_ref(), 0);
    let mut budget = Budget::thorough(lowered[0].size().max(lowered[1].size()));
    if inputs.is_trivial() {
        budget = budget.single();
    }

    let mut evidence = Evidence::default();
    let mut pioneers = Vec::new();
    while let Some(fuel) = budget.next_run() {
        let is_time_to_vary = !pioneers.is_empty() && evidence.runs() % 3 == 2;
        let input = if is_time_to_vary { inputs.mutate(&pioneers) } else { inputs.draw() };
        let trial = Trial::new(&first, input, fuel);
        let run = second.run(&trial.input, trial.fuel_to_match());
        evidence
            .count(trial.judge(&run))
            .map_err(|deeds| trial.simplest_difference(deeds, &first, &second))?;
        budget.charge(&trial.input, costlier(&trial.expected, &run));
        if reaches_new_block(&mut surveyors, &trial.input, fuel) {
            pioneers.push(trial.input);
        }
    }
    evidence.coverage = surveyors.iter().map(Surveyor::coverage).collect();
    Ok(evidence)
}

/// The work of `first` and of `second` on each of the inputs of a validation that both finish on.
pub fn finished_counts(first: &Program, second: &Program) -> Vec<[Counts; 2]> {
    let (inputs, budget) = (Inputs::new(&[first], 0), Budget::validation(first.size()));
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

fn costlier<'a, 'p>(a: &'a Behaviour<'p>, b: &'a Behaviour<'p>) -> &'a Behaviour<'p> {
    if a.counts.steps >= b.counts.steps { a } else { b }
}

fn reaches_new_block(surveyors: &mut [Surveyor], input: &Input, fuel: u64) -> bool {
    let mut is_new = false;
    for surveyor in surveyors {
        let before = surveyor.coverage();
        if before.reached < before.total {
            surveyor.run(input, fuel);
            is_new |= surveyor.coverage() != before;
        }
    }
    is_new
}
