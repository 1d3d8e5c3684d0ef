//! What a call may do to the globals, and which of them are live.

use std::collections::VecDeque;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;
use whilec_ir::{Array, Body, CallGraph, Global, Location, Op, Place, Proc, Program};
use whilec_passes::dataflow::{Analysis, BitSet, Direction, May, sweep};

/// Each call costs work for each global that is followed. So these are only as many as keep the
/// product below the first figure, but no fewer than the second.
const MAX_CALLS_TIMES_GLOBALS: usize = 1_000_000;
const MIN_FOLLOWED: usize = 32;

/// A summary of each procedure, with all that it calls.
pub(super) struct GlobalEffects {
    /// How many of the globals are followed. Nothing is known of the later ones.
    followed: usize,
    summaries: SecondaryMap<Proc, Summary>,
    /// The globals that any body loads.
    loaded: BitSet<Global>,
    /// Those that any procedure changes.
    pub(super) changed: BitSet<Global>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Summary {
    /// The integers that a call may store, and the arrays that it may make.
    pub(super) changed: BitSet<Global>,
    /// The integers that it may load before it stores them.
    pub(super) exposed: BitSet<Global>,
    /// The exposed integers, and those that it may return without storing.
    exposed_or_kept: BitSet<Global>,
}

/// The global that `op` gives a new integer or a new size.
pub(super) fn changed_by(op: Op) -> Option<Global> {
    match op {
        Op::Store(Place::Global(global), _) | Op::NewArray(Array::Global(global), _) => {
            Some(global)
        }
        _ => None,
    }
}

impl GlobalEffects {
    pub(super) fn find(program: &Program, calls: &CallGraph) -> GlobalEffects {
        let call_count: usize = program.bodies().map(|(it, _)| calls.callees(it).len() + 1).sum();
        let most = (MAX_CALLS_TIMES_GLOBALS / call_count).max(MIN_FOLLOWED);
        let followed = program.symbols().declarations().globals().len().min(most);
        let none = BitSet::empty(followed);
        let least =
            Summary { changed: none.clone(), exposed: none.clone(), exposed_or_kept: none.clone() };
        let summaries = SecondaryMap::with_default(least);
        let mut effects =
            GlobalEffects { followed, summaries, loaded: none.clone(), changed: none };
        if followed > 0 {
            program.bodies().for_each(|(name, body)| effects.note_accesses(name, body));
            calls.bottom_up().for_each(|component| effects.settle(program, calls, component));
        }
        effects
    }

    fn note_accesses(&mut self, name: Body, body: &Program) {
        for inst in body.all_insts() {
            if let Op::Load(_, Place::Global(global)) = inst.op()
                && self.follows(global)
            {
                self.loaded.insert(global);
            } else if let Some(global) = changed_by(inst.op())
                && self.follows(global)
                && name != Body::Main
            {
                self.changed.insert(global);
            }
        }
    }

    /// Raises the summaries of procedures that call each other, until they stop growing.
    fn settle(&mut self, program: &Program, calls: &CallGraph, component: &[Body]) {
        let mut worklist: VecDeque<Body> = component.iter().rev().copied().collect();
        let mut is_listed: FxHashSet<Body> = component.iter().copied().collect();
        while let Some(body @ Body::Procedure(procedure)) = worklist.pop_front() {
            is_listed.remove(&body);
            let summary = self.summarise(program.body(body));
            if summary != self.summaries[procedure] {
                self.summaries[procedure] = summary;
                let callers = calls.callers(body).iter().copied();
                let inside = callers.filter(|&caller| calls.share_component(caller, body));
                worklist.extend(inside.filter(|&caller| is_listed.insert(caller)));
            }
        }
    }

    fn summarise(&self, body: &Program) -> Summary {
        let mut changed = BitSet::empty(self.followed);
        for inst in body.all_insts() {
            if let Some(callee) = inst.op().callee() {
                changed.union(&self.of(callee).changed);
            } else if let Some(global) = changed_by(inst.op()).filter(|&it| self.follows(it)) {
                changed.insert(global);
            }
        }
        let live_at_entry = |at_exit| {
            let liveness = LiveGlobals { body, effects: self, at_exit };
            BitSet::clone(&live_before(body, &liveness, Location::new(body.entry(), 0)))
        };
        Summary {
            changed,
            exposed: live_at_entry(BitSet::empty(self.followed)),
            exposed_or_kept: live_at_entry(BitSet::full(self.followed)),
        }
    }

    /// The globals that the summaries tell of.
    pub(super) fn followed(&self) -> impl ExactSizeIterator<Item = Global> + use<> {
        (0..self.followed).map(Global::new)
    }

    pub(super) fn follows(&self, global: Global) -> bool {
        global.index() < self.followed
    }

    pub(super) fn of(&self, procedure: Proc) -> &Summary {
        &self.summaries[procedure]
    }

    /// Liveness in `body`. After a procedure, any load of the program may come.
    pub(super) fn liveness<'a>(&'a self, body: &'a Program) -> LiveGlobals<'a> {
        let is_procedure = body.symbols().is_procedure();
        let at_exit = if is_procedure { self.loaded.clone() } else { BitSet::empty(self.followed) };
        LiveGlobals { body, effects: self, at_exit }
    }
}

/// The fact that a backward analysis of `body` has before the statement at `start`.
pub(super) fn live_before<A: Analysis>(body: &Program, analysis: &A, start: Location) -> A::Fact {
    let mut live = None;
    sweep(body, analysis, |at, after| {
        if at == start {
            live = Some(after.clone());
        }
    });
    let mut live = live.unwrap_or_else(|| analysis.bottom());
    analysis.transfer(start, &mut live);
    live
}

/// Finds the globals whose present values may still be loaded.
pub(super) struct LiveGlobals<'a> {
    body: &'a Program,
    effects: &'a GlobalEffects,
    at_exit: BitSet<Global>,
}

impl Analysis for LiveGlobals<'_> {
    type Fact = May<Global>;

    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self) -> May<Global> {
        BitSet::empty(self.effects.followed).into()
    }

    fn boundary(&self) -> May<Global> {
        self.at_exit.clone().into()
    }

    fn transfer(&self, at: Location, live: &mut May<Global>) {
        let follows = |global| self.effects.follows(global);
        match self.body.get(at).map(|inst| inst.op()) {
            Some(Op::Load(_, Place::Global(global))) if follows(global) => live.insert(global),
            Some(Op::Store(Place::Global(global), _)) if follows(global) => live.remove(global),
            Some(Op::Call(_, callee, _)) => {
                let summary = self.effects.of(callee);
                live.intersect(&summary.exposed_or_kept);
                live.union(&summary.exposed);
            }
            _ => {}
        }
    }
}
