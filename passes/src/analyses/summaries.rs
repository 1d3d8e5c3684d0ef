//! What a call may do. Every pass that moves, shares or drops one, or looks past one, asks here.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use whilec_ir::{Array, Body, CallGraph, Global, Inst, Op, Place, Proc, Program, Symbols};

use crate::dataflow::BitSet;

/// With more globals, copying the summaries for each thread could take longer than a pass.
const MAX_GLOBALS_SENT: usize = 256;

/// All that a body may do, its callees included, apart from giving its result.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Summary<Globals = BitSet<Global>> {
    /// The global integers and arrays that it may load from. A store to a cell needs the size.
    pub(crate) reads: Globals,
    /// Those that it may store to or make anew.
    pub(crate) writes: Globals,
    pub(crate) uses_console: bool,
    pub(crate) may_fail: bool,
    /// Whether it has a loop or a recursion.
    pub(crate) may_diverge: bool,
}

impl<Globals> Summary<Globals> {
    fn map<T>(&self, convert: impl Fn(&Globals) -> T) -> Summary<T> {
        let Summary { ref reads, ref writes, uses_console, may_fail, may_diverge } = *self;
        Summary {
            reads: convert(reads),
            writes: convert(writes),
            uses_console,
            may_fail,
            may_diverge,
        }
    }
}

impl Summary {
    fn new(global_count: usize, may_do_anything: bool) -> Summary {
        let set = if may_do_anything { BitSet::full } else { BitSet::empty };
        Summary {
            reads: set(global_count),
            writes: set(global_count),
            uses_console: may_do_anything,
            may_fail: may_do_anything,
            may_diverge: may_do_anything,
        }
    }

    /// Whether a call that has returned would give the same again, and change nothing.
    pub(crate) fn is_pure(&self) -> bool {
        !self.uses_console && self.writes.is_empty()
    }

    /// Why a call must be made even if its result is not needed, if it must.
    pub(crate) fn effect(&self) -> Option<&'static str> {
        let effects = [
            (self.uses_console, "may read or write"),
            (!self.writes.is_empty(), "may change a global"),
            (self.may_fail, "may fail"),
            (self.may_diverge, "may not end"),
        ];
        effects.into_iter().find_map(|(applies, effect)| applies.then_some(effect))
    }

    fn add(&mut self, other: &Summary) {
        self.reads.union(&other.reads);
        self.writes.union(&other.writes);
        self.uses_console |= other.uses_console;
        self.may_fail |= other.may_fail;
        self.may_diverge |= other.may_diverge;
    }

    /// Adds what `inst` does, unless it is a call.
    fn add_inst(&mut self, inst: &Inst) {
        match inst.op() {
            Op::Call(..) => {}
            Op::Read(_) | Op::Write(_) => self.uses_console = true,
            Op::Load(_, Place::Global(global)) => self.reads.insert(global),
            Op::Store(Place::Global(global), _) => self.writes.insert(global),
            op => {
                self.may_fail |= inst.has_effect();
                if let Some(Array::Global(global)) = op.array() {
                    if !matches!(op, Op::NewArray(..)) {
                        self.reads.insert(global);
                    }
                    if !matches!(op, Op::Load(..)) {
                        self.writes.insert(global);
                    }
                }
            }
        }
    }
}

/// The summary of each body. One stays true as long as passes keep what each body does.
#[doc(hidden)]
pub struct Summaries {
    by_body: SecondaryMap<Body, Summary>,
    global_count: usize,
}

/// Some summaries on their way to another thread. A [`BitSet`] shares its nodes within one.
pub(crate) struct SentSummaries {
    by_body: Vec<(Body, Summary<Vec<Global>>)>,
    global_count: usize,
}

impl SentSummaries {
    pub(crate) fn receive(self) -> Summaries {
        let mut summaries = Summaries::allowing_all(self.global_count);
        for (name, summary) in self.by_body {
            summaries.by_body[name] =
                summary.map(|globals| BitSet::of(self.global_count, globals.iter().copied()));
        }
        summaries
    }
}

impl Summaries {
    /// The summaries by which any call from the body with these `symbols` may do anything.
    pub(crate) fn unknown(symbols: &Symbols) -> Summaries {
        Summaries::allowing_all(symbols.declarations().globals().len())
    }

    fn allowing_all(global_count: usize) -> Summaries {
        let by_body = SecondaryMap::with_default(Summary::new(global_count, true));
        Summaries { by_body, global_count }
    }

    pub(crate) fn of(program: &Program) -> Summaries {
        let mut summaries = Summaries::unknown(program.symbols());
        let global_count = summaries.global_count;
        if program.symbols().is_procedure() || program.procedures().len() + global_count == 0 {
            return summaries;
        }
        let graph = CallGraph::of(program);
        for component in graph.bottom_up() {
            let mut summary = Summary::new(global_count, false);
            for &name in component {
                let body = program.body(name);
                summary.may_diverge |= graph.is_recursive(name) || !body.cfg().loops().is_empty();
                body.all_insts().for_each(|inst| summary.add_inst(inst));
                let callees = graph.callees(name).iter();
                for &callee in callees.filter(|&&it| !graph.share_component(it, name)) {
                    summary.add(&summaries.by_body[callee]);
                }
            }
            component.iter().for_each(|&name| summaries.by_body[name] = summary.clone());
        }
        summaries
    }

    /// The bodies whose summaries a pass on `body` may ask for.
    pub(crate) fn seen_from(body: &Program) -> impl Iterator<Item = Body> {
        let callees = body.all_insts().filter_map(|inst| inst.op().callee());
        callees.map(Body::Procedure).chain([Body::Main])
    }

    pub(crate) fn are_cheap_to_send(&self) -> bool {
        self.global_count <= MAX_GLOBALS_SENT
    }

    pub(crate) fn to_send(&self, bodies: FxHashSet<Body>) -> SentSummaries {
        let listed = |name| (name, self.by_body[name].map(|globals| globals.iter().collect()));
        let by_body = bodies.into_iter().map(listed).collect();
        SentSummaries { by_body, global_count: self.global_count }
    }

    pub(crate) fn body(&self, name: Body) -> &Summary {
        &self.by_body[name]
    }

    #[inline]
    pub(crate) fn call(&self, callee: Proc) -> &Summary {
        &self.by_body[Body::Procedure(callee)]
    }

    /// The globals that a call of any of `callees` may load or store.
    pub(crate) fn mentioned_by(
        &self,
        callees: impl IntoIterator<Item = Proc>,
        symbols: &Symbols,
    ) -> BitSet<Global> {
        let mut globals = BitSet::empty(symbols.declarations().globals().len());
        for summary in callees.into_iter().map(|callee| self.call(callee)) {
            globals.union(&summary.reads);
            globals.union(&summary.writes);
        }
        globals
    }

    /// Whether `inst` must run even if nothing needs the variable that it assigns.
    #[inline]
    pub(crate) fn must_run(&self, inst: &Inst) -> bool {
        inst.has_effect()
            && match inst.op() {
                Op::Load(_, Place::Global(_)) => false,
                Op::Call(_, callee, _) => self.call(callee).effect().is_some(),
                _ => true,
            }
    }
}
