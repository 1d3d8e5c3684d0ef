//! The code for expressions and tests.
//!
//! A global is loaded where it stands, so a later call cannot change what was read of it. No call
//! in an expression changes a variable of the body, so that can wait until its operator.

use whilec_ir::{self as ir, BinOp, Check, Const, InstKind, Op, Operand, Origin, Relation, Var};

use super::assembler::Target;
use super::{Lowering, Task};
use crate::ast::{CallId, Expr, ExprId, StmtId, Test, TestId};

impl Lowering<'_> {
    /// Computes `root`, and puts the result of its last instruction in `dest` or a temporary.
    #[inline]
    pub(super) fn compute_direct(&mut self, stmt: StmtId, root: ExprId, dest: Option<Var>) {
        for expr in self.ast.postorder(root) {
            self.combine(stmt, expr, dest.filter(|_| expr == root));
        }
    }

    /// Computes `expr`, or schedules that if there may be branches in it.
    pub(super) fn take_apart(&mut self, stmt: StmtId, expr: ExprId, dest: Option<Var>) {
        let (compute, combine) =
            (|it| Task::Compute(stmt, it, None), Task::Combine(stmt, expr, dest));
        match self.ast[expr] {
            _ if self.ast.is_direct(expr) => self.compute_direct(stmt, expr, dest),
            Expr::Const(_) | Expr::Var(_) | Expr::Input => unreachable!("a leaf is direct"),
            Expr::Neg(operand) | Expr::Load(_, operand) => {
                self.schedule([compute(operand), combine])
            }
            Expr::Binary(lhs, _, rhs) => self.schedule([compute(lhs), compute(rhs), combine]),
            Expr::Call(call) => {
                self.tasks.push(combine);
                self.tasks.extend(self.ast[call].arguments.iter().rev().copied().map(compute));
            }
            Expr::Truth(test) => {
                let dest = self.code.or_temp(dest);
                let [yes, no, join] = [(); 3].map(|()| self.code.target());
                self.operands.push(dest.into());
                self.schedule([
                    Task::Branch(stmt, test, [yes, no]),
                    Task::Place(yes),
                    Task::SetTruth(stmt, expr, dest, true),
                    Task::Jump(stmt, join),
                    Task::Place(no),
                    Task::SetTruth(stmt, expr, dest, false),
                    Task::Place(join),
                ]);
            }
        }
    }

    /// Computes `expr`, whose operands are computed.
    #[inline(always)]
    pub(super) fn combine(&mut self, stmt: StmtId, expr: ExprId, dest: Option<Var>) {
        let result = match self.ast[expr] {
            Expr::Const(constant) => self.constant(constant).into(),
            Expr::Var(var) if self.memory.global(var).is_none() => self.local(var).into(),
            Expr::Neg(_) => {
                let negation = ir::Expr::new(Operand::ZERO, BinOp::Sub, self.pop());
                self.arithmetic(dest, negation, self.ast.origin_within(stmt, expr))
            }
            Expr::Binary(_, op, _) => {
                let (rhs, lhs) = (self.pop(), self.pop());
                self.arithmetic(
                    dest,
                    ir::Expr::new(lhs, op, rhs),
                    self.ast.origin_within(stmt, expr),
                )
            }
            outside => self.fetch(dest, outside, self.ast.origin_within(stmt, expr)),
        };
        self.operands.push(result);
    }

    #[inline(always)]
    fn arithmetic(&mut self, dest: Option<Var>, expr: ir::Expr, origin: Origin) -> Operand {
        let dest = self.code.or_temp(dest);
        self.code.emit(InstKind::Binary(dest, expr), origin);
        dest.into()
    }

    /// Gets the value of `expr` from outside the body: from memory, the input or a procedure.
    fn fetch(&mut self, dest: Option<Var>, expr: Expr, origin: Origin) -> Operand {
        let dest = self.code.or_temp(dest);
        match expr {
            Expr::Var(var) if let Some(global) = self.memory.global(var) => {
                self.code.emit_op(Op::Load(dest, ir::Place::Global(global)), origin);
            }
            Expr::Load(array, _) => {
                let element = ir::Place::Cell(self.array(array), self.pop());
                self.code.emit_op(Op::Load(dest, element), origin);
            }
            Expr::Input => self.code.emit(InstKind::Read(dest), origin),
            Expr::Call(call) => self.call(call, Some(dest), origin),
            _ => unreachable!("the body computes {expr:?} by itself"),
        }
        dest.into()
    }

    /// Makes a call whose arguments are computed.
    pub(super) fn call(&mut self, call: CallId, dest: Option<Var>, origin: Origin) {
        let call = &self.ast[call];
        let first = self.operands.len() - call.arguments.len();
        let callee = self.memory.procedures[call.callee].name;
        self.code.emit_op(Op::Call(dest, callee, &self.operands[first..]), origin);
        self.operands.truncate(first);
    }

    #[inline]
    fn constant(&mut self, constant: Const) -> Const {
        if !self.has_own_symbols {
            return constant;
        }
        self.code.symbols().constant(self.ast.symbols().value(constant))
    }

    pub(super) fn set_truth(&mut self, stmt: StmtId, expr: ExprId, dest: Var, truth: bool) {
        let value = if truth { Const::ONE } else { Const::ZERO };
        self.code.emit(InstKind::Copy(dest, value.into()), self.ast.origin_within(stmt, expr));
    }

    pub(super) fn branch(&mut self, stmt: StmtId, test: TestId, [yes, no]: [Target; 2]) {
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
            Test::Compare(a, _, b) if self.ast.is_direct(a) && self.ast.is_direct(b) => {
                [a, b].into_iter().for_each(|side| self.compute_direct(stmt, side, None));
                self.compare(stmt, test, [yes, no]);
            }
            Test::Compare(a, _, b) => {
                self.after_sides(stmt, [a, b], Task::Compare(stmt, test, [yes, no]))
            }
        }
    }

    #[inline]
    pub(super) fn compare(&mut self, stmt: StmtId, test: TestId, targets: [Target; 2]) {
        let test = self.comparison(test, true);
        self.code.branch(test, targets, self.ast.origin(stmt));
    }

    /// Ends the run unless `test` has the result `wanted`. Only a comparison whose failure does not
    /// settle that needs a branch.
    pub(super) fn require(&mut self, stmt: StmtId, test: TestId, wanted: bool, check: Check) {
        let require = |test, wanted| Task::Require(stmt, test, wanted, check);
        match (self.ast[test], wanted) {
            (Test::Bool(holds), _) if holds == wanted => {}
            (Test::Bool(_), _) => {
                let never = ir::Test::new(Operand::ZERO, Relation::Ne, Operand::ZERO);
                self.code.emit_op(Op::Check(check, never), self.ast.origin(stmt));
            }
            (Test::Not(inner), _) => self.tasks.push(require(inner, !wanted)),
            (Test::And(a, b), true) | (Test::Or(a, b), false) => {
                self.schedule([require(a, wanted), require(b, wanted)]);
            }
            (Test::And(a, b) | Test::Or(a, b), _) => {
                let [done, next] = [(); 2].map(|()| self.code.target());
                let first = Task::Branch(stmt, a, if wanted { [done, next] } else { [next, done] });
                self.schedule([first, Task::Place(next), require(b, wanted), Task::Place(done)]);
            }
            (Test::Compare(a, _, b), _) => {
                self.after_sides(stmt, [a, b], Task::Check(stmt, test, wanted, check))
            }
        }
    }

    pub(super) fn check(&mut self, stmt: StmtId, test: TestId, wanted: bool, check: Check) {
        let test = self.comparison(test, wanted);
        self.code.emit_op(Op::Check(check, test), self.ast.origin(stmt));
    }

    fn after_sides(&mut self, stmt: StmtId, [a, b]: [ExprId; 2], then: Task) {
        self.schedule([Task::Compute(stmt, a, None), Task::Compute(stmt, b, None), then]);
    }

    /// The test that the comparison `test`, whose sides are computed, has the result `wanted`.
    #[inline]
    fn comparison(&mut self, test: TestId, wanted: bool) -> ir::Test {
        let Test::Compare(_, relation, _) = self.ast[test] else { unreachable!("it has sides") };
        let (rhs, lhs) = (self.pop(), self.pop());
        ir::Test::new(lhs, if wanted { relation } else { relation.negated() }, rhs)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Operand {
        self.operands.pop().expect("operands come before their operator")
    }
}
