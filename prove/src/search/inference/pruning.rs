//! Cuts invariants down to what a proof needs, so that a person can read them.

use std::cmp::Reverse;

use super::clauses::{ClauseId, Invariants, System, Unknown};
use super::houdini::instance;
use super::lemmas::{Lemmas, Premises};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::Terms;
use crate::search::algebra::{atoms_within, is_linear};
use crate::search::context::Context;

/// Few and simple facts of the `invariants` that still rule out the `violations`.
pub(super) fn prune(
    system: &System,
    mut invariants: Invariants,
    violations: &[ClauseId],
    lemmas: &mut Lemmas,
    cx: &mut Context,
) -> Invariants {
    let Some(mut best) = needed(system, &invariants, violations, lemmas, cx) else {
        return invariants;
    };
    let mut facts: Vec<(Unknown, Fact)> =
        invariants.iter().flat_map(|(at, all)| all.iter().map(move |&it| (at, it))).collect();
    facts.sort_by_cached_key(|it| Reverse(complexity(it.1, &cx.terms)));
    for (at, fact) in facts {
        invariants[at].retain(|&it| it != fact);
        if best[at].contains(&fact) {
            match needed(system, &invariants, violations, lemmas, cx) {
                Some(fewer) => best = fewer,
                None if cx.is_exhausted() => break,
                None => invariants[at].push(fact),
            }
        }
    }
    best
}

/// The facts that the lemmas for the `violations` rest on, directly or not, if all can be shown.
fn needed(
    system: &System,
    invariants: &Invariants,
    violations: &[ClauseId],
    lemmas: &mut Lemmas,
    cx: &mut Context,
) -> Option<Invariants> {
    let mut needed = Invariants::new();
    let mut pending: Vec<(ClauseId, Fact)> =
        violations.iter().map(|&it| (it, Fact::FALSE)).collect();
    while let Some((id, mut goal)) = pending.pop() {
        let premises = Premises::of(&system.clauses[id], system, invariants, cx);
        if lemmas.rule_out(id, &premises) || lemmas.show(id, goal, &premises, cx).is_err() {
            goal = Fact::FALSE;
        }
        for &premise in &lemmas.known(id, goal, &premises)?.premises {
            let Some((at, fact)) =
                premises.source(premise).filter(|it| !needed[it.0].contains(&it.1))
            else {
                continue;
            };
            needed[at].push(fact);
            for &id in &system.unknowns[at].incoming {
                let goal = instance(system.clauses[id].target()?, fact, system, &mut cx.terms);
                pending.push((id, goal.unwrap_or(Fact::FALSE)));
            }
        }
    }
    Some(needed)
}

/// Of facts that say as much, the one with the least of this reads best.
fn complexity(fact: Fact, terms: &Terms) -> impl Ord + use<> {
    let (constant, summands) = terms.split(fact.term);
    let size: usize = summands.iter().map(|it| terms.factors(it.0).len() + it.1.bits()).sum();
    let atoms = atoms_within(fact.term, 2, terms).len();
    (!is_linear(fact.term, terms), atoms, size, fact.predicate != Predicate::Zero, constant.bits())
}
