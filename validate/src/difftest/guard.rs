//! Blames a panic on the part of the compiler that was running.

use whilec_ir::Program;
use whilec_passes::{Observer, Pass, PassRun, Pipeline};

use super::{Culprit, Fault, Miscompilation};
use crate::panics::catch;

/// Runs `action`, and blames `culprit` if it panics.
pub(crate) fn guarded<T>(
    culprit: Culprit,
    action: impl FnOnce() -> Result<T, Miscompilation>,
) -> Result<T, Miscompilation> {
    catch(action).map_err(|message| Miscompilation::new(culprit, Fault::Panic(message)))?
}

/// Runs `pipeline` with a call of `after` for each pass, and blames the pass that panics, if any.
pub fn run_guarded(
    pipeline: &Pipeline,
    program: &mut Program,
    after: impl FnMut(PassRun) -> Result<(), Miscompilation>,
) -> Result<(), Miscompilation> {
    let mut tracker = PassTracker { running: String::new(), after };
    catch(|| pipeline.run_observed(program, &mut tracker)).unwrap_or_else(|message| {
        Err(Miscompilation::new(Culprit::Pass(tracker.running), Fault::Panic(message)))
    })
}

struct PassTracker<F> {
    running: String,
    after: F,
}

impl<F: FnMut(PassRun) -> Result<(), Miscompilation>> Observer for PassTracker<F> {
    type Error = Miscompilation;

    fn before(&mut self, pass: &dyn Pass, _: &Program) -> Result<(), Miscompilation> {
        pass.name().clone_into(&mut self.running);
        Ok(())
    }

    fn after(&mut self, run: PassRun) -> Result<(), Miscompilation> {
        (self.after)(run)
    }
}
