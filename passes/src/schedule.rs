//! Which passes there are, and the order in which each level runs them.

use std::sync::Arc;

use whilec_ir::{Hints, Program};

use crate::analyses::Summaries;
use crate::pipeline::When::{CallsOrMemory, FirstPassActs};
use crate::transforms::{
    CloseLoops, CloseNests, Coalesce, CopyProp, Cse, Dce, DeadAccesses, DeadProcs, Dse, EvalCalls,
    Factor, Fold, ForwardLoads, Gvn, Hoist, Inline, Ipcp, Licm, MergeBounds, MergeCounters, Peel,
    Pre, Promote, Range, ReduceStrength, Regroup, RotateLoops, SimplifyCfg, Sink, TailRecursion,
    Thread, Unswitch, UpdateInPlace,
};
use crate::{Level, Pass, Pipeline, Remarks};

/// One of our own passes, all of which handle every operation.
struct BuiltIn<P>(P);

impl<P: Pass> Pass for BuiltIn<P> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn description(&self) -> &str {
        self.0.description()
    }

    fn handles_every_op(&self) -> bool {
        true
    }

    fn is_built_in(&self) -> bool {
        true
    }

    fn is_interprocedural(&self) -> bool {
        self.0.is_interprocedural()
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.0.run(program, remarks);
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        self.0.hints(program)
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        self.0.run_with(body, summaries, remarks);
    }
}

macro_rules! passes {
    ($($pass:expr),* $(,)?) => { vec![$(Arc::new(BuiltIn($pass)) as Arc<dyn Pass>),*] };
}

/// Every built-in pass.
pub fn all_passes() -> Vec<Arc<dyn Pass>> {
    passes![
        Fold,
        CopyProp,
        Cse,
        Dce,
        SimplifyCfg,
        Gvn,
        Range,
        Thread,
        RotateLoops,
        Licm,
        CloseLoops,
        UpdateInPlace,
        MergeCounters,
        Regroup,
        Pre,
        Hoist,
        Sink,
        Coalesce,
        TailRecursion,
        Ipcp,
        Inline,
        DeadProcs,
        Promote,
        Dse,
        Peel,
        DeadAccesses,
        MergeBounds,
        CloseNests,
        Unswitch,
        Factor,
        ForwardLoads,
        ReduceStrength,
        EvalCalls,
    ]
}

/// The built-in pass called `name`.
pub fn find_pass(name: &str) -> Option<Arc<dyn Pass>> {
    all_passes().into_iter().find(|pass| pass.name() == name)
}

pub(crate) fn standard(level: Level) -> Pipeline {
    match level {
        Level::O0 => Pipeline::new(),
        Level::O1 => classical(),
        Level::O2 => full(),
    }
}

#[rustfmt::skip]
fn classical() -> Pipeline {
    Pipeline::new().then_repeat(usize::MAX, passes![
        Fold,           // first, so that equal expressions are spelt alike
        Cse,            // turns repeats into copies,
        CopyProp,       // which this makes dead,
        Dce,            // and this removes
        SimplifyCfg,    // clears away the arms that fold and dce gave up
    ])
}

/// Simplifies a body, until its loops show what they really do.
#[rustfmt::skip]
fn simplify() -> Vec<Arc<dyn Pass>> {
    passes![
        Fold,
        Gvn,            // in place of cse: it knows algebra too
        UpdateInPlace,  // before copy-prop, which would spread the temporary
        CopyProp,
        Dce,            // before the ranges, which cost most, so that they have less to read
        Range,
        Thread,         // after range, so that no code is copied for a test that is always decided
        SimplifyCfg,
    ]
}

/// Clears up after the passes that copy or replace loops.
fn tidy_loops() -> Vec<Arc<dyn Pass>> {
    passes![Fold, Gvn, CopyProp, Dce, Range, Thread, SimplifyCfg]
}

/// Every stage has a bound on its rounds, since `thread` adds code and need not come to rest.
#[rustfmt::skip]
fn full() -> Pipeline {
    Pipeline::new()
        .then_repeat(4, simplify())
        // Calls. Once only, so that the bound on the growth by inlining holds for the whole.
        .then_when(CallsOrMemory, 1, passes![
            EvalCalls,
            Dse,            // of the start values, which would hide that a global is a constant
            TailRecursion,  // before inline, which leaves recursive procedures where they are
            Ipcp,
            DeadProcs,
            Inline,
            Promote,        // after inline, which leaves many globals to the main body alone
            SimplifyCfg,
        ])
        .then_when(CallsOrMemory, 4, simplify())
        // What the callers that are left have in common.
        .then_when(CallsOrMemory, 1, passes![EvalCalls, Dse, Ipcp, DeadProcs, Fold, Dce, DeadAccesses, SimplifyCfg])
        // Loops, while they are still tested at the top.
        .then_when(FirstPassActs, 1, passes![MergeBounds, SimplifyCfg])
        .then_when(FirstPassActs, 3, passes![CloseNests, Fold, Gvn, CopyProp, Range, Dce, SimplifyCfg])
        // Loops. Once only: a second rotation would copy another header.
        .then_repeat(1, passes![
            RotateLoops,    // makes the body sure to run, so that licm may move its divisions
        ])
        .then_when(CallsOrMemory, 1, passes![Promote, CopyProp, Dce])
        .then_repeat(1, passes![
            Licm,           // makes bounds and steps plain variables, which close-loops needs
            Unswitch,       // after licm, which leaves only the invariant test itself
            CloseLoops,
            CopyProp,       // a copy of a counter would count as another reader
            MergeCounters,  // for the loops that did not close
            Regroup,        // last, since it rewrites the tests that merge-counters looks for
        ])
        // Decide the tests that rotation copied, and simplify the formulas.
        .then_repeat(1, tidy_loops())
        // The loops that only served those that have gone.
        .then_when(FirstPassActs, 8, passes![CloseLoops, Dce])
        .then_repeat(1, tidy_loops())
        // Memory in loops, now that the shortest are gone.
        .then_when(CallsOrMemory, 1, passes![
            Peel,
            ForwardLoads,
            Gvn,
            CopyProp,
            Dse,
            Dce,
            Licm,           // of what needed only loads that have now left the loop
            Unswitch,
        ])
        .then_when(CallsOrMemory, 1, tidy_loops())
        // An index such as `base + (row + i)`, once unswitch has let `row` leave the loop.
        .then_when(CallsOrMemory, 1, passes![Licm, Regroup, CopyProp])
        .then_when(CallsOrMemory, 1, passes![ReduceStrength, Fold, Gvn, CopyProp, Dce, Licm])
        // Place the operations that remain.
        .then_repeat(1, passes![
            Cse,            // reuses values across joins, where gvn cannot
            Pre,
            Hoist,
            CopyProp,
            Dce,
            Factor,         // after cse and dce, which show what else reads a product
            Sink,           // after pre and hoist, which move operations the other way
            Coalesce,       // late, since reusing a name hides values from the passes above
            SimplifyCfg,
        ])
}
