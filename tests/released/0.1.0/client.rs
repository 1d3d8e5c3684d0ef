//! An outside program, written against whilec 0.1.0. It is never edited.
//!
//! It matches each closed enum without a wildcard, builds each open struct from its fields, and
//! implements each trait with only the methods that the release required.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;

use whilec::check::{Warning, WarningKind, check};
use whilec::difftest::{
    Coverage, Culprit, Difference, Evidence, Fault, Input, Miscompilation, compare,
};
use whilec::frontend::{self, Ast, Bodies, DecodeError, Labelled, semantics};
use whilec::fuzz::{self, Activity, Failure, Fuzzer, Summary};
use whilec::ir::cfg::{Cfg, Dominators, Loop, Loops};
use whilec::ir::flow::{Algebra, FlowGraph, Term};
use whilec::ir::interpret::{Executable, Machine};
use whilec::ir::run::{
    Console, Counts, Ending, InputError, Limits, MAX_RUN_BITS, MemoryConsole, Outcome, OutputClosed,
};
use whilec::ir::{
    self, BinOp, Block, Const, Diagnostic, EntityRef, EvalError, Expr, Inst, InstKind, Int, Item,
    Label, Location, Operand, Origin, ParseIntError, Printer, Program, Relation, Show, Span,
    Symbols, Terminator, Test, Text, Var, VarName, VerifyError, dot,
};
use whilec::passes::analyses::{
    AvailableExpressions, Constant, ConstantPropagation, Constants, Definition, Expression,
    Expressions, Interval, LiveVariables, RangeAnalysis, Ranges, ReachingDefinitions,
    VeryBusyExpressions, inputs,
};
use whilec::passes::dataflow::{
    Analysis, BitSet, Direction, Edge, EntityMap, GenKill, Lattice, May, Must, SetLattice,
    Solution, solve, sweep,
};
use whilec::passes::{
    Level, Observer, Pass, PassRun, Pipeline, Remark, RemarkKind, Remarks, all_passes, find_pass,
};
use whilec::report;
use whilec::tables::{
    AnalysisKind, Fact, Format, Refusal, Request, Row, Sides, Solver, StartValues, Tables,
};
use whilec::{Compiled, Compiler, Language, Position, ReadError, Severity, Source, Step, Unit};

const FACTORIAL: &str = "y := x; z := 1; while y > 1 do (z := z * y; y := y - 1); y := 0";

fn ast(text: &str) -> Ast {
    frontend::parse(text, Bodies::Checked).unwrap()
}

fn unit(text: &str) -> Unit {
    Unit::parse(&Source::new("client.while", text, Language::While), Bodies::Single).unwrap()
}

fn var(symbols: &Symbols, name: &str) -> Var {
    symbols.lookup(name).unwrap()
}

/// Reads `n`, and prints the sum of the numbers from `n` down to 1.
fn built_by_hand() -> Program {
    let mut symbols = Symbols::default();
    let (n, sum) = (symbols.named_var("n"), symbols.named_var("sum"));
    let temp = symbols.new_temp();
    let caption: Text = symbols.intern_text("sum:");
    let zero: Const = symbols.constant(0);
    let mut program = Program::new(symbols);
    let origin = Origin::new(Span::new(0, 1), Some(Label::new(1)));
    let inst = |kind| Inst::new(kind, origin);
    let entry = program.entry();
    let [head, body, exit] = [(); 3].map(|()| program.add_block());

    program.insts_mut(entry).push(inst(InstKind::Read(n)));
    program.insts_mut(entry).push(inst(InstKind::Copy(sum, Operand::Const(zero))));
    program.terminate(entry, Terminator::Goto(head), origin);
    let test = Test { relation: Relation::Gt, lhs: Operand::Var(n), rhs: Operand::ZERO };
    program.set_terminator(head, Terminator::Branch(test, [body, exit]));
    *program.insts_mut(body) = vec![
        inst(InstKind::Binary(temp, Expr { op: BinOp::Add, lhs: sum.into(), rhs: n.into() })),
        inst(InstKind::Copy(sum, temp.into())),
        inst(InstKind::Binary(n, Expr::new(n, BinOp::Sub, Const::ONE))),
    ];
    program.set_terminator(body, Terminator::Goto(head));
    let items = vec![Item::Text(caption), Item::Value(sum.into())];
    program.insts_mut(exit).push(inst(InstKind::Write(items.into_boxed_slice())));
    program.set_observed([sum]);
    program
}

