//! Each analysis against real runs: what it says of a statement holds whenever a run gets there.

use std::collections::{BTreeSet, HashMap, HashSet};

use cranelift_entity::EntityRef;
use fastrand::Rng;
use whilec::Unit;
use whilec::frontend::ast::Stmt;
use whilec::frontend::{Ast, Labelled, semantics};
use whilec::ir::flow::{Algebra, FlowGraph};
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Ending, Limits, MemoryConsole};
use whilec::ir::{BinOp, Int, Location, Program, Symbols, Var};
use whilec::passes::analyses::{
    AvailableExpressions, Constant, ConstantPropagation, Expressions, LiveVariables, RangeAnalysis,
    ReachingDefinitions, VeryBusyExpressions, inputs,
};

use super::programs::{any, number};
use super::solvers::solved;
use super::{for_seeds, pick};

const MAX_BITS: usize = 512;

/// The statements that a run reached, each with the state before it.
struct Run {
    visits: Vec<(Location, State)>,
    has_finished: bool,
}

struct State(Vec<Int>);

/// The value of a term, unless it divides by zero or is huge.
impl Algebra for State {
    type Value = Option<Int>;

    fn constant(&self, value: Int) -> Option<Int> {
        Some(value)
    }

    fn variable(&self, var: Var) -> Option<Int> {
        Some(self.0[var.index()].clone())
    }

    fn binary(&self, lhs: Option<Int>, op: BinOp, rhs: Option<Int>) -> Option<Int> {
        op.eval(&lhs?, &rhs?, MAX_BITS).ok()
    }
}

fn conditions(symbols: &Symbols, rng: &mut Rng) -> (Vec<(Var, Int)>, MemoryConsole, Limits) {
    let edge_odds = pick(rng, &[2, 10, 255]);
    let start = symbols.named_vars().map(|(var, _)| (var, number(rng, edge_odds))).collect();
    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits) = (Some(150), MAX_BITS);
    (start, MemoryConsole::new((0..20).map(|_| number(rng, edge_odds))), limits)
}

fn run_ir(program: &Program, rng: &mut Rng) -> Run {
    let (start, mut console, limits) = conditions(program.symbols(), rng);
    let mut visits = Vec::new();
    let outcome = Executable::new(program).run_watching(&start, &mut console, &limits, |machine| {
        let state = program.symbols().vars().map(|var| machine.value(var));
        visits.push((machine.location(), State(state.collect())));
    });
    Run { visits, has_finished: matches!(outcome.ending, Ending::Finished(_)) }
}

fn run_source(ast: &Ast, rng: &mut Rng) -> Run {
    let (start, mut console, limits) = conditions(ast.symbols(), rng);
    let mut machine = semantics::Machine::new(ast, &start, &limits);
    let (graph, mut visits, mut previous) = (Labelled::new(ast), Vec::new(), None);
    loop {
        let statement = machine.next_statement().expect("the run goes on");
        let state = ast.symbols().vars().map(|var| machine.value(var).clone());
        // The step that enters a `repeat` or `do` has no label.
        let came_from = previous.replace(statement);
        let only_enters = matches!(ast[statement], Stmt::Loop(it)
            if !it.kind.tests_first() && it.body.with_nested().all(|inner| Some(inner) != came_from));
        if !only_enters {
            visits.push((Location::new(graph.block(statement), 0), State(state.collect())));
        }
        if let Some(ending) = machine.step(&mut console) {
            return Run { visits, has_finished: matches!(ending, Ending::Finished(_)) };
        }
    }
}

/// Checks an analysis of `graph` against `runs`, and gives the number of claims that were put to test.
trait Soundness {
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize;
}

fn check_against_runs<S: Soundness>(programs: u64) {
    let mut claims = 0;
    for_seeds(programs, |rng| {
        claims += match any(rng) {
            Unit::While(ast) if rng.bool() && !ast.has_procedures() => {
                S::check(&Labelled::new(&ast), &[(); 4].map(|()| run_source(&ast, rng)))
            }
            unit => {
                let program = unit.lower();
                S::check(&program, &[(); 4].map(|()| run_ir(&program, rng)))
            }
        }
    });
    assert!(claims > 1000, "only {claims} claims were tested");
}

fn assigned(graph: &impl FlowGraph, at: Location) -> Vec<Var> {
    let mut vars = Vec::new();
    graph.for_each_def(at, |var, _| vars.push(var));
    vars
}

/// Forgets the `terms` that mention a variable which the statement at `at` assigns.
fn invalidate<G: FlowGraph, V>(graph: &G, at: Location, terms: &mut HashMap<G::Term, V>) {
    let assigned = assigned(graph, at);
    terms.retain(|&term, _| {
        let mut is_intact = true;
        graph.for_each_var(term, |var| is_intact &= !assigned.contains(&var));
        is_intact
    });
}

struct LastAssignment;

