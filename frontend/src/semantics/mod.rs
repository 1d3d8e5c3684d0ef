//! The small-step structural operational semantics, on the syntax tree.
//!
//! This is the reference that the compiler is checked against, so it shares nothing with the IR
//! but integer arithmetic.

mod arrays;
mod calls;
mod cycles;
mod display;
mod evaluate;
mod statements;

use cranelift_entity::{EntityRef, PrimaryMap};
use whilec_ir::run::{Console, Counts, Ending, Limits, ObservedArray, Outcome, Work};
use whilec_ir::{Int, Var};

use self::arrays::Arrays;
use self::calls::{Bases, CallStack};
use self::cycles::CycleDetector;
use self::evaluate::Task;
use crate::Ast;
use crate::ast::{CallId, ExprId, Sequence, Stmt, StmtId};

/// Runs `ast` to its end. Variables that are not in `start` start at 0, and those that `ast` lacks
/// are ignored.
pub fn run(ast: &Ast, start: &[(Var, Int)], console: &mut dyn Console, limits: &Limits) -> Outcome {
    let mut machine = Machine::new(ast, start, limits);
    loop {
        if let Some(ending) = machine.step(console) {
            return machine.into_outcome(ending);
        }
    }
}

/// A configuration `⟨S, σ⟩`, which can be taken through its derivation sequence.
///
/// [`Display`](std::fmt::Display) gives it on one line, and just `σ` once the run has finished.
///
/// A step burns one unit of fuel. If big integers are metered, each operator burns one more. A
/// call in an expression ends a step, and its statement takes another once the call has returned.
#[derive(Debug)]
pub struct Machine<'a> {
    ast: &'a Ast,
    limits: Limits,
    /// `S` is `current`, followed by `rest` from last to first.
    current: Continuation,
    rest: Vec<Continuation>,
    /// What is left of evaluating an operand, last first, and the values that wait meanwhile.
    tasks: Vec<Task>,
    held: Vec<(ExprId, Int)>,
    /// How many operands of the current statement are dealt with, if it has several.
    operands_done: usize,
    /// The call that has just given its value to the current statement.
    returned: Option<ExprId>,
    /// Where the running body's part of `rest`, `tasks` and `held` starts.
    bases: Bases,
    calls: CallStack,
    /// The globals, and the locals of the latest call of each procedure.
    state: PrimaryMap<Var, Int>,
    arrays: Arrays,
    counts: Counts,
    cycles: CycleDetector,
    /// Scratch space, kept from step to step.
    values: Vec<Int>,
    line: String,
}

/// Statements that are still to run.
#[derive(Clone, Copy, Debug, Default)]
struct Continuation {
    statements: Sequence,
    /// Whether the first is a loop that has run its body.
    is_past_body: bool,
}

impl From<Sequence> for Continuation {
    #[inline]
    fn from(statements: Sequence) -> Continuation {
        Continuation { statements, is_past_body: false }
    }
}

/// Why a step stops in the middle of a statement.
enum Stop {
    /// An operand has called a procedure, whose body comes next.
    Called,
    /// The ending is boxed to keep the usual result in registers.
    Ended(Box<Ending>),
}

impl From<Ending> for Stop {
    #[cold]
    fn from(ending: Ending) -> Stop {
        Stop::Ended(Box::new(ending))
    }
}

/// The result of part of a step.
type Step<T = ()> = Result<T, Stop>;

