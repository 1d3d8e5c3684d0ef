//! Passes that deal with calls, memory and assertions, each with a flaw.

use whilec::ir::{Check, Inst, Op, Place, Program, Relation};

use super::motion::remove_dead;

/// Removes a store to a global that the same block overwrites, unless something may load it first.
pub(super) fn store_is_forgotten(program: &mut Program, is_flawed: bool) {
    for block in program.blocks() {
        let insts = program.insts_mut(block);
        let mut overwritten = Vec::new();
        for index in (0..insts.len()).rev() {
            match insts[index].op() {
                Op::Store(Place::Global(global), _) if overwritten.contains(&global) => {
                    insts.remove(index);
                }
                Op::Store(Place::Global(global), _) => overwritten.push(global),
                Op::Load(_, Place::Global(global)) => overwritten.retain(|&it| it != global),
                Op::Call(..) if !is_flawed => overwritten.clear(),
                _ => {}
            }
        }
    }
}

/// Swaps the neighbours that `may_swap`, if neither assigns a variable of the other.
fn swap_neighbours(program: &mut Program, may_swap: impl Fn(Op, Op) -> bool) {
    let assigns_for = |inst: &Inst, other: &Inst| {
        let mut is_mentioned = inst.def().is_some() && inst.def() == other.def();
        other.for_each_use(|var| is_mentioned |= inst.def() == Some(var));
        is_mentioned
    };
    for block in program.blocks() {
        let insts = program.insts_mut(block);
        for index in 1..insts.len() {
            let (first, second) = (&insts[index - 1], &insts[index]);
            let is_independent = !assigns_for(first, second) && !assigns_for(second, first);
            if is_independent && may_swap(first.op(), second.op()) {
                insts.swap(index - 1, index);
            }
        }
    }
}

/// Loads globals earlier.
pub(super) fn load_overtakes_call(program: &mut Program, is_flawed: bool) {
    swap_neighbours(program, |first, second| {
        matches!(second, Op::Load(_, Place::Global(_)))
            && match first {
                Op::Store(..) => false,
                Op::Call(..) => is_flawed,
                _ => true,
            }
    });
}

/// Two calls commute if they are the same.
pub(super) fn calls_are_swapped(program: &mut Program, is_flawed: bool) {
    swap_neighbours(program, |first, second| {
        first.callee().is_some() && second.callee().is_some() && (is_flawed || first == second)
    });
}

pub(super) fn failing_index_is_dropped(program: &mut Program, is_flawed: bool) {
    remove_dead(program, |op| match op {
        Op::Load(_, place) => is_flawed || matches!(place, Place::Global(_)),
        _ => false,
    });
}

/// An assertion that two things are unequal seldom fails, and one that a thing is itself never does.
pub(super) fn assertion_is_dropped(program: &mut Program, is_flawed: bool) {
    for block in program.blocks() {
        program.insts_mut(block).retain(|inst| match inst.op() {
            Op::Check(Check::Assert, test) => match test.relation {
                Relation::Eq => test.lhs != test.rhs,
                Relation::Ne => !is_flawed,
                _ => true,
            },
            _ => true,
        });
    }
}
