//! The solvers against naive iteration, and against each other.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use cranelift_entity::EntityRef;
use fastrand::Rng;
use whilec::ir::flow::FlowGraph;
use whilec::ir::{Block, Location};
use whilec::passes::analyses::{
    AvailableExpressions, ConstantPropagation, Expressions, LiveVariables, RangeAnalysis,
    ReachingDefinitions, VeryBusyExpressions, inputs,
};
use whilec::passes::dataflow::textbook::{
    Equations, Facts, Kleene, RoundRobin, Strict, Worklist, meet_over_paths,
};
use whilec::passes::dataflow::{Analysis, Direction, Edge, Lattice, solve};

use super::laws::assert_below;
use super::programs::{Property, blocks, check_on_programs, statements};

/// The fact that flows into each statement that has one.
pub(super) type Inflows<A> = HashMap<Location, <A as Analysis>::Fact>;

/// What the optimiser's solver finds.
pub(super) fn solved<A: Analysis>(graph: &impl FlowGraph, analysis: &A) -> Inflows<A> {
    let (solution, mut inflows) = (solve(graph, analysis), HashMap::new());
    for block in blocks(graph) {
        solution.replay(block, |at, fact| drop(inflows.insert(at, fact.clone())));
    }
    inflows
}

/// Sends the boundary value in and every fact over every edge, and tells whether any fact rose.
/// It shares no code with the solvers.
fn naive_round<A: Analysis>(
    graph: &impl FlowGraph,
    analysis: &A,
    inflows: &mut Inflows<A>,
) -> bool {
    let before = inflows.clone();
    let mut send = |to, fact: A::Fact| _ = inflows.entry(to).or_insert(fact.clone()).join(&fact);
    for at in statements(graph) {
        let is_last = at.index() + 1 == graph.statement_count(at.block());
        match A::DIRECTION {
            Direction::Forward if at == Location::new(Block::new(0), 0) => {
                send(at, analysis.boundary())
            }
            Direction::Backward if is_last && graph.is_final(at.block()) => {
                send(at, analysis.boundary())
            }
            Direction::Backward => send(at, analysis.bottom()),
            Direction::Forward => {}
        }
        let following = match is_last {
            true => graph.successors(at.block()).iter().map(|&it| Location::new(it, 0)).collect(),
            false => vec![Location::new(at.block(), at.index() + 1)],
        };
        for next in following {
            let (source, target) =
                if A::DIRECTION == Direction::Forward { (at, next) } else { (next, at) };
            let Some(mut fact) = before.get(&source).cloned() else { continue };
            analysis.transfer(source, &mut fact);
            if !is_last
                || analysis.transfer_edge(at.block(), next.block(), &mut fact) == Edge::Executable
            {
                send(target, fact);
            }
        }
    }
    *inflows != before
}

fn check_against_naive<A: Analysis<Fact: Debug>>(graph: &impl FlowGraph, analysis: &A) {
    let mut naive = HashMap::new();
    while naive_round(graph, analysis, &mut naive) {}
    assert_eq!(solved(graph, analysis), naive);
}

#[test]
fn the_solver_agrees_with_naive_iteration() {
    struct Agrees;

    impl Property for Agrees {
        fn check(&mut self, graph: &impl FlowGraph, _: &mut Rng) {
            let expressions = Expressions::new(graph);
            let all: Vec<_> = graph.symbols().vars().collect();
            check_against_naive(graph, &ReachingDefinitions::new(graph));
            check_against_naive(graph, &LiveVariables::observing(graph, &all[..all.len() / 2]));
            check_against_naive(graph, &AvailableExpressions::new(&expressions));
            check_against_naive(graph, &VeryBusyExpressions::new(&expressions));
            check_against_naive(graph, &ConstantPropagation::plain(graph, inputs(graph)));
            check_against_naive(graph, &ConstantPropagation::conditional(graph));
            let ranges = RangeAnalysis::new(graph);
            assert!(
                !naive_round(graph, &ranges, &mut solved(graph, &ranges)),
                "ranges can still grow"
            );
        }
    }

    check_on_programs(1500, &mut Agrees);
}

