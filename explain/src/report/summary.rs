//! The figures at the top of the page.

use serde::Serialize;
use whilec_ir::Program;
use whilec_validate::difftest::{Evidence, finished_counts};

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
    pub(super) fn new(lowered: &Program, result: &Program, evidence: Option<&Evidence>) -> Summary {
        let [before, after] = [lowered, result].map(|program| program.size() as u64);
        Summary {
            validation: evidence
                .map(|it| Validation { agreed: it.agreed, inconclusive: it.inconclusive }),
            instructions: Figure { before, after },
            work: Work::measure(lowered, result),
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
        let mut work = Work::default();
        for [before, after] in finished_counts(lowered, optimised) {
            work.runs += 1;
            work.operations.add(before.operations, after.operations);
            work.copies.add(before.copies, after.copies);
        }
        work
    }
}
