//! What the fuzzer reports.

use whilec_frontend::Source;
use whilec_passes::{Level, Pipeline};

use super::check::Finding;
use super::reduce::reduce;
use crate::difftest::{Evidence, Input, Miscompilation};
use crate::proof::{PassVerdict, Proofs, Verdict};

/// What a [`Fuzzer`](super::Fuzzer) did and found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The number of programs checked. If one failed, it was the last.
    pub programs: u64,
    /// The runs of the optimised programs. It has no coverage.
    pub evidence: Evidence,
    /// What each pass did, sorted by name.
    pub passes: Vec<Activity>,
    /// The number of optimised programs that were turned into While and run again.
    #[doc(hidden)]
    pub round_trips: u64,
    /// The number of programs that also ran as machine code.
    #[doc(hidden)]
    pub native_programs: u64,
    /// The number of certain warnings that no run refuted.
    #[doc(hidden)]
    pub warnings: u64,
    /// If the fuzzer was [proving](super::Fuzzer::proving), how many compiles were proved whole.
    pub compiles: Proved,
    /// The first failure.
    pub failure: Option<Failure>,
}

/// How often a pass found something to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// The name of the pass.
    pub pass: String,
    /// The number of programs that it ran on.
    pub programs: u64,
    /// The number of those that it changed.
    pub changed: u64,
    /// If the fuzzer was [proving](super::Fuzzer::proving), how many of its runs that changed a
    /// program were proved.
    pub runs: Proved,
}

/// How many of some claims were proved. The others are unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// The number of claims.
    pub tried: u64,
    /// The number of those that were proved.
    pub proved: u64,
}

impl Proved {
    fn add(&mut self, other: Proved) {
        self.tried += other.tried;
        self.proved += other.proved;
    }

    fn count(&mut self, is_proved: bool) {
        self.add(Proved { tried: 1, proved: is_proved.into() });
    }
}

/// A small program that shows a fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The fault, and the part of the compiler that has it.
    pub error: Miscompilation,
    /// The program.
    pub source: Source,
    /// Its number of statements. In IR, jumps and returns do not count.
    #[doc(hidden)]
    pub statements: usize,
    /// An input with which the fault shows.
    pub input: Input,
    /// The passes that it takes.
    pub pipeline: Pipeline,
    /// The level of that pipeline, if it takes a whole standard one.
    pub level: Option<Level>,
}

impl Summary {
    /// Adds the result of checking one program, and tells whether it passed.
    pub(super) fn take(&mut self, result: Result<Summary, Box<Finding>>) -> bool {
        self.programs += 1;
        match result {
            Ok(passed) => self.add(&passed),
            Err(finding) => self.failure = Some(reduce(*finding)),
        }
        self.failure.is_none()
    }

    fn add(&mut self, other: &Summary) {
        self.add_evidence(&other.evidence);
        self.warnings += other.warnings;
        self.round_trips += other.round_trips;
        self.native_programs += other.native_programs;
        self.compiles.add(other.compiles);
        for Activity { pass, programs, changed, runs } in &other.passes {
            let total = self.activity(pass);
            total.programs += programs;
            total.changed += changed;
            total.runs.add(*runs);
        }
    }

    pub(super) fn add_proofs(&mut self, proofs: &Proofs) {
        self.compiles.count(proofs.is_complete());
        for PassVerdict { pass, verdict, .. } in &proofs.verdicts {
            self.activity(pass).runs.count(matches!(verdict, Verdict::Proved(_)));
        }
    }

    pub(super) fn add_evidence(&mut self, evidence: &Evidence) {
        self.evidence.agreed += evidence.agreed;
        self.evidence.inconclusive += evidence.inconclusive;
    }

    pub(super) fn activity(&mut self, pass: &str) -> &mut Activity {
        match self.passes.binary_search_by_key(&pass, |activity| &activity.pass) {
            Ok(index) => &mut self.passes[index],
            Err(index) => {
                let activity = Activity {
                    pass: pass.to_owned(),
                    programs: 0,
                    changed: 0,
                    runs: Proved::default(),
                };
                self.passes.insert_mut(index, activity)
            }
        }
    }
}
