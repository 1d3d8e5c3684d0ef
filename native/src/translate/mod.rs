//! Turns a region into a function in Cranelift's IR.
//!
//! Each function has a [frame] in memory, which gets its live variables before each call and where
//! paths meet. So an exit has little to do, and no value needs to stay in a register across a call.
//!
//! The code touches only its frame, the [context](crate::context) and what that points to, and it
//! checks every index. It cannot trap, as long as the variables lie in their ranges on entry.

mod branches;
mod calls;
mod checked;
mod exits;
mod frame;
mod memory;
mod selects;

use std::mem;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, FuncRef, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, Variable};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::interpret::Executable;
use whilec_ir::run::Limits;
use whilec_ir::{Block, Location, Op, Operand, Test, Var};

use self::branches::Target;
pub(crate) use self::calls::{c_signature, procedure_signature, trampoline};
use self::checked::Checked;
use self::exits::SideExit;
use self::frame::Frame;
pub(crate) use self::frame::FrameLayout;
use crate::arithmetic::{Arithmetic, Word};
use crate::context::{Context, Slot};
use crate::meter::Meter;
use crate::ranges::{Facts, Ranges};
use crate::region::{Region, ends_segment};

/// What all the functions of a run are compiled for.
#[derive(Clone, Copy)]
pub(crate) struct Environment<'p> {
    pub(crate) executable: &'p Executable<'p>,
    pub(crate) limits: &'p Limits,
    pub(crate) c_convention: CallConv,
    /// Whether a cell or a global may hold a big integer, so that each access must look.
    pub(crate) expects_big_integers: bool,
}

/// One function to be made.
pub(crate) struct Translation<'a> {
    pub(crate) environment: Environment<'a>,
    pub(crate) region: &'a Region<'a>,
    pub(crate) ranges: &'a Ranges,
    pub(crate) context: &'a mut Context,
    /// The words that the interpreter fills: the frame of a loop, or a procedure's arguments.
    pub(crate) inputs: Slot,
}

impl Translation<'_> {
    /// Fills the function of `builder`. That of a loop takes the context, and returns the location
    /// at which the interpreter is to go on. For a procedure's, see [`procedure_signature`].
    pub(crate) fn emit(self, builder: &mut FunctionBuilder, itself: FuncRef) {
        let Translation { environment, region, ranges, context, inputs } = self;
        let parameters = open_entry(builder);
        let mut translator = Translator {
            environment,
            region,
            ranges,
            context,
            itself,
            frame: Frame::new(region, inputs, builder),
            context_address: builder.declare_var(I64),
            meter: builder.declare_var(I64),
            targets: region.blocks.iter().map(|&block| (block, Target::Unreached)).collect(),
            side_exits: Vec::new(),
            unwinding: None,
            facts: ranges.at_start(region, region.entry()).expect("the entry is reached"),
            assigned: IndexMap::default(),
            pending: Meter::default(),
            checked: Checked::default(),
            builder,
        };
        translator.builder.def_var(translator.context_address, parameters[0]);
        if region.is_procedure() {
            translator.enter_procedure(parameters[1], &parameters[2..]);
        } else {
            translator.enter_loop();
        }
        translator.jump(region.entry());
        for &block in &region.blocks {
            translator.block(block);
        }
        translator.emit_unwinding();
    }
}

/// Starts the function, and gives its parameters.
fn open_entry(builder: &mut FunctionBuilder) -> Vec<Value> {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    builder.block_params(entry).to_vec()
}

/// The values that have been assigned, and that the frame does not have yet.
type Assigned = IndexMap<Var, Word, FxBuildHasher>;

struct Translator<'a, 'f> {
    environment: Environment<'a>,
    region: &'a Region<'a>,
    ranges: &'a Ranges,
    context: &'a mut Context,
    builder: &'a mut FunctionBuilder<'f>,
    itself: FuncRef,
    frame: Frame,
    /// A callee hands this back, so that what was loaded through it is loaded again, and not saved.
    context_address: Variable,
    meter: Variable,
    /// A block that is not here is left to the interpreter.
    targets: FxHashMap<Block, Target>,
    /// Those of the block so far. The last is that of the current segment.
    side_exits: Vec<SideExit>,
    /// The block in which a procedure records its frame, once an exit needs it.
    unwinding: Option<ir::Block>,

    // The state at the current instruction.
    facts: Facts<'a>,
    assigned: Assigned,
    /// The work that the meter does not show yet.
    pending: Meter,
    checked: Checked,
}

