//! Turns a program into [`Code`].

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::code::{
    Access, Address, ArraySlot, Binary, BodyCode, BodyIndex, Branch, Bytecode, Call, Code, Slot,
    WINDOW,
};
use crate::{
    Array, BinOp, Block, Body, Const, Global, Op, Operand, Place, Program, Relation, Terminator,
    Test, Var,
};

pub(super) fn decode(program: &Program) -> Code<'_> {
    let size = program.total_size();
    let global_count = program.symbols().declarations().globals().len();
    // Each global has both kinds of home, numbered as it is. It uses one.
    let mut code = Code {
        ops: Vec::with_capacity(size + WINDOW),
        blocks: Vec::with_capacity(size),
        starts: PrimaryMap::new(),
        bodies: PrimaryMap::new(),
        indices: SecondaryMap::new(),
        calls: PrimaryMap::new(),
        constants: Vec::new(),
        observed_arrays: Vec::new(),
        slot_count: global_count,
        array_count: global_count,
    };
    for (index, (body, _)) in program.bodies().enumerate() {
        code.indices[body] = BodyIndex::new(index);
    }
    for (body, program) in program.bodies() {
        Decoder::new(&mut code, body, program).decode();
    }
    code.ops.extend([Bytecode::Return; WINDOW]);
    code
}

/// Appends one body to the code.
struct Decoder<'a, 'p> {
    code: &'a mut Code<'p>,
    body: BodyCode<'p>,
    constants: FxHashMap<Const, Slot>,
}

impl<'a, 'p> Decoder<'a, 'p> {
    fn new(code: &'a mut Code<'p>, body: Body, program: &'p Program) -> Decoder<'a, 'p> {
        let body = BodyCode {
            body,
            program,
            entry: code.starts.next_key(),
            first_slot: Slot::new(code.slot_count),
            frame: Box::default(),
            arrays: code.array_count..code.array_count,
            array_slots: FxHashMap::default(),
        };
        code.slot_count += program.symbols().var_count();
        for block in program.blocks() {
            let any_block = code.starts.push(Address::new(code.blocks.len()));
            code.blocks.extend(std::iter::repeat_n(any_block, program.insts(block).len() + 1));
        }
        Decoder { code, body, constants: FxHashMap::default() }
    }

    fn decode(mut self) {
        let program = self.body.program;
        for block in program.blocks() {
            for inst in program.insts(block) {
                let op = self.inst(inst.op());
                self.code.ops.push(op);
            }
            let op = match *program.terminator(block) {
                Terminator::Goto(target) => Bytecode::Goto(self.start(target)),
                Terminator::Branch(test, targets) => {
                    self.branch(test, targets.map(|target| self.start(target)))
                }
                Terminator::Return => Bytecode::Return,
            };
            self.code.ops.push(op);
        }
        for &array in program.observed_arrays() {
            let slot = self.array(array);
            self.code.observed_arrays.push((array, slot));
        }
        if self.body.body != Body::Main {
            self.body.frame = frame(program).map(|var| self.body.slot(var)).collect();
        }
        self.body.arrays.end = self.code.array_count;
        self.code.bodies.push(self.body);
    }

