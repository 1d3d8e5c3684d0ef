//! Passes that remove or move code, each with a flaw.

use whilec::ir::{Inst, InstKind, Location, Op, Program, Terminator};
use whilec::passes::analyses::LiveVariables;
use whilec::passes::dataflow::sweep;

/// Removes the dead instructions that have no effect, or that `is_overlooked`.
pub(super) fn remove_dead(program: &mut Program, is_overlooked: impl Fn(Op) -> bool) {
    let mut dead = Vec::new();
    sweep(program, &LiveVariables::new(program), |at, live| {
        if let Some(inst) = program.get(at)
            && inst.def().is_some_and(|dest| !live.contains(dest))
            && (!inst.has_effect() || is_overlooked(inst.op()))
        {
            dead.push(at);
        }
    });
    dead.sort();
    for at in dead.into_iter().rev() {
        program.insts_mut(at.block()).remove(at.index());
    }
}

pub(super) fn dead_division_is_dropped(program: &mut Program, is_flawed: bool) {
    remove_dead(program, |op| is_flawed && matches!(op, Op::Binary(..)));
}

pub(super) fn dead_read_is_dropped(program: &mut Program, is_flawed: bool) {
    remove_dead(program, |op| is_flawed && matches!(op, Op::Read(_)));
}

/// Computes the invariant operations of each loop before it.
pub(super) fn division_is_hoisted(program: &mut Program, is_flawed: bool) {
    let cfg = program.cfg();
    for the_loop in cfg.loops().iter().filter(|&it| cfg.loops().is_natural(it)) {
        let header = cfg.loops().header(the_loop);
        if header == program.entry() {
            continue;
        }
        let code = || cfg.blocks_of(the_loop).iter().flat_map(|&block| program.located(block));
        let varies = |var| code().any(|(_, inst)| inst.def() == Some(var));
        let is_movable = |inst: &Inst| {
            inst.expr().is_some_and(|it| !it.vars().any(varies) && (is_flawed || !it.may_trap()))
        };
        let movable: Vec<Location> =
            code().filter(|(_, inst)| is_movable(inst)).map(|(at, _)| at).collect();
        for at in movable {
            let temp = program.symbols_mut().new_temp();
            let mut hoisted = program.inst(at).clone();
            let dest = std::mem::replace(hoisted.def_mut().unwrap(), temp);
            program.inst_mut(at).kind = InstKind::Copy(dest, temp.into());
            for &from in
                cfg.predecessors(header).iter().filter(|&&it| !cfg.is_in_loop(it, the_loop))
            {
                program.insts_mut(from).push(hoisted.clone());
            }
        }
    }
}

/// A loop that does nothing may as well not test again; but it must not end.
pub(super) fn empty_endless_loop_is_removed(program: &mut Program, is_flawed: bool) {
    for block in program.blocks() {
        if let Terminator::Branch(_, [again, exit]) = *program.terminator(block)
            && again == block
            && program.insts(block).is_empty()
        {
            let instead = program.split_edge(block, again);
            program
                .set_terminator(instead, Terminator::Goto(if is_flawed { exit } else { instead }));
        }
    }
}

/// Lets an instruction overtake a `write` that does not use its result. Only an input that has run
/// out shows that a `read` must not.
pub(super) fn read_overtakes_write(program: &mut Program, is_flawed: bool) {
    for block in program.blocks() {
        let insts = program.insts_mut(block);
        for index in 1..insts.len() {
            let (write, next) = (&insts[index - 1], &insts[index]);
            let mut is_independent = matches!(write.op(), Op::Write(_));
            write.for_each_use(|var| is_independent &= next.def() != Some(var));
            let is_overlooked = is_flawed && matches!(next.op(), Op::Read(_));
            if is_independent && (!next.has_effect() || is_overlooked) {
                insts.swap(index - 1, index);
            }
        }
    }
}