/// An interpreter of the client's own, which must know every instruction that there is.
fn interpret(program: &Program, input: i64) -> Vec<String> {
    let symbols = program.symbols();
    let mut values = vec![0; symbols.var_count()];
    let value = |values: &[i64], operand| match operand {
        Operand::Var(var) => values[var.index()],
        Operand::Const(constant) => symbols.value(constant).to_i64().unwrap(),
    };
    let (mut block, mut printed) = (program.entry(), Vec::new());
    loop {
        for inst in program.insts(block) {
            match &inst.kind {
                InstKind::Copy(dest, source) => values[dest.index()] = value(&values, *source),
                InstKind::Binary(dest, Expr { op, lhs, rhs }) => {
                    let (a, b) = (value(&values, *lhs), value(&values, *rhs));
                    values[dest.index()] = match op {
                        BinOp::Add => a + b,
                        BinOp::Sub => a - b,
                        BinOp::Mul => a * b,
                        BinOp::Div => a / b,
                        BinOp::Rem => a % b,
                    };
                }
                InstKind::Read(dest) => values[dest.index()] = input,
                InstKind::Write(items) => printed.extend(items.iter().map(|item| match *item {
                    Item::Value(operand) => value(&values, operand).to_string(),
                    Item::Text(text) => symbols.text(text).to_owned(),
                })),
            }
        }
        block = match *program.terminator(block) {
            Terminator::Goto(target) => target,
            Terminator::Branch(Test { relation, lhs, rhs }, [yes, no]) => {
                let (a, b) = (value(&values, lhs), value(&values, rhs));
                let holds = match relation {
                    Relation::Lt => a < b,
                    Relation::Le => a <= b,
                    Relation::Gt => a > b,
                    Relation::Ge => a >= b,
                    Relation::Eq => a == b,
                    Relation::Ne => a != b,
                };
                if holds { yes } else { no }
            }
            Terminator::Return => return printed,
        };
    }
}

#[test]
fn builds_ir_by_hand_and_runs_it() {
    let mut program = built_by_hand();
    let verdict: Result<(), VerifyError> = ir::verify(&program);
    assert_eq!(verdict, Ok(()));
    assert_eq!(
        program.to_string(),
        "b0:\n  read n\n  sum = 0\n  goto b1\nb1:\n  if n > 0 goto b2 else b3\n\
         b2:\n  $0 = sum + n\n  sum = $0\n  n = n - 1\n  goto b1\n\
         b3:\n  write \"sum:\", sum\n  return sum\n"
    );
    assert_eq!(interpret(&program, 10), ["sum:", "55"]);
    Pipeline::standard(Level::O2).run(&mut program);
    assert_eq!(interpret(&program, 10), ["sum:", "55"]);
    assert_eq!(interpret(&ir::parse(&program.to_string()).unwrap(), 4), ["sum:", "10"]);
}

