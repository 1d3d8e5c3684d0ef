//! From the syntax tree to the IR.

mod assembler;

use whilec_ir::{self as ir, BinOp, InstKind, Item, Operand, Program, Var};

use self::assembler::{Assembler, Target};
use crate::Ast;
use crate::ast::{Argument, Expr, ExprId, Loop, Sequence, Stmt, StmtId, Test, TestId};

/// Translates `ast` to the IR.
///
/// Named variables keep their [`Var`]. Each temporary is new, and is assigned and read once.
pub fn lower(ast: &Ast) -> Program {
    let mut program = Program::new(ast.symbols().clone());
    program.set_observed(ast.observed().iter().copied());
    let mut lowering = Lowering {
        ast,
        tasks: vec![Task::Sequence(ast.body())],
        operands: Vec::new(),
        code: Assembler::new(program),
    };
    while let Some(task) = lowering.tasks.pop() {
        lowering.perform(task);
    }
    lowering.code.finish()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Sequence(Sequence),
    /// Goes to the first target if this part of the statement's test holds, else to the second.
    Branch(StmtId, TestId, [Target; 2]),
    Jump(StmtId, Target),
    Place(Target),
}

struct Lowering<'a> {
    ast: &'a Ast,
    /// What is left to do, last first.
    tasks: Vec<Task>,
    operands: Vec<Operand>,
    code: Assembler,
}

impl Lowering<'_> {
    fn perform(&mut self, task: Task) {
        match task {
            Task::Sequence(sequence) => {
                if let Some((stmt, rest)) = self.ast.split_first(sequence) {
                    self.tasks.extend((!rest.is_empty()).then_some(Task::Sequence(rest)));
                    self.statement(stmt);
                }
            }
            Task::Branch(stmt, test, targets) => self.branch(stmt, test, targets),
            Task::Jump(_, target) if self.tasks.last() == Some(&Task::Place(target)) => {}
            Task::Jump(stmt, target) => self.code.jump(target, self.ast.origin(stmt)),
            Task::Place(target) => self.code.place(target),
        }
    }

    fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn statement(&mut self, stmt: StmtId) {
        let origin = self.ast.origin(stmt);
        match self.ast[stmt] {
            Stmt::Skip => {}
            Stmt::Assign(var, value) => {
                let source = self.expression(stmt, value, Some(var));
                if let Expr::Const(_) | Expr::Var(_) = self.ast[value] {
                    self.code.emit(InstKind::Copy(var, source), origin);
                }
            }
            Stmt::Read(ref vars) => {
                vars.iter().for_each(|it| self.code.emit(InstKind::Read(it.var()), origin));
            }
            Stmt::Write(ref arguments) => {
                let items = arguments.iter().map(|&argument| match argument {
                    Argument::Value(value) => Item::Value(self.expression(stmt, value, None)),
                    Argument::Text(text) => Item::Text(text),
                });
                let write = InstKind::Write(items.collect());
                self.code.emit(write, origin);
            }
            Stmt::If(test, then, otherwise) => {
                let [yes, no, join] = [(); 3].map(|()| self.code.target());
                self.schedule([
                    Task::Branch(stmt, test, [yes, no]),
                    Task::Place(yes),
                    Task::Sequence(then),
                    Task::Jump(stmt, join),
                    Task::Place(no),
                    Task::Sequence(otherwise),
                    Task::Place(join),
                ]);
            }
            Stmt::Loop(Loop { test, body, .. }) => {
                let header = self.code.loop_header(origin);
                let [yes, no] = [(); 2].map(|()| self.code.target());
                self.schedule([
                    Task::Branch(stmt, test, [yes, no]),
                    Task::Place(yes),
                    Task::Sequence(body),
                    Task::Jump(stmt, header),
                    Task::Place(no),
                ]);
            }
            _ => unimplemented!("the grammar does not read this yet"),
        }
    }

    fn branch(&mut self, stmt: StmtId, test: TestId, [yes, no]: [Target; 2]) {
        let branch = |test, targets| Task::Branch(stmt, test, targets);
        match self.ast[test] {
            Test::Bool(holds) => self.tasks.push(Task::Jump(stmt, if holds { yes } else { no })),
            Test::Not(inner) => self.tasks.push(branch(inner, [no, yes])),
            Test::And(a, b) => {
                let next = self.code.target();
                self.schedule([branch(a, [next, no]), Task::Place(next), branch(b, [yes, no])]);
            }
            Test::Or(a, b) => {
                let next = self.code.target();
                self.schedule([branch(a, [yes, next]), Task::Place(next), branch(b, [yes, no])]);
            }
            Test::Compare(a, relation, b) => {
                let [lhs, rhs] = [a, b].map(|side| self.expression(stmt, side, None));
                let test = ir::Test::new(lhs, relation, rhs);
                self.code.branch(test, [yes, no], self.ast.origin(stmt));
            }
        }
    }

    /// Computes `root`, and puts the result of its last operation in `dest` or a temporary.
    fn expression(&mut self, stmt: StmtId, root: ExprId, dest: Option<Var>) -> Operand {
        for expr in self.ast.postorder(root) {
            let dest = dest.filter(|_| expr == root);
            let result = match self.ast[expr] {
                Expr::Const(constant) => constant.into(),
                Expr::Var(var) => var.into(),
                Expr::Neg(_) => {
                    let negation = ir::Expr::new(Operand::ZERO, BinOp::Sub, self.pop());
                    self.code.compute(dest, negation, self.ast.origin_within(stmt, expr))
                }
                Expr::Binary(_, op, _) => {
                    let (rhs, lhs) = (self.pop(), self.pop());
                    let operation = ir::Expr::new(lhs, op, rhs);
                    self.code.compute(dest, operation, self.ast.origin_within(stmt, expr))
                }
                _ => unimplemented!("the grammar does not read this yet"),
            };
            self.operands.push(result);
        }
        self.pop()
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("operands come before their operator")
    }
}
