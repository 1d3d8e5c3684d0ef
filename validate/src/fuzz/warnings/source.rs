//! Observes where a run of While source goes, down to each comparison.

use whilec_frontend::Ast;
use whilec_frontend::ast::{Expr, ExprId, Test, TestId};
use whilec_frontend::semantics::Machine;
use whilec_ir::run::Outcome;
use whilec_ir::{BinOp, Int, Span};

use super::ControlFlow;
use crate::difftest::{Trial, record};

pub(super) fn observe(ast: &Ast, trial: &Trial) -> ControlFlow {
    let mut seen = ControlFlow::default();
    record(ast.symbols(), &trial.input, trial.fuel_to_match(), |start, console, limits| {
        let mut machine = Machine::new(ast, start, limits);
        loop {
            if let Some(stmt) = machine.next_statement() {
                let place = ast.origin(stmt).span();
                seen.reached.insert(place);
                let max_bits = limits.max_bits;
                let mut evaluator = Evaluator { ast, machine: &machine, max_bits, seen: &mut seen };
                ast[stmt].test().and_then(|test| evaluator.decide(test, place));
            }
            if let Some(ending) = machine.step(console) {
                return Outcome::new(ending, machine.counts());
            }
        }
    });
    seen
}

/// Works out the test that `machine` is about to, since one step hides its comparisons.
/// An operation that fails, or is not plain arithmetic, gives nothing.
struct Evaluator<'a> {
    ast: &'a Ast,
    machine: &'a Machine<'a>,
    max_bits: usize,
    seen: &'a mut ControlFlow,
}

impl Evaluator<'_> {
    /// Notes the result of `root`, which is at `place`, and of each comparison that it runs.
    fn decide(&mut self, root: TestId, place: Span) -> Option<()> {
        enum Task {
            Decide(TestId),
            Negate,
            /// Decides a second operand, if the first had this result.
            DecideIf(bool, TestId),
        }
        use Task::{Decide, DecideIf, Negate};

        let (mut tasks, mut holds) = (vec![Decide(root)], false);
        while let Some(task) = tasks.pop() {
            match task {
                Negate => holds = !holds,
                DecideIf(first, second) => tasks.extend((holds == first).then_some(Decide(second))),
                Decide(test) => match self.ast[test] {
                    Test::Bool(literal) => holds = literal,
                    Test::Not(inner) => tasks.extend([Negate, Decide(inner)]),
                    Test::And(a, b) => tasks.extend([DecideIf(true, b), Decide(a)]),
                    Test::Or(a, b) => tasks.extend([DecideIf(false, b), Decide(a)]),
                    Test::Compare(a, relation, b) => {
                        let comparison = self.ast.span(a).to(self.ast.span(b));
                        self.seen.reached.insert(comparison);
                        holds = relation.holds(self.value(a)?.cmp(&self.value(b)?));
                        self.seen.results.insert((comparison, holds));
                    }
                },
            }
        }
        self.seen.results.insert((place, holds));
        Some(())
    }

    fn value(&self, root: ExprId) -> Option<Int> {
        let mut values: Vec<Int> = Vec::new();
        for expr in self.ast.postorder(root) {
            let value = match self.ast[expr] {
                Expr::Const(constant) => self.ast.symbols().value(constant),
                Expr::Var(var) => self.machine.value(var).clone(),
                Expr::Neg(_) => BinOp::Sub.eval(&Int::ZERO, &values.pop()?, self.max_bits).ok()?,
                Expr::Binary(_, op, _) => {
                    let (rhs, lhs) = (values.pop()?, values.pop()?);
                    op.eval(&lhs, &rhs, self.max_bits).ok()?
                }
                Expr::Load(..) | Expr::Call(_) | Expr::Input | Expr::Truth(_) => return None,
            };
            values.push(value);
        }
        values.pop()
    }
}
