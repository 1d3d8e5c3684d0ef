//! Calls and returns.

use std::{iter, mem};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Value};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use whilec_ir::{Operand, Proc, Var};

use super::{Translator, open_entry};
use crate::arithmetic::Word;
use crate::context::{Slot, address_of};
use crate::interval::Interval;
use crate::liveness::Live;
use crate::meter::Meter;
use crate::region::Start;
use crate::runtime::Runtime;

/// The most variables that are loaded again after a call. More would make the code quadratic.
const MAX_RELOADED: usize = 24;

/// A function of words.
pub(crate) fn c_signature(call_conv: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv }
}

/// A procedure takes the context, the meter and its arguments. It returns the context, the meter and
/// its result. The step of its `return` is the caller's to count.
pub(crate) fn procedure_signature(arity: usize) -> Signature {
    // This convention has registers for all three results.
    c_signature(CallConv::Tail, 2 + arity, 3)
}

/// Fills the function through which the interpreter calls the procedure at `address`. It takes the
/// context, and returns the meter. The result replaces the first of the `arguments`.
pub(crate) fn trampoline(
    builder: &mut FunctionBuilder,
    address: i64,
    arguments: Slot,
    arity: usize,
) {
    let (context, flags) = (open_entry(builder)[0], MemFlagsData::trusted());
    let slots = iter::once(Slot::METER).chain((0..arity).map(|index| arguments.plus(index)));
    let loaded = slots.map(|slot| builder.ins().load(I64, flags, context, slot.offset()));
    let operands: Vec<_> = iter::once(context).chain(loaded).collect();
    let signature = builder.import_signature(procedure_signature(arity));
    let address = builder.ins().iconst(I64, address);
    let call = builder.ins().call_indirect(signature, address, &operands);
    let [context, meter, result] = three(builder.inst_results(call));
    builder.ins().store(flags, result, context, arguments.offset());
    builder.ins().return_(&[meter]);
}

fn three(results: &[Value]) -> [Value; 3] {
    results.try_into().expect("a procedure has three results")
}

impl Translator<'_, '_> {
    pub(super) fn enter_procedure(&mut self, meter: Value, arguments: &[Value]) {
        self.builder.def_var(self.meter, meter);
        let zero = self.builder.ins().iconst(I64, 0);
        for &(index, var) in &self.region.inputs {
            let value = arguments.get(index).copied().unwrap_or(zero);
            self.assigned.insert(var, Word::new(value, Interval::ALL));
        }
        for index in 0..self.region.own_arrays.len() {
            let array = self.frame.layout.array(index);
            self.write(array.address, zero);
            self.write(array.length, zero);
        }
        if let Some(mark) = self.frame.layout.arena_mark() {
            let (runtime, flags) = (self.fetch(Slot::RUNTIME), MemFlagsData::trusted());
            let used = self.builder.ins().load(I64, flags, runtime, Runtime::ARENA_USED);
            self.write(mark, used);
        }
    }

    /// Exits unless the stack has room for a call.
    fn check_room_for_calls(&mut self) {
        let top = self.builder.ins().get_stack_pointer(I64);
        let limit = self.fetch(Slot::STACK_LIMIT);
        let has_room = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, top, limit);
        self.checks().require(has_room);
    }

    pub(super) fn return_to_caller(&mut self) {
        let result = match self.region.program.observed().first() {
            Some(&var) => self.word(var.into()).value,
            None => self.builder.ins().iconst(I64, 0),
        };
        if let Some(mark) = self.frame.layout.arena_mark() {
            let (runtime, used) = (self.fetch(Slot::RUNTIME), self.read(mark));
            self.builder.ins().store(MemFlagsData::trusted(), used, runtime, Runtime::ARENA_USED);
        }
        let (context, meter) = (self.builder.use_var(self.context_address), self.settle_meter());
        self.builder.ins().return_(&[context, meter, result]);
    }

    /// Emits a call. `live` holds the variables that are live after it.
    pub(super) fn call(
        &mut self,
        dest: Option<Var>,
        callee: Proc,
        arguments: &[Operand],
        live: &Live,
    ) {
        // A path without calls pays for neither check.
        if self.region.is_procedure() && !mem::replace(&mut self.checked.stack, true) {
            self.check_room_for_calls();
        }
        if !self.checked.meter {
            self.check_meter(None);
        }
        let address = (self.region.start != Start::Call(callee)).then(|| {
            let slot = self.context.procedure(callee);
            let address = self.invariant(slot);
            self.checks().require(address);
            address
        });
        let surcharge = self.environment.executable.call_surcharge(callee, self.environment.limits);
        self.pending = self.pending + Meter::burning(surcharge);
        let values: Vec<_> = arguments.iter().map(|&argument| self.word(argument).value).collect();
        let mut kept = live.clone();
        if let Some(index) = dest.and_then(|dest| self.region.shared.get_index_of(&dest)) {
            kept.remove(index);
        }
        self.save(&kept);
        self.assigned.clear();
        let mut operands = vec![self.builder.use_var(self.context_address), self.settle_meter()];
        operands.extend(values);

        let call = match address {
            None => self.builder.ins().call(self.itself, &operands),
            Some(address) => {
                let signature = self.builder.import_signature(procedure_signature(arguments.len()));
                self.builder.ins().call_indirect(signature, address, &operands)
            }
        };
        let [context, meter, result] = three(self.builder.inst_results(call));
        self.builder.def_var(self.context_address, context);
        self.builder.def_var(self.meter, meter);
        self.pending = Meter::STEP;
        self.assigned.extend(dest.map(|dest| (dest, Word::new(result, Interval::ALL))));
        let array_words = self.region.shared.len()..self.frame.layout.len();
        kept.ones().chain(array_words).take(MAX_RELOADED).for_each(|index| self.reload(index));
    }

    /// Calls a method of the [`Runtime`], and gives its result.
    pub(super) fn call_runtime(&mut self, method: *const (), arguments: &[Value]) -> Value {
        let signature = c_signature(self.environment.c_convention, arguments.len(), 1);
        let signature = self.builder.import_signature(signature);
        let address = self.builder.ins().iconst(I64, address_of(method));
        let call = self.builder.ins().call_indirect(signature, address, arguments);
        self.builder.inst_results(call)[0]
    }
}