#[test]
fn inspects_and_edits_ir() {
    fn show(symbols: &Symbols, part: impl Show) -> String {
        symbols.show(part)
    }
    let mut program = built_by_hand();
    let [entry, head, body, exit] = [0, 1, 2, 3].map(Block::new);
    let symbols = program.symbols();
    let names: Vec<_> = (symbols.vars().map(|var| symbols.name(var)))
        .map(|name| match name {
            VarName::Named(name) => name.to_owned(),
            VarName::Temp(number) => format!("t{number}"),
        })
        .collect();
    assert_eq!(names, ["n", "sum", "t0"]);
    assert_eq!((symbols.named_vars().len(), symbols.is_temp(Var::new(2))), (2, true));
    assert_eq!((program.size(), program.block_count(), program.blocks().len()), (10, 4, 4));

    let at = Location::new(body, 0);
    let inst = program.inst(at);
    let expr = inst.expr().unwrap();
    assert_eq!((inst.def(), inst.has_effect(), expr.may_trap()), (Some(Var::new(2)), false, false));
    assert_eq!([show(symbols, inst), show(symbols, expr.canonical())], ["$0 = sum + n", "n + sum"]);
    let (mut operands, mut uses) = (Vec::new(), Vec::new());
    inst.for_each_operand(|operand| operands.extend(operand.var()));
    inst.for_each_use(|var| uses.push(var));
    assert_eq!((&operands, &uses), (&uses, &expr.vars().collect()));
    assert_eq!((program.origin(at), inst.origin.label()), (inst.origin, Some(Label::new(1))));
    assert_eq!(program.located(body).count(), 3);
    let test = program.terminator(head).condition_for(exit).unwrap();
    assert_eq!(show(symbols, test.negated().swapped()), "0 < n");
    assert!(test.relation.holds(Ordering::Equal));
    let printer = Printer::new(&program);
    assert_eq!([printer.label(body), printer.terminator(body)], ["b2", "goto b1"]);

    let cfg: Arc<Cfg> = program.cfg();
    let (loops, dominators): (&Loops, &Dominators) = (cfg.loops(), cfg.dominators());
    let only: Loop = loops.iter().next().unwrap();
    assert_eq!(
        (loops.header(only), loops.parent(only), loops.is_natural(only)),
        (head, None, true)
    );
    assert_eq!((loops.innermost(body), loops.headed_by(head)), (Some(only), Some(only)));
    assert_eq!((cfg.blocks_of(only), loops.positions(only)), (&[head, body][..], 1..3));
    assert_eq!((cfg.order().len(), cfg.predecessors(head)), (4, &[entry, body][..]));
    assert!(cfg.is_back_edge(body, head) && cfg.is_in_loop(body, only) && cfg.is_reachable(exit));
    assert_eq!((dominators.parent(exit), cfg.sole_predecessor(exit)), (Some(head), Some(head)));
    assert!(dominators.dominates(entry, exit));

    let mut graph = dot::Graph::new(&program);
    let node: &mut dot::Node = graph.node_mut(head);
    node.before.push("before".to_owned());
    node.after.push("after".to_owned());
    assert!(graph.to_string().starts_with("digraph"));

    let middle = program.split_edge(head, exit);
    program.redirect(head, middle, exit);
    program.reorder_blocks(&[entry, head, body, exit]);
    program.test_mut(head).unwrap().relation = Relation::Ge;
    let (insts, symbols) = program.edit(entry);
    insts[1].kind = InstKind::Copy(*insts[1].def_mut().unwrap(), symbols.constant(100).into());
    program.for_each_operand_mut(Location::new(head, 0), |operand| {
        if operand.constant().is_some() {
            *operand = Operand::MINUS_ONE;
        }
    });
    assert_eq!(interpret(&program, 3), ["sum:", "105"]);
}

#[test]
fn computes_with_exact_integers() {
    let big: Int = "18446744073709551616".parse().unwrap();
    let three = Int::from(3);
    assert_eq!((&(&big * &three) - &(&big + &-&big)).to_string(), "55340232221128654848");
    assert_eq!((big.bits(), big.to_i64(), big.checked_rem(&three)), (65, None, Some(Int::ONE)));
    assert_eq!(big.checked_div(&Int::ZERO), None);
    assert_eq!(BinOp::Div.eval(&big, &Int::ZERO, MAX_RUN_BITS), Err(EvalError::DivisionByZero));
    assert_eq!(BinOp::Mul.eval(&big, &big, 100), Err(EvalError::TooLarge));
    let refused: Result<Int, ParseIntError> = "1e3".parse();
    assert!(refused.is_err());
}

/// Offers one integer, and takes one line.
struct OneShot(Option<Int>, Option<String>);

impl Console for OneShot {
    fn read(&mut self) -> Result<Int, InputError> {
        self.0.take().ok_or(InputError::NotAnInteger("none".to_owned()))
    }

    fn write(&mut self, line: &str) -> Result<(), OutputClosed> {
        self.1.replace(line.to_owned()).map_or(Ok(()), |_| Err(OutputClosed))
    }
}

