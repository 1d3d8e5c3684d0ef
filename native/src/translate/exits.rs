//! The ways out of machine code, and the test of the meter.
//!
//! A loop exits by returning. A procedure records its frame in the [`Runtime`], and returns
//! [`Meter::UNWINDING`], on which each caller does the same.

use std::mem;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value};
use whilec_ir::Location;

use super::Translator;
use crate::context::{Slot, WORD, encode};
use crate::meter::Meter;
use crate::runtime::Runtime;

/// The exit to the start of a segment.
pub(super) struct SideExit {
    label: ir::Block,
    at: Location,
    pending: Meter,
    /// What the frame lacks there, by index.
    unsaved: Vec<(usize, Value)>,
}

impl Translator<'_, '_> {
    pub(super) fn start_segment(&mut self, at: Location) {
        let label = self.builder.create_block();
        self.side_exits.push(SideExit {
            label,
            at,
            pending: self.pending,
            unsaved: self.unsaved(),
        });
    }

    pub(super) fn side_exit(&self) -> ir::Block {
        self.segment().label
    }

    fn segment(&self) -> &SideExit {
        self.side_exits.last().expect("a segment has started")
    }

    pub(super) fn emit_side_exits(&mut self) {
        for SideExit { label, at, pending, unsaved } in mem::take(&mut self.side_exits) {
            self.builder.seal_block(label);
            self.builder.switch_to_block(label);
            if !self.builder.is_unreachable() {
                unsaved.into_iter().for_each(|(index, value)| self.write(index, value));
                self.exit(at, pending);
            }
        }
    }

    /// Hands over to the interpreter at `at`.
    pub(super) fn exit(&mut self, at: Location, pending: Meter) {
        self.builder.set_cold_block(self.builder.current_block().expect("a block is open"));
        let meter = self.meter_plus(pending);
        let address = self.builder.use_var(self.context_address);
        self.builder.ins().store(MemFlagsData::trusted(), meter, address, Slot::METER.offset());
        self.leave(at);
    }

    fn leave(&mut self, at: Location) {
        let location = self.builder.ins().iconst(I64, encode(at));
        if self.region.is_procedure() {
            let unwinding = *self.unwinding.get_or_insert_with(|| self.builder.create_block());
            let context = self.builder.use_var(self.context_address);
            self.builder.ins().jump(unwinding, &[context.into(), location.into()]);
        } else {
            self.builder.ins().return_(&[location]);
        }
    }

    pub(super) fn emit_unwinding(&mut self) {
        let Some(unwinding) = self.unwinding else { return };
        let [context, location] = [(); 2].map(|()| self.builder.append_block_param(unwinding, I64));
        self.switch_to_cold(unwinding);
        self.builder.def_var(self.context_address, context);
        let runtime = self.fetch(Slot::RUNTIME);
        let [frame, length] = self.frame_with(location);
        let arguments = [runtime, frame, length, context];
        let context = self.call_runtime(Runtime::record as *const (), &arguments);
        let meter = self.builder.ins().iconst(I64, Meter::UNWINDING.0);
        self.builder.ins().return_(&[context, meter, meter]);
    }

    /// Goes on only with fuel, and if the call that has just come back, if any, has not exited.
    pub(super) fn check_meter(&mut self, call: Option<Location>) {
        self.checked.meter = true;
        let meter = self.builder.use_var(self.meter);
        let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, meter, 0);
        let next = self.builder.create_block();
        if call.is_none() && !self.region.is_procedure() {
            let side_exit = self.side_exit();
            self.builder.ins().brif(is_spent, side_exit, [], next, []);
        } else {
            let spent = self.builder.create_block();
            self.builder.ins().brif(is_spent, spent, [], next, []);
            self.switch_to_cold(spent);
            match call {
                Some(call) => {
                    self.leave_if_unwinding(meter, call);
                    self.refill(Meter::default(), next);
                }
                None => self.refill(self.segment().pending, next),
            }
        }
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    fn leave_if_unwinding(&mut self, meter: Value, call: Location) {
        let [unwinding, returned] = [(); 2].map(|()| self.builder.create_block());
        let has_exited = self.builder.ins().icmp_imm_s(IntCC::Equal, meter, Meter::UNWINDING.0);
        self.builder.ins().brif(has_exited, unwinding, [], returned, []);
        self.switch_to_cold(unwinding);
        self.leave(call);
        self.switch_to_cold(returned);
    }

    /// Goes to `next` with a full meter, if the runtime grants one. A loop exits instead, since it
    /// has no callers to unwind. The `pending` work makes the last reading exact.
    fn refill(&mut self, pending: Meter, next: ir::Block) {
        let (flags, side_exit) = (MemFlagsData::trusted(), self.side_exit());
        if !self.region.is_procedure() {
            self.builder.ins().jump(side_exit, []);
            return;
        }
        let granted = self.builder.create_block();
        let runtime = self.fetch(Slot::RUNTIME);
        let left = self.builder.ins().load(I64, flags, runtime, Runtime::READINGS_LEFT);
        self.builder.ins().brif(left, granted, [], side_exit, []);

        self.switch_to_cold(granted);
        let left = self.builder.ins().iadd_imm_s(left, -(WORD as i64));
        self.builder.ins().store(flags, left, runtime, Runtime::READINGS_LEFT);
        let reading = self.builder.ins().iadd(runtime, left);
        let full = self.context.constant((Meter::FULL - pending).0);
        let full = self.fetch(full);
        let last = self.meter_plus(pending);
        self.builder.ins().store(flags, last, reading, Runtime::READINGS);
        self.builder.def_var(self.meter, full);
        self.builder.ins().jump(next, []);
    }

    /// Goes on in `block`, to which all jumps have been made.
    fn switch_to_cold(&mut self, block: ir::Block) {
        self.builder.seal_block(block);
        self.builder.set_cold_block(block);
        self.builder.switch_to_block(block);
    }
}
