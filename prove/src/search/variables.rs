//! The variables of a state, and those that code assigns.

use std::collections::BTreeSet;

use whilec_ir::cfg::Loop;
use whilec_ir::{Array, Body, EntityRef, Global, Op, Place, Var};

use crate::checker::Side;
use crate::checker::state::{Slot, State, Variable};
use crate::checker::subject::Subject;
use crate::checker::terms::{Symbol, Term};

impl Variable {
    /// A global, or a local of the innermost frame.
    pub(super) fn new(side: Side, slot: Slot) -> Variable {
        Variable { side, caller: None, slot }
    }
}

impl Slot {
    pub(super) fn of(var: Var) -> Slot {
        Slot::value(Array::Local(var))
    }

    /// The variable or global that this is a part of.
    pub(super) fn owner(self) -> Array {
        match self {
            Slot::Local(key) => Array::Local(Var::new(key as usize / 2)),
            Slot::Global(key) => Array::Global(Global::new(key as usize / 2)),
        }
    }

    pub(super) fn is_cells(self) -> bool {
        self == Slot::cells(self.owner())
    }

    /// The same part of another variable or global.
    pub(super) fn with_owner(self, owner: Array) -> Slot {
        if self.is_cells() { Slot::cells(owner) } else { Slot::value(owner) }
    }
}

/// The variables of `ours` that `theirs`, which has the same frames, has no or another term for.
pub(super) fn differences(ours: &State, theirs: &State) -> Vec<Variable> {
    beyond(ours, theirs, Symbol(u32::MAX)).into_iter().map(|(variable, _)| variable).collect()
}

/// Every variable of `state`, with its term.
pub(super) fn all_variables(state: &State) -> Vec<(Variable, Term)> {
    beyond(state, state, Symbol(0))
}

fn beyond(ours: &State, theirs: &State, oldest: Symbol) -> Vec<(Variable, Term)> {
    let mut entries = Vec::new();
    for side in Side::BOTH {
        let (ours, theirs) = (&ours.machines[side], &theirs.machines[side]);
        for (index, (frame, other)) in ours.frames().zip(theirs.frames()).enumerate() {
            let caller = (index < ours.callers.len()).then_some(index as u32);
            let local = |(key, term)| (Variable { side, caller, slot: Slot::Local(key) }, term);
            entries.extend(frame.locals.beyond(&other.locals, oldest).into_iter().map(local));
        }
        let global = |(key, term)| (Variable::new(side, Slot::Global(key)), term);
        entries.extend(ours.globals.beyond(&theirs.globals, oldest).into_iter().map(global));
    }
    entries
}

/// The slot that gets what `op` computes.
pub(super) fn destination(op: Op) -> Option<Slot> {
    match op {
        Op::Copy(dest, _) | Op::Binary(dest, _) | Op::Read(dest) | Op::Load(dest, _) => {
            Some(Slot::of(dest))
        }
        Op::Call(dest, ..) => dest.map(Slot::of),
        Op::Store(Place::Global(global), _) => Some(Slot::value(Array::Global(global))),
        Op::Store(Place::Cell(array, _), _) => Some(Slot::cells(array)),
        Op::NewArray(array, _) => Some(Slot::value(array)),
        _ => None,
    }
}

/// Every slot that `op` may change.
pub(super) fn changed_by<'s>(op: Op, subject: &'s Subject) -> impl Iterator<Item = Slot> + use<'s> {
    let cells = op.array().filter(|_| matches!(op, Op::NewArray(..))).map(Slot::cells);
    let footprint = op.callee().map(|callee| subject.footprint(Body::Procedure(callee)));
    destination(op)
        .into_iter()
        .chain(cells)
        .chain(footprint.into_iter().flat_map(|it| &it.changes).copied())
}

/// The slots that a loop of `body` may change, and the size of the loop.
pub(super) fn changed_in(of: Loop, body: Body, subject: &Subject) -> (BTreeSet<Slot>, usize) {
    let code = subject.program().body(body);
    let cfg = code.cfg();
    let insts = || cfg.blocks_of(of).iter().flat_map(|&block| code.insts(block));
    let changed = insts().flat_map(|inst| changed_by(inst.op(), subject)).collect();
    (changed, insts().count() + cfg.blocks_of(of).len())
}
