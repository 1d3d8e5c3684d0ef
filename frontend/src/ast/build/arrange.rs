//! Copies the nodes into the order that a finished tree promises: the main body before the
//! procedures, and each expression in one run. Calls are linked on the way.

use std::mem::take;

use whilec_ir::{Span, Symbols};

use super::calls::Linker;
use super::labels::Slot;
use super::{Builder, Fallible};
use crate::ast::{
    Argument, Ast, Call, CallId, Expr, ExprId, Loop, Place, Sequence, Stmt, StmtId, Store, Test,
    TestId,
};

impl Builder {
    pub(super) fn arrange(&mut self) -> Fallible {
        let mut copier = Copier {
            from: &self.tree,
            to: Ast::empty(Symbols::default()),
            linker: Linker::new(self)?,
            copies: vec![StmtId(0); self.tree.stmts.len()],
            tasks: Vec::new(),
            exprs: Vec::new(),
            tests: Vec::new(),
        };
        for part in self.main_parts() {
            copier.sequence(part)?;
        }
        for declaration in self.procedures.values() {
            let body = copier.sequence(declaration.body)?;
            copier.to.procedures.push(declaration.procedure(body));
        }
        copier.to.input_function = copier.linker.input_function();
        let Copier { to: arranged, copies, .. } = copier;
        for slot in &mut self.slots {
            if let Slot::Stmt(stmt) = slot {
                *stmt = copies[stmt.index()];
            }
        }
        let (symbols, warnings) = (take(&mut self.tree.symbols), take(&mut self.tree.warnings));
        self.tree = Ast { symbols, warnings, ..arranged };
        Ok(())
    }
}

struct Copier<'a> {
    from: &'a Ast,
    to: Ast,
    linker: Linker<'a>,
    /// The copy of each statement.
    copies: Vec<StmtId>,
    tasks: Vec<Task>,
    /// The copies that wait for their operator.
    exprs: Vec<ExprId>,
    tests: Vec<TestId>,
}

/// A node is entered before its operands are copied, and left after.
enum Task {
    EnterExpr(ExprId),
    LeaveExpr(ExprId),
    LeaveCall(Call, Span),
    EnterTest(TestId),
    LeaveTest(TestId),
}

