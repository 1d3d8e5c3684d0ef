//! The meaning of expressions, A⟦a⟧σ, and of tests, B⟦b⟧σ.

use whilec_ir::run::{Ending, Work};
use whilec_ir::{BinOp, Int};

use super::{Machine, Step};
use crate::ast::{Expr, ExprId, StmtId, Test, TestId};

/// A connective that waits for the truth of its first operand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pending {
    Not,
    And(TestId),
    Or(TestId),
}

impl Machine<'_> {
    /// The value of `root`, which is part of `stmt`.
    #[inline]
    pub(super) fn evaluate(&mut self, stmt: StmtId, root: ExprId) -> Step<Int> {
        // The top of the stack is kept apart, so a lone operand never touches the stack.
        let mut top = Int::ZERO;
        for (index, expr) in self.ast.postorder(root).enumerate() {
            let operand = match self.ast[expr] {
                Expr::Const(constant) => self.ast.symbols().value(constant),
                Expr::Var(var) => self.state[var].clone(),
                Expr::Neg(_) => {
                    top = self.apply(stmt, expr, &Int::ZERO, BinOp::Sub, &top)?;
                    continue;
                }
                Expr::Binary(_, op, _) => {
                    let lhs = self.values.pop().expect("operands come before their operator");
                    top = self.apply(stmt, expr, &lhs, op, &top)?;
                    continue;
                }
                _ => unimplemented!("the grammar does not read this yet"),
            };
            let below = std::mem::replace(&mut top, operand);
            if index > 0 {
                self.values.push(below);
            }
        }
        Ok(top)
    }

    #[inline]
    fn apply(&mut self, stmt: StmtId, expr: ExprId, lhs: &Int, op: BinOp, rhs: &Int) -> Step<Int> {
        self.charge(Work::Arithmetic(lhs, op, rhs))?;
        self.count_operation()?;
        let fail = |error| Ending::from_eval_error(error, self.ast.origin_within(stmt, expr));
        Ok(op.eval(lhs, rhs, self.limits.max_bits).map_err(fail)?)
    }

    /// Whether `test`, which is that of `stmt`, holds.
    #[inline]
    pub(super) fn decide(&mut self, stmt: StmtId, test: TestId) -> Step<bool> {
        let mut truth = self.decide_leftmost(stmt, test)?;
        while let Some(pending) = self.pending.pop() {
            truth = match (pending, truth) {
                (Pending::Not, _) => !truth,
                (Pending::And(_), false) | (Pending::Or(_), true) => truth,
                (Pending::And(second) | Pending::Or(second), _) => {
                    self.decide_leftmost(stmt, second)?
                }
            };
        }
        Ok(truth)
    }

    /// The truth of the first comparison or literal in `test`. The connectives above it wait.
    #[inline]
    fn decide_leftmost(&mut self, stmt: StmtId, mut test: TestId) -> Step<bool> {
        loop {
            let (first, pending) = match self.ast[test] {
                Test::Bool(truth) => return Ok(truth),
                Test::Compare(lhs, relation, rhs) => {
                    let (lhs, rhs) = (self.evaluate(stmt, lhs)?, self.evaluate(stmt, rhs)?);
                    self.charge(Work::Compare(&lhs, &rhs))?;
                    self.count_operation()?;
                    return Ok(relation.holds(lhs.cmp(&rhs)));
                }
                Test::Not(inner) => (inner, Pending::Not),
                Test::And(first, second) => (first, Pending::And(second)),
                Test::Or(first, second) => (first, Pending::Or(second)),
            };
            self.burn(u64::from(self.limits.meter_big_integers))?;
            self.pending.push(pending);
            test = first;
        }
    }
}
