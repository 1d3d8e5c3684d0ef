//! The code for each kind of statement.

use whilec_ir::{self as ir, Check, InstKind, Item, Op, Operand, Origin, Relation, Var};

use super::{LoopTargets, Lowering, Task};
use crate::ast::{Argument, CallId, Expr, ExprId, Loop, Place, Stmt, StmtId, Store};

impl Lowering<'_> {
    #[inline]
    pub(super) fn statement(&mut self, stmt: StmtId) {
        let ast = self.ast;
        match ast[stmt] {
            Stmt::Skip => {}
            Stmt::Assign(var, value) if ast.is_direct(value) => {
                let dest = self.dest(var);
                self.compute_direct(stmt, value, dest);
                self.assignment(stmt, var, dest, value);
            }
            Stmt::Assign(var, value) => {
                self.schedule([Task::Compute(stmt, value, self.dest(var)), Task::Finish(stmt)]);
            }
            Stmt::Read(_) => self.read(stmt, 0, false),
            Stmt::Write(ref items) => {
                self.finish_after(stmt, items.iter().filter_map(|it| it.value()))
            }
            Stmt::NewArray(_, size) => self.finish_after(stmt, [size].into_iter()),
            Stmt::Call(call) => self.finish_after(stmt, ast[call].arguments.iter().copied()),
            Stmt::Store(Store { index, value, .. }) => self.schedule([
                Task::Compute(stmt, index, None),
                Task::LoadOld(stmt),
                Task::Compute(stmt, value, None),
                Task::Finish(stmt),
            ]),
            Stmt::Assert(test) => self.require(stmt, test, true, Check::Assert),
            Stmt::Assume(test) => self.require(stmt, test, true, Check::Assume),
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
            Stmt::Loop(it) => self.looping(stmt, it),
            Stmt::Break => self.tasks.push(Task::Jump(stmt, self.innermost_loop().exit)),
            Stmt::Continue => self.tasks.push(Task::Jump(stmt, self.innermost_loop().next_round)),
            Stmt::Return(None) => self.tasks.push(Task::Jump(stmt, self.exit)),
            Stmt::Return(Some(value)) => self.schedule([
                Task::Compute(stmt, value, self.value),
                Task::Finish(stmt),
                Task::Jump(stmt, self.exit),
            ]),
        }
    }

    fn looping(&mut self, stmt: StmtId, Loop { kind, test, step, body }: Loop) {
        let invariant = self.asserting.contains(&stmt).then(|| self.ast.invariant(stmt)).flatten();
        if invariant.is_some() {
            let always = ir::Test::new(Operand::ZERO, Relation::Eq, Operand::ZERO);
            self.code.emit_op(Op::Check(Check::Assume, always), self.ast.origin(stmt));
        }
        let header = self.code.loop_header(self.ast.origin(stmt));
        let [enter, next_round, exit] = [(); 3].map(|()| self.code.target());
        self.loops.push(LoopTargets { next_round, exit });
        self.tasks.push(Task::LeaveLoop);
        if kind.tests_first() {
            self.schedule([
                Task::Branch(stmt, test, [enter, exit]),
                Task::Place(enter),
                Task::Sequence(body),
                Task::Place(next_round),
                Task::Sequence(step),
                Task::Jump(stmt, header),
            ]);
        } else {
            let targets = if kind.repeats_on() { [header, exit] } else { [exit, header] };
            self.schedule([
                Task::Sequence(body),
                Task::Place(next_round),
                Task::Branch(stmt, test, targets),
            ]);
        }
        self.tasks.extend(invariant.map(|it| Task::Require(stmt, it.0, true, Check::Assert)));
    }

    fn innermost_loop(&self) -> LoopTargets {
        *self.loops.last().expect("`break` and `continue` stand in a loop")
    }

    /// Computes `operands` from left to right, and then finishes `stmt`.
    #[inline]
    fn finish_after(&mut self, stmt: StmtId, operands: impl DoubleEndedIterator<Item = ExprId>) {
        self.tasks.push(Task::Finish(stmt));
        self.tasks.extend(operands.rev().map(|operand| Task::Compute(stmt, operand, None)));
    }

    /// Emits what `stmt` does with its operands, which are computed.
    pub(super) fn finish(&mut self, stmt: StmtId) {
        let origin = self.ast.origin(stmt);
        match self.ast[stmt] {
            Stmt::Assign(var, value) => self.assignment(stmt, var, self.dest(var), value),
            Stmt::Return(Some(value)) => {
                self.copy_unless_computed(
                    self.value.expect("the procedure has a value"),
                    value,
                    origin,
                );
            }
            Stmt::Write(ref arguments) => self.write(arguments, origin),
            Stmt::NewArray(array, _) => {
                let new_array = Op::NewArray(self.array(array), self.pop());
                self.code.emit_op(new_array, origin);
            }
            Stmt::Store(Store { array, update, .. }) => {
                let mut value = self.pop();
                if let Some(op) = update {
                    let (old, sum) = (self.pop(), self.code.or_temp(None));
                    self.code.emit(InstKind::Binary(sum, ir::Expr::new(old, op, value)), origin);
                    value = sum.into();
                }
                self.store_element(array, value, origin);
            }
            Stmt::Call(call) => self.call_statement(call, origin),
            _ => unreachable!("no other statement waits for its operands"),
        }
    }

    /// Finishes `var := value`, where `dest` is the variable of this body for `var`, if any.
    #[inline(always)]
    fn assignment(&mut self, stmt: StmtId, var: Var, dest: Option<Var>, value: ExprId) {
        match dest {
            Some(dest) => self.copy_unless_computed(dest, value, self.ast.origin(stmt)),
            None => {
                let value = self.pop();
                self.store_if_global(var, value, self.ast.origin(stmt));
            }
        }
    }

    /// Gives `dest` the operand that stands for `value`, if no instruction has done so.
    #[inline(always)]
    fn copy_unless_computed(&mut self, dest: Var, value: ExprId, origin: Origin) {
        let source = self.pop();
        let is_operand = match self.ast[value] {
            Expr::Const(_) => true,
            Expr::Var(var) => self.memory.global(var).is_none(),
            _ => false,
        };
        if is_operand {
            self.code.emit(InstKind::Copy(dest, source), origin);
        }
    }

    /// Has `emit` put a value in a variable of its choice, and sees that `var` gets it.
    #[inline]
    fn define(&mut self, var: Var, origin: Origin, emit: impl FnOnce(&mut Self, Var)) {
        let dest = self.code.or_temp(self.dest(var));
        emit(self, dest);
        self.store_if_global(var, dest.into(), origin);
    }

    #[inline]
    fn store_if_global(&mut self, var: Var, value: Operand, origin: Origin) {
        if let Some(global) = self.memory.global(var) {
            self.code.emit_op(Op::Store(ir::Place::Global(global), value), origin);
        }
    }

    /// Stores `value` at the index that was computed last.
    fn store_element(&mut self, array: Var, value: Operand, origin: Origin) {
        let element = ir::Place::Cell(self.array(array), self.pop());
        self.code.emit_op(Op::Store(element, value), origin);
    }

    pub(super) fn load_old(&mut self, stmt: StmtId) {
        if let Stmt::Store(Store { array, update: Some(_), .. }) = self.ast[stmt] {
            let (index, old) = (self.pop(), self.code.or_temp(None));
            let element = ir::Place::Cell(self.array(array), index);
            self.code.emit_op(Op::Load(old, element), self.ast.origin(stmt));
            self.operands.extend([index, old.into()]);
        }
    }

    /// Reads into the places of `stmt` from number `first`, whose index is computed if `has_index`.
    pub(super) fn read(&mut self, stmt: StmtId, first: u32, has_index: bool) {
        let Stmt::Read(places) = &self.ast[stmt] else { unreachable!("only `read` has places") };
        let origin = self.ast.origin(stmt);
        for (number, &place) in (first..).zip(&places[first as usize..]) {
            match place {
                Place::Var(var) => {
                    self.define(var, origin, |it, dest| it.code.emit(InstKind::Read(dest), origin));
                }
                Place::Element(array, _) if number == first && has_index => {
                    let value = self.code.or_temp(None);
                    self.code.emit(InstKind::Read(value), origin);
                    self.store_element(array, value.into(), origin);
                }
                Place::Element(_, index) => {
                    return self.schedule([
                        Task::Compute(stmt, index, None),
                        Task::Read(stmt, number, true),
                    ]);
                }
            }
        }
    }

    fn write(&mut self, arguments: &[Argument], origin: Origin) {
        let items = arguments.iter().rev().map(|&argument| match argument {
            Argument::Value(_) => Item::Value(self.pop()),
            Argument::Text(text) if self.has_own_symbols => {
                Item::Text(self.code.symbols().intern_text(self.ast.symbols().text(text)))
            }
            Argument::Text(text) => Item::Text(text),
        });
        let mut items: Box<[Item]> = items.collect();
        items.reverse();
        self.code.emit(InstKind::Write(items), origin);
    }

    /// The results are copied from left to right, so of a variable that is passed twice the last stays.
    fn call_statement(&mut self, id: CallId, origin: Origin) {
        let call = &self.ast[id];
        let Some((&first, further)) = call.results.split_first() else {
            return self.call(id, None, origin);
        };
        self.define(first, origin, |it, dest| it.call(id, Some(dest), origin));
        for (&var, &carrier) in
            further.iter().zip(&self.memory.procedures[call.callee].further_results)
        {
            let carrier = ir::Place::Global(carrier);
            self.define(var, origin, |it, dest| it.code.emit_op(Op::Load(dest, carrier), origin));
        }
    }
}
