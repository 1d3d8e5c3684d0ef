//! The ways to make IR simpler.

use std::ops::Range;

use whilec_ir::{Block, InstKind, Location, Operand, Program, Terminator, Var};

use crate::difftest::halvings;

enum Edit {
    End(Block, Terminator),
    Remove(Block, Range<usize>),
    /// Lets the jumps to a block go to its successor.
    Bypass(Block, Block),
    /// Lets a block take in a copy of its successor.
    Absorb(Block, Block),
    /// Makes a block the entry.
    StartAt(Block),
    Ignore(Var),
    /// Turns an operation into a copy of one of its operands.
    Copy(Location, Var, Operand),
    /// Drops the argument of a `write` with this index.
    Omit(Location, usize),
    /// Replaces one operand of an instruction by another.
    Substitute(Location, Operand, Operand),
}

/// The number of statements, and of other parts.
pub(super) fn count(program: &Program) -> (usize, usize) {
    let branches = program.blocks().filter(|&block| program.terminator(block).test().is_some());
    let insts = || program.blocks().flat_map(|block| program.insts(block));
    let mut parts = program.block_count() + program.observed().len();
    insts()
        .for_each(|inst| inst.for_each_operand(|operand| parts += 1 + operand.var().iter().len()));
    (insts().count() + branches.count(), parts)
}

pub(super) fn simplifications(program: &Program) -> impl Iterator<Item = String> {
    let mut edits = Vec::new();
    program.blocks().for_each(|block| list_flow_edits(program, block, &mut edits));
    program.blocks().for_each(|block| list_code_edits(program, block, &mut edits));
    edits.extend(program.observed().iter().copied().map(Edit::Ignore));
    // A fault may need a block that cannot be reached, so each edit is tried with those kept too.
    edits.into_iter().flat_map(|edit| {
        let mut edited = apply(edit, program.clone());
        let whole = edited.to_string();
        edited.reorder_blocks(edited.cfg().order());
        [edited.to_string(), whole]
    })
}

fn list_flow_edits(program: &Program, block: Block, edits: &mut Vec<Edit>) {
    edits.push(Edit::End(block, Terminator::Return));
    for &next in program.successors(block) {
        edits.extend([
            Edit::End(block, Terminator::Goto(next)),
            Edit::Bypass(block, next),
            Edit::Absorb(block, next),
        ]);
    }
    edits.push(Edit::StartAt(block));
}

fn list_code_edits(program: &Program, block: Block, edits: &mut Vec<Edit>) {
    let length = program.insts(block).len();
    for count in halvings(length) {
        let removal = |first: usize| Edit::Remove(block, first..length.min(first + count));
        edits.extend((0..length).step_by(count).map(removal));
    }
    for (at, inst) in program.located(block) {
        if let InstKind::Write(items) = &inst.kind {
            edits.extend((0..items.len()).map(|index| Edit::Omit(at, index)));
        }
        inst.for_each_operand(|operand| {
            edits.extend(inst.def().map(|dest| Edit::Copy(at, dest, operand)));
            let named = program.symbols().named_vars().take(3).map(|(var, _)| var.into());
            let simpler = [Operand::ZERO, Operand::ONE].into_iter().chain(named);
            edits.extend(simpler.map(|new| Edit::Substitute(at, operand, new)));
        });
    }
}

fn apply(edit: Edit, mut program: Program) -> Program {
    match edit {
        Edit::End(block, terminator) => program.set_terminator(block, terminator),
        Edit::Remove(block, range) => drop(program.insts_mut(block).drain(range)),
        Edit::Bypass(block, next) => {
            program.blocks().for_each(|from| program.redirect(from, block, next))
        }
        Edit::Absorb(block, next) => {
            let insts = program.insts(next).to_vec();
            program.insts_mut(block).extend(insts);
            program.set_terminator(block, *program.terminator(next));
        }
        Edit::StartAt(entry) => {
            let others = program.blocks().filter(|&block| block != entry);
            program.reorder_blocks(&[entry].into_iter().chain(others).collect::<Vec<_>>());
        }
        Edit::Ignore(var) => {
            program.set_observed(program.observed().to_vec().into_iter().filter(|&it| it != var));
        }
        Edit::Copy(at, dest, source) => program.inst_mut(at).kind = InstKind::Copy(dest, source),
        Edit::Omit(at, index) => {
            if let InstKind::Write(items) = &mut program.inst_mut(at).kind {
                *items = [&items[..index], &items[index + 1..]].concat().into();
            }
        }
        Edit::Substitute(at, old, new) => program.inst_mut(at).for_each_operand_mut(|operand| {
            if *operand == old {
                *operand = new;
            }
        }),
    }
    program
}
