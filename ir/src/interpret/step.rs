//! What each operation does in general: on integers of any size, and with the console.

use std::ops::ControlFlow::{self, Break, Continue};

use cranelift_entity::EntityRef;

use super::Machine;
use super::code::{Address, Binary, Branch, Op, Slot};
use crate::run::{Console, Ending, Work};
use crate::{BinOp, Block, InstKind, Item, Operand, Origin, Relation};

impl Machine<'_> {
    /// Takes one step of any kind, for which there is fuel. A jump gives its target.
    pub(super) fn step_in_general(
        &mut self,
        console: &mut dyn Console,
    ) -> ControlFlow<Ending, Option<Block>> {
        let op = self.code.ops[self.next.index()];
        self.counts.steps += 1;
        match op {
            Op::Copy { .. } => self.counts.copies += 1,
            Op::Goto(_) | Op::Return => {}
            _ => self.counts.operations += 1,
        }
        match op {
            Op::Copy { dest, source } => self.copy(dest, source)?,
            Op::Add(slots) => self.compute(BinOp::Add, slots)?,
            Op::Sub(slots) => self.compute(BinOp::Sub, slots)?,
            Op::Mul(slots) => self.compute(BinOp::Mul, slots)?,
            Op::Div(slots) => self.compute(BinOp::Div, slots)?,
            Op::Rem(slots) => self.compute(BinOp::Rem, slots)?,
            Op::Read(dest) => self.read(dest, console)?,
            Op::Write => self.write(console)?,
            Op::Goto(target) => return self.jump(target),
            Op::IfLess(branch) => return self.branch(Relation::Lt, branch),
            Op::IfEqual(branch) => return self.branch(Relation::Eq, branch),
            Op::Return => {
                let results = self.program.observed().iter().map(|&var| (var, self.value(var)));
                return Break(Ending::Finished(results.collect()));
            }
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
        let symbols = self.program.symbols();
        let InstKind::Write(items) = &self.program.inst(self.location()).kind else {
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

    fn branch(&mut self, relation: Relation, branch: Branch) -> ControlFlow<Ending, Option<Block>> {
        let (lhs, rhs) = (self.registers.get(branch.lhs), self.registers.get(branch.rhs));
        let target = if relation.holds(lhs.cmp(&rhs)) { branch.yes } else { branch.no };
        self.pay(self.limits.surcharge(Work::Compare(&lhs, &rhs)))?;
        self.jump(target)
    }

    fn jump(&mut self, target: Address) -> ControlFlow<Ending, Option<Block>> {
        self.next = target;
        Continue(Some(self.location().block()))
    }

    fn pay(&mut self, surcharge: u64) -> ControlFlow<Ending> {
        let left = self.fuel_left();
        self.counts.steps += surcharge.min(left);
        if surcharge > left { Break(Ending::OutOfFuel) } else { Continue(()) }
    }

    fn origin(&self) -> Origin {
        self.program.origin(self.location())
    }
}
