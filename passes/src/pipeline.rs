//! Runs passes in order, and shows each run to an observer.

use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cranelift_entity::SecondaryMap;
use whilec_ir::{Body, Program};

use crate::analyses::Summaries;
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
        // The passes that have found nothing to do since the last change, in whatever stage. With
        // calls, a later stage may have better summaries.
        let mut idle = Vec::new();
        for Stage { passes, max_rounds, when } in &self.stages {
            if *when == When::CallsOrMemory && is_basic {
                continue;
            }
            let mut stage = StageRun::new(passes.len());
            let runs = passes.iter().enumerate().cycle();
            for (index, pass) in runs.take(passes.len().saturating_mul(*max_rounds)) {
                observer.before(&**pass, program)?;
                let mut remarks =
                    if self.explain { Remarks::explained() } else { Remarks::default() };
                let start = Instant::now();
                let name = (is_basic && pass.is_built_in()).then(|| pass.name());
                if name.is_some_and(|name| idle.contains(&name)) {
                    stage.skip(program);
                } else {
                    stage.run(&**pass, program, &mut remarks);
                    idle.extend(name);
                    idle.retain(|_| !remarks.any_change());
                }
                let time = start.elapsed();
                observer.after(PassRun { pass: &**pass, program, remarks: &remarks, time })?;
                let is_moot = *when == When::FirstPassActs && index == 0 && !remarks.any_change();
                if is_moot || stage.is_done(program) {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// What is kept from one pass of a stage to the next.
struct StageRun {
    pass_count: usize,
    /// For each body, how many passes in a row have left it as it was.
    idle_runs: SecondaryMap<Body, usize>,
    /// They stay true until a pass changes more than one body at a time.
    summaries: Option<Summaries>,
}

impl StageRun {
    fn new(pass_count: usize) -> StageRun {
        StageRun { pass_count, idle_runs: SecondaryMap::new(), summaries: None }
    }

    fn is_done(&self, program: &Program) -> bool {
        program.bodies().all(|(body, _)| self.idle_runs[body] >= self.pass_count)
    }

    /// Counts a run that changes nothing.
    fn skip(&mut self, program: &Program) {
        program.bodies().for_each(|(body, _)| self.idle_runs[body] += 1);
    }

    fn run(&mut self, pass: &dyn Pass, program: &mut Program, remarks: &mut Remarks) {
        if pass.is_interprocedural() {
            if program.bodies().all(|(_, body)| can_handle(pass, body, remarks)) {
                pass.run(program, remarks);
            }
            if remarks.any_change() {
                *self = StageRun::new(self.pass_count);
            } else {
                self.skip(program);
            }
            return;
        }
        let summaries = self.summaries.get_or_insert_with(|| Summaries::of(program));
        program.for_each_body_mut(|name, body| {
            let (idle_runs, changes) = (&mut self.idle_runs[name], remarks.change_count());
            if *idle_runs < self.pass_count && can_handle(pass, body, remarks) {
                pass.run_with(body, summaries, remarks);
            }
            *idle_runs = if remarks.change_count() > changes { 0 } else { *idle_runs + 1 };
        });
    }
}

/// Whether `pass` may be given `body`. If not, a remark says so.
fn can_handle(pass: &dyn Pass, body: &Program, remarks: &mut Remarks) -> bool {
    if pass.handles_every_op() || body.is_basic() {
        return true;
    }
    let unknown = body.all_insts().find(|inst| !inst.is_basic());
    remarks.missed(unknown.map_or(body.entry_origin(), |inst| inst.origin.as_written()), || {
        "skipped: this pass does not handle calls, globals, arrays or assertions".into()
    });
    false
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.passes()).finish()
    }
}
