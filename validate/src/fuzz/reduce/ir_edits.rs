//! The ways to make IR simpler.

use std::collections::BTreeSet;
use std::ops::Range;

use whilec_ir::{
    Array, Block, Body, Inst, InstKind, Item, Location, Op, Operand, Proc, Program, Terminator, Var,
};

use crate::difftest::halvings;

/// Something that goes from the whole program, with every mention of it.
#[derive(Clone, Copy)]
enum Removal {
    Procedure(Proc),
    /// The parameter with this index.
    Parameter(Proc, usize),
    /// An array, as this body knows it.
    Array(Body, Array),
}

/// A change to one body.
enum Edit {
    End(Block, Terminator),
    Remove(Block, Range<usize>),
    /// Lets the jumps to a block go to its successor.
    Bypass(Block, Block),
    /// Lets a block take in a copy of its successor.
    Absorb(Block, Block),
    /// Makes a block the entry.
    StartAt(Block),
    /// Makes a block the whole body.
    Isolate(Block),
    Ignore(Var),
    IgnoreArrays,
    /// Turns an operation into a copy of one of its operands.
    Copy(Location, Var, Operand),
    /// Drops a copy, and lets the rest of its block read the source.
    Propagate(Location, Var, Operand),
    /// Turns a store, a call or a check into a `write` of one of its operands.
    Print(Location, Operand),
    /// Drops the argument of a `write` with this index.
    Omit(Location, usize),
    /// Replaces one operand of an instruction by another.
    Substitute(Location, Operand, Operand),
}

/// The number of statements, and of other parts.
pub(super) fn count(program: &Program) -> (usize, usize) {
    let (mut statements, mut parts) = (0, 0);
    for (_, body) in program.bodies() {
        let branches = body.blocks().filter(|&block| body.terminator(block).test().is_some());
        statements += body.all_insts().count() + branches.count();
        parts += body.block_count() + body.observed().len() + body.observed_arrays().len();
        parts += body.symbols().parameters().count();
        for inst in body.all_insts() {
            parts += 2 * usize::from(!inst.is_basic());
            inst.for_each_operand(|operand| parts += 1 + operand.var().iter().len());
        }
    }
    (statements, parts)
}

pub(super) fn simplifications(program: &Program) -> impl Iterator<Item = String> {
    let removed = removals(program).into_iter().map(|it| remove(it, program.clone()).to_string());
    let edits = program
        .bodies()
        .flat_map(|(name, body)| list_edits(body).into_iter().map(move |edit| (name, edit)));
    // A fault may need a block that cannot be reached, so each edit is tried with those kept too.
    removed.chain(edits.flat_map(|(name, edit)| {
        let mut edited = program.clone();
        apply(edit, edited.body_mut(name));
        let whole = edited.to_string();
        let body = edited.body_mut(name);
        body.reorder_blocks(body.cfg().order());
        [edited.to_string(), whole]
    }))
}

fn removals(program: &Program) -> Vec<Removal> {
    let mut removals = Vec::new();
    for (procedure, body) in program.procedures() {
        removals.push(Removal::Procedure(procedure));
        let indices = 0..body.symbols().parameters().count();
        removals.extend(indices.map(|index| Removal::Parameter(procedure, index)));
    }
    for (name, body) in program.bodies() {
        let arrays: BTreeSet<Array> = body.all_insts().filter_map(|it| it.op().array()).collect();
        removals.extend(arrays.into_iter().map(|array| Removal::Array(name, array)));
    }
    removals
}

fn remove(removal: Removal, mut program: Program) -> Program {
    program.for_each_body_mut(|name, body| {
        for block in body.blocks() {
            let insts = body.insts(block).iter().filter_map(|inst| without(removal, name, inst));
            *body.insts_mut(block) = insts.collect();
        }
    });
    match removal {
        Removal::Procedure(procedure) => program.retain_procedures(|it| it != procedure),
        Removal::Parameter(procedure, index) => {
            let symbols = program.body_mut(Body::Procedure(procedure)).symbols_mut();
            let mut parameters: Vec<Var> = symbols.parameters().collect();
            parameters.remove(index);
            symbols.set_parameters(parameters);
        }
        Removal::Array(_, array) => {
            let observed = program.observed_arrays().to_vec();
            program.set_observed_arrays(observed.into_iter().filter(|&it| it != array));
        }
    }
    program
}

