//! The decoded form of a program: one flat array of small operations on numbered slots.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::{
    BinOp, Block, Const, InstKind, Location, Operand, Program, Relation, Terminator, Test, Var,
};

/// The hot loop looks at this many operations at once.
pub(super) const WINDOW: usize = 8;

/// The home of a variable or a constant. Constants have slots so that operands have one form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot(u32);
entity_impl!(Slot, "slot");

impl From<Var> for Slot {
    #[inline]
    fn from(var: Var) -> Slot {
        Slot(var.as_u32())
    }
}

/// The index of an operation in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Address(u32);
entity_impl!(Address, "@");

/// The slots of `dest = lhs op rhs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub(super) dest: Slot,
    pub(super) lhs: Slot,
    pub(super) rhs: Slot,
}

/// The slots and targets of `if lhs relation rhs goto yes else no`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub(super) lhs: Slot,
    pub(super) rhs: Slot,
    pub(super) yes: Address,
    pub(super) no: Address,
}

/// One step. The operator is part of the tag, so that a step takes one dispatch.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Copy { dest: Slot, source: Slot },
    Add(Binary),
    Sub(Binary),
    Mul(Binary),
    Div(Binary),
    Rem(Binary),
    Read(Slot),
    Write,
    Goto(Address),
    IfLess(Branch),
    IfEqual(Branch),
    Return,
}

#[derive(Debug)]
pub(super) struct Code {
    /// The operations, and padding so that a whole window starts at each.
    pub(super) ops: Vec<Op>,
    /// The block of each operation.
    pub(super) blocks: Vec<Block>,
    starts: PrimaryMap<Block, Address>,
    /// The slots of the constants, which follow those of the variables.
    pub(super) constants: FxHashMap<Const, Slot>,
    var_count: usize,
}

impl Code {
    pub(super) fn decode(program: &Program) -> Code {
        let mut blocks = Vec::with_capacity(program.size());
        let starts = program.blocks().map(|block| {
            let start = Address::new(blocks.len());
            blocks.extend(std::iter::repeat_n(block, program.insts(block).len() + 1));
            start
        });
        let mut code = Code {
            starts: starts.collect(),
            ops: Vec::with_capacity(blocks.len() + WINDOW),
            blocks,
            constants: FxHashMap::default(),
            var_count: program.symbols().var_count(),
        };
        for block in program.blocks() {
            for inst in program.insts(block) {
                let op = code.decode_inst(&inst.kind);
                code.ops.push(op);
            }
            let op = match *program.terminator(block) {
                Terminator::Goto(target) => Op::Goto(code.starts[target]),
                Terminator::Branch(test, targets) => {
                    code.decode_branch(test, targets.map(|target| code.starts[target]))
                }
                Terminator::Return => Op::Return,
            };
            code.ops.push(op);
        }
        code.ops.extend([Op::Return; WINDOW]);
        code
    }

    pub(super) fn slot_count(&self) -> usize {
        self.var_count + self.constants.len()
    }

    #[inline]
    pub(super) fn address(&self, at: Location) -> Address {
        Address::new(self.starts[at.block()].index() + at.index())
    }

    #[inline]
    pub(super) fn location(&self, address: Address) -> Location {
        let block = self.blocks[address.index()];
        Location::new(block, address.index() - self.starts[block].index())
    }

    fn decode_inst(&mut self, kind: &InstKind) -> Op {
        match *kind {
            InstKind::Copy(dest, source) => {
                Op::Copy { dest: dest.into(), source: self.slot(source) }
            }
            InstKind::Binary(dest, expr) => {
                let (lhs, rhs) = (self.slot(expr.lhs), self.slot(expr.rhs));
                let slots = Binary { dest: dest.into(), lhs, rhs };
                match expr.op {
                    BinOp::Add => Op::Add(slots),
                    BinOp::Sub => Op::Sub(slots),
                    BinOp::Mul => Op::Mul(slots),
                    BinOp::Div => Op::Div(slots),
                    BinOp::Rem => Op::Rem(slots),
                }
            }
            InstKind::Read(dest) => Op::Read(dest.into()),
            InstKind::Write(_) => Op::Write,
        }
    }

    /// Every relation is `<` or `==`, with its operands or its targets swapped.
    fn decode_branch(&mut self, test: Test, [yes, no]: [Address; 2]) -> Op {
        let mut branch = || Branch { lhs: self.slot(test.lhs), rhs: self.slot(test.rhs), yes, no };
        match test.relation {
            Relation::Lt => Op::IfLess(branch()),
            Relation::Eq => Op::IfEqual(branch()),
            Relation::Gt => self.decode_branch(test.swapped(), [yes, no]),
            Relation::Le | Relation::Ge | Relation::Ne => {
                self.decode_branch(test.negated(), [no, yes])
            }
        }
    }

    #[inline]
    fn slot(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Var(var) => var.into(),
            Operand::Const(constant) => {
                let next = Slot::new(self.slot_count());
                *self.constants.entry(constant).or_insert(next)
            }
        }
    }
}
