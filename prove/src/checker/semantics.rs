//! What each instruction does to a symbolic state.

use smallvec::{SmallVec, smallvec};
use whilec_ir::{
    Array, BinOp, Body, Check, Inst, Item, Location, Op, Operand, Place, Proc, Program, Relation,
    Terminator, Test, Var,
};

use super::facts::{Fact, Facts};
use super::state::{Failure, Machine, Side, Slot, State};
use super::subject::Subject;
use super::terms::{Function, Term, Terms};

/// A term is wrapped in [`Function::Identity`] if it has more summands than this,
const MAX_SUMMANDS: usize = 12;
/// more factors in one of them,
const MAX_DEGREE: usize = 6;
/// or more bits in a coefficient.
const MAX_BITS: usize = 1 << 13;

/// Why a side cannot take a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stuck {
    /// The step depends on whether this holds.
    Undecided(Fact),
    /// The state does not allow it, or says too little.
    Impossible,
}

/// One part of a line of output.
#[derive(PartialEq, Eq)]
pub(crate) enum Printed<'p> {
    Value(Term),
    Text(&'p str),
}

/// Runs one side of a state.
pub(crate) struct Executor<'a, 'p> {
    side: Side,
    subject: &'a Subject<'p>,
    machine: &'a mut Machine,
    facts: &'a mut Facts,
    terms: &'a mut Terms,
}

impl<'a, 'p> Executor<'a, 'p> {
    pub(crate) fn new(
        side: Side,
        subject: &'a Subject<'p>,
        state: &'a mut State,
        terms: &'a mut Terms,
    ) -> Self {
        let State { machines, facts } = state;
        Executor { side, subject, machine: &mut machines[side], facts, terms }
    }

