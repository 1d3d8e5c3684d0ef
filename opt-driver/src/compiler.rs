//! Lowers a program, runs the passes, and validates or proves the result.

use whilec_frontend::Unit;
use whilec_ir::Program;
use whilec_passes::{PassRun, Pipeline};
use whilec_validate::difftest::{Evidence, Miscompilation, run_guarded, run_validated};
use whilec_validate::proof::{PassProver, Proofs, Prover};

/// Compiles programs with one pipeline.
#[derive(Clone, Debug)]
pub struct Compiler {
    pipeline: Pipeline,
    validates: bool,
    prover: Option<Prover>,
}

/// What a [`Compiler`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The program after the last pass.
    pub program: Program,
    /// What validation found, unless it was off or there was no pass.
    pub evidence: Option<Evidence>,
    /// What became of the proofs, if the compiler was [proving](Compiler::proving). None refutes.
    pub proofs: Option<Proofs>,
}

/// A step of a compilation that has just been done.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// The program was lowered to this.
    Lowered(&'a Program),
    /// A pass ran.
    Pass(PassRun<'a>),
}

impl Compiler {
    /// A compiler that runs `pipeline` and validates the result.
    pub fn new(pipeline: Pipeline) -> Compiler {
        Compiler { pipeline, validates: true, prover: None }
    }

    /// Turns validation on or off.
    #[must_use]
    pub fn validating(mut self, validates: bool) -> Compiler {
        self.validates = validates;
        self
    }

    /// Gives it a `prover`, or none, to prove each run of a pass right for all inputs.
    #[must_use]
    pub fn proving(mut self, prover: impl Into<Option<Prover>>) -> Compiler {
        self.prover = prover.into();
        self
    }

    /// Compiles `unit`. A pass that panics, or that a run shows to be wrong, is an error.
    pub fn compile(&self, unit: &Unit) -> Result<Compiled, Miscompilation> {
        self.compile_watched(unit, |_| {})
    }

    /// Like [`compile`](Compiler::compile), and shows each step to `watch`.
    pub fn compile_watched(
        &self,
        unit: &Unit,
        mut watch: impl FnMut(Step),
    ) -> Result<Compiled, Miscompilation> {
        let mut program = unit.lower();
        watch(Step::Lowered(&program));
        let mut prover = self.prover.map(|it| PassProver::new(it, &self.pipeline, &program));
        let after_pass = |run: PassRun| {
            prover.iter_mut().for_each(|prover| prover.add(run));
            watch(Step::Pass(run));
            Ok(())
        };
        let evidence = if self.validates && !self.pipeline.is_empty() {
            Some(run_validated(&self.pipeline, &mut program, unit, after_pass)?)
        } else {
            run_guarded(&self.pipeline, &mut program, after_pass)?;
            None
        };
        let proofs = prover.map(|prover| prover.finish().unrefuted()).transpose()?;
        Ok(Compiled { program, evidence, proofs })
    }
}
