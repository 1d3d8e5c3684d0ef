//! Proves a compile one run of a pass at a time, on every core.

use std::sync::Arc;

use rayon::prelude::*;
use whilec_ir::Program;
use whilec_passes::{Pass, PassRun, Pipeline};
use whilec_prove::{Obstacle, Prover, Unproved};

use super::{Verdict, judge};
use crate::difftest::{Culprit, Fault, Miscompilation, Runner};

/// Programs of about this many instructions in all are kept before their proofs are made.
const MAX_WAITING: usize = 4_000_000;

/// The verdict on one run of a pass that changed the program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PassVerdict {
    /// The name of the pass.
    pub pass: String,
    /// How many runs of any pass came before it.
    pub run: usize,
    /// Whether the program behaves after it as it did before.
    pub verdict: Verdict,
}

/// The verdicts on a compile. If all are proofs, they chain from the lowered program to the result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proofs {
    /// One for each run of a pass that changed the program, in order.
    pub verdicts: Vec<PassVerdict>,
}

impl Proofs {
    /// Whether every run of a pass is proved.
    pub fn is_complete(&self) -> bool {
        self.verdicts.iter().all(|it| matches!(it.verdict, Verdict::Proved(_)))
    }

    /// The runs that are neither proved nor refuted, with the name of the pass.
    pub fn unknown(&self) -> impl Iterator<Item = (&str, &Unproved)> {
        self.verdicts.iter().filter_map(|it| match &it.verdict {
            Verdict::Unknown(unproved) => Some((&*it.pass, unproved)),
            _ => None,
        })
    }

    /// The [queries](whilec_prove::Proof::queries) of all proofs.
    pub fn queries(&self) -> String {
        self.verdicts.iter().map(|it| it.verdict.queries()).collect()
    }

    /// These, unless one refutes its pass.
    #[doc(hidden)]
    pub fn unrefuted(self) -> Result<Proofs, Miscompilation> {
        for PassVerdict { pass, verdict, .. } in &self.verdicts {
            if let Verdict::Refuted(difference) = verdict {
                let fault = Fault::Behaviour(difference.clone());
                return Err(Miscompilation::new(Culprit::Pass(pass.clone()), fault));
            }
        }
        Ok(self)
    }
}

/// Follows a program through a pipeline.
#[doc(hidden)]
pub struct PassProver<'a> {
    prover: Prover,
    pipeline: &'a Pipeline,
    /// The program before the first run that waits for its verdict, and after each.
    programs: Vec<Program>,
    waiting: Vec<(usize, Arc<dyn Pass>)>,
    run_count: usize,
    proofs: Proofs,
}

impl<'a> PassProver<'a> {
    /// Starts from `program`, which no pass of `pipeline` has seen yet.
    pub fn new(prover: Prover, pipeline: &'a Pipeline, program: &Program) -> PassProver<'a> {
        let (waiting, run_count, proofs) = Default::default();
        PassProver { prover, pipeline, programs: vec![program.clone()], waiting, run_count, proofs }
    }

    /// Takes the next `run`. What the pass says about whether it changed anything is not believed.
    pub fn add(&mut self, run: PassRun) {
        self.run_count += 1;
        if self.programs.last().is_some_and(|before| before.is_identical_to(run.program)) {
            return;
        }
        let pass = self.pipeline.passes().find(|it| std::ptr::addr_eq(Arc::as_ptr(it), run.pass));
        self.waiting.push((self.run_count - 1, Arc::clone(pass.expect("it is of the pipeline"))));
        self.programs.push(run.program.clone());
        if self.waiting.len() * run.program.total_size() > MAX_WAITING {
            self.judge_waiting();
        }
    }

    /// The verdicts on all runs.
    pub fn finish(mut self) -> Proofs {
        self.judge_waiting();
        self.proofs
    }

    fn judge_waiting(&mut self) {
        let runs = self.programs.par_windows(2).zip(&self.waiting).with_max_len(1);
        self.proofs.verdicts.par_extend(runs.map(|(programs, (run, pass))| PassVerdict {
            pass: pass.name().to_owned(),
            run: *run,
            verdict: judge_pass(self.prover, &**pass, [&programs[0], &programs[1]]),
        }));
        self.programs.drain(..self.waiting.len());
        self.waiting.clear();
    }
}

pub(super) fn judge_pass(prover: Prover, pass: &dyn Pass, programs: [&Program; 2]) -> Verdict {
    // Hints that cannot be had, like wrong ones, only cost a proof.
    let hints = || crate::panics::catch(|| pass.hints(programs[0])).ok().flatten();
    // A program that lacks a variable is like one that observes it, and like one that does not, so
    // proofs chain only while the observed names stay.
    let [before, after] =
        programs.map(|it| it.observed().iter().map(|&var| it.symbols().name(var)));
    match judge(prover, programs, Some(&hints), || programs.map(Runner::interpreting)) {
        Verdict::Proved(_) if before.ne(after) => Verdict::Unknown(Obstacle::Results.into()),
        verdict => verdict,
    }
}
