//! From the syntax tree to the IR, one body at a time.

mod assembler;
mod expressions;
mod memory;
mod statements;

use std::collections::BTreeSet;

use cranelift_entity::EntityRef;
use whilec_ir::{
    Array, Check, Declarations, Executions, Op, Operand, Origin, Place, Program, Symbols, Var,
};

use self::assembler::{Assembler, Target};
use self::memory::Memory;
use crate::Ast;
use crate::ast::{ExprId, ProcId, Procedure, Sequence, StmtId, TestId};

/// Translates `ast` to the IR.
///
/// In the main body, named variables keep their [`Var`]. Each temporary is new, and on its way
/// through the program a run assigns it once before reading it.
pub fn lower(ast: &Ast) -> Program {
    lower_asserting(ast, &BTreeSet::new())
}

/// Like [`lower`], but each of the `loops` asserts its invariant before each trip. An `assume` that
/// always holds marks the way into it. Both have the origin of the loop.
#[doc(hidden)]
pub fn lower_asserting(ast: &Ast, loops: &BTreeSet<StmtId>) -> Program {
    let mut declarations = Declarations::default();
    let memory = Memory::new(ast, loops, &mut declarations);
    let mut program = main_body(ast, &memory, loops);
    if ast.has_procedures() {
        program.set_declarations(declarations);
    }
    for (id, callee) in &memory.procedures {
        program.define(callee.name, procedure_body(ast, &memory, id, loops));
    }
    let (arrays, integers): (Vec<Var>, Vec<Var>) =
        ast.observed().iter().partition(|&&it| ast.is_array(it));
    program.set_observed(integers);
    program.set_observed_arrays(
        arrays.into_iter().map(|it| memory.global(it).map_or(Array::Local(it), Array::Global)),
    );
    program
}

/// The main body stores the start values of the globals first, and loads those observed last.
fn main_body(ast: &Ast, memory: &Memory, asserting: &BTreeSet<StmtId>) -> Program {
    let symbols = if ast.has_procedures() {
        with_vars(ast.symbols().without_vars(), ast, ast.symbols().named_vars().map(|(var, _)| var))
    } else {
        ast.symbols().clone()
    };
    let mut lowering = Lowering::new(ast, memory, symbols, None, asserting);
    let generated = Origin::default().restricted_to(Executions::Generated);
    for (var, global) in memory.globals().filter(|&(var, _)| !ast.is_array(var)) {
        lowering.code.emit_op(Op::Store(Place::Global(global), var.into()), generated);
    }
    lowering.body(ast.body());
    for &var in ast.observed().iter().filter(|&&var| !ast.is_array(var)) {
        if let Some(global) = memory.global(var) {
            lowering.code.emit_op(Op::Load(var, Place::Global(global)), generated);
        }
    }
    lowering.code.finish(Origin::default())
}

/// A procedure returns its value or its first `res` parameter, and stores any others.
fn procedure_body(ast: &Ast, memory: &Memory, id: ProcId, asserting: &BTreeSet<StmtId>) -> Program {
    let procedure = &ast[id];
    let mut symbols = with_vars(Symbols::default(), ast, procedure.locals());
    let value = procedure.has_value.then(|| {
        let is_taken = |name: &str| symbols.lookup(name).or(ast.symbols().lookup(name)).is_some();
        symbols.named_var(&memory::unused("result", is_taken))
    });
    symbols.set_parameters((0..procedure.parameters.len()).map(Var::new));

    let mut lowering =
        Lowering { value, ..Lowering::new(ast, memory, symbols, Some(procedure), asserting) };
    lowering.body(procedure.body);
    let results: Vec<Var> = procedure.results.iter().map(|&var| lowering.local(var)).collect();
    for (&result, &global) in results.iter().skip(1).zip(&memory.procedures[id].further_results) {
        lowering.code.emit_op(Op::Store(Place::Global(global), result.into()), procedure.exit);
    }
    let mut body = lowering.code.finish(procedure.exit);
    body.set_observed(value.or(results.first().copied()));
    body
}

/// `symbols`, which has no variables yet, with those of `vars` in their order.
fn with_vars(mut symbols: Symbols, ast: &Ast, vars: impl Iterator<Item = Var>) -> Symbols {
    for var in vars {
        symbols.named_var(&ast.symbols().name(var).to_string());
    }
    symbols
}

