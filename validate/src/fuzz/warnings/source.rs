//! Observes where a run of While source goes, down to each comparison.

use whilec_frontend::Ast;
use whilec_frontend::ast::{Expr, ExprId, Stmt, StmtId, Store, Test, TestId};
use whilec_frontend::semantics::Machine;
use whilec_ir::run::Outcome;
use whilec_ir::{BinOp, Int, Relation, Span};

use super::ControlFlow;
use crate::difftest::{Trial, record};

pub(super) fn observe(ast: &Ast, trial: &Trial) -> ControlFlow {
    let mut seen = ControlFlow::default();
    record(ast.symbols(), &trial.input, trial.fuel_to_match(), |start, console, limits| {
        let mut machine = Machine::new(ast, start, limits);
        loop {
            if let Some(stmt) = machine.starting_statement() {
                seen.reached.insert(ast.origin(stmt).span());
                let evaluator = Evaluator {
                    ast,
                    machine: &machine,
                    max_bits: limits.max_bits,
                    seen: &mut seen,
                    tasks: tasks_of(ast, stmt),
                    values: Vec::new(),
                    holds: false,
                };
                evaluator.run();
            }
            if let Some(ending) = machine.step(console) {
                return Outcome::new(ending, machine.counts());
            }
        }
    });
    seen
}

#[derive(Clone, Copy)]
enum Task {
    Evaluate(ExprId),
    /// The same, where its operands are evaluated or its test is decided.
    Combine(ExprId),
    Decide(TestId),
    /// Decides a second operand, if the first had this result.
    DecideIf(bool, TestId),
    Negate,
    /// Compares the last two values, for the comparison at this place.
    Compare(Relation, Span),
    /// Notes the last result as that of the test at this place.
    Note(Span),
}

/// What `stmt` evaluates, last first.
fn tasks_of(ast: &Ast, stmt: StmtId) -> Vec<Task> {
    if let Some(test) = ast[stmt].condition() {
        return vec![Task::Note(ast.origin(stmt).span()), Task::Decide(test)];
    }
    let mut tasks = Vec::new();
    match ast[stmt] {
        // An index may depend on what has just been read.
        Stmt::Read(_) => {}
        // The element is loaded first, which may fail.
        Stmt::Store(Store { index, update: Some(_), .. }) => tasks.push(Task::Evaluate(index)),
        _ => ast.for_each_expr(stmt, |expr| tasks.push(Task::Evaluate(expr))),
    }
    tasks.reverse();
    tasks
}

/// Works out the tests that `machine` is about to, since one step hides their comparisons.
/// It stops at an operation that fails, and at a call or an input.
struct Evaluator<'a> {
    ast: &'a Ast,
    machine: &'a Machine<'a>,
    max_bits: usize,
    seen: &'a mut ControlFlow,
    /// What is left to do, last first.
    tasks: Vec<Task>,
    values: Vec<Int>,
    /// The result of the test that was decided last.
    holds: bool,
}

impl Evaluator<'_> {
    fn run(mut self) -> Option<()> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Evaluate(expr) => self.take_apart(expr),
                Task::Combine(expr) => {
                    let value = self.combine(expr)?;
                    self.values.push(value);
                }
                Task::Decide(test) => self.decide(test),
                Task::DecideIf(first, second) if self.holds == first => self.decide(second),
                Task::DecideIf(..) => {}
                Task::Negate => self.holds = !self.holds,
                Task::Compare(relation, place) => {
                    let (rhs, lhs) = (self.values.pop()?, self.values.pop()?);
                    self.holds = relation.holds(lhs.cmp(&rhs));
                    self.tasks.push(Task::Note(place));
                }
                Task::Note(place) => self.seen.results.extend([(place, self.holds)]),
            }
        }
        Some(())
    }

    fn decide(&mut self, test: TestId) {
        use Task::{Compare, Decide, DecideIf, Evaluate, Negate};
        match self.ast[test] {
            Test::Bool(literal) => self.holds = literal,
            Test::Not(inner) => self.tasks.extend([Negate, Decide(inner)]),
            Test::And(a, b) => self.tasks.extend([DecideIf(true, b), Decide(a)]),
            Test::Or(a, b) => self.tasks.extend([DecideIf(false, b), Decide(a)]),
            Test::Compare(a, relation, b) => {
                let place = self.ast.span(a).to(self.ast.span(b));
                self.seen.reached.insert(place);
                self.tasks.extend([Compare(relation, place), Evaluate(b), Evaluate(a)]);
            }
        }
    }

    fn take_apart(&mut self, expr: ExprId) {
        use Task::{Combine, Decide, Evaluate, Note};
        self.tasks.push(Combine(expr));
        match self.ast[expr] {
            Expr::Const(_) | Expr::Var(_) | Expr::Input => {}
            Expr::Neg(operand) | Expr::Load(_, operand) => self.tasks.push(Evaluate(operand)),
            Expr::Binary(lhs, _, rhs) => self.tasks.extend([rhs, lhs].map(Evaluate)),
            Expr::Call(call) => {
                self.tasks.extend(self.ast[call].arguments.iter().rev().copied().map(Evaluate));
            }
            Expr::Truth(test) => self.tasks.extend([Note(self.ast.span(expr)), Decide(test)]),
        }
    }

    fn combine(&mut self, expr: ExprId) -> Option<Int> {
        match self.ast[expr] {
            Expr::Const(constant) => Some(self.ast.symbols().value(constant)),
            Expr::Var(var) => Some(self.machine.value(var).clone()),
            Expr::Neg(_) => BinOp::Sub.eval(&Int::ZERO, &self.values.pop()?, self.max_bits).ok(),
            Expr::Binary(_, op, _) => {
                let (rhs, lhs) = (self.values.pop()?, self.values.pop()?);
                op.eval(&lhs, &rhs, self.max_bits).ok()
            }
            Expr::Load(array, _) => {
                self.machine.elements(array).get(self.values.pop()?.to_index()?).cloned()
            }
            Expr::Truth(_) => Some(i64::from(self.holds).into()),
            Expr::Call(_) | Expr::Input => None,
        }
    }
}
