//! Replaces loads and pure calls whose values are at hand, and drops stores that change nothing.

use smallvec::SmallVec;
use whilec_ir::{InstKind, Location, Op, Place, Program, Var};

use super::leaders::Leaders;
use super::memory::Memory;
use crate::Remarks;
use crate::analyses::values::Value;

/// Numbers the instruction at `at`, which is not basic.
///
/// A value is at hand only if every path has loaded, stored or been given it. So the access that
/// goes could not have failed, and the call that goes would have returned.
pub(super) fn rewrite(
    program: &mut Program,
    at: Location,
    memory: &mut Memory,
    leaders: &mut Leaders,
    remarks: &mut Remarks,
) {
    let inst = program.inst(at).clone();
    let mut operands = SmallVec::<[Value; 4]>::new();
    inst.for_each_operand(|operand| {
        let value = leaders.value_of(program, operand, at);
        leaders.read(value);
        operands.push(value);
    });
    let index = |place: Place| place.index().map_or(Value::ZERO, |_| operands[0]);
    let (op, values) = (inst.op(), &mut leaders.numbering.values);
    match op {
        Op::Load(dest, place) => {
            let value = memory.load(op, index(place), values);
            reuse(program, at, dest, value, leaders, remarks);
        }
        Op::Store(place, _) => {
            let value = operands[operands.len() - 1];
            if memory.load(op, index(place), values) != value {
                return memory.store(op, index(place), value);
            }
            remarks.changed("stores removed", inst.origin, || {
                format!("{} changes nothing", program.symbols().show(&inst))
            });
            leaders.edits.remove(at);
        }
        Op::Call(Some(dest), callee, _) => {
            let value = memory.result(callee, operands, values);
            memory.clobber(op);
            reuse(program, at, dest, value, leaders, remarks);
        }
        _ => memory.clobber(op),
    }
}

fn reuse(
    program: &mut Program,
    at: Location,
    dest: Var,
    value: Value,
    leaders: &mut Leaders,
    remarks: &mut Remarks,
) {
    if let Some(operand) = leaders.operand(program, value, at) {
        let (inst, symbols) = (program.inst(at), program.symbols());
        let what = if inst.op().callee().is_some() { "calls shared" } else { "loads replaced" };
        remarks.changed(what, inst.origin, || {
            format!("{} gives {}", symbols.show(inst), symbols.show(operand))
        });
        leaders.edits.replace(at, InstKind::Copy(dest, operand));
    }
    leaders.define(at, dest, value, false);
}