impl<'f> Translator<'_, 'f> {
    fn enter_loop(&mut self) {
        let meter = self.fetch(Slot::METER);
        self.builder.def_var(self.meter, meter);
        self.region.inputs.iter().for_each(|&(index, _)| self.reload(index));
    }

    fn block(&mut self, block: Block) {
        let Region { program, liveness, .. } = self.region;
        if !self.open(block) {
            return;
        }
        self.facts = self.ranges.at_start(self.region, block).expect("a jump leads here");
        self.start_segment(Location::new(block, 0));
        if self.region.is_header(block) {
            self.check_meter(None);
        }
        let mut after_segments = liveness.after_segments(self.region, block);
        for (at, inst) in program.located(block) {
            let op = inst.op();
            let is_copy = matches!(op, Op::Copy(..));
            self.pending = self.pending + if is_copy { Meter::COPY } else { Meter::OPERATION };
            if ends_segment(op) {
                let live = after_segments.pop().expect("there is a set for each segment");
                let next = Location::new(block, at.index() + 1);
                match op {
                    Op::Store(place, value) => self.store(place, value),
                    Op::NewArray(array, size) => self.new_array(array, size),
                    Op::Call(dest, callee, arguments) => self.call(dest, callee, arguments, &live),
                    _ => unreachable!("nothing else ends a segment"),
                }
                self.keep_few_unsaved(&live);
                self.start_segment(next);
                if op.callee().is_some() {
                    self.check_meter(Some(at));
                }
            } else {
                self.repeatable(op);
            }
            self.facts.apply(op);
            self.checked.apply(inst);
        }
        self.terminator(block);
        self.emit_side_exits();
    }

    /// Emits an operation that has no effect beyond a variable.
    fn repeatable(&mut self, op: Op) {
        let (dest, word) = match op {
            Op::Copy(dest, source) => (dest, self.word(source)),
            Op::Binary(dest, expr) => {
                let [lhs, rhs] = [expr.lhs, expr.rhs].map(|it| self.word(it));
                (dest, self.checks().compute(lhs, expr.op, rhs))
            }
            Op::Load(dest, place) => (dest, self.load(place)),
            Op::Check(_, test) => {
                let holds = self.test(test);
                return self.checks().require(holds);
            }
            _ => unreachable!("a region has no console"),
        };
        self.assigned.insert(dest, word);
    }

    fn word(&mut self, operand: Operand) -> Word {
        let range = self.facts.of(operand);
        if let Some(constant) = range.constant() {
            return Word::constant(self.builder, constant);
        }
        let var = operand.var().expect("it is no constant");
        match self.assigned.get(&var) {
            Some(word) => word.within(range),
            None => {
                let index = self.region.shared.get_index_of(&var).expect("it outlives a segment");
                Word::new(self.read(index), range)
            }
        }
    }

    fn test(&mut self, test: Test) -> Value {
        let [lhs, rhs] = [test.lhs, test.rhs].map(|it| self.word(it));
        lhs.compare(test.relation, rhs, self.builder)
    }

    /// The reading after `work` more, which comes from memory. That takes one instruction where a
    /// constant this large takes two. Cranelift would also merge it with the next constant, and keep
    /// both readings in registers.
    fn meter_plus(&mut self, work: Meter) -> Value {
        let meter = self.builder.use_var(self.meter);
        if work == Meter::default() {
            return meter;
        }
        let slot = self.context.constant(work.0);
        let work = self.fetch(slot);
        self.builder.ins().iadd(meter, work)
    }

    /// The exact reading of the meter, after which no work is pending.
    fn settle_meter(&mut self) -> Value {
        let pending = mem::take(&mut self.pending);
        self.meter_plus(pending)
    }

    /// Loads a word of the context that does not change while machine code runs. Cranelift may
    /// share the load, and hoist it.
    fn invariant(&mut self, slot: Slot) -> Value {
        let flags = MemFlagsData::trusted().with_readonly().with_can_move();
        let address = self.builder.use_var(self.context_address);
        self.builder.ins().load(I64, flags, address, slot.offset())
    }

    /// Loads a word of the context here and now, since it is not worth a register.
    fn fetch(&mut self, slot: Slot) -> Value {
        let address = self.builder.use_var(self.context_address);
        self.builder.ins().load(I64, MemFlagsData::trusted(), address, slot.offset())
    }

    /// Emits checks that exit to the start of the current segment.
    fn checks(&mut self) -> Arithmetic<'_, 'f> {
        Arithmetic { side_exit: self.side_exit(), builder: self.builder }
    }
}
