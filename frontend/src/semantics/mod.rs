//! The small-step structural operational semantics, on the syntax tree.
//!
//! This is the reference that the compiler is checked against, so it shares nothing with the IR
//! but integer arithmetic.

mod cycles;
mod evaluate;

use std::fmt;

use cranelift_entity::{EntityRef, PrimaryMap};
use whilec_ir::run::{Console, Counts, Ending, Limits, Outcome, Work};
use whilec_ir::{Int, Var};

use self::cycles::CycleDetector;
use self::evaluate::Pending;
use crate::ast::{Argument, Expr, Loop, Sequence, Stmt, StmtId};
use crate::{Ast, print};

/// Runs `ast` to its end. Variables that are not in `start` start at 0, and those that `ast` lacks
/// are ignored.
pub fn run(ast: &Ast, start: &[(Var, Int)], console: &mut dyn Console, limits: &Limits) -> Outcome {
    let mut machine = Machine::new(ast, start, limits);
    loop {
        if let Some(ending) = machine.step(console) {
            return Outcome::new(ending, machine.counts);
        }
    }
}

/// A configuration `⟨S, σ⟩`, which can be taken through its derivation sequence.
///
/// [`Display`](fmt::Display) gives it on one line, and just `σ` once the run has finished.
///
/// A step burns one unit of fuel. If big integers are metered, each operator burns one more.
#[derive(Debug)]
pub struct Machine<'a> {
    ast: &'a Ast,
    limits: Limits,
    /// `S` is `current`, followed by `rest` from last to first. None of `rest` is empty.
    current: Sequence,
    rest: Vec<Sequence>,
    state: PrimaryMap<Var, Int>,
    counts: Counts,
    cycles: CycleDetector,
    /// Scratch space, kept from step to step.
    values: Vec<Int>,
    pending: Vec<Pending>,
    line: String,
}

