//! What each operation does in general: on integers of any size, with memory and the console.

use std::ops::ControlFlow::{self, Break, Continue};

use cranelift_entity::EntityRef;

use super::Machine;
use super::code::{Address, AnyBlock, Binary, Branch, Bytecode, Slot};
use crate::run::{Console, Ending, Work};
use crate::{BinOp, InstKind, Item, Operand, Origin, Relation};

impl Machine<'_> {
    /// Takes one step of any kind, for which there is fuel. A jump or a call gives its target.
    pub(super) fn step_in_general(
        &mut self,
        console: &mut dyn Console,
    ) -> ControlFlow<Ending, Option<AnyBlock>> {
        let op = self.code.ops[self.next.index()];
        self.counts.steps += 1;
        match op {
            Bytecode::Copy { .. } => self.counts.copies += 1,
            Bytecode::Goto(_) | Bytecode::Return => {}
            _ => self.counts.operations += 1,
        }
        match op {
            Bytecode::Copy { dest, source } | Bytecode::Move { dest, source } => {
                self.copy(dest, source)?
            }
            Bytecode::Add(slots) => self.compute(BinOp::Add, slots)?,
            Bytecode::Sub(slots) => self.compute(BinOp::Sub, slots)?,
            Bytecode::Mul(slots) => self.compute(BinOp::Mul, slots)?,
            Bytecode::Div(slots) => self.compute(BinOp::Div, slots)?,
            Bytecode::Rem(slots) => self.compute(BinOp::Rem, slots)?,
            Bytecode::Read(dest) => self.read(dest, console)?,
            Bytecode::Write => self.write(console)?,
            Bytecode::Goto(target) => return self.jump(target),
            Bytecode::IfLess(branch) => return self.branch(Relation::Lt, branch),
            Bytecode::IfEqual(branch) => return self.branch(Relation::Eq, branch),
            Bytecode::Load(access) => self.load(access)?,
            Bytecode::Store(access) => self.store(access)?,
            Bytecode::NewArray { array, size } => self.new_array(array, size)?,
            Bytecode::Check { check, lhs, relation, rhs } => {
                if !self.holds(lhs, relation, rhs)? {
                    return Break(Ending::CheckFailed(check, self.origin()));
                }
            }
            Bytecode::Call(site) => return self.call(site),
            Bytecode::Return => self.leave()?,
        }
        self.next = Address::new(self.next.index() + 1);
        Continue(None)
    }

    fn copy(&mut self, dest: Slot, source: Slot) -> ControlFlow<Ending> {
        self.pay(self.limits.surcharge(Work::Copy(&self.registers.get(source))))?;
        self.registers.copy(dest, source);
        Continue(())
    }

    fn compute(&mut self, op: BinOp, slots: Binary) -> ControlFlow<Ending> {
        let (lhs, rhs) = (self.registers.get(slots.lhs), self.registers.get(slots.rhs));
        self.pay(self.limits.surcharge(Work::Arithmetic(&lhs, op, &rhs)))?;
        match self.registers.compute(op, slots, self.limits.max_bits) {
            Ok(()) => Continue(()),
            Err(error) => Break(Ending::from_eval_error(error, self.origin())),
        }
    }

    fn read(&mut self, dest: Slot, console: &mut dyn Console) -> ControlFlow<Ending> {
        match console.read() {
            Ok(value) if self.limits.admits(&value) => self.registers.set(dest, value),
            Ok(_) => return Break(Ending::TooLarge(self.origin())),
            Err(error) => return Break(Ending::BadInput(error, self.origin())),
        }
        self.integers_read += 1;
        Continue(())
    }

    fn write(&mut self, console: &mut dyn Console) -> ControlFlow<Ending> {
        let body = self.current().program;
        let symbols = body.symbols();
        let InstKind::Write(items) = &body.inst(self.location()).kind else {
            unreachable!("only a `write` is decoded as one")
        };
        self.line.clear();
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.line.push(' ');
            }
            let value = match item {
                Item::Value(Operand::Var(var)) => self.value(var),
                Item::Value(Operand::Const(constant)) => symbols.value(constant),
                Item::Text(text) => {
                    self.line.push_str(symbols.text(text));
                    continue;
                }
            };
            self.pay(self.limits.surcharge(Work::Print(&value)))?;
            value.append_to(&mut self.line);
        }
        self.lines_written += 1;
        console.write(&self.line).map_or(Break(Ending::OutputClosed), Continue)
    }

    fn branch(
        &mut self,
        relation: Relation,
        branch: Branch,
    ) -> ControlFlow<Ending, Option<AnyBlock>> {
        let holds = self.holds(branch.lhs, relation, branch.rhs)?;
        self.jump(if holds { branch.yes } else { branch.no })
    }

    fn holds(&mut self, lhs: Slot, relation: Relation, rhs: Slot) -> ControlFlow<Ending, bool> {
        let (lhs, rhs) = (self.registers.get(lhs), self.registers.get(rhs));
        let holds = relation.holds(lhs.cmp(&rhs));
        self.pay(self.limits.surcharge(Work::Compare(&lhs, &rhs)))?;
        Continue(holds)
    }

    pub(super) fn jump(&mut self, target: Address) -> ControlFlow<Ending, Option<AnyBlock>> {
        self.next = target;
        Continue(Some(self.code.blocks[target.index()]))
    }

    /// Ends the run unless `more` cells can be had on top of those in use.
    pub(super) fn reserve(&self, more: usize) -> ControlFlow<Ending> {
        if self.memory.in_use().saturating_add(more) > self.limits.max_cells {
            return Break(Ending::OutOfMemory(self.origin()));
        }
        Continue(())
    }

    pub(super) fn pay(&mut self, surcharge: u64) -> ControlFlow<Ending> {
        let left = self.fuel_left();
        self.counts.steps += surcharge.min(left);
        if surcharge > left { Break(Ending::OutOfFuel) } else { Continue(()) }
    }

    pub(super) fn origin(&self) -> Origin {
        self.current().program.origin(self.location())
    }
}
