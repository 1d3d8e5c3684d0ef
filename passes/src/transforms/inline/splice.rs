//! Puts a copy of a procedure's body in the place of a call.

use std::mem;
use std::rc::Rc;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntityRef, SecondaryMap};
use whilec_ir::{
    Block, Executions, Inst, InstKind, Item, Op, Operand, Origin, Proc, Program, Symbols,
    Terminator, Var,
};

use crate::Remarks;
use crate::analyses::zeroed_inputs;

/// The body of a procedure as it was when it was taken. Cloning is free.
#[derive(Clone)]
pub(super) struct Callee(Rc<Template>);

struct Template {
    body: Program,
    /// The variables that it expects to be 0.
    zeroed: Vec<Var>,
    size: usize,
}

impl Callee {
    pub(super) fn of(body: &Program) -> Callee {
        let zeroed = zeroed_inputs(body);
        let size = body.size() + body.symbols().parameters().count() + zeroed.len();
        Callee(Rc::new(Template { body: body.clone(), zeroed, size }))
    }

    /// About the number of instructions that a copy takes.
    pub(super) fn size(&self) -> usize {
        self.0.size
    }
}

/// Inlines each call in `caller` for which `choose` gives a body, but no call in that body. It may
/// give a reason instead, for a remark.
pub(super) fn inline_calls(
    caller: &mut Program,
    remarks: &mut Remarks,
    mut choose: impl FnMut(Proc) -> Result<Callee, Option<String>>,
) {
    for first in caller.blocks() {
        let (terminator, origin) = (*caller.terminator(first), caller.terminator_origin(first));
        let mut block = first;
        for inst in mem::take(caller.insts_mut(first)) {
            if let Op::Call(dest, procedure, arguments) = inst.op() {
                let name = || caller.symbols().show(procedure);
                match choose(procedure) {
                    Ok(callee) => {
                        remarks.changed("calls inlined", inst.origin, || {
                            format!("{} is inlined", name())
                        });
                        let call = Call { dest, arguments, origin: inst.origin };
                        block = splice(caller, block, call, &callee.0);
                        continue;
                    }
                    Err(Some(reason)) => {
                        remarks
                            .missed(inst.origin, || format!("{} is not inlined: {reason}", name()));
                    }
                    Err(None) => {}
                }
            }
            caller.insts_mut(block).push(inst);
        }
        if block != first {
            caller.terminate(block, terminator, origin);
        }
    }
}

struct Call<'i> {
    dest: Option<Var>,
    arguments: &'i [Operand],
    origin: Origin,
}

/// Ends `block` with a copy of `callee`, and gives the block that this returns to.
fn splice(caller: &mut Program, block: Block, call: Call, callee: &Template) -> Block {
    let Template { body, zeroed, .. } = callee;
    let generated = call.origin.restricted_to(Executions::Generated);
    let copy = |dest, source| Inst::new(InstKind::Copy(dest, source), generated);
    let mut renaming = Renaming { from: body.symbols(), temps: SecondaryMap::new() };

    let parameters = body.symbols().parameters().zip(call.arguments.iter().copied());
    for (var, value) in parameters.chain(zeroed.iter().map(|&var| (var, Operand::ZERO))) {
        let (insts, symbols) = caller.edit(block);
        insts.push(copy(renaming.var(var, symbols), value));
    }
    let copies: Vec<Block> = body.blocks().map(|_| caller.add_block()).collect();
    let continuation = caller.add_block();
    caller.terminate(block, Terminator::Goto(copies[0]), generated);

    for (original, &block) in body.blocks().zip(&copies) {
        let (insts, symbols) = caller.edit(block);
        insts.extend(body.insts(original).iter().map(|inst| renaming.inst(inst, symbols)));
        let mut terminator = *body.terminator(original);
        terminator.successors_mut().iter_mut().for_each(|target| *target = copies[target.index()]);
        match &mut terminator {
            Terminator::Goto(_) => {}
            Terminator::Branch(test, _) => {
                [test.lhs, test.rhs] = [test.lhs, test.rhs].map(|it| renaming.operand(it, symbols));
            }
            Terminator::Return => {
                if let Some((dest, &result)) = call.dest.zip(body.observed().first()) {
                    insts.push(copy(dest, renaming.var(result, symbols).into()));
                }
                terminator = Terminator::Goto(continuation);
            }
        }
        caller.terminate(block, terminator, in_one_call(body.terminator_origin(original)));
    }
    continuation
}

fn in_one_call(origin: Origin) -> Origin {
    origin.restricted_to(Executions::SomeCalls)
}

/// Turns the handles of a callee into those of its caller. Its variables become new temporaries.
struct Renaming<'s> {
    from: &'s Symbols,
    temps: SecondaryMap<Var, PackedOption<Var>>,
}

impl Renaming<'_> {
    fn var(&mut self, var: Var, to: &mut Symbols) -> Var {
        let temp = self.temps[var].expand().unwrap_or_else(|| to.new_temp());
        self.temps[var] = temp.into();
        temp
    }

    fn operand(&mut self, operand: Operand, to: &mut Symbols) -> Operand {
        match operand {
            Operand::Var(var) => self.var(var, to).into(),
            Operand::Const(constant) => to.constant(self.from.value(constant)).into(),
        }
    }

    fn inst(&mut self, inst: &Inst, to: &mut Symbols) -> Inst {
        let mut inst = inst.clone();
        inst.origin = in_one_call(inst.origin);
        inst.for_each_operand_mut(|operand| *operand = self.operand(*operand, to));
        inst.def_mut().into_iter().for_each(|dest| *dest = self.var(*dest, to));
        if let InstKind::Write(items) = &mut inst.kind {
            for item in items {
                if let Item::Text(text) = item {
                    *text = to.intern_text(self.from.text(*text));
                }
            }
        }
        inst
    }
}
