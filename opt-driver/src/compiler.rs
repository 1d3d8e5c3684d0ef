//! Lowers a program, runs the passes, and validates the result.

use std::thread;

use whilec_ir::Program;
use whilec_passes::{PassRun, Pipeline};

use crate::Unit;
use crate::difftest::{
    Budget, Evidence, Inputs, Miscompilation, Reference, Runner, run_guarded, validate,
};

/// Below this many instructions, a thread for the reference runs costs more than it saves.
const WORTH_A_THREAD: usize = 2000;

/// Compiles programs with one pipeline.
#[derive(Clone, Debug)]
pub struct Compiler {
    pipeline: Pipeline,
    validates: bool,
}

/// What a [`Compiler`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The program after the last pass.
    pub program: Program,
    /// What validation found, unless it was off or there was no pass.
    pub evidence: Option<Evidence>,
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
        Compiler { pipeline, validates: true }
    }

    /// Turns validation on or off.
    #[must_use]
    pub fn validating(mut self, validates: bool) -> Compiler {
        self.validates = validates;
        self
    }

    /// Compiles `unit`. A pass that panics, or that validation finds to be wrong, is an error.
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
        let mut run_passes = |program: &mut Program| {
            run_guarded(&self.pipeline, program, |run| {
                watch(Step::Pass(run));
                Ok(())
            })
        };
        if !self.validates || self.pipeline.is_empty() {
            run_passes(&mut program)?;
            return Ok(Compiled { program, evidence: None });
        }

        let size = program.size();
        let inputs = Inputs::new(&[&program], 0);
        let record = move || Reference::record(Runner::of(unit), inputs, Budget::validation(size));
        let reference = if size < WORTH_A_THREAD {
            run_passes(&mut program).map(|()| record())
        } else {
            thread::scope(|scope| {
                let recording = scope.spawn(record);
                run_passes(&mut program)?;
                Ok(recording.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        }?;
        let evidence = validate(&reference, &program, unit, &self.pipeline)?;
        Ok(Compiled { program, evidence: Some(evidence) })
    }
}