#[test]
fn runs_programs_in_each_engine() {
    let program = built_by_hand();
    let sum = var(program.symbols(), "sum");
    let executable = Executable::new(&program);
    let mut console = OneShot(Some(4.into()), None);
    let Outcome { ending, counts, .. } = executable.run(&[], &mut console, &Limits::default());
    assert_eq!(ending, Ending::Finished(vec![(sum, 10.into())]));
    let Counts { operations, copies, steps, .. } = counts;
    assert_eq!((operations, copies, steps, console.1.as_deref()), (15, 5, 26, Some("sum: 10")));

    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits, limits.meter_big_integers) = (Some(5), 128, true);
    let console = || MemoryConsole::new([Int::from(4)]);
    let (mut blocks, mut last) = (0, None);
    let covered = executable.run_covering(&[], &mut console(), &limits, |_: Block| blocks += 1);
    executable.run_watching(&[], &mut console(), &limits, |machine: &Machine| {
        last = Some((machine.location(), machine.value(sum), machine.counts().steps));
    });
    assert_eq!((covered.ending, blocks), (Ending::OutOfFuel, 3));
    assert_eq!(last, Some((Location::new(Block::new(2), 0), Int::ZERO, 4)));

    let tree = ast(FACTORIAL);
    let start = [(var(tree.symbols(), "x"), Int::from(5))];
    let by_semantics = semantics::run(&tree, &start, &mut console(), &Limits::default());
    let lowered = frontend::lower(&tree);
    let by_ir = Executable::new(&lowered).run(&start, &mut console(), &Limits::default());
    assert_eq!(by_semantics.ending, by_ir.ending);
    let mut machine = semantics::Machine::new(&tree, &start, &Limits::default());
    assert_eq!(machine.step(&mut console()), None);
    let y: &Int = machine.value(var(tree.symbols(), "y"));
    assert_eq!((y, machine.counts().copies), (&Int::from(5), 1));
    assert!(machine.to_string().starts_with("⟨z := 1;"));

    let mut watchful = Limits::default();
    watchful.detect_cycles = true;
    let ending = |text| semantics::run(&ast(text), &[], &mut console(), &watchful).ending;
    assert_eq!(ending("while true do write 1"), Ending::Never { period: 1 });
    assert!(matches!(ending("x := 1 / y"), Ending::DivisionByZero(_)));
    assert!(matches!(ending("read x, y"), Ending::BadInput(InputError::Exhausted, _)));
}

#[cfg(feature = "native")]
#[test]
fn runs_machine_code() {
    use whilec::native::{Compile, is_supported, run};
    let _: fn() -> bool = is_supported;
    let program = built_by_hand();
    for compile in [Compile::Hot, Compile::Eager] {
        let mut console = MemoryConsole::new([Int::from(100)]);
        run(&Executable::new(&program), &[], &mut console, &Limits::default(), compile);
        assert_eq!((console.input.len(), console.lines), (0, vec!["sum: 5050".to_owned()]));
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Parity {
    Unreached,
    Even,
    Odd,
    #[default]
    Either,
}

impl Lattice for Parity {
    fn join(&mut self, other: &Parity) -> bool {
        let joined = match (*self, *other) {
            (Parity::Unreached, known) | (known, Parity::Unreached) => known,
            (a, b) if a == b => a,
            _ => Parity::Either,
        };
        std::mem::replace(self, joined) != joined
    }
}

type Parities = EntityMap<Var, Parity>;

struct ParityAlgebra<'a>(&'a Parities);

impl Algebra for ParityAlgebra<'_> {
    type Value = Parity;

    fn constant(&self, value: Int) -> Parity {
        if value.checked_rem(&2.into()).unwrap().is_zero() { Parity::Even } else { Parity::Odd }
    }

    fn variable(&self, var: Var) -> Parity {
        self.0.get(var)
    }

    fn binary(&self, lhs: Parity, op: BinOp, rhs: Parity) -> Parity {
        use Parity::{Either, Even, Odd, Unreached};
        match (lhs, op, rhs) {
            (Unreached, ..) | (.., Unreached) => Unreached,
            (Even, BinOp::Mul, _) | (_, BinOp::Mul, Even) => Even,
            (Either, ..) | (.., Either) | (_, BinOp::Div | BinOp::Rem, _) => Either,
            (Odd, BinOp::Mul, Odd) => Odd,
            (a, BinOp::Add | BinOp::Sub, b) if a == b => Even,
            (_, BinOp::Add | BinOp::Sub, _) => Odd,
        }
    }
}

struct ParityAnalysis<'g, G>(&'g G);

impl<G: FlowGraph> Analysis for ParityAnalysis<'_, G> {
    type Fact = Parities;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Parities {
        EntityMap::filled(self.0.symbols().var_count(), &Parity::Unreached)
    }

    fn boundary(&self) -> Parities {
        EntityMap::top()
    }

    fn transfer(&self, at: Location, fact: &mut Parities) {
        self.0.for_each_def(at, |var, term| {
            let value = term.map(|term| self.0.evaluate(term, &ParityAlgebra(fact)));
            fact.set(var, value.unwrap_or(Parity::Either));
        });
    }
}

/// Overrides each provided method of an analysis.
struct Forwarding<A>(A);

impl<A: Analysis> Analysis for Forwarding<A> {
    type Fact = A::Fact;
    const DIRECTION: Direction = match A::DIRECTION {
        Direction::Forward => Direction::Forward,
        Direction::Backward => Direction::Backward,
    };