impl Soundness for LastAssignment {
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize {
        let analysis = ReachingDefinitions::new(graph);
        let (facts, mut claims) = (solved(graph, &analysis), 0);
        for run in runs {
            let mut last = HashMap::new();
            for (at, _) in &run.visits {
                for var in graph.symbols().vars() {
                    let mut sites = analysis.chain(var, &facts[at]).map(|it| analysis.site(it));
                    assert!(sites.any(|site| site.as_ref() == last.get(&var)), "{var} at {at:?}");
                    claims += 1;
                }
                last.extend(assigned(graph, *at).into_iter().map(|var| (var, *at)));
            }
        }
        claims
    }
}

#[test]
fn the_last_assignment_to_a_variable_reaches() {
    check_against_runs::<LastAssignment>(1000);
}

struct ReadLater;

impl Soundness for ReadLater {
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize {
        let (facts, mut claims) = (solved(graph, &LiveVariables::new(graph)), 0);
        for run in runs {
            let mut needed = BTreeSet::new();
            for (at, _) in run.visits.iter().rev() {
                assert!(needed.iter().all(|&var| facts[at].contains(var)), "{needed:?} at {at:?}");
                claims += needed.len();
                graph.for_each_def(*at, |var, _| _ = needed.remove(&var));
                graph.for_each_use(*at, |var| _ = needed.insert(var));
            }
            assert!(needed.is_subset(&inputs(graph).into_iter().collect()));
        }
        claims
    }
}

#[test]
fn a_variable_that_is_read_later_is_live() {
    check_against_runs::<ReadLater>(1000);
}

struct ComputedAlready;

impl Soundness for ComputedAlready {
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize {
        let expressions = Expressions::new(graph);
        let (facts, mut claims) = (solved(graph, &AvailableExpressions::new(&expressions)), 0);
        for run in runs {
            let mut computed = HashMap::new();
            for (at, state) in &run.visits {
                for term in facts[at].iter().map(|it| expressions.term(it)) {
                    assert_eq!(
                        computed.get(&term),
                        Some(&graph.evaluate(term, state)),
                        "at {at:?}"
                    );
                    claims += 1;
                }
                graph.for_each_computed(*at, |it| {
                    _ = computed.insert(it, graph.evaluate(it, state))
                });
                invalidate(graph, *at, &mut computed);
            }
        }
        claims
    }
}

#[test]
fn an_available_expression_was_computed_and_is_unchanged() {
    check_against_runs::<ComputedAlready>(1000);
}

struct ComputedLater;

impl Soundness for ComputedLater {
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize {
        let expressions = Expressions::new(graph);
        let (facts, mut claims) = (solved(graph, &VeryBusyExpressions::new(&expressions)), 0);
        for run in runs.iter().filter(|run| run.has_finished) {
            let mut ahead = HashMap::new();
            for (at, _) in run.visits.iter().rev() {
                let busy: HashSet<_> = facts[at].iter().map(|it| expressions.term(it)).collect();
                assert!(busy.iter().all(|term| ahead.contains_key(term)), "at {at:?}");
                claims += busy.len();
                invalidate(graph, *at, &mut ahead);
                graph.for_each_computed(*at, |term| _ = ahead.insert(term, ()));
            }
        }
        claims
    }
}

#[test]
fn a_very_busy_expression_is_computed_before_it_changes() {
    check_against_runs::<ComputedLater>(1000);
}

struct HasThatValue;

impl Soundness for HasThatValue {
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize {
        let plain = ConstantPropagation::plain(graph, graph.symbols().vars());
        let mut claims = 0;
        for analysis in [plain, ConstantPropagation::conditional(graph)] {
            let facts = solved(graph, &analysis);
            for (at, state) in runs.iter().flat_map(|run| &run.visits) {
                for (var, value) in graph.symbols().vars().zip(&state.0) {
                    let claim = facts[at].get(var);
                    if claim != Constant::Nac {
                        assert_eq!(claim, Constant::Known(value.clone()), "{var} at {at:?}");
                        claims += 1;
                    }
                }
            }
        }
        claims
    }
}

#[test]
fn a_constant_has_that_value() {
    check_against_runs::<HasThatValue>(1000);
}

struct InItsRange;

impl Soundness for InItsRange {
    /// Only claims about values near or past the end of a word count, so that they are not left out.
    fn check<G: FlowGraph>(graph: &G, runs: &[Run]) -> usize {
        let (facts, mut claims) = (solved(graph, &RangeAnalysis::new(graph)), 0);
        for (at, state) in runs.iter().flat_map(|run| &run.visits) {
            for (var, value) in graph.symbols().vars().zip(&state.0) {
                let range = facts[at].get(var);
                assert!(range.contains(value), "{var} is {value} at {at:?}, and not in {range}");
                claims += usize::from(value.bits() >= 63 && range.low().or(range.high()).is_some());
            }
        }
        claims
    }
}

#[test]
fn a_value_is_in_its_range() {
    check_against_runs::<InItsRange>(4000);
}
