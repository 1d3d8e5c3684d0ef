//! What a real run does, in the words of the tables: labels, names and texts.
//!
//! It is read from the interpreters and the program, and owes nothing to the flow graphs.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use whilec::frontend::ast::{Access, CallId, Expr, ExprId, Place, ProcId, Stmt, StmtId};
use whilec::frontend::{Ast, semantics};
use whilec::ir::flow::FlowGraph;
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Ending, Limits, MemoryConsole};
use whilec::ir::{self, Body, Int, Label, Location, Op, Program, Symbols, Var};

/// A variable of one activation. The globals are those of activation 0.
pub(super) type Cell = (usize, String);

pub(super) enum Event {
    Visit(Visit),
    Read(Cell),
    Write(Cell, Label),
    Compute(String, Vec<Cell>),
}

/// The run is on one side of a label.
pub(super) struct Visit {
    pub(super) label: Label,
    pub(super) is_exit: bool,
    /// The labels of all calls that are under way.
    pub(super) calls: Vec<Label>,
    pub(super) frame: Frame,
    /// The integers in scope, if the interpreter stops here.
    pub(super) values: Vec<(String, Int)>,
}

#[derive(Clone)]
pub(super) struct Frame {
    number: usize,
    locals: Rc<BTreeSet<String>>,
}

impl Frame {
    pub(super) fn cell(&self, name: &str) -> Cell {
        (if self.locals.contains(name) { self.number } else { 0 }, name.to_owned())
    }

    pub(super) fn sees(&self, cell: &Cell) -> bool {
        self.cell(&cell.1) == *cell
    }
}

#[derive(Default)]
pub(super) struct Trace {
    pub(super) events: Vec<Event>,
    pub(super) has_finished: bool,
    frames: Vec<Frame>,
    calls: Vec<Label>,
    activations: usize,
}

impl Trace {
    fn frame(&self) -> &Frame {
        self.frames.last().unwrap()
    }

    fn open(&mut self, locals: impl Iterator<Item = String>) {
        self.activations += 1;
        self.frames.push(Frame { number: self.activations, locals: Rc::new(locals.collect()) });
    }

    fn visit(&mut self, label: Label, is_exit: bool, values: Vec<(String, Int)>) {
        let (calls, frame) = (self.calls.clone(), self.frame().clone());
        self.events.push(Event::Visit(Visit { label, is_exit, calls, frame, values }));
    }

    fn read(&mut self, name: &str) {
        self.events.push(Event::Read(self.frame().cell(name)));
    }

    fn write(&mut self, name: &str, label: Label) {
        self.events.push(Event::Write(self.frame().cell(name), label));
    }

    fn compute(&mut self, text: String, names: &[String]) {
        let cells = names.iter().map(|name| self.frame().cell(name)).collect();
        self.events.push(Event::Compute(text, cells));
    }
}

fn conditions(symbols: &Symbols, seed: u64) -> (Vec<(Var, Int)>, MemoryConsole, Limits) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let start = symbols.named_vars().map(|(var, _)| (var, rng.i64(-2..=6).into())).collect();
    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits) = (Some(250), 256);
    (start, MemoryConsole::new((0..30).map(|_| rng.i64(-1..=2).into())), limits)
}

/// A part of a statement. As in the tables, an operand that a test skips counts as evaluated.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Read(Var),
    Write(Var),
    Compute(ExprId),
    Call(CallId),
}

fn actions(ast: &Ast, stmt: StmtId) -> Vec<Action> {
    let evaluate = |root| {
        ast.postorder(root).filter_map(|expr| match ast[expr] {
            Expr::Var(var) | Expr::Load(var, _) => Some(Action::Read(var)),
            Expr::Neg(_) | Expr::Binary(..) => Some(Action::Compute(expr)),
            Expr::Call(call) => Some(Action::Call(call)),
            Expr::Const(_) | Expr::Input | Expr::Truth(_) => None,
        })
    };
    let mut actions = Vec::new();
    match &ast[stmt] {
        Stmt::Read(places) => places.iter().for_each(|&place| {
            if let Place::Element(array, index) = place {
                actions.extend(evaluate(index).chain([Action::Read(array)]));
            }
            actions.push(Action::Write(place.var()));
        }),
        &Stmt::Call(call) => {
            ast.for_each_expr(stmt, |root| actions.extend(evaluate(root)));
            actions.push(Action::Call(call));
        }
        _ => {
            ast.for_each_expr(stmt, |root| actions.extend(evaluate(root)));
            ast.for_each_target(stmt, |var, access| {
                actions.extend((access == Access::Store).then_some(Action::Read(var)));
                actions.push(Action::Write(var));
            });
        }
    }
    actions
}

