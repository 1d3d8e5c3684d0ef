//! The figures at the top of the page.

use serde::Serialize;
use whilec_ir::Program;
use whilec_ir::run::Ending;

use crate::Compiled;
use crate::difftest::{Budget, Inputs, Reference, Runner};

#[derive(Serialize)]
pub(super) struct Summary {
    /// There is none if validation was off, or there was no pass.
    validation: Option<Validation>,
    instructions: Figure,
    work: Work,
}

#[derive(Serialize)]
struct Validation {
    agreed: usize,
    inconclusive: usize,
}

/// A figure before the passes and after them.
#[derive(Default, Serialize)]
struct Figure {
    before: u64,
    after: u64,
}

/// What the program did in all, on those seeded inputs on which it finishes.
#[derive(Default, Serialize)]
struct Work {
    runs: usize,
    operations: Figure,
    copies: Figure,
}

impl Summary {
    pub(super) fn new(lowered: &Program, compiled: &Compiled) -> Summary {
        let evidence = compiled.evidence.as_ref();
        let [before, after] = [lowered, &compiled.program].map(|program| program.size() as u64);
        Summary {
            validation: evidence
                .map(|it| Validation { agreed: it.agreed, inconclusive: it.inconclusive }),
            instructions: Figure { before, after },
            work: Work::measure(lowered, &compiled.program),
        }
    }
}

impl Figure {
    fn add(&mut self, before: u64, after: u64) {
        self.before += before;
        self.after += after;
    }
}

impl Work {
    fn measure(lowered: &Program, optimised: &Program) -> Work {
        let (inputs, budget) = (Inputs::new(&[lowered], 0), Budget::validation(lowered.size()));
        let reference = Reference::record(Runner::interpreting(lowered), inputs, budget);
        let optimised = Runner::interpreting(optimised);
        let mut work = Work::default();
        for trial in &reference.trials {
            let Ending::Finished(_) = trial.expected.ending else { continue };
            let run = optimised.run(&trial.input, trial.fuel_to_match());
            let Ending::Finished(_) = run.ending else { continue };
            let (before, after) = (trial.expected.counts, run.counts);
            work.runs += 1;
            work.operations.add(before.operations, after.operations);
            work.copies.add(before.copies, after.copies);
        }
        work
    }
}