    fn bottom(&self) -> A::Fact {
        self.0.bottom()
    }

    fn boundary(&self) -> A::Fact {
        self.0.boundary()
    }

    fn transfer(&self, at: Location, fact: &mut A::Fact) {
        self.0.transfer(at, fact);
    }

    fn transfer_edge(&self, from: Block, to: Block, fact: &mut A::Fact) -> Edge {
        match self.0.transfer_edge(from, to, fact) {
            Edge::Executable => Edge::Executable,
            Edge::Dead => Edge::Dead,
        }
    }

    fn widen(&self, latch: Block, header: Block, known: &mut A::Fact, incoming: &A::Fact) -> bool {
        self.0.widen(latch, header, known, incoming)
    }

    fn hasten(&self, blocks: &[Block], earlier: &A::Fact, fact: &mut A::Fact) {
        self.0.hasten(blocks, earlier, fact);
    }
}

/// The variables that every path, or some path, has assigned.
struct Assigned<'g, G, S>(&'g G, std::marker::PhantomData<S>);

impl<G: FlowGraph, S: SetLattice<Var>> GenKill for Assigned<'_, G, S> {
    type Element = Var;
    type Set = S;
    const FLOW: Direction = Direction::Forward;

    fn universe(&self) -> usize {
        self.0.symbols().var_count()
    }

    fn kill(&self, _: Location, _: &mut BitSet<Var>) {}

    fn generate(&self, at: Location, set: &mut BitSet<Var>) {
        self.0.for_each_def(at, |var, _| set.insert(var));
    }
}

/// A flow graph of the client's own.
struct Wrapped(Program);

impl FlowGraph for Wrapped {
    type Term = Term;

    fn symbols(&self) -> &Symbols {
        self.0.symbols()
    }

    fn cfg(&self) -> Arc<Cfg> {
        Arc::new(Cfg::new(self))
    }

    fn block_count(&self) -> usize {
        self.0.block_count()
    }

    fn successors(&self, block: Block) -> &[Block] {
        self.0.successors(block)
    }

    fn is_final(&self, block: Block) -> bool {
        self.0.is_final(block)
    }

    fn statement_count(&self, block: Block) -> usize {
        self.0.statement_count(block)
    }

    fn for_each_def(&self, at: Location, visit: impl FnMut(Var, Option<Term>)) {
        self.0.for_each_def(at, visit);
    }

    fn for_each_use(&self, at: Location, visit: impl FnMut(Var)) {
        self.0.for_each_use(at, visit);
    }

    fn for_each_computed(&self, at: Location, visit: impl FnMut(Term)) {
        self.0.for_each_computed(at, visit);
    }

    fn for_each_condition(&self, from: Block, to: Block, visit: impl FnMut(Term, Relation, Term)) {
        self.0.for_each_condition(from, to, visit);
    }

    fn for_each_var(&self, term: Term, visit: impl FnMut(Var)) {
        self.0.for_each_var(term, visit);
    }

    fn as_var(&self, term: Term) -> Option<Var> {
        match term {
            Term::Operand(operand) => operand.var(),
            Term::Expr(_) => None,
        }
    }

    fn evaluate<A: Algebra>(&self, term: Term, algebra: &A) -> A::Value {
        self.0.evaluate(term, algebra)
    }
}

/// The fact of a forward analysis at the end of a program with one final block.
fn at_end<G: FlowGraph, A: Analysis>(graph: &G, analysis: &A) -> A::Fact {
    let solution: Solution<G, A> = solve(graph, analysis);
    let last = (0..graph.block_count()).map(Block::new).find(|&it| graph.is_final(it)).unwrap();
    assert!(solution.inflow(last).is_some());
    assert!(solution.replay(last, |_, _| {}) == solution.outflow(last));
    solution.outflow(last).unwrap()
}

#[test]
fn solves_its_own_analyses_on_every_kind_of_graph() {
    fn check_on(graph: &impl FlowGraph) {
        let [x, y] = ["x", "y"].map(|name| var(graph.symbols(), name));
        let parities = at_end(graph, &Forwarding(ParityAnalysis(graph)));
        assert_eq!([parities.get(x), parities.get(y)], [Parity::Odd, Parity::Either]);
        let always: Must<Var> = at_end(graph, &Assigned(graph, Default::default()));
        let ever: May<Var> = at_end(graph, &Assigned(graph, Default::default()));
        assert_eq!([always.contains(x), always.contains(y), ever.contains(y)], [true, false, true]);
    }
    let tree = ast("x := 1; while n > 0 do (x := x + 2 * n; y := x; n := n - 1); write x");
    check_on(&Labelled::new(&tree));
    check_on(&frontend::lower(&tree));
    check_on(&Wrapped(frontend::lower(&tree)));
}

