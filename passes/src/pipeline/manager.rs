//! Gives a pass only the bodies that have changed since it last found nothing to do in them.

use cranelift_entity::SecondaryMap;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::{Body, Program, Revision, steps};

use crate::analyses::Summaries;
use crate::{Pass, Remarks};

/// With fewer instructions in all, waking the other threads costs more than it saves.
const MIN_SIZE_FOR_THREADS: usize = 2_000;
/// Into how many batches the procedures are cut for each thread, so that none waits long.
const BATCHES_PER_THREAD: usize = 4;

/// The number of a run of a pass, from 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Time(usize);

/// What stays the same from one run of a pass to the next.
#[derive(PartialEq, Eq, Hash)]
enum PassId<'p> {
    /// A built-in pass is the same wherever a pipeline lists it.
    BuiltIn(&'p str),
    /// Any other is known by its place in the stage.
    InStage(usize),
}

#[derive(Default)]
pub(super) struct PassManager<'p> {
    now: Time,
    last_runs: FxHashMap<PassId<'p>, Time>,
    /// When each body last changed, or what is known of its calls.
    changed_at: SecondaryMap<Body, Time>,
    last_change: Time,
    /// They stay true until a pass changes more than one body at a time, but can get better.
    summaries: Option<(Summaries, Time)>,
}

impl<'p> PassManager<'p> {
    pub(super) fn start_stage(&mut self, program: &Program) {
        self.last_runs.retain(|id, _| matches!(id, PassId::BuiltIn(_)));
        self.update_summaries(program);
    }

    /// Forgets which passes have nothing to do.
    pub(super) fn forget_runs(&mut self) {
        self.last_runs.clear();
    }

    /// Runs `pass`, which has this `index` in its stage.
    pub(super) fn run(
        &mut self,
        pass: &'p dyn Pass,
        index: usize,
        program: &mut Program,
        remarks: &mut Remarks,
    ) {
        self.now.0 += 1;
        let id =
            if pass.is_built_in() { PassId::BuiltIn(pass.name()) } else { PassId::InStage(index) };
        let last_run = self.last_runs.insert(id, self.now).unwrap_or_default();
        if last_run > self.last_change {
            return;
        }
        if pass.is_interprocedural() {
            return self.run_on_program(pass, program, remarks);
        }
        let (summaries, _) = self.summaries.as_ref().expect("a stage has started");
        let is_due = |name| self.changed_at[name] >= last_run;
        let mut changed = Vec::new();
        if is_due(Body::Main) && run_on_body(pass, program, summaries, remarks) {
            changed.push(Body::Main);
        }
        let procedures = program.procedures_mut().map(|(it, body)| (Body::Procedure(it), body));
        let due = procedures.filter(|it| is_due(it.0)).collect();
        changed.extend(run_on_procedures(pass, due, summaries, remarks));
        changed.into_iter().for_each(|name| self.note_change(name));
    }

    fn note_change(&mut self, name: Body) {
        (self.changed_at[name], self.last_change) = (self.now, self.now);
    }

    fn run_on_program(&mut self, pass: &dyn Pass, program: &mut Program, remarks: &mut Remarks) {
        if !program.bodies().all(|(_, body)| can_handle(pass, body, remarks)) {
            return;
        }
        let mut before = SecondaryMap::<Body, Option<Revision>>::new();
        program.bodies().for_each(|(name, body)| before[name] = Some(body.revision().clone()));
        pass.run(program, remarks);
        if remarks.any_change() {
            self.last_change = self.now;
            let changed =
                program.bodies().filter(|it| before[it.0].as_ref() != Some(it.1.revision()));
            changed.for_each(|(name, _)| self.note_change(name));
            self.update_summaries(program);
        }
    }

    /// A body counts as changed if it sees a summary that has.
    fn update_summaries(&mut self, program: &Program) {
        if self.summaries.as_ref().is_some_and(|it| it.1 > self.last_change) {
            return;
        }
        let (new, old) = (Summaries::of(program), self.summaries.take());
        let differs =
            |name: &Body| old.as_ref().is_some_and(|old| old.0.body(*name) != new.body(*name));
        let differing: FxHashSet<Body> = program.bodies().map(|it| it.0).filter(differs).collect();
        for (name, body) in program.bodies().filter(|_| !differing.is_empty()) {
            if Summaries::seen_from(body).any(|it| differing.contains(&it)) {
                self.note_change(name);
            }
        }
        self.now.0 += 1;
        self.summaries = Some((new, self.now));
    }
}

/// Gives those of the `procedures` that have changed. The remarks come in their order, on any
/// number of threads.
fn run_on_procedures(
    pass: &dyn Pass,
    mut procedures: Vec<(Body, &mut Program)>,
    summaries: &Summaries,
    remarks: &mut Remarks,
) -> Vec<Body> {
    let run = |batch: &mut [(Body, &mut Program)], summaries: &Summaries, remarks: &mut Remarks| {
        let changed = batch.iter_mut().filter_map(|(name, body)| {
            run_on_body(pass, body, summaries, remarks).then_some(*name)
        });
        changed.collect::<Vec<Body>>()
    };
    // A pass from outside may count on the order of its runs.
    let suits_threads = pass.is_built_in()
        && procedures.len() > 1
        && procedures.iter().map(|it| it.1.size()).sum::<usize>() >= MIN_SIZE_FOR_THREADS
        && summaries.are_cheap_to_send()
        && rayon::current_num_threads() > 1;
    if !suits_threads {
        return run(&mut procedures, summaries, remarks);
    }
    let length = procedures.len().div_ceil(BATCHES_PER_THREAD * rayon::current_num_threads());
    let batches = procedures.chunks_mut(length).map(|batch| {
        let seen = batch.iter().flat_map(|it| Summaries::seen_from(it.1)).collect();
        (summaries.to_send(seen), batch, remarks.fork())
    });
    let results: Vec<_> = Vec::from_iter(batches)
        .into_par_iter()
        .map(|(sent, batch, mut remarks)| {
            let mut changed = Vec::new();
            let steps = steps::count(|| changed = run(batch, &sent.receive(), &mut remarks));
            (changed, remarks, steps)
        })
        .collect();
    let join = |(changed, more, steps): (Vec<Body>, Remarks, u64)| {
        remarks.append(more);
        steps::add(steps as usize);
        changed
    };
    results.into_iter().flat_map(join).collect()
}

/// Tells whether `body` has changed.
fn run_on_body(
    pass: &dyn Pass,
    body: &mut Program,
    summaries: &Summaries,
    remarks: &mut Remarks,
) -> bool {
    let changes = remarks.change_count();
    if can_handle(pass, body, remarks) {
        pass.run_with(body, summaries, remarks);
    }
    remarks.change_count() > changes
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