    #[inline]
    fn inst(&mut self, op: Op) -> Bytecode {
        let home = |global: Global| Slot::new(global.index());
        match op {
            Op::Copy(dest, source) => {
                Bytecode::Copy { dest: self.body.slot(dest), source: self.slot(source) }
            }
            Op::Binary(dest, expr) => {
                let (lhs, rhs) = (self.slot(expr.lhs), self.slot(expr.rhs));
                let slots = Binary { dest: self.body.slot(dest), lhs, rhs };
                match expr.op {
                    BinOp::Add => Bytecode::Add(slots),
                    BinOp::Sub => Bytecode::Sub(slots),
                    BinOp::Mul => Bytecode::Mul(slots),
                    BinOp::Div => Bytecode::Div(slots),
                    BinOp::Rem => Bytecode::Rem(slots),
                }
            }
            Op::Read(dest) => Bytecode::Read(self.body.slot(dest)),
            Op::Write(_) => Bytecode::Write,
            Op::Load(dest, Place::Global(global)) => {
                Bytecode::Move { dest: self.body.slot(dest), source: home(global) }
            }
            Op::Store(Place::Global(global), value) => {
                Bytecode::Move { dest: home(global), source: self.slot(value) }
            }
            Op::Load(dest, Place::Cell(array, index)) => {
                Bytecode::Load(self.access(array, index, dest.into()))
            }
            Op::Store(Place::Cell(array, index), value) => {
                Bytecode::Store(self.access(array, index, value))
            }
            Op::NewArray(array, size) => {
                Bytecode::NewArray { array: self.array(array), size: self.slot(size) }
            }
            Op::Call(dest, callee, arguments) => {
                let call = Call {
                    callee: self.code.indices[Body::Procedure(callee)],
                    arguments: arguments.iter().map(|&argument| self.slot(argument)).collect(),
                    dest: dest.map(|dest| self.body.slot(dest)),
                    address: Address::new(self.code.ops.len()),
                };
                Bytecode::Call(self.code.calls.push(call))
            }
            Op::Check(check, Test { lhs, relation, rhs }) => {
                Bytecode::Check { check, lhs: self.slot(lhs), relation, rhs: self.slot(rhs) }
            }
        }
    }

    /// Every relation is `<` or `==`, with its operands or its targets swapped.
    fn branch(&mut self, test: Test, [yes, no]: [Address; 2]) -> Bytecode {
        let mut branch = || Branch { lhs: self.slot(test.lhs), rhs: self.slot(test.rhs), yes, no };
        match test.relation {
            Relation::Lt => Bytecode::IfLess(branch()),
            Relation::Eq => Bytecode::IfEqual(branch()),
            Relation::Gt => self.branch(test.swapped(), [yes, no]),
            Relation::Le | Relation::Ge | Relation::Ne => self.branch(test.negated(), [no, yes]),
        }
    }

    fn start(&self, block: Block) -> Address {
        self.code.starts[self.body.any_block(block)]
    }

    fn access(&mut self, array: Array, index: Operand, value: Operand) -> Access {
        Access { array: self.array(array), index: self.slot(index), value: self.slot(value) }
    }

    fn array(&mut self, array: Array) -> ArraySlot {
        match array {
            Array::Global(global) => ArraySlot::new(global.index()),
            Array::Local(var) => *self.body.array_slots.entry(var).or_insert_with(|| {
                self.code.array_count += 1;
                ArraySlot::new(self.code.array_count - 1)
            }),
        }
    }

    #[inline]
    fn slot(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Var(var) => self.body.slot(var),
            Operand::Const(constant) => *self.constants.entry(constant).or_insert_with(|| {
                let slot = Slot::new(self.code.slot_count);
                self.code.slot_count += 1;
                self.code.constants.push((slot, self.body.program.symbols().value(constant)));
                slot
            }),
        }
    }
}

/// The named variables of a procedure, and the temporaries that may be live across a call.
fn frame(body: &Program) -> impl Iterator<Item = Var> {
    let mut kept = body.long_lived_vars(body.blocks());
    // The number of calls that had been passed when each variable was last assigned.
    let (mut calls, mut assigned_after) = (0, SecondaryMap::<Var, usize>::new());
    for block in body.blocks() {
        for inst in body.insts(block) {
            inst.for_each_use(|var| kept.extend((assigned_after[var] < calls).then_some(var)));
            calls += usize::from(inst.op().callee().is_some());
            inst.def().into_iter().for_each(|dest| assigned_after[dest] = calls);
        }
        let tested = body.terminator(block).test().into_iter().flat_map(Test::vars);
        kept.extend(tested.filter(|&var| assigned_after[var] < calls));
    }
    body.symbols().vars().filter(move |&var| kept.contains(var) || !body.symbols().is_temp(var))
}