/// Something that is left to do. Most belong to a statement, and take their origin from it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Sequence(Sequence),
    /// Finishes a statement whose operands are computed.
    Finish(StmtId),
    /// Reads into the place with this number, and then the others. Any index is computed if `true`.
    Read(StmtId, u32, bool),
    /// Loads the element that `A[i] += a` changes, whose index is computed.
    LoadOld(StmtId),
    /// Computes an expression, into this variable if it takes an instruction.
    Compute(StmtId, ExprId, Option<Var>),
    /// The same, where its operands are computed.
    Combine(StmtId, ExprId, Option<Var>),
    /// Gives the variable 1 or 0.
    SetTruth(StmtId, ExprId, Var, bool),
    /// Goes to the first target if the test holds, and else to the second.
    Branch(StmtId, TestId, [Target; 2]),
    /// The same for a comparison whose sides are computed.
    Compare(StmtId, TestId, [Target; 2]),
    /// Ends the run unless the test has this result.
    Require(StmtId, TestId, bool, Check),
    /// The same for a comparison whose sides are computed.
    Check(StmtId, TestId, bool, Check),
    Jump(StmtId, Target),
    Place(Target),
    /// Places the end of the innermost loop.
    LeaveLoop,
}

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
struct LoopTargets {
    next_round: Target,
    exit: Target,
}

struct Lowering<'a> {
    ast: &'a Ast,
    memory: &'a Memory,
    /// The loops that assert their invariants.
    asserting: &'a BTreeSet<StmtId>,
    /// Whether this is a procedure, whose symbols have nothing in common with those of the tree.
    has_own_symbols: bool,
    /// The index of the first local in the tree, which is variable 0 here.
    first_local: usize,
    /// The variable that `return a` assigns, and where `return` goes.
    value: Option<Var>,
    exit: Target,
    loops: Vec<LoopTargets>,
    /// What is left to do, last first.
    tasks: Vec<Task>,
    operands: Vec<Operand>,
    code: Assembler,
}

impl<'a> Lowering<'a> {
    fn new(
        ast: &'a Ast,
        memory: &'a Memory,
        symbols: Symbols,
        procedure: Option<&Procedure>,
        asserting: &'a BTreeSet<StmtId>,
    ) -> Self {
        let mut code = Assembler::new(Program::new(symbols));
        Lowering {
            ast,
            memory,
            asserting,
            has_own_symbols: procedure.is_some(),
            first_local: procedure.and_then(|it| it.locals().next()).map_or(0, Var::index),
            value: None,
            exit: code.target(),
            loops: Vec::new(),
            tasks: Vec::new(),
            operands: Vec::new(),
            code,
        }
    }

    fn body(&mut self, body: Sequence) {
        self.schedule([Task::Sequence(body), Task::Place(self.exit)]);
        while let Some(task) = self.tasks.pop() {
            self.perform(task);
        }
    }

    #[inline]
    fn perform(&mut self, task: Task) {
        match task {
            Task::Sequence(sequence) => {
                if let Some((stmt, rest)) = self.ast.split_first(sequence) {
                    self.tasks.extend((!rest.is_empty()).then_some(Task::Sequence(rest)));
                    self.statement(stmt);
                }
            }
            Task::Finish(stmt) => self.finish(stmt),
            Task::Read(stmt, first, has_index) => self.read(stmt, first, has_index),
            Task::LoadOld(stmt) => self.load_old(stmt),
            Task::Compute(stmt, expr, dest) => self.take_apart(stmt, expr, dest),
            Task::Combine(stmt, expr, dest) => self.combine(stmt, expr, dest),
            Task::SetTruth(stmt, expr, dest, truth) => self.set_truth(stmt, expr, dest, truth),
            Task::Branch(stmt, test, targets) => self.branch(stmt, test, targets),
            Task::Compare(stmt, test, targets) => self.compare(stmt, test, targets),
            Task::Require(stmt, test, result, check) => self.require(stmt, test, result, check),
            Task::Check(stmt, test, result, check) => self.check(stmt, test, result, check),
            Task::Jump(_, target) if self.comes_next(target) => {}
            Task::Jump(stmt, target) => self.code.jump(target, self.ast.origin(stmt)),
            Task::Place(target) => self.code.place(target),
            Task::LeaveLoop => self.code.place(self.loops.pop().expect("a loop is open").exit),
        }
    }

    #[inline]
    fn comes_next(&self, target: Target) -> bool {
        match self.tasks.last() {
            Some(&Task::Place(next)) => next == target,
            Some(Task::LeaveLoop) => self.loops.last().is_some_and(|it| it.exit == target),
            _ => false,
        }
    }

    #[inline]
    fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    /// The variable of this body for `var`, which no global holds.
    #[inline]
    fn local(&self, var: Var) -> Var {
        Var::new(var.index() - self.first_local)
    }

    /// The variable of this body for `var`, unless a global holds it.
    #[inline]
    fn dest(&self, var: Var) -> Option<Var> {
        self.memory.global(var).is_none().then(|| self.local(var))
    }

    fn array(&self, array: Var) -> Array {
        self.memory.global(array).map_or_else(|| Array::Local(self.local(array)), Array::Global)
    }
}