#[test]
fn uses_the_built_in_analyses() {
    let tree = ast("c := 6 * 7; x := a + b; if x > 9 then y := 1 else y := 3; write c, y");
    let graph = Labelled::new(&tree);
    let [a, b, c, y] = ["a", "b", "c", "y"].map(|name| var(tree.symbols(), name));
    let first = graph.blocks_by_label()[0];
    assert_eq!((graph.label(first), graph.span(first).start()), (Label::new(1), 0));
    assert_eq!(graph.text(first), "c := 6 * 7");

    assert_eq!(inputs(&graph), [a, b]);
    assert_eq!(LiveVariables::new(&graph).at_entry(), [a, b]);
    assert_eq!(LiveVariables::observing(&graph, &[c]).at_entry(), [a, b]);

    for analysis in
        [ConstantPropagation::plain(&graph, [a, b]), ConstantPropagation::conditional(&graph)]
    {
        let constants: Constants = at_end(&graph, &analysis);
        let shown = [c, y].map(|var| match constants.get(var) {
            Constant::Undef => "undefined".to_owned(),
            Constant::Known(value) => value.to_string(),
            Constant::Nac => "varies".to_owned(),
        });
        assert_eq!(shown, ["42", "varies"]);
    }

    let ranges: Ranges = at_end(&graph, &RangeAnalysis::new(&graph));
    let range: Interval = ranges.get(y);
    assert_eq!((range.low(), range.high(), range.single()), (Some(1), Some(3), None));
    assert_eq!(range.decide(Relation::Lt, Interval::of(&4.into())), Some(true));
    assert!(Interval::ALL.may_be_zero() && Interval::EMPTY.is_empty() && range.contains(&Int::ONE));

    let definitions = ReachingDefinitions::new(&graph);
    let reaching = at_end(&graph, &definitions);
    let chain: Vec<Definition> = definitions.chain(y, &reaching).collect();
    assert_eq!(chain.len(), 2);
    assert!(chain.iter().all(|&it| definitions.var(it) == y && definitions.site(it).is_some()));

    let expressions = Expressions::new(&graph);
    let available = at_end(&graph, &AvailableExpressions::new(&expressions));
    let text = |it: Expression| -> String {
        let term: frontend::Term = expressions.term(it);
        graph.term_text(term)
    };
    assert_eq!(available.iter().map(text).collect::<Vec<_>>(), ["6 * 7", "a + b"]);
    let mut busy_after_first = Vec::new();
    sweep(&graph, &VeryBusyExpressions::new(&expressions), |at, busy| {
        if at.block() == first {
            busy_after_first.extend(busy.iter().map(text));
        }
    });
    assert_eq!((busy_after_first, expressions.count()), (vec!["a + b".to_owned()], 2));
}

/// Turns `x * 2` into `x + x`, or wrongly into `x * x`.
struct Double(BinOp);

impl Pass for Double {
    fn name(&self) -> &str {
        "double"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let two = Operand::Const(program.symbols_mut().constant(2));
        for block in program.blocks() {
            for inst in program.insts_mut(block) {
                match &mut inst.kind {
                    InstKind::Binary(_, expr) if expr.op == BinOp::Mul && expr.rhs == two => {
                        *expr = Expr::new(expr.lhs, self.0, expr.lhs);
                        remarks.changed("products", inst.origin, || "twice is a sum".to_owned());
                    }
                    InstKind::Copy(..) | InstKind::Binary(..) => {}
                    InstKind::Read(_) | InstKind::Write(_) => {}
                }
            }
        }
    }
}

/// Removes assignments whose variable is dead.
struct DeadStores;

impl Pass for DeadStores {
    fn name(&self) -> &str {
        "dead-stores"
    }