/// The solutions of Kleene iteration, round-robin and the worklist.
fn iterated<A: Analysis>(equations: &Equations<A>) -> [Facts<A::Fact>; 3] {
    let mut kleene = Kleene::new(equations);
    let mut round_robin = RoundRobin::new(equations);
    let mut worklist = Worklist::new(equations);
    while kleene.step() {}
    while round_robin.step() {}
    while worklist.step().is_some() {}
    [kleene.facts(), round_robin.facts(), worklist.facts()].map(Facts::clone)
}

fn by_location<A: Analysis>(equations: &Equations<A>, facts: &Facts<A::Fact>) -> Inflows<A> {
    facts.iter().map(|(statement, fact)| (equations.location(statement), fact.clone())).collect()
}

fn check_iterative<A: Analysis<Fact: Debug>>(graph: &impl FlowGraph, analysis: &A) {
    let equations = Equations::new(graph, analysis, blocks(graph));
    let expected = solved(graph, analysis);
    for facts in iterated(&equations) {
        assert_eq!(by_location(&equations, &facts), expected);
    }
}

#[test]
fn the_iterative_solvers_agree() {
    struct Agree;

    impl Property for Agree {
        fn check(&mut self, graph: &impl FlowGraph, _: &mut Rng) {
            let expressions = Expressions::new(graph);
            check_iterative(graph, &ReachingDefinitions::new(graph));
            check_iterative(graph, &LiveVariables::new(graph));
            check_iterative(graph, &AvailableExpressions::new(&expressions));
            check_iterative(graph, &VeryBusyExpressions::new(&expressions));
            check_iterative(graph, &ConstantPropagation::plain(graph, inputs(graph)));

            // With widening they need not agree, but each must end where nothing can grow.
            let ranges = Strict(RangeAnalysis::new(graph));
            let equations = Equations::new(graph, &ranges, blocks(graph));
            for facts in iterated(&equations) {
                assert!(!naive_round(graph, &ranges, &mut by_location(&equations, &facts)));
            }
        }
    }

    check_on_programs(1500, &mut Agree);
}

/// How often the meet over all paths ended within its limit, and how often it then knew more.
#[derive(Debug, Default)]
struct Tally {
    finished: usize,
    knew_more: usize,
}

impl Tally {
    fn compare<A: Analysis<Fact: Debug + Hash>>(&mut self, graph: &impl FlowGraph, analysis: &A) {
        let equations = Equations::new(graph, analysis, blocks(graph));
        let Ok(paths) = meet_over_paths(&equations, 2000) else { return };
        let fixed_point = solved(graph, analysis);
        let mut knew_more = false;
        for statement in equations.statements() {
            let inflow = &fixed_point[&equations.location(statement)];
            let outflow = equations.transfer(statement, inflow, inflow);
            assert_below(&paths.inflow[statement], inflow);
            assert_below(&paths.outflow[statement], &outflow);
            knew_more |= paths.inflow[statement] != *inflow || paths.outflow[statement] != outflow;
        }
        self.finished += 1;
        self.knew_more += usize::from(knew_more);
    }
}

#[test]
fn the_meet_over_all_paths_equals_the_fixed_point_only_where_transfers_distribute() {
    #[derive(Debug, Default)]
    struct Tallies {
        bit_vectors: Tally,
        constants: Tally,
    }

    impl Property for Tallies {
        fn check(&mut self, graph: &impl FlowGraph, _: &mut Rng) {
            let expressions = Expressions::new(graph);
            self.bit_vectors.compare(graph, &ReachingDefinitions::new(graph));
            self.bit_vectors.compare(graph, &LiveVariables::new(graph));
            self.bit_vectors.compare(graph, &AvailableExpressions::new(&expressions));
            self.bit_vectors.compare(graph, &VeryBusyExpressions::new(&expressions));
            self.constants.compare(graph, &ConstantPropagation::plain(graph, inputs(graph)));
        }
    }

    let mut tallies = Tallies::default();
    check_on_programs(400, &mut tallies);
    let Tallies { bit_vectors, constants } = &tallies;
    assert!(bit_vectors.finished > 1400 && bit_vectors.knew_more == 0, "{tallies:?}");
    assert!(constants.finished > 200 && constants.knew_more > 0, "{tallies:?}");
}