impl<'a> Machine<'a> {
    /// The first configuration of a run. Variables that are not in `start` start at 0.
    pub fn new(ast: &'a Ast, start: &[(Var, Int)], limits: &Limits) -> Machine<'a> {
        let mut state: PrimaryMap<Var, Int> = ast.symbols().vars().map(|_| Int::ZERO).collect();
        let globals = ast.symbols().named_vars().len();
        for (var, value) in start.iter().filter(|(var, _)| var.index() < globals) {
            state[*var] = value.clone();
        }
        Machine {
            ast,
            limits: limits.clone(),
            current: ast.body().into(),
            rest: Vec::new(),
            tasks: Vec::new(),
            held: Vec::new(),
            operands_done: 0,
            returned: None,
            bases: Bases::default(),
            calls: CallStack::default(),
            state,
            arrays: Arrays::default(),
            counts: Counts::default(),
            cycles: CycleDetector::default(),
            values: Vec::new(),
            line: String::new(),
        }
    }

    /// The statement that the next step runs or tests, unless the run has finished. For a `repeat`
    /// or `do`, the first such step only enters the body.
    #[doc(hidden)]
    pub fn next_statement(&self) -> Option<StmtId> {
        self.current.statements.first()
    }

    /// The current value of `var`.
    pub fn value(&self, var: Var) -> &Int {
        &self.state[var]
    }

    /// The current elements of `array`.
    #[doc(hidden)]
    pub fn elements(&self, array: Var) -> &[Int] {
        self.arrays.elements(array)
    }

    /// The statement whose operands or test the next step starts on. One that goes on after a call
    /// is none, and nor is a `repeat` or `do` before its first round.
    #[doc(hidden)]
    pub fn starting_statement(&self) -> Option<StmtId> {
        let only_enters = |stmt| matches!(self.ast[stmt], Stmt::Loop(it) if !it.kind.tests_first() && !self.current.is_past_body);
        self.next_statement().filter(|&stmt| self.returned.is_none() && !only_enters(stmt))
    }

    /// The calls that are under way, with the newest last.
    #[doc(hidden)]
    pub fn calls(&self) -> impl ExactSizeIterator<Item = CallId> {
        self.calls.frames.iter().map(|frame| frame.call)
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Takes one step, and tells how the run ended if that was its last.
    #[inline]
    pub fn step(&mut self, console: &mut dyn Console) -> Option<Ending> {
        if let Err(Stop::Ended(ending)) = self.transition(console) {
            return Some(*ending);
        }
        while self.current.statements.is_empty() {
            if self.rest.len() > self.bases.rest {
                self.current = self.rest.pop()?;
            } else if self.calls.depth() > 0 {
                self.leave(Int::ZERO);
            } else {
                return Some(self.finished());
            }
        }
        None
    }

    /// The outcome of a run whose last step gave `ending`. It has the observed arrays.
    pub fn into_outcome(mut self, ending: Ending) -> Outcome {
        let mut outcome = Outcome::new(ending, self.counts);
        if let Ending::Finished(_) = outcome.ending {
            for &array in self.ast.observed().iter().filter(|&&var| self.ast.is_array(var)) {
                let name = self.ast.symbols().name(array).to_string();
                outcome.arrays.push(ObservedArray::new(name, self.arrays.take(array)));
            }
        }
        outcome
    }

    #[inline]
    fn assign(&mut self, var: Var, value: Int) {
        self.cycles.note_assignment(var, &self.state[var], &value);
        self.state[var] = value;
    }

    #[inline(always)]
    fn count_operation(&mut self) -> Step {
        if self.limits.meter_big_integers {
            self.burn(1)?;
        }
        self.counts.operations += 1;
        Ok(())
    }

    #[inline(always)]
    fn charge(&mut self, work: Work) -> Step {
        if self.limits.meter_big_integers { self.burn(self.limits.surcharge(work)) } else { Ok(()) }
    }

    #[inline]
    fn burn(&mut self, fuel: u64) -> Step {
        let steps = self.counts.steps.saturating_add(fuel);
        if self.limits.fuel.is_some_and(|limit| steps > limit) {
            return Err(Ending::OutOfFuel.into());
        }
        self.counts.steps = steps;
        Ok(())
    }

    fn finished(&self) -> Ending {
        let observed = self.ast.observed().iter().filter(|&&var| !self.ast.is_array(var));
        Ending::Finished(observed.map(|&var| (var, self.state[var].clone())).collect())
    }
}