impl<'a> Machine<'a> {
    /// The first configuration of a run. Variables that are not in `start` start at 0.
    pub fn new(ast: &'a Ast, start: &[(Var, Int)], limits: &Limits) -> Machine<'a> {
        let mut state: PrimaryMap<Var, Int> = ast.symbols().vars().map(|_| Int::ZERO).collect();
        for (var, value) in start.iter().filter(|(var, _)| var.index() < ast.symbols().var_count())
        {
            state[*var] = value.clone();
        }
        Machine {
            ast,
            limits: limits.clone(),
            current: ast.body(),
            rest: Vec::new(),
            state,
            counts: Counts::default(),
            cycles: CycleDetector::default(),
            values: Vec::new(),
            pending: Vec::new(),
            line: String::new(),
        }
    }

    /// The statement that the next step runs or tests, unless the run has finished.
    #[doc(hidden)]
    pub fn next_statement(&self) -> Option<StmtId> {
        self.current.first()
    }

    /// The current value of `var`.
    pub fn value(&self, var: Var) -> &Int {
        &self.state[var]
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Takes one step, and tells how the run ended if that was its last.
    #[inline]
    pub fn step(&mut self, console: &mut dyn Console) -> Option<Ending> {
        if let Err(ending) = self.transition(console) {
            return Some(*ending);
        }
        if self.current.is_empty() {
            let Some(next) = self.rest.pop() else { return Some(self.finished()) };
            self.current = next;
        }
        None
    }

    #[inline]
    fn transition(&mut self, console: &mut dyn Console) -> Step<()> {
        let Some((stmt, after)) = self.ast.split_first(self.current) else { return Ok(()) };
        self.burn(1)?;
        match self.ast[stmt] {
            // ⟨skip, σ⟩ → σ
            Stmt::Skip => self.current = after,
            // ⟨x := a, σ⟩ → σ[x ↦ A⟦a⟧σ]
            Stmt::Assign(var, expr) => {
                let value = self.evaluate(stmt, expr)?;
                if let Expr::Const(_) | Expr::Var(_) = self.ast[expr] {
                    self.charge(Work::Copy(&value))?;
                    self.counts.copies += 1;
                }
                self.assign(var, value);
                self.current = after;
            }
            // ⟨read x, σ⟩ → σ[x ↦ n], where n is the next input
            Stmt::Read(ref vars) => {
                vars.iter().try_for_each(|it| self.read(stmt, it.var(), console))?;
                self.current = after;
            }
            // ⟨write a, σ⟩ → σ, with the output A⟦a⟧σ
            Stmt::Write(ref arguments) => {
                self.write(stmt, arguments, console)?;
                self.current = after;
            }
            // ⟨if b then S else T, σ⟩ → ⟨S, σ⟩ if B⟦b⟧σ, and ⟨T, σ⟩ if not
            Stmt::If(test, then, otherwise) => {
                let arm = if self.decide(stmt, test)? { then } else { otherwise };
                self.continue_with(arm, after);
            }
            // ⟨while b do S, σ⟩ → ⟨S; while b do S, σ⟩ if B⟦b⟧σ, and σ if not
            Stmt::Loop(Loop { test, body, .. }) => {
                self.watch_for_cycle(stmt)?;
                if self.decide(stmt, test)? {
                    self.continue_with(body, self.current);
                } else {
                    self.current = after;
                }
            }
            _ => unimplemented!("the grammar does not read this yet"),
        }
        Ok(())
    }

    #[inline]
    fn continue_with(&mut self, first: Sequence, then: Sequence) {
        self.current = first;
        if !then.is_empty() {
            self.rest.push(then);
        }
    }

    #[inline]
    fn assign(&mut self, var: Var, value: Int) {
        self.cycles.note_assignment(var, &self.state[var], &value);
        self.state[var] = value;
    }

    fn read(&mut self, stmt: StmtId, var: Var, console: &mut dyn Console) -> Step<()> {
        let origin = self.ast.origin(stmt);
        self.count_operation()?;
        let value = console.read().map_err(|error| Ending::BadInput(error, origin))?;
        if !self.limits.admits(&value) {
            return Err(Ending::TooLarge(origin).into());
        }
        self.cycles.note_read();
        self.assign(var, value);
        Ok(())
    }

    fn write(
        &mut self,
        stmt: StmtId,
        arguments: &[Argument],
        console: &mut dyn Console,
    ) -> Step<()> {
        self.line.clear();
        for (index, &argument) in arguments.iter().enumerate() {
            self.line.push_str(if index == 0 { "" } else { " " });
            match argument {
                Argument::Text(text) => self.line.push_str(self.ast.symbols().text(text)),
                Argument::Value(expr) => {
                    let value = self.evaluate(stmt, expr)?;
                    self.charge(Work::Print(&value))?;
                    value.append_to(&mut self.line);
                }
            }
        }
        self.count_operation()?;
        self.cycles.note_line();
        Ok(console.write(&self.line).map_err(|_| Ending::OutputClosed)?)
    }

    #[inline]
    fn watch_for_cycle(&mut self, stmt: StmtId) -> Step<()> {
        if self.limits.detect_cycles
            && let Some(period) = self.cycles.visit(stmt, &self.state)
        {
            return Err(Ending::Never { period }.into());
        }
        Ok(())
    }

    #[inline]
    fn count_operation(&mut self) -> Step<()> {
        self.burn(u64::from(self.limits.meter_big_integers))?;
        self.counts.operations += 1;
        Ok(())
    }

    #[inline]
    fn charge(&mut self, work: Work) -> Step<()> {
        self.burn(self.limits.surcharge(work))
    }

    #[inline]
    fn burn(&mut self, fuel: u64) -> Step<()> {
        let steps = self.counts.steps.saturating_add(fuel);
        if self.limits.fuel.is_some_and(|limit| steps > limit) {
            return Err(Ending::OutOfFuel.into());
        }
        self.counts.steps = steps;
        Ok(())
    }

    fn finished(&self) -> Ending {
        let observed = self.ast.observed().iter();
        Ending::Finished(observed.map(|&var| (var, self.state[var].clone())).collect())
    }

    /// `S`, on one line. It is empty once the run has finished.
    fn remaining_text(&self) -> String {
        let sequences = std::iter::once(&self.current).chain(self.rest.iter().rev());
        print::on_one_line(self.ast, sequences.flat_map(|&it| self.ast.statements(it)))
    }

    /// `σ`, as in `[x ↦ 3, y ↦ 0]`, sorted by name.
    fn state_text(&self) -> String {
        let mut vars: Vec<_> = self.ast.symbols().named_vars().collect();
        vars.sort_unstable_by_key(|&(_, name)| name);
        let bindings = vars.iter().map(|&(var, name)| format!("{name} ↦ {}", self.state[var]));
        format!("[{}]", bindings.collect::<Vec<_>>().join(", "))
    }
}

/// The result of part of a step. The ending is boxed to keep the usual result in registers.
type Step<T> = Result<T, Box<Ending>>;

impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.next_statement() {
            Some(_) => write!(f, "⟨{}, {}⟩", self.remaining_text(), self.state_text()),
            None => f.write_str(&self.state_text()),
        }
    }
}
