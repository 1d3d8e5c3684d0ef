//! Runs passes in order, and shows each run to an observer.

mod manager;

use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use whilec_ir::Program;

use self::manager::PassManager;
use crate::{Pass, Remarks, schedule};

/// How hard to optimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// No pass.
    O0,
    /// The classical passes, until nothing changes.
    O1,
    /// Every pass.
    O2,
}

/// A sequence of passes, parts of which may repeat until nothing changes.
#[derive(Clone, Default)]
pub struct Pipeline {
    stages: Vec<Stage>,
    explain: bool,
    reruns_all: bool,
}

#[derive(Clone)]
struct Stage {
    passes: Vec<Arc<dyn Pass>>,
    max_rounds: usize,
    when: When,
}

/// When a stage is worth its time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum When {
    Always,
    /// Unless the program starts out as one [basic](Program::is_basic) body.
    CallsOrMemory,
    /// For as long as its first pass changes something, which the others clear up after.
    FirstPassActs,
}

/// One run of a pass over all bodies, as an observer sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PassRun<'a> {
    /// The pass.
    pub pass: &'a dyn Pass,
    /// The program as the pass left it.
    pub program: &'a Program,
    /// What the pass did.
    pub remarks: &'a Remarks,
    /// How long it took.
    pub time: Duration,
}

/// Watches a pipeline run. Either method can stop it with an error.
pub trait Observer {
    /// Why the pipeline was stopped.
    type Error;

    /// Called before `pass` runs on `program`.
    fn before(&mut self, _pass: &dyn Pass, _program: &Program) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Called after each run of a pass.
    fn after(&mut self, run: PassRun) -> Result<(), Self::Error>;
}

impl<E, F: FnMut(PassRun) -> Result<(), E>> Observer for F {
    type Error = E;

    fn after(&mut self, run: PassRun) -> Result<(), E> {
        self(run)
    }
}

impl Pipeline {
    /// A pipeline with no passes.
    pub fn new() -> Pipeline {
        Pipeline::default()
    }

    /// The standard pipeline of `level`.
    pub fn standard(level: Level) -> Pipeline {
        schedule::standard(level)
    }

    /// Adds one run of `pass`.
    #[must_use]
    pub fn then(self, pass: impl Pass + 'static) -> Pipeline {
        self.then_shared(Arc::new(pass))
    }

    /// Adds one run of a pass that is shared, such as one from [`find_pass`](crate::find_pass).
    #[must_use]
    pub fn then_shared(self, pass: Arc<dyn Pass>) -> Pipeline {
        self.then_repeat(1, [pass])
    }

    /// Adds `passes`, to be run in turn until none changes anything, or `max_rounds` times.
    #[must_use]
    pub fn then_repeat(
        self,
        max_rounds: usize,
        passes: impl IntoIterator<Item = Arc<dyn Pass>>,
    ) -> Pipeline {
        self.then_when(When::Always, max_rounds, passes.into_iter().collect())
    }

    /// Like [`then_repeat`](Pipeline::then_repeat), but only `when` it may pay.
    pub(crate) fn then_when(
        mut self,
        when: When,
        max_rounds: usize,
        passes: Vec<Arc<dyn Pass>>,
    ) -> Pipeline {
        self.stages.push(Stage { passes, max_rounds, when });
        self
    }

    /// Makes the passes keep their [messages](Remarks::messages).
    #[must_use]
    pub fn explained(mut self) -> Pipeline {
        self.explain = true;
        self
    }

    /// Gives each pass every body, also one in which it has found nothing since the last change.
    #[doc(hidden)]
    #[must_use]
    pub fn rerunning_all(mut self) -> Pipeline {
        self.reruns_all = true;
        self
    }

    /// The passes, in the order of the table. A pass that is listed twice comes twice.
    pub fn passes(&self) -> impl Iterator<Item = &Arc<dyn Pass>> {
        self.stages.iter().flat_map(|stage| &stage.passes)
    }

    /// Whether there is no pass to run.
    pub fn is_empty(&self) -> bool {
        self.passes().next().is_none()
    }

    /// Runs the passes on `program`.
    pub fn run(&self, program: &mut Program) {
        let Ok(()) = self.run_observed(program, &mut |_: PassRun| Ok::<(), Infallible>(()));
    }

    /// Runs the passes on `program`, and shows each run to `observer`.
    pub fn run_observed<O: Observer>(
        &self,
        program: &mut Program,
        observer: &mut O,
    ) -> Result<(), O::Error> {
        let is_basic = program.procedures().len() == 0 && program.is_basic();
        let mut manager = PassManager::default();
        for Stage { passes, max_rounds, when } in &self.stages {
            if *when == When::CallsOrMemory && is_basic {
                continue;
            }
            manager.start_stage(program);
            let (runs, mut idle_runs) = (passes.iter().enumerate().cycle(), 0);
            for (index, pass) in runs.take(passes.len().saturating_mul(*max_rounds)) {
                observer.before(&**pass, program)?;
                let mut remarks =
                    if self.explain { Remarks::explained() } else { Remarks::default() };
                if self.reruns_all {
                    manager.forget_runs();
                }
                // WebAssembly has no clock.
                let start = (!cfg!(target_family = "wasm")).then(Instant::now);
                manager.run(&**pass, index, program, &mut remarks);
                let time = start.map_or(Duration::ZERO, |it| it.elapsed());
                observer.after(PassRun { pass: &**pass, program, remarks: &remarks, time })?;
                idle_runs = if remarks.any_change() { 0 } else { idle_runs + 1 };
                let is_moot = *when == When::FirstPassActs && index == 0 && idle_runs > 0;
                if is_moot || idle_runs == passes.len() {
                    break;
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.passes()).finish()
    }
}
