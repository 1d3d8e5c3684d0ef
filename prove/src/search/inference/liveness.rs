//! The variables that a state must have terms for.

use std::collections::hash_map::Entry;

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use whilec_ir::{Array, Block, Body, Location, Program, Terminator};

use crate::checker::Side;
use crate::checker::state::{Slot, State, Variable};
use crate::search::context::Context;

type Slots = BTreeSet<Slot>;

/// For each body that was asked about, the slots that are live at the start of each block.
#[derive(Default)]
pub(super) struct Liveness(FxHashMap<(Side, Body), SecondaryMap<Block, Slots>>);

impl Liveness {
    /// The variables of `state` that may yet be read, unless the budget is spent on finding them.
    pub(super) fn variables(&mut self, state: &State, cx: &mut Context) -> Option<Vec<Variable>> {
        let mut variables = Vec::new();
        for side in Side::BOTH.into_iter().filter(|&it| state.machines[it].failure.is_none()) {
            let (machine, subject) = (&state.machines[side], &cx.subjects[side]);
            let outermost = machine.frames().next().expect("there is a frame");
            let mut globals = subject.footprint(outermost.body).uses.clone();
            for (index, frame) in machine.frames().enumerate() {
                let code = subject.program().body(frame.body);
                let caller = (index < machine.callers.len()).then_some(index as u32);
                if let Entry::Vacant(entry) = self.0.entry((side, frame.body)) {
                    entry.insert(solve(code, cx)?);
                }
                // A caller has already read its arguments.
                let at = frame.at.map(|it| {
                    Location::new(it.block(), it.index() + usize::from(caller.is_some()))
                });
                let live = at.map_or_else(
                    || results(code),
                    |it| live_at(it, code, &self.0[&(side, frame.body)]),
                );
                let (locals, others): (Slots, Slots) =
                    live.into_iter().partition(|it| matches!(it, Slot::Local(_)));
                variables.extend(locals.into_iter().map(|slot| Variable { side, caller, slot }));
                globals.extend(others);
            }
            variables.extend(globals.into_iter().map(|slot| Variable::new(side, slot)));
        }
        cx.charge(variables.len());
        variables.retain(|&it| state.get(it).is_some());
        Some(variables)
    }
}

fn solve(code: &Program, cx: &mut Context) -> Option<SecondaryMap<Block, Slots>> {
    let (cfg, mut live) = (code.cfg(), SecondaryMap::<Block, Slots>::new());
    let mut pending: BTreeSet<usize> = (0..cfg.order().len()).collect();
    while let Some(position) = pending.pop_last() {
        let block = cfg.order()[position];
        let slots = live_at(Location::new(block, 0), code, &live);
        cx.charge(1 + (slots.len() + code.insts(block).len()) / 4);
        if cx.is_exhausted() {
            return None;
        }
        if slots != live[block] {
            live[block] = slots;
            pending.extend(cfg.predecessors(block).iter().map(|&it| cfg.position(it)));
        }
    }
    Some(live)
}

fn live_at(at: Location, code: &Program, live: &SecondaryMap<Block, Slots>) -> Slots {
    let (block, terminator) = (at.block(), code.terminator(at.block()));
    let mut slots = if *terminator == Terminator::Return { results(code) } else { Slots::new() };
    slots.extend(code.successors(block).iter().flat_map(|&it| &live[it]));
    slots.extend(terminator.test().into_iter().flat_map(|it| it.vars()).map(Slot::of));
    for inst in code.insts(block)[at.index()..].iter().rev() {
        inst.def().into_iter().for_each(|var| _ = slots.remove(&Slot::of(var)));
        inst.for_each_use(|var| _ = slots.insert(Slot::of(var)));
        slots.extend(inst.op().array().into_iter().flat_map(parts));
    }
    slots
}

fn results(code: &Program) -> Slots {
    let arrays = code.observed_arrays().iter().copied().flat_map(parts);
    code.observed().iter().copied().map(Slot::of).chain(arrays).collect()
}

fn parts(array: Array) -> [Slot; 2] {
    [Slot::value(array), Slot::cells(array)]
}
