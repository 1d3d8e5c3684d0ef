//! The laws that the solvers rely on: joins are least upper bounds, and transfers are monotone.

use std::fmt::Debug;

use fastrand::Rng;
use whilec::ir::Relation;
use whilec::ir::flow::FlowGraph;
use whilec::passes::analyses::{
    AvailableExpressions, Constant, ConstantPropagation, Expressions, Interval, LiveVariables,
    RangeAnalysis, ReachingDefinitions, VeryBusyExpressions, inputs,
};
use whilec::passes::dataflow::{Analysis, Direction, Edge, Lattice};

use super::programs::{Property, check_on_programs, number, statements};
use super::{for_seeds, pick};

fn join<L: Lattice>(a: &L, b: &L) -> L {
    let mut joined = a.clone();
    assert_eq!(joined.join(b), joined != *a, "a join tells whether it changed anything");
    joined
}

#[track_caller]
pub(super) fn assert_below<L: Lattice + Debug>(lower: &L, upper: &L) {
    assert!(join(upper, lower) == *upper, "{lower:?} is not below {upper:?}");
}

fn check_join<L: Lattice + Debug>(bottom: &L, a: &L, b: &L, c: &L) {
    assert_eq!(join(a, a), *a, "idempotence");
    assert_eq!(join(a, b), join(b, a), "commutativity");
    assert_eq!(join(&join(a, b), c), join(a, &join(b, c)), "associativity");
    assert_eq!(join(bottom, a), *a, "bottom");
}

#[test]
fn constants_form_a_lattice() {
    let values =
        [Constant::Undef, Constant::Known(0.into()), Constant::Known(1.into()), Constant::Nac];
    for a in &values {
        assert_below(a, &Constant::default());
        for b in &values {
            values.iter().for_each(|c| check_join(&Constant::Undef, a, b, c));
        }
    }
}

#[test]
fn intervals_form_a_lattice_whose_join_keeps_every_member() {
    for_seeds(5000, |rng| {
        let [a, b, c] = [(); 3].map(|()| {
            let members: Vec<_> = (0..rng.usize(..4)).map(|_| number(rng, 3)).collect();
            let hull =
                members.iter().fold(Interval::EMPTY, |all, it| join(&all, &Interval::of(it)));
            assert!(members.iter().all(|it| hull.contains(it)), "{hull} lacks one of {members:?}");
            hull
        });
        check_join(&Interval::EMPTY, &a, &b, &c);
        assert_below(&a, &Interval::default());
    });
}

/// Facts of all shapes: what random statements, edges and joins make of bottom and the boundary.
fn some_facts<A: Analysis>(graph: &impl FlowGraph, analysis: &A, rng: &mut Rng) -> Vec<A::Fact> {
    let statements = statements(graph);
    let mut facts = vec![analysis.bottom(), analysis.boundary(), analysis.boundary()];
    for _ in 0..30 {
        let mut fact = pick(rng, &facts);
        for _ in 0..rng.usize(1..5) {
            let at = pick(rng, &statements);
            analysis.transfer(at, &mut fact);
            if let Some(&next) = rng.choice(graph.successors(at.block())) {
                analysis.transfer_edge(at.block(), next, &mut fact);
            }
        }
        facts.push(if rng.u8(..4) == 0 { join(&fact, &pick(rng, &facts)) } else { fact });
    }
    facts
}

fn check_laws<A: Analysis<Fact: Debug>>(graph: &impl FlowGraph, analysis: &A, rng: &mut Rng) {
    let facts = some_facts(graph, analysis, rng);
    for at in statements(graph) {
        let [lower, other, third] = [(); 3].map(|()| pick(rng, &facts));
        check_join(&analysis.bottom(), &lower, &other, &third);
        let pair = [lower.clone(), join(&lower, &other)];

        let [mut lower, mut upper] = pair.clone();
        analysis.transfer(at, &mut lower);
        analysis.transfer(at, &mut upper);
        assert_below(&lower, &upper);

        for &next in graph.successors(at.block()) {
            let [mut lower, mut upper] = pair.clone();
            if analysis.transfer_edge(at.block(), next, &mut lower) == Edge::Executable {
                assert_eq!(analysis.transfer_edge(at.block(), next, &mut upper), Edge::Executable);
                assert_below(&lower, &upper);
            }
            if A::DIRECTION == Direction::Forward {
                let mut widened = third.clone();
                let changed = analysis.widen(at.block(), next, &mut widened, &other);
                assert_eq!(changed, widened != third);
                assert_below(&join(&third, &other), &widened);
            }
        }
    }
}

#[test]
fn every_analysis_is_a_monotone_framework() {
    struct Laws;

    impl Property for Laws {
        fn check(&mut self, graph: &impl FlowGraph, rng: &mut Rng) {
            let expressions = Expressions::new(graph);
            check_laws(graph, &ReachingDefinitions::new(graph), rng);
            check_laws(graph, &LiveVariables::new(graph), rng);
            check_laws(graph, &AvailableExpressions::new(&expressions), rng);
            check_laws(graph, &VeryBusyExpressions::new(&expressions), rng);
            check_laws(graph, &ConstantPropagation::plain(graph, inputs(graph)), rng);
            check_laws(graph, &ConstantPropagation::conditional(graph), rng);
            check_laws(graph, &RangeAnalysis::new(graph), rng);
        }
    }

    check_on_programs(800, &mut Laws);
}

#[test]
fn the_largest_finite_bound_does_not_differ_from_itself() {
    let largest = Interval::of(&(i64::MAX - 1).into());
    assert_eq!(largest.decide(Relation::Ne, largest), Some(false));
}