impl Copier<'_> {
    fn sequence(&mut self, sequence: Sequence) -> Fallible<Sequence> {
        let start = self.to.end();
        let moved = |it: Sequence| Sequence {
            start: it.start - sequence.start + start,
            end: it.end - sequence.start + start,
        };
        for stmt in sequence.with_nested() {
            let copy = self.statement(stmt, moved)?;
            let copy = self.to.stmts.alloc((copy, self.from.origin(stmt)));
            self.copies[stmt.index()] = copy;
            if let Some((invariant, span)) = self.from.invariant(stmt) {
                let invariant = self.test(invariant)?;
                self.to.invariants.insert(copy, (invariant, span));
            }
        }
        Ok(moved(sequence))
    }

    fn statement(&mut self, stmt: StmtId, moved: impl Fn(Sequence) -> Sequence) -> Fallible<Stmt> {
        Ok(match self.from[stmt] {
            ref bare @ (Stmt::Skip | Stmt::Break | Stmt::Continue | Stmt::Return(None)) => {
                bare.clone()
            }
            Stmt::Assign(var, value) => Stmt::Assign(var, self.expr(value)?),
            Stmt::NewArray(array, size) => Stmt::NewArray(array, self.expr(size)?),
            Stmt::Store(it) => Stmt::Store(Store {
                index: self.expr(it.index)?,
                value: self.expr(it.value)?,
                ..it
            }),
            Stmt::Read(ref places) => {
                Stmt::Read(places.iter().map(|&it| self.place(it)).collect::<Fallible<_>>()?)
            }
            Stmt::Write(ref items) => {
                Stmt::Write(items.iter().map(|&it| self.argument(it)).collect::<Fallible<_>>()?)
            }
            Stmt::If(test, then, otherwise) => {
                Stmt::If(self.test(test)?, moved(then), moved(otherwise))
            }
            Stmt::Loop(Loop { kind, test, step, body }) => Stmt::Loop(Loop {
                kind,
                test: self.test(test)?,
                step: moved(step),
                body: moved(body),
            }),
            Stmt::Assert(test) => Stmt::Assert(self.test(test)?),
            Stmt::Assume(test) => Stmt::Assume(self.test(test)?),
            Stmt::Call(call) => Stmt::Call(self.call(call)?),
            Stmt::Return(Some(value)) => Stmt::Return(Some(self.expr(value)?)),
        })
    }

    fn place(&mut self, place: Place) -> Fallible<Place> {
        let Place::Element(array, index) = place else { return Ok(place) };
        Ok(Place::Element(array, self.expr(index)?))
    }

    fn argument(&mut self, argument: Argument) -> Fallible<Argument> {
        let Argument::Value(value) = argument else { return Ok(argument) };
        Ok(Argument::Value(self.expr(value)?))
    }

    fn call(&mut self, call: CallId) -> Fallible<CallId> {
        let mut call = self.linker.link(call)?;
        for argument in &mut call.arguments {
            *argument = self.expr(*argument)?;
        }
        Ok(self.to.calls.push(call))
    }

    fn expr(&mut self, expr: ExprId) -> Fallible<ExprId> {
        self.run(Task::EnterExpr(expr))?;
        Ok(pop(&mut self.exprs))
    }

    fn test(&mut self, test: TestId) -> Fallible<TestId> {
        self.run(Task::EnterTest(test))?;
        Ok(pop(&mut self.tests))
    }

    fn run(&mut self, first: Task) -> Fallible {
        self.tasks.push(first);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::EnterExpr(expr) => self.enter_expr(expr)?,
                Task::LeaveExpr(expr) => self.leave_expr(expr),
                Task::LeaveCall(mut call, span) => {
                    call.arguments.iter_mut().rev().for_each(|it| *it = pop(&mut self.exprs));
                    let call = Expr::Call(self.to.calls.push(call));
                    self.add_expr(call, span);
                }
                Task::EnterTest(test) => self.enter_test(test),
                Task::LeaveTest(test) => self.leave_test(test),
            }
        }
        Ok(())
    }

    fn enter_expr(&mut self, expr: ExprId) -> Fallible {
        use Task::{EnterExpr, EnterTest, LeaveExpr};
        match self.from[expr] {
            Expr::Neg(a) | Expr::Load(_, a) => self.tasks.extend([LeaveExpr(expr), EnterExpr(a)]),
            Expr::Binary(a, _, b) => {
                self.tasks.extend([LeaveExpr(expr), EnterExpr(b), EnterExpr(a)])
            }
            Expr::Truth(test) => self.tasks.extend([LeaveExpr(expr), EnterTest(test)]),
            Expr::Call(call) if !self.linker.is_input(call) => {
                let call = self.linker.operand(call)?;
                let arguments = call.arguments.clone();
                self.tasks.push(Task::LeaveCall(call, self.from.span(expr)));
                self.tasks.extend(arguments.into_iter().rev().map(EnterExpr));
            }
            Expr::Const(_) | Expr::Var(_) | Expr::Input | Expr::Call(_) => self.leave_expr(expr),
        }
        Ok(())
    }

    fn leave_expr(&mut self, expr: ExprId) {
        let copy = match self.from[expr] {
            leaf @ (Expr::Const(_) | Expr::Var(_)) => leaf,
            Expr::Input | Expr::Call(_) => Expr::Input,
            Expr::Neg(_) => Expr::Neg(pop(&mut self.exprs)),
            Expr::Load(array, _) => Expr::Load(array, pop(&mut self.exprs)),
            Expr::Binary(_, op, _) => {
                let (rhs, lhs) = (pop(&mut self.exprs), pop(&mut self.exprs));
                Expr::Binary(lhs, op, rhs)
            }
            Expr::Truth(_) => Expr::Truth(pop(&mut self.tests)),
        };
        self.add_expr(copy, self.from.span(expr));
    }

    fn add_expr(&mut self, expr: Expr, span: Span) {
        let is_direct = match expr {
            Expr::Const(_) | Expr::Var(_) | Expr::Input => true,
            Expr::Neg(a) | Expr::Load(_, a) => self.to.is_direct(a),
            Expr::Binary(a, _, b) => self.to.is_direct(a) && self.to.is_direct(b),
            Expr::Call(_) | Expr::Truth(_) => false,
        };
        self.to.indirect.push(!is_direct);
        self.exprs.push(self.to.exprs.alloc((expr, span)));
    }

    fn enter_test(&mut self, test: TestId) {
        use Task::{EnterExpr, EnterTest};
        self.tasks.push(Task::LeaveTest(test));
        match self.from[test] {
            Test::Bool(_) => {}
            Test::Compare(a, _, b) => self.tasks.extend([EnterExpr(b), EnterExpr(a)]),
            Test::Not(inner) => self.tasks.push(EnterTest(inner)),
            Test::And(a, b) | Test::Or(a, b) => self.tasks.extend([EnterTest(b), EnterTest(a)]),
        }
    }

    fn leave_test(&mut self, test: TestId) {
        let mut join = |connective: fn(TestId, TestId) -> Test| {
            let second = pop(&mut self.tests);
            connective(pop(&mut self.tests), second)
        };
        let copy = match self.from[test] {
            literal @ Test::Bool(_) => literal,
            Test::Compare(_, relation, _) => {
                let (rhs, lhs) = (pop(&mut self.exprs), pop(&mut self.exprs));
                Test::Compare(lhs, relation, rhs)
            }
            Test::And(..) => join(Test::And),
            Test::Or(..) => join(Test::Or),
            Test::Not(_) => Test::Not(pop(&mut self.tests)),
        };
        self.tests.push(self.to.tests.alloc(copy));
    }
}

fn pop<T>(copies: &mut Vec<T>) -> T {
    copies.pop().expect("operands come before their operator")
}
