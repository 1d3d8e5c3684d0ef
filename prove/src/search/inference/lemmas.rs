//! The lemmas that the clauses need. One is used wherever its premises hold.

use std::borrow::Cow;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::clauses::{Clause, ClauseId, Instance, Invariants, System, Unknown};
use crate::checker::facts::Fact;
use crate::checker::lemmas::Lemma;
use crate::checker::terms::Terms;
use crate::search::algebra::is_linear;
use crate::search::context::Context;
use crate::search::solver::{Answer, Model};

/// All that is known at the end of a clause, each with the fact of an invariant that it comes from.
pub(super) struct Premises(IndexMap<Fact, Option<(Unknown, Fact)>, FxBuildHasher>);

impl Premises {
    pub(super) fn of(
        clause: &Clause,
        system: &System,
        invariants: &Invariants,
        cx: &mut Context,
    ) -> Premises {
        let own = clause.facts.iter().rev().chain(&system.unknowns[clause.source].given);
        let mut premises = Premises(own.map(|&it| (it, None)).collect());
        for &fact in &invariants[clause.source] {
            premises.0.entry(fact).or_insert(Some((clause.source, fact)));
        }
        clause.calls.iter().for_each(|it| premises.extend(it, invariants, &mut cx.terms));
        cx.charge(premises.0.len() * (1 + 2 * clause.calls.len()) / 4);
        premises
    }

    pub(super) fn extend(&mut self, exit: &Instance, invariants: &Invariants, terms: &mut Terms) {
        for &fact in &invariants[exit.of] {
            self.0.entry(exit.substitution.of_fact(fact, terms)).or_insert(Some((exit.of, fact)));
        }
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = Fact> {
        self.0.keys().copied()
    }

    /// The fact of an invariant that `premise` comes from, if any.
    pub(super) fn source(&self, premise: Fact) -> Option<(Unknown, Fact)> {
        *self.0.get(&premise)?
    }

    fn contains(&self, fact: Fact) -> bool {
        fact == Fact::TRUE || self.0.contains_key(&fact)
    }

    /// Those that are worth asking about `goal`. Polynomial invariants make models hard to find, and
    /// seldom help where the clause and the goal are linear.
    fn bearing_on(&self, goal: Fact, terms: &Terms) -> Vec<Fact> {
        let own = self.0.iter().filter(|it| it.1.is_none()).map(|it| *it.0);
        let takes_all =
            goal == Fact::FALSE || own.chain([goal]).any(|it| !is_linear(it.term, terms));
        self.facts().filter(|it| takes_all || is_linear(it.term, terms)).collect()
    }
}

/// Why a goal was not shown.
pub(super) enum Doubt {
    /// These values satisfy the premises, and not the goal.
    Counterexample(Model),
    /// The solver gave up, perhaps with values that come near.
    GaveUp(Option<Model>),
}

#[derive(Default)]
pub(super) struct Lemmas(SecondaryMap<ClauseId, FxHashMap<Fact, Vec<Lemma>>>);

impl Lemmas {
    /// The lemma for `goal` that has been found, if it still applies. A premise has one with no steps.
    pub(super) fn known(
        &self,
        clause: ClauseId,
        goal: Fact,
        premises: &Premises,
    ) -> Option<Cow<'_, Lemma>> {
        if premises.contains(goal) {
            return Some(Cow::Owned(Lemma { premises: vec![goal], goal, refutation: Vec::new() }));
        }
        let applies = |lemma: &&Lemma| lemma.premises.iter().all(|&it| premises.contains(it));
        self.0[clause].get(&goal)?.iter().rfind(applies).map(Cow::Borrowed)
    }

    /// Whether it has been found that no run takes `clause`.
    pub(super) fn rule_out(&self, clause: ClauseId, premises: &Premises) -> bool {
        self.known(clause, Fact::FALSE, premises).is_some()
    }

    /// Makes a lemma for `goal` known, if one can be found.
    pub(super) fn show(
        &mut self,
        clause: ClauseId,
        goal: Fact,
        premises: &Premises,
        cx: &mut Context,
    ) -> Result<(), Doubt> {
        cx.charge(1);
        if self.known(clause, goal, premises).is_some() {
            return Ok(());
        }
        if cx.is_exhausted() {
            return Err(Doubt::GaveUp(None));
        }
        match cx.solver.entails(&premises.bearing_on(goal, &cx.terms), goal, &mut cx.terms) {
            Answer::Follows(lemma) => self.0[clause].entry(goal).or_default().push(lemma),
            Answer::Counterexample(model) => return Err(Doubt::Counterexample(model)),
            Answer::Unknown(model) => return Err(Doubt::GaveUp(model)),
        }
        Ok(())
    }
}
