//! Checks the result of a pipeline, and names the pass that broke it.

use whilec_ir::Program;
use whilec_passes::Pipeline;

use super::{
    Audit, Culprit, Evidence, Fault, Miscompilation, Reference, Runner, Surveyor, run_guarded,
};
use crate::Unit;

/// Holds `result`, which `pipeline` made of `unit`, against the `reference` runs of `unit`.
pub(crate) fn validate(
    reference: &Reference,
    result: &Program,
    unit: &Unit,
    pipeline: &Pipeline,
) -> Result<Evidence, Miscompilation> {
    check_result(reference, result).map_err(|fault| {
        let blamed = check_each_step(reference, unit, pipeline).err();
        blamed.unwrap_or_else(|| Miscompilation::new(Culprit::ErraticPass, *fault))
    })
}

fn check_result(reference: &Reference, result: &Program) -> Result<Evidence, Box<Fault>> {
    whilec_ir::verify(result).map_err(|error| Fault::Invalid(error.to_string()))?;
    let mut evidence = Evidence::default();
    let mut surveyor = Surveyor::new(result);
    for trial in &reference.trials {
        let run = surveyor.run(&trial.input, trial.fuel_to_match());
        evidence.count(trial.judge(&run)).map_err(|deeds| {
            let candidate = Runner::interpreting(result);
            Fault::Behaviour(trial.simplest_difference(deeds, reference.runner(), &candidate))
        })?;
    }
    evidence.coverage.push(surveyor.coverage());
    Ok(evidence)
}

/// Checking every step is slow, so it waits until something is known to be wrong.
fn check_each_step(
    reference: &Reference,
    unit: &Unit,
    pipeline: &Pipeline,
) -> Result<(), Miscompilation> {
    let mut program = unit.lower();
    let mut audit = Audit::new(reference);
    audit.check(Culprit::Lowering, &program)?;
    run_guarded(pipeline, &mut program, |run| {
        audit.check(Culprit::Pass(run.pass.name().to_owned()), run.program)
    })
}
