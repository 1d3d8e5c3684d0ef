//! The transition for each kind of statement.
//!
//! A call in an operand stops a statement, which stays the current one of its body. When the call
//! has returned, the statement is taken up again, and skips the operands that it has dealt with.

use whilec_ir::run::{Console, Ending, Work};
use whilec_ir::{Check, Int, Origin};

use super::{Continuation, Machine, Step};
use crate::ast::{Argument, Expr, ExprId, Loop, Place, Sequence, Stmt, StmtId, Store, TestId};

impl Machine<'_> {
    #[inline]
    pub(super) fn transition(&mut self, console: &mut dyn Console) -> Step {
        let Some((stmt, after)) = self.ast.split_first(self.current.statements) else {
            return Ok(());
        };
        self.burn(1)?;
        match self.ast[stmt] {
            // ⟨skip, σ⟩ → σ
            Stmt::Skip => {}
            // ⟨x := a, σ⟩ → σ[x ↦ A⟦a⟧σ]
            Stmt::Assign(var, expr) => {
                let value = self.evaluate(stmt, expr, console)?;
                if let Expr::Const(_) | Expr::Var(_) = self.ast[expr] {
                    self.charge(Work::Copy(&value))?;
                    self.counts.copies += 1;
                }
                self.assign(var, value);
            }
            // ⟨read x, σ⟩ → σ[x ↦ n], where n is the next input
            Stmt::Read(ref places) => self.read(stmt, places, console)?,
            // ⟨write a, σ⟩ → σ, with the output A⟦a⟧σ
            Stmt::Write(ref arguments) => self.write(stmt, arguments, console)?,
            // ⟨int A[a], σ⟩ → σ[A ↦ [0, ..., 0]], with A⟦a⟧σ zeros
            Stmt::NewArray(array, size) => {
                let size = self.evaluate(stmt, size, console)?;
                self.make(array, size, self.ast.origin(stmt))?;
            }
            // ⟨A[i] := a, σ⟩ → σ[A[A⟦i⟧σ] ↦ A⟦a⟧σ]
            Stmt::Store(store) => self.assign_element(stmt, store, console)?,
            // ⟨assert b, σ⟩ → σ if B⟦b⟧σ, and is stuck if not
            Stmt::Assert(test) => self.check(stmt, Check::Assert, test, console)?,
            Stmt::Assume(test) => self.check(stmt, Check::Assume, test, console)?,
            // ⟨if b then S else T, σ⟩ → ⟨S, σ⟩ if B⟦b⟧σ, and ⟨T, σ⟩ if not
            Stmt::If(test, then, otherwise) => {
                let arm = if self.decide(stmt, test, console)? { then } else { otherwise };
                self.schedule(after);
                return self.go_to(arm);
            }
            // ⟨while b do S, σ⟩ → ⟨S; while b do S, σ⟩ if B⟦b⟧σ, and σ if not
            // ⟨repeat S until b, σ⟩ → ⟨S; while not b do S, σ⟩
            Stmt::Loop(it) => {
                if self.goes_round(stmt, it, console)? {
                    self.rest.push(Continuation { is_past_body: true, ..self.current });
                    self.schedule(it.step);
                    return self.go_to(it.body);
                }
            }
            // ⟨break; S; while b do T; U, σ⟩ → ⟨U, σ⟩
            Stmt::Break => {
                let (_, after_loop) = self.unwind_to_loop(stmt);
                self.rest.pop();
                return self.go_to(after_loop);
            }
            // ⟨continue; S; while b do T, σ⟩ → ⟨while b do T, σ⟩, with the step of a `for` between
            Stmt::Continue => {
                let (step, _) = self.unwind_to_loop(stmt);
                return self.go_to(step);
            }
            // ⟨call p(a, z), σ⟩ → ⟨bind p in S then z := y, σ[x ↦ A⟦a⟧σ, y ↦ 0]⟩
            Stmt::Call(call) => {
                self.hold_all(stmt, &self.ast[call].arguments, Some, console)?;
                self.go_to(after)?;
                return self.enter(call, None, self.ast.origin(stmt));
            }
            // ⟨bind f in (return a; S) then x := □, σ⟩ → ⟨x := n, σ⟩, where n is A⟦a⟧σ
            Stmt::Return(value) => {
                let value = value.map_or(Ok(Int::ZERO), |it| self.evaluate(stmt, it, console))?;
                self.leave(value);
                return Ok(());
            }
        }
        self.go_to(after)
    }

    #[inline]
    fn go_to(&mut self, statements: Sequence) -> Step {
        self.current = statements.into();
        Ok(())
    }

    /// Has `statements` run after the current ones.
    #[inline]
    fn schedule(&mut self, statements: Sequence) {
        if !statements.is_empty() {
            self.rest.push(statements.into());
        }
    }

    #[inline]
    fn goes_round(&mut self, stmt: StmtId, it: Loop, console: &mut dyn Console) -> Step<bool> {
        if !it.kind.tests_first() && !self.current.is_past_body {
            return Ok(true);
        }
        if self.limits.detect_cycles
            && self.returned.is_none()
            && let Some(period) = self.cycles.visit(stmt, self.calls.depth(), self.state.len())
        {
            return Err(Ending::Never { period }.into());
        }
        Ok(self.decide(stmt, it.test, console)? == it.kind.repeats_on())
    }

    /// Drops what is left of the round that `jump` stands in. Gives the step of its loop, and the
    /// statements after that loop.
    fn unwind_to_loop(&mut self, jump: StmtId) -> (Sequence, Sequence) {
        while self.rest.pop_if(|it| !it.is_past_body).is_some() {}
        let around = self.rest.last().and_then(|it| self.ast.split_first(it.statements));
        match around.map(|(stmt, after)| (&self.ast[stmt], after)) {
            Some((Stmt::Loop(it), after)) => (it.step, after),
            _ => unreachable!("{jump:?} stands in a loop"),
        }
    }

    fn check(
        &mut self,
        stmt: StmtId,
        check: Check,
        test: TestId,
        console: &mut dyn Console,
    ) -> Step {
        if self.decide(stmt, test, console)? {
            return Ok(());
        }
        Err(Ending::CheckFailed(check, self.ast.origin(stmt)).into())
    }

    fn assign_element(&mut self, stmt: StmtId, store: Store, console: &mut dyn Console) -> Step {
        let (Store { array, index, update, value }, origin) = (store, self.ast.origin(stmt));
        if self.operands_done == 0 {
            let position = self.evaluate(stmt, index, console)?;
            let old = update.map(|_| self.load(array, &position, origin)).transpose()?;
            old.into_iter().chain([position]).for_each(|it| self.hold(index, it));
            self.operands_done = 1;
        }
        let mut value = self.evaluate(stmt, value, console)?;
        self.operands_done = 0;
        let position = self.release();
        if let Some(op) = update {
            let old = self.release();
            value = self.apply(&old, op, &value, || origin)?;
        }
        self.store(array, &position, value, origin)
    }

    fn read(&mut self, stmt: StmtId, places: &[Place], console: &mut dyn Console) -> Step {
        let origin = self.ast.origin(stmt);
        for &place in &places[self.operands_done..] {
            match place {
                Place::Var(var) => {
                    let value = self.input(origin, console)?;
                    self.assign(var, value);
                }
                Place::Element(array, index) => {
                    let position = self.evaluate(stmt, index, console)?;
                    let value = self.input(origin, console)?;
                    self.store(array, &position, value, origin)?;
                }
            }
            self.operands_done += 1;
        }
        self.operands_done = 0;
        Ok(())
    }

    pub(super) fn input(&mut self, origin: Origin, console: &mut dyn Console) -> Step<Int> {
        self.count_operation()?;
        let value = console.read().map_err(|error| Ending::BadInput(error, origin))?;
        if !self.limits.admits(&value) {
            return Err(Ending::TooLarge(origin).into());
        }
        self.cycles.note_read();
        Ok(value)
    }

    fn write(&mut self, stmt: StmtId, arguments: &[Argument], console: &mut dyn Console) -> Step {
        self.hold_all(stmt, arguments, Argument::value, console)?;
        let values = &self.held[self.bases.held..];
        let printing = values.iter().map(|(_, value)| self.limits.surcharge(Work::Print(value)));
        self.burn(printing.fold(0, u64::saturating_add))?;

        let mut values = self.held[self.bases.held..].iter();
        self.line.clear();
        for (index, &argument) in arguments.iter().enumerate() {
            self.line.push_str(if index == 0 { "" } else { " " });
            match argument {
                Argument::Text(text) => self.line.push_str(self.ast.symbols().text(text)),
                Argument::Value(_) => {
                    values.next().expect("it is held").1.append_to(&mut self.line)
                }
            }
        }
        while self.held.len() > self.bases.held {
            self.release();
        }
        self.count_operation()?;
        self.cycles.note_line();
        Ok(console.write(&self.line).map_err(|_| Ending::OutputClosed)?)
    }

    /// Evaluates those of `operands` that are expressions, and holds their values.
    #[inline]
    fn hold_all<T: Copy>(
        &mut self,
        stmt: StmtId,
        operands: &[T],
        expr_of: impl Fn(T) -> Option<ExprId>,
        console: &mut dyn Console,
    ) -> Step {
        for &operand in &operands[self.operands_done..] {
            if let Some(expr) = expr_of(operand) {
                let value = self.evaluate(stmt, expr, console)?;
                self.hold(expr, value);
            }
            self.operands_done += 1;
        }
        self.operands_done = 0;
        Ok(())
    }
}
