//! Checks the result of a pipeline, and names the pass that broke it.

use std::thread;

use whilec_frontend::Unit;
use whilec_ir::Program;
use whilec_passes::{PassRun, Pipeline};

use super::{
    Budget, CoverageTracker, Culprit, Evidence, Fault, InputGenerator, Miscompilation, Reference,
    Runner, StepValidator, run_guarded,
};

/// Below this many instructions, a thread for the reference runs costs more than it saves.
const MIN_SIZE_FOR_THREAD: usize = 2000;

/// Runs `pipeline` on `program`, which is `unit` lowered, with a call of `after` for each pass, and
/// holds the result against runs of `unit`.
pub fn run_validated(
    pipeline: &Pipeline,
    program: &mut Program,
    unit: &Unit,
    after: impl FnMut(PassRun) -> Result<(), Miscompilation>,
) -> Result<Evidence, Miscompilation> {
    let size = program.total_size();
    let inputs = InputGenerator::new(&[program], 0);
    let record = move || Reference::record(Runner::of(unit), inputs, Budget::validation(size));
    let reference = if size < MIN_SIZE_FOR_THREAD || cfg!(target_family = "wasm") {
        run_guarded(pipeline, program, after).map(|()| record())
    } else {
        thread::scope(|scope| {
            let recording = scope.spawn(record);
            run_guarded(pipeline, program, after)?;
            Ok(recording.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }?;
    check_result(&reference, program).map_err(|fault| {
        let blamed = check_each_step(&reference, unit, pipeline).err();
        blamed.unwrap_or_else(|| Miscompilation::new(Culprit::ErraticPass, *fault))
    })
}

fn check_result(reference: &Reference, result: &Program) -> Result<Evidence, Box<Fault>> {
    whilec_ir::verify(result).map_err(|error| Fault::Invalid(error.to_string()))?;
    let mut evidence = Evidence::default();
    let mut tracker = CoverageTracker::new(result);
    for trial in &reference.trials {
        let run = tracker.run(&trial.input, trial.fuel_to_match());
        evidence.count(trial.judge(&run)).map_err(|descriptions| {
            let candidate = Runner::interpreting(result);
            Fault::Behaviour(trial.simplest_difference(
                descriptions,
                reference.runner(),
                &candidate,
            ))
        })?;
    }
    evidence.coverage.push(tracker.coverage());
    Ok(evidence)
}

/// Checking every step is slow, so it waits until something is known to be wrong.
fn check_each_step(
    reference: &Reference,
    unit: &Unit,
    pipeline: &Pipeline,
) -> Result<(), Miscompilation> {
    let mut program = unit.lower();
    let mut validator = StepValidator::new(reference);
    validator.check(Culprit::Lowering, &program)?;
    run_guarded(pipeline, &mut program, |run| {
        validator.check(Culprit::Pass(run.pass.name().to_owned()), run.program)
    })
}
