//! Runs the code after a place on placeholders, to see what it computes and tests.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use whilec_ir::{Array, BinOp, Block, Inst, Location, Op, Place};

use super::alignment::{BOTH, Cursor};
use super::context::Context;
use super::formulas::{Placeholder, Placeholders};
use super::variables::{changed_by, changed_in, destination, differences};
use crate::checker::Side;
use crate::checker::facts::Fact;
use crate::checker::state::{Slot, State, Variable};
use crate::checker::terms::Term;
use crate::checker::trie::Trie;

/// How many instructions are looked at after a join,
const REACH: usize = 40;
/// and in a loop, after its header.
const LOOP_REACH: usize = 400;

/// What some code does, over the current values of variables. A term that has any other symbol
/// depends on the way taken.
#[derive(Default)]
pub(super) struct Preview {
    /// Its products, quotients, remainders and loads.
    pub(super) values: Vec<Term>,
    /// Its tests and guards.
    pub(super) tests: Vec<Fact>,
    /// If it is a whole loop, what a trip leaves in each variable that it mentions.
    pub(super) trip: BTreeMap<Variable, Term>,
}

pub(super) struct Previewer<'c, 'a, 'p> {
    pub(super) side: Side,
    pub(super) cx: &'c mut Context<'a, 'p>,
    pub(super) placeholders: &'c mut Placeholders,
    pub(super) preview: Preview,
}

impl Previewer<'_, '_, '_> {
    /// A state like `at` that has no terms. A variable without one has its current value.
    fn blank(&self, at: &State) -> State {
        let mut state = at.innermost(BOTH);
        let machine = &mut state.machines[self.side];
        (machine.frame.locals, machine.globals) = (Trie::Empty, Trie::Empty);
        state
    }

    /// Looks at one instruction alone.
    pub(super) fn of_inst(mut self, inst: &Inst, at: &State) -> Preview {
        let mut state = self.blank(at);
        self.run(inst, &mut state);
        self.preview
    }

    /// Looks at the code from `start` on, joining paths as they meet.
    pub(super) fn of_code(mut self, start: Cursor, at: &State) -> Preview {
        let (code, cfg) = (start.code, start.code.cfg());
        let end = start.loop_headed().map(|it| cfg.loops().positions(it).end);
        let first = cfg.position(start.at.block());
        let mut pending = BTreeMap::from([(first, self.blank(at))]);
        let (mut size, mut back) = (0, BTreeMap::new());
        while let Some((position, mut state)) = pending.pop_first() {
            let (block, is_in_loop) =
                (cfg.order()[position], end.is_some_and(|end| position < end));
            let from = if position == first { start.at.index() } else { 0 };
            size += code.insts(block).len() + 1 - from;
            if position != first {
                self.forget_loop(block, &mut state);
            }
            code.insts(block)[from..]
                .iter()
                .take(LOOP_REACH)
                .for_each(|it| self.run(it, &mut state));
            if let Some(test) = code.terminator(block).test() {
                test.vars().for_each(|var| self.bind(Slot::of(var), &mut state));
                self.preview.tests.extend(self.cx.executor(self.side, &mut state).condition(test));
            }
            if size > if is_in_loop { LOOP_REACH } else { REACH } {
                back.retain(|_, _| !is_in_loop);
                break;
            }
            for target in code.successors(block).iter().map(|&it| cfg.position(it)) {
                match target {
                    _ if target > position => self.join(pending.entry(target), &state),
                    _ if target == first => self.join(back.entry(target), &state),
                    _ => {}
                }
            }
        }
        self.cx.charge(size.min(LOOP_REACH));
        if let Some(state) = back.remove(&first) {
            let mentioned = differences(&state, &self.blank(at)).into_iter();
            self.preview.trip = mentioned.filter_map(|it| Some((it, state.get(it)?))).collect();
        }
        self.preview
    }

    /// Makes unknown what the loop at `header` changes, if there is one.
    fn forget_loop(&mut self, header: Block, state: &mut State) {
        let cursor = Cursor { code: self.cx.code(self.side, state), at: Location::new(header, 0) };
        let Some(inner) = cursor.loop_headed() else { return };
        let body = state.machines[self.side].frame.body;
        let (changed, size) = changed_in(inner, body, &self.cx.subjects[self.side]);
        self.cx.charge(size);
        changed
            .into_iter()
            .for_each(|it| state.machines[self.side].set(it, Some(self.cx.fresh_term())));
    }

    fn join(&mut self, entry: Entry<usize, State>, new: &State) {
        let known = entry.or_insert_with(|| new.clone());
        let mut new = new.clone();
        for variable in [differences(known, &new), differences(&new, known)].concat() {
            self.bind(variable.slot, known);
            self.bind(variable.slot, &mut new);
            if known.get(variable) != new.get(variable) {
                known.set(variable, Some(self.cx.fresh_term()));
            }
        }
    }

    /// Gives `slot` its placeholder, if it has no term.
    fn bind(&mut self, slot: Slot, state: &mut State) {
        let variable = Variable::new(self.side, slot);
        if state.get(variable).is_none() {
            state.set(
                variable,
                Some(self.placeholders.term(Placeholder::Current(variable), self.cx)),
            );
        }
    }

    fn run(&mut self, inst: &Inst, state: &mut State) {
        let op = inst.op();
        inst.for_each_use(|var| self.bind(Slot::of(var), state));
        for slot in op.array().into_iter().flat_map(|it| [Slot::value(it), Slot::cells(it)]) {
            self.bind(slot, state);
        }
        if let Op::Load(_, Place::Global(global)) = op {
            self.bind(Slot::value(Array::Global(global)), state);
        }
        let mut executor = self.cx.executor(self.side, state);
        self.preview.tests.extend(executor.guards(op).into_iter().flatten().map(|it| it.0));
        if executor.execute(op).is_err() {
            for slot in changed_by(op, &self.cx.subjects[self.side]) {
                state.machines[self.side].set(slot, Some(self.cx.fresh_term()));
            }
        } else if is_nonlinear(op) {
            self.preview
                .values
                .extend(destination(op).and_then(|it| state.machines[self.side].get(it)));
        }
    }
}

/// Whether `op` computes something that affine equalities cannot speak of.
pub(super) fn is_nonlinear(op: Op) -> bool {
    match op {
        Op::Binary(_, expr) => {
            expr.op.divides() || expr.op == BinOp::Mul && expr.vars().count() == 2
        }
        op => matches!(op, Op::Load(_, Place::Cell(..))),
    }
}
