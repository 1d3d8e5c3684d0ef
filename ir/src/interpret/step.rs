//! What each operation does: quickly on machine words, and in general.

use std::hint::cold_path;
use std::ops::ControlFlow::{self, Break, Continue};

use cranelift_entity::EntityRef;

use super::Machine;
use super::code::{Binary, Branch, Op, Slot};
use super::registers::WIDE;
use crate::run::{Console, Ending, Work};
use crate::{BinOp, Block, InstKind, Item, Location, Operand, Origin, Relation};

/// Why [`Machine::step_on_words`] came back.
pub(super) enum Pause {
    /// It took all the steps that it was allowed.
    Spent,
    /// It jumped to a block at which the caller wants to stop.
    Reached(Block),
    /// The next step needs [`Machine::step_in_general`].
    Stuck,
}

#[inline]
fn word(words: &[i64], slot: Slot) -> Option<i64> {
    Some(words[slot.index()]).filter(|&word| word != WIDE)
}

#[inline]
fn compute(words: &mut [i64], op: BinOp, Binary { dest, lhs, rhs }: Binary) -> Option<()> {
    let result = op.eval_words(word(words, lhs)?, word(words, rhs)?)?;
    (result != WIDE).then(|| words[dest.index()] = result)
}

#[inline]
fn choose(words: &[i64], relation: Relation, branch: Branch) -> Option<Block> {
    if relation.holds(word(words, branch.lhs)?.cmp(&word(words, branch.rhs)?)) {
        return Some(branch.yes);
    }
    // This keeps the choice a branch, which the processor predicts, and not a select that it awaits.
    cold_path();
    Some(branch.no)
}

impl Machine<'_> {
    /// The hot loop. Takes up to `allowed` steps that need neither big integers nor the console.
    #[inline(never)]
    pub(super) fn step_on_words(
        &mut self,
        allowed: u64,
        stop: &mut impl FnMut(Block) -> bool,
    ) -> Pause {
        let (ops, starts) = (&self.code.ops[..], self.code.starts.values().as_slice());
        let words = &mut self.registers.words[..];
        let (mut position, mut left, mut copies, mut gotos) = (self.position, allowed, 0, 0);
        let pause = loop {
            macro_rules! or_stuck {
                ($attempt:expr) => {{
                    let Some(result) = $attempt else { break Pause::Stuck };
                    result
                }};
            }
            macro_rules! jump {
                ($target:expr) => {{
                    let target: Block = $target;
                    position = starts[target.index()] as usize;
                    left -= 1;
                    if stop(target) {
                        break Pause::Reached(target);
                    }
                    continue;
                }};
            }
            if left == 0 {
                break Pause::Spent;
            }
            match ops[position] {
                Op::Copy { dest, source } => {
                    words[dest.index()] = or_stuck!(word(words, source));
                    copies += 1;
                }
                Op::Add(slots) => or_stuck!(compute(words, BinOp::Add, slots)),
                Op::Sub(slots) => or_stuck!(compute(words, BinOp::Sub, slots)),
                Op::Mul(slots) => or_stuck!(compute(words, BinOp::Mul, slots)),
                Op::Div(slots) => or_stuck!(compute(words, BinOp::Div, slots)),
                Op::Rem(slots) => or_stuck!(compute(words, BinOp::Rem, slots)),
                Op::Goto(target) => {
                    gotos += 1;
                    jump!(target)
                }
                Op::IfLess(branch) => jump!(or_stuck!(choose(words, Relation::Lt, branch))),
                Op::IfEqual(branch) => jump!(or_stuck!(choose(words, Relation::Eq, branch))),
                Op::Read(_) | Op::Write(_) | Op::Return => break Pause::Stuck,
            }
            position += 1;
            left -= 1;
        };
        self.position = position;
        self.counts.steps += allowed - left;
        self.counts.copies += copies;
        self.counts.operations += allowed - left - copies - gotos;
        pause
    }

    /// Takes one step of any kind, for which there is fuel. A jump gives its target.
    pub(super) fn step_in_general(
        &mut self,
        console: &mut dyn Console,
    ) -> ControlFlow<Ending, Option<Block>> {
        let op = self.code.ops[self.position];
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
            Op::Write(at) => self.write(at, console)?,
            Op::Goto(target) => return self.jump(target),
            Op::IfLess(branch) => return self.branch(Relation::Lt, branch),
            Op::IfEqual(branch) => return self.branch(Relation::Eq, branch),
            Op::Return => {
                let results = self.program.observed().iter().map(|&var| (var, self.value(var)));
                return Break(Ending::Finished(results.collect()));
            }
        }
        self.position += 1;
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

    fn write(&mut self, at: Location, console: &mut dyn Console) -> ControlFlow<Ending> {
        let symbols = self.program.symbols();
        let InstKind::Write(items) = &self.program.inst(at).kind else {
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

    fn jump(&mut self, target: Block) -> ControlFlow<Ending, Option<Block>> {
        self.position = self.code.position(Location::new(target, 0));
        Continue(Some(target))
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
