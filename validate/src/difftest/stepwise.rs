//! Checks a program after each step of its compilation, to find the step that breaks it.

use whilec_ir::Program;
use whilec_ir::run::Ending;

use super::{Culprit, Evidence, Fault, Miscompilation, Reference, Runner, Verdict};

/// Follows the forms that one program takes, and holds each against the reference.
#[derive(Clone)]
pub(crate) struct StepValidator<'a> {
    reference: &'a Reference<'a>,
    /// One for each trial of the reference.
    statuses: Vec<TrialStatus>,
}

/// How the latest form of the program did on one trial.
#[derive(Clone, Debug)]
enum TrialStatus {
    /// It agreed. If it finished, it did this many operations.
    Agrees(Option<u64>),
    /// It has run out of fuel ever since this step. A step that makes a loop endless may go
    /// unnoticed until a later, innocent one removes the counter that kept the state changing.
    OutOfFuelSince(Culprit),
    Unknown,
}

impl TrialStatus {
    /// How far a difference that follows can be trusted to name the right step; less is better.
    fn blame_rank(&self) -> u8 {
        match self {
            TrialStatus::Agrees(_) => 0,
            TrialStatus::OutOfFuelSince(_) => 1,
            TrialStatus::Unknown => 2,
        }
    }
}

impl<'a> StepValidator<'a> {
    pub(crate) fn new(reference: &'a Reference<'a>) -> StepValidator<'a> {
        StepValidator { reference, statuses: vec![TrialStatus::Unknown; reference.trials.len()] }
    }

    /// Checks `program`, which `step` has made of the form that was checked last.
    pub(crate) fn check(&mut self, step: Culprit, program: &Program) -> Result<(), Miscompilation> {
        if let Err(error) = whilec_ir::verify(program) {
            return Err(Miscompilation::new(step, Fault::Invalid(error.to_string())));
        }
        let candidate = Runner::interpreting(program);
        let mut differing = Vec::new();
        for (trial, status) in self.reference.trials.iter().zip(&mut self.statuses) {
            let run = candidate.run(&trial.input, trial.fuel_to_match());
            match (trial.judge(&run), &*status, &run.ending) {
                (Verdict::Differ(descriptions), ..) => {
                    differing.push((&*status, trial, descriptions))
                }
                (Verdict::Agree, _, Ending::Finished(_)) => {
                    *status = TrialStatus::Agrees(Some(run.counts.operations));
                }
                (Verdict::Agree, ..) => *status = TrialStatus::Agrees(None),
                (_, TrialStatus::Agrees(_), Ending::OutOfFuel) => {
                    *status = TrialStatus::OutOfFuelSince(step.clone());
                }
                (_, TrialStatus::OutOfFuelSince(_), _) => {}
                (Verdict::Inconclusive, ..) => *status = TrialStatus::Unknown,
            }
        }
        let clearest = differing.into_iter().min_by_key(|(status, ..)| status.blame_rank());
        let Some((status, trial, descriptions)) = clearest else { return Ok(()) };
        let culprit = match status {
            TrialStatus::OutOfFuelSince(earlier) => earlier.clone(),
            TrialStatus::Agrees(_) | TrialStatus::Unknown => step,
        };
        let difference =
            trial.simplest_difference(descriptions, self.reference.runner(), &candidate);
        Err(Miscompilation::new(culprit, Fault::Behaviour(difference)))
    }

    /// For each trial that the latest form finishes, the number of operations that it does.
    pub(crate) fn operations(&self) -> Vec<Option<u64>> {
        let operations = |status: &TrialStatus| match status {
            TrialStatus::Agrees(operations) => *operations,
            TrialStatus::OutOfFuelSince(_) | TrialStatus::Unknown => None,
        };
        self.statuses.iter().map(operations).collect()
    }

    /// On how many trials the latest form agreed.
    pub(crate) fn evidence(&self) -> Evidence {
        let agrees = |status: &&TrialStatus| matches!(status, TrialStatus::Agrees(_));
        let agreed = self.statuses.iter().filter(agrees).count();
        Evidence { agreed, inconclusive: self.statuses.len() - agreed, ..Evidence::default() }
    }
}