struct SourceRun<'a> {
    ast: &'a Ast,
    machine: semantics::Machine<'a>,
    trace: Trace,
    /// Each call that is under way, with what is left of its statement.
    stack: Vec<(CallId, Vec<Action>)>,
    /// What is left of the statement that a call has just returned to.
    resumed: Option<Vec<Action>>,
}

pub(super) fn of_source(ast: &Ast, seed: u64) -> Trace {
    let (start, mut console, limits) = conditions(ast.symbols(), seed);
    let machine = semantics::Machine::new(ast, &start, &limits);
    let mut run =
        SourceRun { ast, machine, trace: Trace::default(), stack: Vec::new(), resumed: None };
    run.trace.open(std::iter::empty());
    loop {
        let stmt = run.machine.next_statement().unwrap();
        let starting = run.machine.starting_statement().map(|it| actions(ast, it));
        if let Some(actions) = &starting {
            run.trace.visit(run.next_label(stmt, actions), false, run.values());
        }
        let left = starting.or(run.resumed.take());
        let ending = run.machine.step(&mut console);
        run.trace.has_finished = matches!(ending, Some(Ending::Finished(_)));
        if let Some(left) = left.filter(|_| ending.is_none() || run.trace.has_finished) {
            run.record_step(stmt, &left);
        }
        if ending.is_some() {
            return run.trace;
        }
    }
}

impl SourceRun<'_> {
    fn name(&self, var: Var) -> String {
        self.ast.symbols().show(var)
    }

    /// The label of the first call among `actions`, or else of `stmt`.
    fn next_label(&self, stmt: StmtId, actions: &[Action]) -> Label {
        let call = actions.iter().find_map(|&action| match action {
            Action::Call(call) => Some(call),
            _ => None,
        });
        call.and_then(|call| self.ast[call].operand_label).unwrap_or(self.ast.label(stmt))
    }

    fn procedure(&self) -> Option<ProcId> {
        self.stack.last().map(|&(call, _)| self.ast[call].callee)
    }

    fn values(&self) -> Vec<(String, Int)> {
        let is_in_scope = |&var: &Var| match self.ast.owner(var) {
            None => self.trace.frame().cell(&self.name(var)).0 == 0,
            owner => owner == self.procedure(),
        };
        let vars = self.ast.symbols().vars().filter(is_in_scope);
        vars.map(|var| (self.name(var), self.machine.value(var).clone())).collect()
    }

    fn record_step(&mut self, stmt: StmtId, left: &[Action]) {
        let depth = self.machine.calls().len();
        let called = self.machine.calls().last().filter(|_| depth > self.stack.len());
        for (index, &action) in left.iter().enumerate() {
            let label = self.next_label(stmt, &left[index..]);
            match action {
                Action::Read(var) => self.trace.read(&self.name(var)),
                Action::Write(var) => self.trace.write(&self.name(var), label),
                Action::Compute(expr) => {
                    let mut names = Vec::new();
                    self.ast.for_each_mention_in(expr, |var, _, _| names.push(self.name(var)));
                    self.trace.compute(self.ast.expr_text(expr), &names);
                }
                Action::Call(call) if called == Some(call) => {
                    return self.enter(call, label, &left[index + 1..]);
                }
                Action::Call(_) => {}
            }
        }
        let values = if depth == self.stack.len() { self.values() } else { Vec::new() };
        self.trace.visit(self.ast.label(stmt), true, values);
        while self.stack.len() > depth {
            self.leave(depth);
        }
    }

    fn enter(&mut self, call: CallId, label: Label, left: &[Action]) {
        let callee = &self.ast[self.ast[call].callee];
        let locals = Vec::from_iter(callee.locals().map(|var| self.name(var)));
        self.stack.push((call, left.to_vec()));
        self.trace.open(locals.iter().cloned());
        locals.iter().for_each(|name| self.trace.write(name, label));
        self.trace.visit(label, true, self.values());
        self.trace.calls.push(label);
        self.trace.visit(callee.entry.label().unwrap(), false, self.values());
    }

    /// The interpreter has already returned to `depth`.
    fn leave(&mut self, depth: usize) {
        let (call, left) = self.stack.pop().unwrap();
        let call = &self.ast[call];
        let (callee, label) = (&self.ast[call.callee], call.return_label.unwrap());
        self.trace.visit(callee.exit.label().unwrap(), false, Vec::new());
        self.trace.calls.pop();
        self.trace.visit(label, false, Vec::new());
        callee.results.iter().for_each(|&var| self.trace.read(&self.name(var)));
        self.trace.frames.pop();
        call.results.iter().for_each(|&var| self.trace.write(&self.name(var), label));
        let values = if depth == self.stack.len() { self.values() } else { Vec::new() };
        self.trace.visit(label, true, values);
        self.resumed = call.operand_label.map(|_| left);
    }
}

