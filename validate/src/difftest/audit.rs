//! Checks a program after each step of its compilation, to find the step that breaks it.

use whilec_ir::Program;
use whilec_ir::run::Ending;

use super::{Culprit, Evidence, Fault, Miscompilation, Reference, Runner, Verdict};

/// Follows the forms that one program takes, and holds each against the reference.
#[derive(Clone)]
pub(crate) struct Audit<'a> {
    reference: &'a Reference<'a>,
    /// One for each trial of the reference.
    standings: Vec<Standing>,
}

/// How the latest form of the program did on one trial.
#[derive(Clone, Debug)]
enum Standing {
    /// It agreed. If it finished, it did this many operations.
    Agrees(Option<u64>),
    /// It has run out of fuel ever since this step. A step that makes a loop endless may go
    /// unnoticed until a later, innocent one removes the counter that kept the state changing.
    StallsSince(Culprit),
    Unknown,
}

impl Standing {
    /// How far a difference that follows can be trusted to name the right step; less is better.
    fn doubt(&self) -> u8 {
        match self {
            Standing::Agrees(_) => 0,
            Standing::StallsSince(_) => 1,
            Standing::Unknown => 2,
        }
    }
}

impl<'a> Audit<'a> {
    pub(crate) fn new(reference: &'a Reference<'a>) -> Audit<'a> {
        Audit { reference, standings: vec![Standing::Unknown; reference.trials.len()] }
    }

    /// Checks `program`, which `step` has made of the form that was checked last.
    pub(crate) fn check(&mut self, step: Culprit, program: &Program) -> Result<(), Miscompilation> {
        if let Err(error) = whilec_ir::verify(program) {
            return Err(Miscompilation::new(step, Fault::Invalid(error.to_string())));
        }
        let candidate = Runner::interpreting(program);
        let mut differing = Vec::new();
        for (trial, standing) in self.reference.trials.iter().zip(&mut self.standings) {
            let run = candidate.run(&trial.input, trial.fuel_to_match());
            match (trial.judge(&run), &*standing, &run.ending) {
                (Verdict::Differ(deeds), ..) => differing.push((&*standing, trial, deeds)),
                (Verdict::Agree, _, Ending::Finished(_)) => {
                    *standing = Standing::Agrees(Some(run.counts.operations));
                }
                (Verdict::Agree, ..) => *standing = Standing::Agrees(None),
                (_, Standing::Agrees(_), Ending::OutOfFuel) => {
                    *standing = Standing::StallsSince(step.clone());
                }
                (_, Standing::StallsSince(_), _) => {}
                (Verdict::Inconclusive, ..) => *standing = Standing::Unknown,
            }
        }
        let clearest = differing.into_iter().min_by_key(|(standing, ..)| standing.doubt());
        let Some((standing, trial, deeds)) = clearest else { return Ok(()) };
        let culprit = match standing {
            Standing::StallsSince(earlier) => earlier.clone(),
            Standing::Agrees(_) | Standing::Unknown => step,
        };
        let difference = trial.simplest_difference(deeds, self.reference.runner(), &candidate);
        Err(Miscompilation::new(culprit, Fault::Behaviour(difference)))
    }

    /// For each trial that the latest form finishes, the number of operations that it does.
    pub(crate) fn operations(&self) -> Vec<Option<u64>> {
        let operations = |standing: &Standing| match standing {
            Standing::Agrees(operations) => *operations,
            Standing::StallsSince(_) | Standing::Unknown => None,
        };
        self.standings.iter().map(operations).collect()
    }

    /// On how many trials the latest form agreed.
    pub(crate) fn evidence(&self) -> Evidence {
        let agrees = |standing: &&Standing| matches!(standing, Standing::Agrees(_));
        let agreed = self.standings.iter().filter(agrees).count();
        Evidence { agreed, inconclusive: self.standings.len() - agreed, coverage: Vec::new() }
    }
}
