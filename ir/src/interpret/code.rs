//! The decoded form of a program: one flat array of small operations on numbered slots.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::{
    BinOp, Block, Const, InstKind, Location, Operand, Program, Relation, Terminator, Test, Var,
};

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
    pub(super) yes: Block,
    pub(super) no: Block,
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
    Write(Location),
    Goto(Block),
    IfLess(Branch),
    IfEqual(Branch),
    Return,
}

#[derive(Debug)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    /// The index in `ops` of each block's first step.
    pub(super) starts: PrimaryMap<Block, u32>,
    /// The slots of the constants, which follow those of the variables.
    pub(super) constants: FxHashMap<Const, Slot>,
    var_count: usize,
}

impl Code {
    pub(super) fn decode(program: &Program) -> Code {
        let mut code = Code {
            ops: Vec::with_capacity(program.size()),
            starts: PrimaryMap::with_capacity(program.block_count()),
            constants: FxHashMap::default(),
            var_count: program.symbols().var_count(),
        };
        for block in program.blocks() {
            code.starts.push(code.ops.len() as u32);
            for (at, inst) in program.located(block) {
                let op = code.decode_inst(at, &inst.kind);
                code.ops.push(op);
            }
            let op = match *program.terminator(block) {
                Terminator::Goto(target) => Op::Goto(target),
                Terminator::Branch(test, targets) => code.decode_branch(test, targets),
                Terminator::Return => Op::Return,
            };
            code.ops.push(op);
        }
        code
    }

    pub(super) fn slot_count(&self) -> usize {
        self.var_count + self.constants.len()
    }

    /// The index in `ops` of the step at `at`.
    #[inline]
    pub(super) fn position(&self, at: Location) -> usize {
        self.starts[at.block()] as usize + at.index()
    }

    /// The place in the program of `ops[position]`.
    pub(super) fn location(&self, position: usize) -> Location {
        let starts = self.starts.values().as_slice();
        let block = starts.partition_point(|&start| start as usize <= position) - 1;
        Location::new(Block::new(block), position - starts[block] as usize)
    }

    fn decode_inst(&mut self, at: Location, kind: &InstKind) -> Op {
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
            InstKind::Write(_) => Op::Write(at),
        }
    }

    /// Every relation is `<` or `==`, with its operands or its targets swapped.
    fn decode_branch(&mut self, test: Test, [yes, no]: [Block; 2]) -> Op {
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