    fn description(&self) -> &str {
        "removes dead assignments"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let mut dead = Vec::new();
        sweep(&*program, &LiveVariables::new(&*program), |at, live| match program.get(at) {
            Some(inst) if inst.def().is_none_or(|dest| live.contains(dest)) => {}
            Some(inst) if inst.has_effect() => remarks.missed(inst.origin, || "needed".to_owned()),
            Some(_) => dead.push(at),
            None => {}
        });
        dead.sort();
        remarks.tidied("stores", dead.len());
        for at in dead.into_iter().rev() {
            program.insts_mut(at.block()).remove(at.index());
        }
    }
}

#[derive(Default)]
struct Log(Vec<String>);

impl Observer for Log {
    type Error = Infallible;

    fn after(&mut self, run: PassRun) -> Result<(), Infallible> {
        let PassRun { pass, program, remarks, time, .. } = run;
        let _: (&Program, std::time::Duration) = (program, time);
        for Remark { kind, message, origin, source, .. } in remarks.messages() {
            assert_eq!((*kind, *source), (RemarkKind::Changed, None));
            self.0.push(format!("{} at {}: {message}", pass.name(), origin.span().start()));
        }
        Ok(())
    }
}

#[test]
fn runs_its_own_passes_beside_the_built_in_ones() {
    let released = "fold copy-prop cse dce simplify-cfg gvn range thread rotate-loops licm \
        close-loops update-in-place merge-counters regroup pre hoist sink coalesce";
    assert!(released.split(' ').all(|name| find_pass(name).is_some()) && all_passes().len() >= 18);

    let pipeline = Pipeline::new().then(Double(BinOp::Add)).then_shared(find_pass("dce").unwrap());
    let pipeline = pipeline.then_repeat(2, [Arc::new(DeadStores) as Arc<dyn Pass>]).explained();
    assert_eq!((pipeline.passes().count(), Pipeline::standard(Level::O0).is_empty()), (3, true));
    let program = unit("y := x * 2");
    let (mut lowered, mut log) = (program.lower(), Log::default());
    let Ok(()) = pipeline.run_observed(&mut lowered, &mut log);
    assert_eq!(log.0, ["double at 5: twice is a sum"]);

    let mut steps = Vec::new();
    let compiled = Compiler::new(pipeline).compile_watched(&program, |step| match step {
        Step::Lowered(_) => steps.push("lower".to_owned()),
        Step::Pass(run) => steps.push(run.pass.name().to_owned()),
        _ => {}
    });
    assert_eq!(steps, ["lower", "double", "dce", "dead-stores"]);
    let Compiled { program, evidence, .. } = compiled.unwrap();
    assert_eq!(program.to_string(), "b0:\n  y = x + x\n  return x, y\n");
    assert!(evidence.unwrap().agreed > 0);
}

#[test]
fn learns_that_its_pass_is_wrong() {
    let wrong = || Pipeline::new().then(Double(BinOp::Mul));
    let compiler = Compiler::new(wrong());
    let Miscompilation { culprit, fault, .. } = compiler.compile(&unit("y := x * 2")).unwrap_err();
    assert_eq!(culprit, Culprit::Pass("double".to_owned()));
    assert!(matches!(*fault, Fault::Behaviour(_)) && fault.difference().is_some());
    assert!(compiler.validating(false).compile(&unit("y := x * 2")).is_ok());

    let fuzzer = Fuzzer::for_pipeline(wrong());
    let Failure { error, source, input, pipeline, level, .. } =
        fuzzer.run(1, 5000).failure.unwrap();
    assert_eq!((error.culprit, pipeline.passes().count(), level), (culprit, 1, None));
    assert!(fuzzer.run_on(&source, &input).failure.is_some());
}

#[test]
fn fuzzes_its_passes() {
    let pipeline = Pipeline::standard(Level::O1).then(Double(BinOp::Add)).then(DeadStores);
    let Summary { programs, evidence, passes, failure, .. } =
        Fuzzer::for_pipeline(pipeline).run_watched(1, 300, |_| {});
    assert!(failure.is_none() && programs == 300 && evidence.runs() > 300);
    let Activity { changed, .. } = passes.iter().find(|it| it.pass == "double").unwrap();
    assert!(*changed > 0);
    assert!(Fuzzer::new().run(2, 5).failure.is_none());
    assert!(Fuzzer::for_level(Level::O2).run(3, 5).failure.is_none());
    assert!(Unit::parse(&fuzz::generate(4), Bodies::default()).is_ok());
}

