//! A program that a proof is about, and what each of its bodies may touch.

use std::collections::BTreeSet;
use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use whilec_ir::{Array, Body, CallGraph, Location, Op, Place, Program, verify};

use super::state::{Frame, Machine, Slot};
use super::terms::{Function, Term, Terms};
use super::trie::Trie;

/// What a body and all that it calls may do outside their own frames.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footprint {
    /// The slots of the globals that they mention.
    pub(crate) uses: BTreeSet<Slot>,
    /// Those of them that they may change.
    pub(crate) changes: BTreeSet<Slot>,
    pub(crate) uses_console: bool,
}

impl Footprint {
    /// Whether all that a call does follows from its arguments and `uses`, and leaves no trace.
    pub(crate) fn is_pure(&self) -> bool {
        !self.uses_console && self.changes.is_empty()
    }

    fn add(&mut self, op: Op) {
        let (global, is_array) = match (op, op.array()) {
            (Op::Read(_) | Op::Write(_), _) => return self.uses_console = true,
            (Op::Load(_, Place::Global(global)) | Op::Store(Place::Global(global), _), _) => {
                (Array::Global(global), false)
            }
            (_, Some(array @ Array::Global(_))) => (array, true),
            _ => return,
        };
        let (value, cells) = (Slot::value(global), Slot::cells(global));
        self.uses.extend([value].into_iter().chain(is_array.then_some(cells)));
        match op {
            Op::Store(..) => self.changes.extend([if is_array { cells } else { value }]),
            Op::NewArray(..) => self.changes.extend([value, cells]),
            _ => {}
        }
    }
}

/// A program that keeps the invariants of the IR.
pub(crate) struct Subject<'p> {
    program: &'p Program,
    footprints: SecondaryMap<Body, Rc<Footprint>>,
    /// The locals that each body starts with at zero: its arrays, and in a procedure its variables.
    zeroed: SecondaryMap<Body, Trie<Term>>,
}

impl<'p> Subject<'p> {
    pub(crate) fn new(program: &'p Program) -> Option<Subject<'p>> {
        verify(program).ok().filter(|()| !program.symbols().is_procedure())?;
        let mut subject = Subject { program, footprints: <_>::default(), zeroed: <_>::default() };
        for component in CallGraph::of(program).bottom_up() {
            let mut footprint = Footprint::default();
            for &body in component {
                subject.scan(body, &mut footprint);
            }
            let footprint = Rc::new(footprint);
            component.iter().for_each(|&body| subject.footprints[body] = Rc::clone(&footprint));
        }
        Some(subject)
    }

    /// Adds `body` to the `footprint` of its component. Its other callees have theirs already.
    fn scan(&mut self, body: Body, footprint: &mut Footprint) {
        let code = self.program.body(body);
        let mut zero = |slot| {
            if let Slot::Local(key) = slot {
                self.zeroed[body].set(key, Some(Term::ZERO));
            }
        };
        code.symbols().zeroed().for_each(|var| zero(Slot::value(Array::Local(var))));
        let mentioned = code.all_insts().filter_map(|inst| inst.op().array());
        for array in mentioned.chain(code.observed_arrays().iter().copied()) {
            [Slot::value(array), Slot::cells(array)].into_iter().for_each(&mut zero);
        }
        for op in code.all_insts().map(|inst| inst.op()) {
            footprint.add(op);
            if let Some(callee) = op.callee() {
                let callee = &self.footprints[Body::Procedure(callee)];
                footprint.uses.extend(&callee.uses);
                footprint.changes.extend(&callee.changes);
                footprint.uses_console |= callee.uses_console;
            }
        }
    }

    pub(crate) fn program(&self) -> &'p Program {
        self.program
    }

    pub(crate) fn footprint(&self, body: Body) -> &Footprint {
        &self.footprints[body]
    }

    /// A frame at the start of `body`, which says nothing of parameters and start values.
    pub(crate) fn enter(&self, body: Body) -> Frame {
        let at = Some(Location::new(self.program.body(body).entry(), 0));
        Frame { body, at, locals: self.zeroed[body].clone() }
    }

    /// The state in which a run starts.
    pub(crate) fn start(&self, terms: &mut Terms) -> Machine {
        let frame = self.enter(Body::Main);
        let mut machine = Machine { callers: vec![], frame, globals: Trie::Empty, failure: None };
        let symbols = self.program.symbols();
        for (var, name) in symbols.named_vars() {
            let slot = Slot::value(Array::Local(var));
            if machine.get(slot).is_none() {
                machine.set(slot, Some(terms.apply(Function::Start(name.into()), &[])));
            }
        }
        for global in symbols.declarations().globals().map(Array::Global) {
            machine.set(Slot::value(global), Some(Term::ZERO));
            machine.set(Slot::cells(global), Some(Term::ZERO));
        }
        machine
    }
}
