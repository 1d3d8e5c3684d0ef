//! The meaning of expressions, A⟦a⟧σ, and of tests, B⟦b⟧σ.
//!
//! A direct expression is evaluated in one go. Anything else is taken apart into [`Task`]s, which
//! can wait for a call.

use whilec_ir::run::{Console, Ending, Work, extra_cells};
use whilec_ir::{BinOp, Int, Origin, Relation};

use super::{Machine, Step, Stop};
use crate::ast::{Expr, ExprId, StmtId, Test, TestId};

/// Something that is left to do for an operand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    /// Hold the value of this.
    Evaluate(ExprId),
    /// The same, where its operands are held or its test is decided.
    Combine(ExprId),
    /// Compare the last two values that are held.
    Compare(Relation),
    /// A connective whose first operand is decided.
    Not,
    And(TestId),
    Or(TestId),
}

impl Machine<'_> {
    /// The value of `root`, which is part of `stmt`.
    #[inline]
    pub(super) fn evaluate(
        &mut self,
        stmt: StmtId,
        root: ExprId,
        console: &mut dyn Console,
    ) -> Step<Int> {
        if self.ast.is_direct(root) {
            return self.evaluate_direct(stmt, root, console);
        }
        if self.returned.take().is_none() {
            self.tasks.push(Task::Evaluate(root));
        }
        self.finish_tasks(stmt, false, console)?;
        Ok(self.release())
    }

    /// Whether `test`, which is that of `stmt`, holds.
    #[inline]
    pub(super) fn decide(
        &mut self,
        stmt: StmtId,
        test: TestId,
        console: &mut dyn Console,
    ) -> Step<bool> {
        let truth = self.returned.take().is_none() && self.decide_leftmost(stmt, test, console)?;
        if self.tasks.len() == self.bases.tasks {
            return Ok(truth);
        }
        self.finish_tasks(stmt, truth, console)
    }

    #[inline(always)]
    fn evaluate_direct(
        &mut self,
        stmt: StmtId,
        root: ExprId,
        console: &mut dyn Console,
    ) -> Step<Int> {
        match self.ast[root] {
            Expr::Const(constant) => Ok(self.ast.symbols().value(constant)),
            Expr::Var(var) => Ok(self.state[var].clone()),
            _ => self.evaluate_in_postorder(stmt, root, console),
        }
    }

    fn evaluate_in_postorder(
        &mut self,
        stmt: StmtId,
        root: ExprId,
        console: &mut dyn Console,
    ) -> Step<Int> {
        let ast = self.ast;
        // The top of the stack is kept apart, so a last operand never touches the stack.
        let mut top = Int::ZERO;
        for (index, expr) in ast.postorder(root).enumerate() {
            let origin = || ast.origin_within(stmt, expr);
            let operand = match ast[expr] {
                Expr::Const(constant) => ast.symbols().value(constant),
                Expr::Var(var) => self.state[var].clone(),
                Expr::Input => self.input(origin(), console)?,
                Expr::Neg(_) => {
                    top = self.apply(&Int::ZERO, BinOp::Sub, &top, origin)?;
                    continue;
                }
                Expr::Binary(_, op, _) => {
                    let lhs = self.values.pop().expect("operands come before their operator");
                    top = self.apply(&lhs, op, &top, origin)?;
                    continue;
                }
                Expr::Load(array, _) => {
                    top = self.load(array, &top, origin())?;
                    continue;
                }
                Expr::Call(_) | Expr::Truth(_) => unreachable!("the expression is direct"),
            };
            let below = std::mem::replace(&mut top, operand);
            if index > 0 {
                self.values.push(below);
            }
        }
        Ok(top)
    }

    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        lhs: &Int,
        op: BinOp,
        rhs: &Int,
        origin: impl FnOnce() -> Origin,
    ) -> Step<Int> {
        self.charge(Work::Arithmetic(lhs, op, rhs))?;
        self.count_operation()?;
        let fail = |error| Ending::from_eval_error(error, origin());
        Ok(op.eval(lhs, rhs, self.limits.max_bits).map_err(fail)?)
    }

    #[inline(always)]
    fn compare(&mut self, lhs: &Int, relation: Relation, rhs: &Int) -> Step<bool> {
        self.charge(Work::Compare(lhs, rhs))?;
        self.count_operation()?;
        Ok(relation.holds(lhs.cmp(rhs)))
    }

    /// The truth of the first comparison or literal in `test`. The connectives above it wait. So
    /// does a comparison that is not direct, whose task will overrule the result.
    #[inline]
    fn decide_leftmost(
        &mut self,
        stmt: StmtId,
        mut test: TestId,
        console: &mut dyn Console,
    ) -> Step<bool> {
        loop {
            let (first, connective) = match self.ast[test] {
                Test::Bool(truth) => return Ok(truth),
                Test::Compare(lhs, relation, rhs)
                    if self.ast.is_direct(lhs) && self.ast.is_direct(rhs) =>
                {
                    let lhs = self.evaluate_direct(stmt, lhs, console)?;
                    let rhs = self.evaluate_direct(stmt, rhs, console)?;
                    return self.compare(&lhs, relation, &rhs);
                }
                Test::Compare(lhs, relation, rhs) => {
                    self.tasks.extend([
                        Task::Compare(relation),
                        Task::Evaluate(rhs),
                        Task::Evaluate(lhs),
                    ]);
                    return Ok(false);
                }
                Test::Not(inner) => (inner, Task::Not),
                Test::And(first, second) => (first, Task::And(second)),
                Test::Or(first, second) => (first, Task::Or(second)),
            };
            self.burn(u64::from(self.limits.meter_big_integers))?;
            self.tasks.push(connective);
            test = first;
        }
    }

    /// Does the tasks of the running body. `truth` is that of the test which was decided last, on
    /// the way in and on the way out.
    fn finish_tasks(
        &mut self,
        stmt: StmtId,
        mut truth: bool,
        console: &mut dyn Console,
    ) -> Step<bool> {
        while self.tasks.len() > self.bases.tasks
            && let Some(task) = self.tasks.pop()
        {
            match (task, truth) {
                (Task::Not, _) => truth = !truth,
                (Task::And(_), false) | (Task::Or(_), true) => {}
                (Task::And(second) | Task::Or(second), _) => {
                    truth = self.decide_leftmost(stmt, second, console)?;
                }
                (Task::Compare(relation), _) => {
                    let (rhs, lhs) = (self.release(), self.release());
                    truth = self.compare(&lhs, relation, &rhs)?;
                }
                (Task::Evaluate(expr), _) if self.ast.is_direct(expr) => {
                    let value = self.evaluate_direct(stmt, expr, console)?;
                    self.hold(expr, value);
                }
                (Task::Evaluate(expr), _) => truth = self.take_apart(stmt, expr, console)?,
                (Task::Combine(expr), _) => {
                    let value = self.combine(stmt, expr, truth)?;
                    self.hold(expr, value);
                }
            }
        }
        Ok(truth)
    }

    /// Schedules the operands of `expr`. If it is a test, starts to decide that.
    fn take_apart(&mut self, stmt: StmtId, expr: ExprId, console: &mut dyn Console) -> Step<bool> {
        self.tasks.push(Task::Combine(expr));
        match self.ast[expr] {
            Expr::Const(_) | Expr::Var(_) | Expr::Input => {}
            Expr::Neg(operand) | Expr::Load(_, operand) => self.tasks.push(Task::Evaluate(operand)),
            Expr::Binary(lhs, _, rhs) => self.tasks.extend([rhs, lhs].map(Task::Evaluate)),
            Expr::Call(call) => {
                self.tasks
                    .extend(self.ast[call].arguments.iter().rev().map(|&it| Task::Evaluate(it)));
            }
            Expr::Truth(test) => return self.decide_leftmost(stmt, test, console),
        }
        Ok(false)
    }

    fn combine(&mut self, stmt: StmtId, expr: ExprId, truth: bool) -> Step<Int> {
        let origin = self.ast.origin_within(stmt, expr);
        match self.ast[expr] {
            Expr::Const(_) | Expr::Var(_) | Expr::Input => unreachable!("a leaf is direct"),
            Expr::Neg(_) => {
                let operand = self.release();
                self.apply(&Int::ZERO, BinOp::Sub, &operand, || origin)
            }
            Expr::Binary(_, op, _) => {
                let (rhs, lhs) = (self.release(), self.release());
                self.apply(&lhs, op, &rhs, || origin)
            }
            Expr::Load(array, _) => {
                let index = self.release();
                self.load(array, &index, origin)
            }
            Expr::Call(call) => self.enter(call, Some(expr), origin).and(Err(Stop::Called)),
            Expr::Truth(_) => Ok(i64::from(truth).into()),
        }
    }

    /// Keeps the `value` of `expr` for an operator or statement that is still to come.
    #[inline]
    pub(super) fn hold(&mut self, expr: ExprId, value: Int) {
        self.calls.extra_cells += extra_cells(&value);
        self.held.push((expr, value));
    }

    /// Takes the value that was held last.
    #[inline]
    pub(super) fn release(&mut self) -> Int {
        let (_, value) = self.held.pop().expect("operands come before their operator");
        self.calls.extra_cells -= extra_cells(&value);
        value
    }
}