#[test]
fn compares_programs() {
    let Evidence { agreed, inconclusive, coverage, .. } =
        compare(&unit("write x + x"), &Unit::Ir(unit("write 2 * x").lower())).unwrap();
    let Coverage { reached, total, .. } = coverage[0];
    assert_eq!((agreed > 0, inconclusive, reached, total), (true, 0, 1, 1));

    let Difference { input, first, second, .. } =
        compare(&unit("write x"), &Unit::While(ast("write 0"))).unwrap_err();
    assert_eq!(input, Input::new([("x", Int::ONE)], []));
    assert_eq!((input.start_values().count(), input.reads().len()), (1, 0));
    assert_ne!(first, second);
}

#[test]
fn reads_files_and_shows_messages() {
    assert_eq!(Language::of(Path::new("a.TAC")), Language::Ir);
    assert!(matches!(Source::open("no such file.while"), Err(ReadError::Io(_))));
    let malformed = Source::read("bad", &b"\xff\xfe\x00\xd8"[..], Language::While);
    assert!(matches!(malformed, Err(ReadError::Decode(DecodeError::Malformed { .. }))));

    let source = Source::read("typo", "skip;\nx := := 1".as_bytes(), Language::While).unwrap();
    assert_eq!((source.name(), source.language()), ("typo", Language::While));
    let error: Diagnostic = Unit::parse(&source, Bodies::Indent).unwrap_err();
    let Position { line, column, .. } = source.position(error.span.start());
    assert_eq!((line, column, &source.text()[error.span.range()]), (2, 6, ":="));
    assert!(source.render(Severity::Error, &error, false).contains(&error.message));
    let own = Diagnostic::new(Span::new(0, 2).to(Span::new(2, 4)), "mine").with_caption("here");
    let own = own.with_related(error.span, "there").with_hint("a way out");
    assert_eq!((own.caption.is_some(), own.related.len(), own.hints.len()), (true, 1, 1));
    assert!(source.render(Severity::Warning, &own, false).starts_with("warning: mine"));
}

#[test]
fn raises_checks_tabulates_and_reports() {
    let mut tree = ast(FACTORIAL);
    let z = var(tree.symbols(), "z");
    tree.set_observed([z]);
    let raised: Ast = frontend::raise(&frontend::lower(&tree)).unwrap();
    assert_eq!((raised.observed().len(), tree.observed()), (1, &[z][..]));
    assert!(compare(&unit(&raised.to_string()), &Unit::While(tree.clone())).is_ok());

    let source = Source::new("unused.while", "x := 1; x := 2", Language::While);
    let mut parsed = Unit::parse(&source, Bodies::default()).unwrap();
    parsed.set_observed([var(parsed.symbols(), "x")]);
    let Warning { kind, diagnostic, .. } = check(&source, &parsed).remove(0);
    assert_eq!((kind, kind.name()), (WarningKind::UnusedValue, "unused-value"));
    assert_eq!(diagnostic.span.range(), 0..6);

    let mut request = Request::new(AnalysisKind::LiveVariables);
    (request.solver, request.live_at_end) = (Some(Solver::Worklist), vec![z]);
    (request.kill_gen, request.equations, request.steps) = (true, true, true);
    request.start_values = StartValues::InputsNac;
    let tables = Tables::of_source(&tree, &request).unwrap();
    let Row { label, statement, facts: Sides { entry, exit, .. }, span, .. } = &tables.rows[0];
    assert_eq!((*label, statement.as_str(), span.start()), (Label::new(1), "y := x", 0));
    assert_eq!((entry.members(), exit.to_string()), (vec!["x".to_owned()], "{y}".to_owned()));
    assert_eq!((tables.analysis.name(), Solver::ALL[0].name()), ("lv", "worklist"));
    for format in [Format::Text, Format::Json, Format::Markdown, Format::Latex, Format::Dot] {
        assert!(!tables.display(format).to_string().is_empty());
    }
    let dead = unit("x := 0; if x > 0 then write 1").lower();
    let ranges = Tables::of_ir(&dead, &Request::new(AnalysisKind::Ranges)).unwrap();
    assert!(ranges.rows.iter().any(|row| matches!(row.facts.entry, Fact::Unreachable)));
    request.max_bytes = 1;
    assert!(matches!(Tables::of_source(&tree, &request), Err(Refusal::TooLarge { max_bytes: 1 })));
    assert!(AnalysisKind::ALL.len() >= 6);

    let mut options = report::Options::default();
    (options.pipeline, options.validates) = (Pipeline::standard(Level::O1), false);
    options.live_at_end = Vec::new();
    assert!(report::render(&source, &parsed, &options).unwrap().contains("<html"));
}
