//! Turns a region into a function in Cranelift's IR.
//!
//! The function takes a [frame](crate::frame), and returns the block at which the interpreter is to
//! go on. A block stores its results in the frame only after its last check, so at each exit the
//! frame is already up to date.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{Block, InstKind, Operand, Program, Terminator, Var};

use crate::arithmetic::{Arithmetic, Word};
use crate::frame::Slot;
use crate::meter::Meter;
use crate::region::Region;

/// Fills the function of `builder`. It touches no memory but a frame for `region`, calls nothing
/// and cannot trap, as long as `region.non_negative` holds on entry.
pub(crate) fn translate(program: &Program, region: &Region, builder: &mut FunctionBuilder) {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let frame = builder.block_params(entry)[0];
    let mut load = |slot: Slot| {
        let variable = builder.declare_var(I64);
        let value = builder.ins().load(I64, MemFlagsData::trusted(), frame, slot.offset());
        builder.def_var(variable, value);
        variable
    };
    let meter = load(Slot::Meter);
    let shared = (0..region.shared.len()).map(|index| load(Slot::Shared(index))).collect();
    let targets = region.blocks.iter().map(|&block| (block, Target::Unreached)).collect();
    let mut translator = Translator { program, region, builder, frame, meter, shared, targets };
    translator.jump(region.blocks[0], Meter::default());
    for &block in &region.blocks {
        translator.block(block);
    }
    builder.seal_all_blocks();
}

/// How to get to a block of the region.
#[derive(Clone, Copy)]
enum Target {
    /// No jump leads there so far.
    Unreached,
    /// By a jump to `label`, with work that has not been added to the meter.
    ///
    /// Work is added only where two paths with different amounts pending meet, so a loop without
    /// branches pays one addition a round.
    Reached { label: ir::Block, pending: Meter },
}

/// The values that a block has assigned so far.
type Assigned = IndexMap<Var, Word, FxBuildHasher>;

struct Translator<'a, 'f> {
    program: &'a Program,
    region: &'a Region,
    builder: &'a mut FunctionBuilder<'f>,
    frame: Value,
    meter: Variable,
    shared: Vec<Variable>,
    /// A block that is not here is left to the interpreter.
    targets: FxHashMap<Block, Target>,
}

impl Translator<'_, '_> {
    fn block(&mut self, block: Block) {
        let Target::Reached { label, pending } = self.targets[&block] else {
            self.targets.remove(&block);
            return;
        };
        self.builder.switch_to_block(label);
        let side_exit = self.builder.create_block();
        if self.is_header(block) {
            let meter = self.builder.use_var(self.meter);
            let mut arithmetic = Arithmetic { builder: self.builder, side_exit };
            arithmetic.deoptimise_if(meter, IntCC::SignedGreaterThanOrEqual, 0);
        }
        let assigned = self.instructions(block, side_exit);
        self.commit(&assigned);
        self.terminator(block, &assigned, pending + Meter::cost_of(self.program, block));
        self.builder.switch_to_block(side_exit);
        self.exit(block, pending);
    }

    fn instructions(&mut self, block: Block, side_exit: ir::Block) -> Assigned {
        let mut assigned = Assigned::default();
        for inst in self.program.insts(block) {
            match inst.kind {
                InstKind::Copy(dest, source) => assigned.insert(dest, self.word(source, &assigned)),
                InstKind::Binary(dest, expr) => {
                    let [lhs, rhs] = [expr.lhs, expr.rhs].map(|it| self.word(it, &assigned));
                    let mut arithmetic = Arithmetic { builder: self.builder, side_exit };
                    assigned.insert(dest, arithmetic.compute(lhs, expr.op, rhs))
                }
                InstKind::Read(_) | InstKind::Write(_) => unreachable!("a region has no console"),
            };
        }
        assigned
    }

    fn word(&mut self, operand: Operand, assigned: &Assigned) -> Word {
        match operand {
            Operand::Const(constant) => {
                let word = self.program.symbols().value(constant).to_i64();
                Word::constant(self.builder, word.expect("a region's constants are words"))
            }
            Operand::Var(var) => assigned.get(&var).copied().unwrap_or_else(|| {
                let index = self.region.shared.get_index_of(&var).expect("it outlives a block");
                let value = self.builder.use_var(self.shared[index]);
                Word::variable(value, self.region.non_negative.contains(&var))
            }),
        }
    }

    fn commit(&mut self, assigned: &Assigned) {
        for (var, word) in assigned {
            if let Some(index) = self.region.shared.get_index_of(var) {
                self.builder.def_var(self.shared[index], word.value);
                self.store(Slot::Shared(index), word.value);
            }
        }
    }

    fn terminator(&mut self, block: Block, assigned: &Assigned, pending: Meter) {
        match *self.program.terminator(block) {
            Terminator::Goto(target) => self.jump(target, pending),
            Terminator::Branch(test, targets) => {
                let [lhs, rhs] = [test.lhs, test.rhs].map(|it| self.word(it, assigned));
                let holds = lhs.compare(test.relation, rhs, self.builder);
                let edges = targets.map(|_| self.builder.create_block());
                self.builder.ins().brif(holds, edges[0], [], edges[1], []);
                for (edge, target) in edges.into_iter().zip(targets) {
                    self.builder.switch_to_block(edge);
                    self.jump(target, pending);
                }
            }
            Terminator::Return => unreachable!("a block that returns is in no loop"),
        }
    }

    fn jump(&mut self, target: Block, pending: Meter) {
        let (label, pending_there) = match self.targets.get(&target) {
            None => return self.exit(target, pending),
            Some(&Target::Reached { label, pending }) => (label, pending),
            Some(Target::Unreached) => {
                // A header checks the meter, which must be exact there.
                let pending = if self.is_header(target) { Meter::default() } else { pending };
                let label = self.builder.create_block();
                self.targets.insert(target, Target::Reached { label, pending });
                (label, pending)
            }
        };
        let meter = self.meter_plus(pending - pending_there);
        self.builder.def_var(self.meter, meter);
        self.builder.ins().jump(label, []);
    }

    /// Hands over to the interpreter at the start of `block`.
    fn exit(&mut self, block: Block, pending: Meter) {
        self.builder.set_cold_block(self.builder.current_block().expect("a block is open"));
        let meter = self.meter_plus(pending);
        self.store(Slot::Meter, meter);
        let number = self.builder.ins().iconst(I32, i64::from(block.as_u32()));
        self.builder.ins().return_(&[number]);
    }

    fn meter_plus(&mut self, work: Meter) -> Value {
        let meter = self.builder.use_var(self.meter);
        self.builder.ins().iadd_imm_s(meter, work.0)
    }

    fn store(&mut self, slot: Slot, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.frame, slot.offset());
    }

    fn is_header(&self, block: Block) -> bool {
        self.program.cfg().loops().headed_by(block).is_some()
    }
}
