//! The figures at the top of the page.

use serde::Serialize;
use whilec_ir::Program;
use whilec_validate::difftest::{Evidence, finished_counts};
use whilec_validate::proof::Proofs;

#[derive(Serialize)]
pub(super) struct Summary {
    /// There is none if validation was off, or there was no pass.
    validation: Option<Validation>,
    /// There is none if nothing was to be proved.
    proofs: Option<ProofCounts>,
    instructions: BeforeAndAfter,
    executed: Executed,
}

#[derive(Serialize)]
struct Validation {
    agreed: usize,
    inconclusive: usize,
}

/// Of the runs of a pass that changed the program.
#[derive(Serialize)]
struct ProofCounts {
    runs: usize,
    unknown: usize,
}

/// A figure before the passes and after them.
#[derive(Default, Serialize)]
struct BeforeAndAfter {
    before: u64,
    after: u64,
}

/// What the program did in all, on those seeded inputs on which it finishes.
#[derive(Default, Serialize)]
struct Executed {
    runs: usize,
    operations: BeforeAndAfter,
    copies: BeforeAndAfter,
}

impl Summary {
    pub(super) fn new(
        lowered: &Program,
        result: &Program,
        evidence: Option<&Evidence>,
        proofs: Option<&Proofs>,
    ) -> Summary {
        let [before, after] = [lowered, result].map(|program| program.total_size() as u64);
        Summary {
            validation: evidence
                .map(|it| Validation { agreed: it.agreed, inconclusive: it.inconclusive }),
            proofs: proofs
                .filter(|it| !it.verdicts.is_empty())
                .map(|it| ProofCounts { runs: it.verdicts.len(), unknown: it.unknown().count() }),
            instructions: BeforeAndAfter { before, after },
            executed: Executed::measure(lowered, result),
        }
    }
}

impl BeforeAndAfter {
    fn add(&mut self, before: u64, after: u64) {
        self.before += before;
        self.after += after;
    }
}

impl Executed {
    fn measure(lowered: &Program, optimised: &Program) -> Executed {
        let mut executed = Executed::default();
        for [before, after] in finished_counts(lowered, optimised) {
            executed.runs += 1;
            executed.operations.add(before.operations, after.operations);
            executed.copies.add(before.copies, after.copies);
        }
        executed
    }
}
