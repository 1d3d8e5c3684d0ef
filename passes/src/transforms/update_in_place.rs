//! Turns `t = i + 1; i = t` in a loop into `i = i + 1; t = i`.
//!
//! Simple front ends write every update so, and it hides a loop's counters from `merge-counters`.
//!
//! Leaves: the copy, for `copy-prop` and `dce`.

use cranelift_entity::SecondaryMap;
use whilec_ir::{Block, Inst, InstKind, Operand, Program, Var};

use crate::{Pass, Remarks};

pub(crate) struct UpdateInPlace;

impl Pass for UpdateInPlace {
    fn name(&self) -> &str {
        "update-in-place"
    }

    fn description(&self) -> &str {
        "in loops, turn t = i + 1; i = t into i = i + 1; t = i"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        let mut last_mention = SecondaryMap::new();
        for &block in cfg.order().iter().filter(|&&block| cfg.loops().innermost(block).is_some()) {
            update_block(program, block, &mut last_mention, remarks);
        }
    }
}

/// `last_mention` is the index of the last instruction that has each variable. It is stale for those
/// that the block has not mentioned yet.
fn update_block(
    program: &mut Program,
    block: Block,
    last_mention: &mut SecondaryMap<Var, u32>,
    remarks: &mut Remarks,
) {
    let (insts, symbols) = program.edit(block);
    for index in 0..insts.len() {
        if let InstKind::Copy(var, Operand::Var(temp)) = insts[index].kind
            && last_mention[var] == last_mention[temp]
            && let Some(update) = insts[..index].get_mut(last_mention[var] as usize)
            && let InstKind::Binary(dest, expr) = update.kind
            && dest == temp
            && expr.vars().any(|operand| operand == var)
            && expr.vars().all(|operand| operand != temp)
        {
            update.kind = InstKind::Binary(var, expr);
            remarks.changed("updates in place", update.origin, || {
                let [expr, var] = [symbols.show(expr), symbols.show(var)];
                format!("{expr} goes straight to {var}, not by way of {}", symbols.show(temp))
            });
            insts[index] =
                Inst::new(InstKind::Copy(temp, var.into()), insts[index].origin.rewritten());
        }
        insts[index].for_each_use(|var| last_mention[var] = index as u32);
        insts[index].def().into_iter().for_each(|var| last_mention[var] = index as u32);
    }
}