/// The label of each statement of the IR. A call takes two, and so do a procedure's header and end.
fn labels(program: &Program) -> HashMap<(Body, Location), u32> {
    let (mut labels, mut next) = (HashMap::new(), 1);
    for (body, code) in program.bodies() {
        let header_or_end = u32::from(body != Body::Main);
        next += header_or_end;
        for block in code.blocks() {
            for at in (0..code.statement_count(block)).map(|index| Location::new(block, index)) {
                labels.insert((body, at), next);
                next += 1 + u32::from(code.get(at).is_some_and(|it| it.op().callee().is_some()));
            }
        }
        next += header_or_end;
    }
    labels
}

pub(super) fn of_ir(program: &Program, seed: u64) -> Trace {
    let (start, mut console, limits) = conditions(program.symbols(), seed);
    let (labels, mut trace) = (labels(program), Trace::default());
    let locals =
        |code: &Program| Vec::from_iter(code.symbols().vars().map(|it| code.symbols().show(it)));
    trace.open(locals(program).into_iter());
    // For each call that is under way, the name that gets its result.
    let mut targets: Vec<Option<String>> = Vec::new();
    let outcome =
        Executable::new(program).run_watching_bodies(&start, &mut console, &limits, |machine| {
            let (code, at) = (program.body(machine.body()), machine.location());
            let (symbols, label) = (code.symbols(), Label::from_u32(labels[&(machine.body(), at)]));
            let values =
                symbols.named_vars().map(|(var, name)| (name.to_owned(), machine.value(var)));
            trace.visit(label, false, values.collect());
            code.for_each_use(at, |var| trace.read(&symbols.show(var)));
            let Some(inst) = code.get(at) else {
                if code.is_final(at.block())
                    && let Some(target) = targets.pop()
                {
                    trace.frames.pop();
                    let returned = Label::from_u32(trace.calls.pop().unwrap().as_u32() + 1);
                    target.iter().for_each(|name| trace.write(name, returned));
                }
                return;
            };
            let global = |it| format!("@{}", symbols.declarations().global_name(it));
            match inst.op() {
                Op::Call(target, callee, _) => {
                    let callee = program.body(Body::Procedure(callee));
                    targets.push(target.map(|var| symbols.show(var)));
                    trace.open(locals(callee).into_iter());
                    callee.symbols().named_vars().for_each(|(_, name)| trace.write(name, label));
                    return trace.calls.push(label);
                }
                Op::Binary(_, expr) => {
                    let names = Vec::from_iter(expr.vars().map(|var| symbols.show(var)));
                    trace.compute(symbols.show(expr), &names);
                    // The tables of the IR have one spelling for both.
                    if expr.op.is_commutative() {
                        let swapped = ir::Expr { lhs: expr.rhs, rhs: expr.lhs, ..expr };
                        trace.compute(symbols.show(swapped), &names);
                    }
                }
                Op::Load(_, ir::Place::Global(it)) => trace.read(&global(it)),
                Op::Store(ir::Place::Global(it), _) => trace.write(&global(it), label),
                Op::Load(_, ir::Place::Cell(array, _)) => trace.read(&symbols.show(array)),
                Op::Store(ir::Place::Cell(array, _), _) | Op::NewArray(array, _) => {
                    trace.write(&symbols.show(array), label);
                }
                _ => {}
            }
            inst.def().into_iter().for_each(|var| trace.write(&symbols.show(var), label));
        });
    trace.has_finished = matches!(outcome.ending, Ending::Finished(_));
    trace
}