    fn code(&self) -> &'p Program {
        self.subject.program().body(self.machine.frame.body)
    }

    fn location(&self) -> Result<Location, Stuck> {
        self.machine.frame.at.filter(|_| self.machine.failure.is_none()).ok_or(Stuck::Impossible)
    }

    fn op(&self) -> Result<Op<'p>, Stuck> {
        self.code().get(self.location()?).map(Inst::op).ok_or(Stuck::Impossible)
    }

    /// Takes one step that neither reads nor writes.
    pub(crate) fn step(&mut self) -> Result<(), Stuck> {
        if self.machine.failure.is_none() && self.machine.frame.at.is_none() {
            return self.leave();
        }
        let at = self.location()?;
        let Some(op) = self.code().get(at).map(Inst::op) else {
            let target = match *self.code().terminator(at.block()) {
                Terminator::Goto(target) => Some(target),
                Terminator::Branch(test, [yes, no]) => {
                    let condition = self.condition(test)?;
                    Some(if yes == no || self.decide(condition)? { yes } else { no })
                }
                Terminator::Return => None,
            };
            self.machine.frame.at = target.map(|block| Location::new(block, 0));
            return Ok(());
        };
        if let Op::Call(_, callee, arguments) = op {
            return self.enter(callee, arguments);
        }
        for (guard, failure) in self.guards(op)? {
            if !self.decide(guard)? {
                self.machine.failure = Some(failure);
                return Ok(());
            }
        }
        self.execute(op)?;
        self.advance()
    }

    /// Runs a `read` that gets `value`.
    pub(crate) fn read(&mut self, value: Term) -> Result<(), Stuck> {
        let Op::Read(dest) = self.op()? else { return Err(Stuck::Impossible) };
        self.assign(dest, value);
        self.advance()
    }

    /// Runs a `write`, and gives its line.
    pub(crate) fn write(&mut self) -> Result<Vec<Printed<'p>>, Stuck> {
        let Op::Write(items) = self.op()? else { return Err(Stuck::Impossible) };
        let line = items.iter().map(|&item| match item {
            Item::Value(operand) => self.operand(operand).map(Printed::Value),
            Item::Text(text) => Ok(Printed::Text(self.code().symbols().text(text))),
        });
        let line = line.collect::<Result<_, _>>()?;
        self.advance().map(|()| line)
    }

    /// Runs the whole of a pure call that is known to return.
    pub(crate) fn recall(&mut self) -> Result<(), Stuck> {
        let (returns, result) = self.pure_call()?;
        if !self.facts.contains(returns) {
            return Err(Stuck::Undecided(returns));
        }
        self.finish_call(Some(result))
    }

    /// The fact that the next instruction, a pure call, returns, and the term for its result.
    pub(crate) fn pure_call(&mut self) -> Result<(Fact, Term), Stuck> {
        let Op::Call(_, callee, arguments) = self.op()? else { return Err(Stuck::Impossible) };
        let footprint = self.subject.footprint(Body::Procedure(callee));
        if !footprint.is_pure() {
            return Err(Stuck::Impossible);
        }
        let mut inputs = self.operands(arguments)?;
        for &slot in &footprint.uses {
            inputs.push(self.get(slot)?);
        }
        let returns = self.terms.apply(Function::Returns(self.side, callee), &inputs);
        let result = self.terms.apply(Function::Result(self.side, callee), &inputs);
        Ok((self.terms.compare(returns, Relation::Eq, Term::ONE), result))
    }

    fn enter(&mut self, callee: Proc, arguments: &[Operand]) -> Result<(), Stuck> {
        let values = self.operands(arguments)?;
        let frame = self.subject.enter(Body::Procedure(callee));
        self.machine.callers.push(std::mem::replace(&mut self.machine.frame, frame));
        for (parameter, value) in self.code().symbols().parameters().zip(values) {
            self.assign(parameter, value);
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<(), Stuck> {
        let result = self.code().observed().first().and_then(|&var| self.operand(var.into()).ok());
        self.machine.frame = self.machine.callers.pop().ok_or(Stuck::Impossible)?;
        // A pure call has changed nothing, so its inputs are still what they were.
        if let Ok((returns, expected)) = self.pure_call() {
            self.facts.insert(returns);
            if let Some(result) = result {
                self.facts.insert(self.terms.compare(expected, Relation::Eq, result));
            }
        }
        self.finish_call(result)
    }

    fn finish_call(&mut self, result: Option<Term>) -> Result<(), Stuck> {
        if let Op::Call(Some(dest), ..) = self.op()? {
            self.machine.set(Slot::value(Array::Local(dest)), result);
        }
        self.advance()
    }

    /// What `op` checks, in order, and how it fails if that does not hold.
    pub(crate) fn guards(&mut self, op: Op) -> Result<SmallVec<[(Fact, Failure); 2]>, Stuck> {
        let mut with_zero =
            |operand, relation| self.condition(Test { lhs: operand, relation, rhs: Operand::ZERO });
        Ok(match op {
            Op::Binary(_, expr) if matches!(expr.op, BinOp::Div | BinOp::Rem) => {
                smallvec![(with_zero(expr.rhs, Relation::Ne)?, Failure::DivisionByZero)]
            }
            Op::NewArray(_, size) => {
                smallvec![(with_zero(size, Relation::Ge)?, Failure::NegativeSize)]
            }
            Op::Load(_, Place::Cell(array, index)) | Op::Store(Place::Cell(array, index), _) => {
                let low = with_zero(index, Relation::Ge)?;
                let (index, length) = (self.operand(index)?, self.get(Slot::value(array))?);
                let high = self.terms.compare(index, Relation::Lt, length);
                smallvec![(low, Failure::IndexOutOfRange), (high, Failure::IndexOutOfRange)]
            }
            Op::Check(Check::Assert, test) => {
                smallvec![(self.condition(test)?, Failure::Assertion)]
            }
            Op::Check(Check::Assume, test) => {
                smallvec![(self.condition(test)?, Failure::Assumption)]
            }
            _ => SmallVec::new(),
        })
    }

    /// Does what `op` does once its guards hold.
    pub(crate) fn execute(&mut self, op: Op) -> Result<(), Stuck> {
        let local = |var| Slot::value(Array::Local(var));
        let (slot, value) = match op {
            Op::Copy(dest, source) => (local(dest), self.operand(source)?),
            Op::Binary(dest, expr) => {
                let (lhs, rhs) = (self.operand(expr.lhs)?, self.operand(expr.rhs)?);
                (local(dest), operation(lhs, expr.op, rhs, self.terms))
            }
            Op::Load(dest, Place::Global(global)) => {
                (local(dest), self.get(Slot::value(Array::Global(global)))?)
            }
            Op::Store(Place::Global(global), value) => {
                (Slot::value(Array::Global(global)), self.operand(value)?)
            }
            Op::Load(dest, Place::Cell(array, index)) => {
                let arguments = [self.get(Slot::cells(array))?, self.operand(index)?];
                (local(dest), self.terms.apply(Function::Select, &arguments))
            }
            Op::Store(Place::Cell(array, index), value) => {
                let cells = Slot::cells(array);
                let arguments = [self.get(cells)?, self.operand(index)?, self.operand(value)?];
                (cells, self.terms.apply(Function::Store, &arguments))
            }
            Op::NewArray(array, size) => {
                let size = self.operand(size)?;
                self.machine.set(Slot::cells(array), Some(Term::ZERO));
                (Slot::value(array), size)
            }
            Op::Check(..) => return Ok(()),
            _ => return Err(Stuck::Impossible),
        };
        self.machine.set(slot, Some(value));
        Ok(())
    }

    pub(crate) fn condition(&mut self, test: Test) -> Result<Fact, Stuck> {
        let (lhs, rhs) = (self.operand(test.lhs)?, self.operand(test.rhs)?);
        Ok(self.terms.compare(lhs, test.relation, rhs))
    }

    fn decide(&mut self, fact: Fact) -> Result<bool, Stuck> {
        self.facts.decide(fact, self.terms).ok_or(Stuck::Undecided(fact))
    }

    pub(crate) fn operand(&mut self, operand: Operand) -> Result<Term, Stuck> {
        match operand {
            Operand::Var(var) => self.get(Slot::value(Array::Local(var))),
            Operand::Const(constant) => {
                Ok(self.terms.constant(self.code().symbols().value(constant)))
            }
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Result<Vec<Term>, Stuck> {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    fn get(&self, slot: Slot) -> Result<Term, Stuck> {
        self.machine.get(slot).ok_or(Stuck::Impossible)
    }

    fn assign(&mut self, var: Var, value: Term) {
        self.machine.set(Slot::value(Array::Local(var)), Some(value));
    }

    fn advance(&mut self) -> Result<(), Stuck> {
        let at = self.location()?;
        self.machine.frame.at = Some(Location::new(at.block(), at.index() + 1));
        Ok(())
    }
}

fn operation(lhs: Term, op: BinOp, rhs: Term, terms: &mut Terms) -> Term {
    if let Some(&value) = terms.operations.get(&(lhs, op, rhs)) {
        return value;
    }
    let value = compute(lhs, op, rhs, terms);
    terms.operations.insert((lhs, op, rhs), value);
    value
}

/// A term of bounded size that equals `lhs op rhs`.
fn compute(mut lhs: Term, op: BinOp, mut rhs: Term, terms: &mut Terms) -> Term {
    let value = match op {
        BinOp::Add => terms.add(lhs, rhs),
        BinOp::Sub => terms.sub(lhs, rhs),
        BinOp::Mul => {
            if terms.summands(lhs).len() * terms.summands(rhs).len() > MAX_SUMMANDS {
                [lhs, rhs] = [lhs, rhs].map(|it| terms.apply(Function::Identity, &[it]));
            }
            terms.mul(lhs, rhs)
        }
        BinOp::Div => terms.apply(Function::Quotient, &[lhs, rhs]),
        BinOp::Rem => terms.apply(Function::Remainder, &[lhs, rhs]),
    };
    let summands = terms.summands(value);
    let is_small = summands.len() <= MAX_SUMMANDS
        && summands.iter().all(|(monomial, coefficient)| {
            terms.factors(*monomial).len() <= MAX_DEGREE && coefficient.bits() <= MAX_BITS
        });
    if is_small { value } else { terms.apply(Function::Identity, &[value]) }
}