/// What is left of `inst`, which is in `body`, after `removal`. A value that is gone is 0.
fn without(removal: Removal, body: Body, inst: &Inst) -> Option<Inst> {
    let is_gone = match (removal, inst.op()) {
        (Removal::Procedure(procedure), op) => op.callee() == Some(procedure),
        (Removal::Parameter(procedure, index), Op::Call(dest, callee, all))
            if callee == procedure =>
        {
            let kept = [&all[..index], &all[index + 1..]].concat();
            return Some(Inst::from_op(Op::Call(dest, callee, &kept), inst.origin));
        }
        (Removal::Parameter(..), _) => false,
        (Removal::Array(owner, array), op) => {
            op.array() == Some(array) && (owner == body || matches!(array, Array::Global(_)))
        }
    };
    if !is_gone {
        return Some(inst.clone());
    }
    inst.def().map(|dest| Inst::new(InstKind::Copy(dest, Operand::ZERO), inst.origin))
}

fn list_edits(body: &Program) -> Vec<Edit> {
    let mut edits = Vec::new();
    body.blocks().for_each(|block| list_flow_edits(body, block, &mut edits));
    body.blocks().for_each(|block| list_code_edits(body, block, &mut edits));
    edits.extend(body.observed().iter().copied().map(Edit::Ignore));
    edits.push(Edit::IgnoreArrays);
    edits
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
    edits.extend([Edit::StartAt(block), Edit::Isolate(block)]);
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
        if let InstKind::Copy(dest, source) = inst.kind {
            edits.push(Edit::Propagate(at, dest, source));
        }
        inst.for_each_operand(|operand| {
            edits.extend(inst.def().map(|dest| Edit::Copy(at, dest, operand)));
            edits.extend((!inst.is_basic()).then_some(Edit::Print(at, operand)));
            let named = program.symbols().named_vars().take(3).map(|(var, _)| var.into());
            let simpler = [Operand::ZERO, Operand::ONE].into_iter().chain(named);
            edits.extend(simpler.map(|new| Edit::Substitute(at, operand, new)));
        });
    }
}

fn apply(edit: Edit, program: &mut Program) {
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
        Edit::Isolate(block) => {
            program.set_terminator(block, Terminator::Return);
            program.reorder_blocks(&[block]);
        }
        Edit::Ignore(var) => {
            program.set_observed(program.observed().to_vec().into_iter().filter(|&it| it != var));
        }
        Edit::IgnoreArrays => program.set_observed_arrays([]),
        Edit::Copy(at, dest, source) => program.inst_mut(at).kind = InstKind::Copy(dest, source),
        Edit::Propagate(at, dest, source) => {
            let insts = program.insts_mut(at.block());
            insts.remove(at.index());
            insts[at.index()..].iter_mut().for_each(|inst| substitute(inst, dest.into(), source));
        }
        Edit::Print(at, operand) => {
            *program.inst_mut(at) =
                Inst::from_op(Op::Write(&[Item::Value(operand)]), program.origin(at));
        }
        Edit::Omit(at, index) => {
            if let InstKind::Write(items) = &mut program.inst_mut(at).kind {
                *items = [&items[..index], &items[index + 1..]].concat().into();
            }
        }
        Edit::Substitute(at, old, new) => substitute(program.inst_mut(at), old, new),
    }
}

fn substitute(inst: &mut Inst, old: Operand, new: Operand) {
    inst.for_each_operand_mut(|operand| {
        if *operand == old {
            *operand = new;
        }
    });
}
