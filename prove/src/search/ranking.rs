//! Finds ranks that fall wherever one side goes on while the other stands still.
//!
//! The ways on which a side is idle form a graph. Its components are ranked by their order. Within
//! one, some test that lets a loop go round gives a term that falls; the ways on which it does are
//! done with, and the rest are ranked in the same manner.

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::{CallGraph, Relation};

use super::algebra::symbols;
use super::context::Context;
use super::path::Path;
use super::solver::Effort;
use crate::checker::Side;
use crate::checker::certificate::{Point, PointId};
use crate::checker::facts::Predicate;
use crate::checker::state::Substitution;
use crate::checker::terms::Term;

const MAX_CANDIDATES: usize = 24;
/// How many jumps of a cycle candidates are taken from.
const MAX_JUMPS_TRIED: usize = 6;

/// A way from one point to another.
pub(super) struct Jump {
    pub(super) path: Path,
    pub(super) target: PointId,
    pub(super) substitution: Substitution,
}

/// Gives the `points` their ranks for `side`, or else names one on a cycle that may not end.
pub(super) fn rank(
    side: Side,
    jumps: &mut [Jump],
    points: &mut [Point],
    cx: &mut Context,
) -> Result<(), PointId> {
    let idle: Vec<usize> = (0..jumps.len()).filter(|&it| !jumps[it].path.has_moved[side]).collect();
    let mut graphs = vec![idle];
    while let Some(graph) = graphs.pop() {
        cx.charge(graph.len());
        for (order, (members, mut inner)) in components(&graph, jumps).into_iter().enumerate() {
            let mut parts = vec![cx.terms.constant(order as i64)];
            if !inner.is_empty() {
                let term = falling_term(&mut inner, jumps, points, cx);
                parts.push(
                    term.ok_or_else(|| *members.iter().min().expect("a component has members"))?,
                );
                graphs.push(inner);
            }
            members.iter().for_each(|it| points[it.index()].ranks[side].extend(&parts));
        }
    }
    Ok(())
}

/// The strongly connected components of `graph`, each after those that it leads to, with the jumps
/// inside it.
fn components(graph: &[usize], jumps: &[Jump]) -> Vec<(Vec<PointId>, Vec<usize>)> {
    let mut points = IndexSet::<PointId, FxBuildHasher>::default();
    let mut dense = |point| PointId::new(points.insert_full(point).0);
    let edges: Vec<_> =
        graph.iter().map(|&it| (dense(jumps[it].path.source), dense(jumps[it].target))).collect();
    if edges.is_empty() {
        return Vec::new();
    }
    let condensed = CallGraph::new((0..points.len()).map(PointId::new).collect(), &edges);
    let (mut components, mut component_of) = (Vec::new(), vec![0; points.len()]);
    for members in condensed.bottom_up() {
        members.iter().for_each(|it| component_of[it.index()] = components.len());
        components.push((members.iter().map(|it| points[it.index()]).collect(), Vec::new()));
    }
    for (&jump, &(source, target)) in graph.iter().zip(&edges) {
        if condensed.share_component(source, target) {
            components[component_of[source.index()]].1.push(jump);
        }
    }
    components
}

/// A term that none of the jumps of `cycle` raises. Those that lower it leave the list.
fn falling_term(
    cycle: &mut Vec<usize>,
    jumps: &mut [Jump],
    points: &[Point],
    cx: &mut Context,
) -> Option<Term> {
    let mut backs = cycle.clone();
    backs.sort_by_key(|&it| jumps[it].target);
    let holds = |jump: &mut Jump, term, relation, cx: &mut Context| {
        let next = jump.substitution.of(term, &mut cx.terms);
        let falls = cx.terms.compare(term, relation, next);
        let is_bounded = cx.terms.compare(term, Relation::Ge, Term::ZERO);
        cx.prove(&mut jump.path, falls, Effort::FULL)
            && (relation == Relation::Ge || cx.prove(&mut jump.path, is_bounded, Effort::FULL))
    };
    for back in backs.into_iter().take(MAX_JUMPS_TRIED) {
        for term in candidates(&jumps[back], &points[jumps[back].target.index()], cx) {
            if holds(&mut jumps[back], term, Relation::Gt, cx)
                && cycle.iter().all(|&it| holds(&mut jumps[it], term, Relation::Ge, cx))
            {
                cycle.retain(|&it| !holds(&mut jumps[it], term, Relation::Gt, cx));
                return Some(term);
            }
        }
    }
    None
}

/// The terms that are known not to be negative, or zero, on the way `back` to `header`, and that
/// speak of what varies there and of nothing later.
fn candidates(back: &Jump, header: &Point, cx: &mut Context) -> Vec<Term> {
    let (oldest, newest) = (back.substitution.oldest(), header.state.newest());
    let mut candidates = Vec::new();
    for fact in back.path.state.facts.beyond(&header.state.facts, oldest) {
        let symbols = symbols(fact.term, oldest, &cx.terms).unwrap_or_default();
        if !symbols.is_empty() && fact.term.newest() <= newest && fact.predicate != Predicate::Zero
        {
            let is_invariant = header.state.facts.contains(fact);
            candidates.push((is_invariant, fact.term));
            if fact.predicate == Predicate::NonZero {
                candidates.push((is_invariant, cx.terms.mul(Term::MINUS_ONE, fact.term)));
            }
        }
    }
    // Most terms are seen at once not to fall.
    candidates.retain(|&(_, term)| {
        let next = back.substitution.of(term, &mut cx.terms);
        let step = cx.terms.sub(next, term);
        cx.terms.as_constant(step).is_none_or(|step| step.is_negative())
    });
    candidates.sort_unstable();
    candidates.into_iter().map(|(_, term)| term).take(MAX_CANDIDATES).collect()
}
