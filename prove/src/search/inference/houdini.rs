//! Finds the strongest invariants that the guesses allow, as Houdini does.
//!
//! Each starts as all the guesses that real runs leave, with the affine hull of those runs. When a
//! clause does not keep one, the solver's counterexample becomes one more sample.

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use whilec_ir::Int;

use super::Parts;
use super::clauses::{ClauseId, Head, Instance, Invariants, Part, System, Unknown};
use super::evaluation::Sample;
use super::guesses::AffineHull;
use super::lemmas::{Doubt, Lemmas, Premises};
use super::names::Names;
use super::simulation::{Samples, Simulator};
use crate::checker::facts::Fact;
use crate::checker::terms::{AtomData, Function, Term, Terms};
use crate::search::algebra::{atoms_within, is_linear, is_small};
use crate::search::context::Context;
use crate::search::solver::{Model, drop_weaker};

/// With more dimensions, no affine hull is kept.
const MAX_AFFINE_DIMENSIONS: usize = 40;

/// The invariants that were found, and for each part that they do not prove, a clause that says why.
pub(super) struct Fixpoint {
    pub(super) invariants: Invariants,
    pub(super) unproved: FxHashMap<Part, ClauseId>,
}

#[derive(Clone, Default)]
struct Candidates {
    /// The dimensions that the hull is of, with their indices.
    integers: Vec<(usize, Term)>,
    hull: AffineHull,
    guesses: Vec<Fact>,
    /// What the solver could neither show nor refute.
    dropped: FxHashSet<Fact>,
    /// Whether a clause is taken to lead here although there is no sample.
    is_reached: bool,
}

pub(super) struct Houdini<'h, 's, 'a, 'p> {
    pub(super) system: &'s System,
    pub(super) simulator: &'h mut Simulator<'s>,
    pub(super) lemmas: &'h mut Lemmas,
    pub(super) names: &'h Names,
    pub(super) cx: &'h mut Context<'a, 'p>,
    /// The parts that are wanted.
    pub(super) parts: &'h Parts,
}

struct Progress {
    candidates: SecondaryMap<Unknown, Candidates>,
    fixpoint: Fixpoint,
    pending: BTreeSet<ClauseId>,
    /// The clauses whose bodies have a model. They only get weaker.
    feasible: EntitySet<ClauseId>,
}

impl Houdini<'_, '_, '_, '_> {
    /// The fixpoint from these `guesses`, unless the budget runs out. If it `gives_up_early`, it stops
    /// when no part can be proved any more, and the invariants need not hold.
    pub(super) fn run(
        mut self,
        guesses: &Invariants,
        samples: &Samples,
        gives_up_early: bool,
    ) -> Option<Fixpoint> {
        let fixpoint = Fixpoint { invariants: Invariants::new(), unproved: FxHashMap::default() };
        let pending = self.system.clauses.keys().collect();
        let mut progress = Progress {
            candidates: SecondaryMap::new(),
            fixpoint,
            pending,
            feasible: EntitySet::new(),
        };
        for (unknown, data) in self.system.unknowns.iter().skip(1) {
            let mut integers: Vec<_> = data.dimensions.iter().copied().enumerate().collect();
            integers.retain(|it| !self.names.is_cells(it.1, &self.cx.terms));
            integers.truncate(MAX_AFFINE_DIMENSIONS);
            progress.candidates[unknown] =
                Candidates { integers, guesses: guesses[unknown].clone(), ..<_>::default() };
            for sample in &samples[unknown] {
                self.absorb(&mut progress.candidates[unknown], unknown, sample, true);
            }
            self.refresh(unknown, &mut progress);
        }
        while let Some(clause) = progress.pending.pop_first() {
            self.check(clause, &mut progress);
            if self.cx.is_exhausted() {
                return None;
            }
            if gives_up_early && progress.fixpoint.unproved.len() == self.parts.len() {
                break;
            }
        }
        Some(progress.fixpoint)
    }

    /// Weakens the head of a clause if its body does not give it.
    fn check(&mut self, id: ClauseId, progress: &mut Progress) {
        let (clause, Fixpoint { invariants, unproved }) =
            (&self.system.clauses[id], &mut progress.fixpoint);
        if clause
            .violated()
            .is_some_and(|it| !self.parts.contains(&it) || unproved.contains_key(&it))
        {
            return;
        }
        let premises = Premises::of(clause, self.system, invariants, self.cx);
        let target = match &clause.head {
            Head::Holds(target) => target,
            Head::Violates(part, _) => {
                return unproved.extend(
                    self.lemmas
                        .show(id, Fact::FALSE, &premises, self.cx)
                        .err()
                        .map(|_| (*part, id)),
                );
            }
        };
        if !progress.feasible.contains(id) {
            let Err(doubt) = self.lemmas.show(id, Fact::FALSE, &premises, self.cx) else { return };
            progress.feasible.insert(id);
            self.weaken(target, Fact::FALSE, doubt, progress);
        }
        for fact in progress.fixpoint.invariants[target.of].clone() {
            if progress.fixpoint.invariants[target.of].contains(&fact)
                && !progress.pending.contains(&id)
            {
                let shown = match instance(target, fact, self.system, &mut self.cx.terms) {
                    Some(goal) => self.lemmas.show(id, goal, &premises, self.cx),
                    None => Err(Doubt::GaveUp(None)),
                };
                if let Err(doubt) = shown {
                    self.weaken(target, fact, doubt, progress);
                    progress.pending.insert(id);
                }
            }
        }
    }

    /// Takes `fact` from the invariant of `target`, with whatever else the `doubt` refutes.
    fn weaken(&mut self, target: &Instance, fact: Fact, doubt: Doubt, progress: &mut Progress) {
        let candidates = &mut progress.candidates[target.of];
        let mut sample = |mut model: Model| -> Sample {
            target.arguments.iter().map(|&it| model.of(it, &mut self.cx.terms)).collect()
        };
        let mut samples = match doubt {
            Doubt::Counterexample(model) => vec![(target.of, sample(model))],
            Doubt::GaveUp(Some(model)) if candidates.hull.is_empty() => {
                vec![(target.of, sample(model))]
            }
            Doubt::GaveUp(_) => Vec::new(),
        };
        // The invariants must hold of what follows a state that they allow.
        if let [(_, first)] = &samples[..]
            && candidates.integers.len() == first.len()
        {
            samples.extend(self.simulator.successors(target.of, first, self.cx));
        }
        candidates.is_reached = true;
        candidates.dropped.insert(fact);
        let mut changed = BTreeSet::from([target.of]);
        for (unknown, sample) in samples {
            if self.absorb(&mut progress.candidates[unknown], unknown, &sample, false) {
                changed.insert(unknown);
            }
        }
        changed.into_iter().for_each(|it| self.refresh(it, progress));
    }

    /// Keeps what `sample` satisfies, and tells whether anything went. Unless it `is_real`, its
    /// products and its cells mean nothing.
    fn absorb(
        &mut self,
        candidates: &mut Candidates,
        at: Unknown,
        sample: &Sample,
        is_real: bool,
    ) -> bool {
        let (evaluator, terms, count) =
            (&mut self.simulator.evaluator, &self.cx.terms, candidates.guesses.len());
        evaluator.start_from(&self.system.unknowns[at].dimensions, sample, terms);
        candidates.guesses.retain(|&it| {
            evaluator.holds(it, terms) != Some(false)
                || !is_real && !is_arithmetic(it, self.names, terms)
        });
        self.cx.charge(2 + std::mem::take(&mut evaluator.steps) / 4);
        candidates.is_reached = true;
        let integers: Vec<Int> =
            candidates.integers.iter().map(|it| sample[it.0].clone()).collect();
        candidates.hull.insert(&integers) | (candidates.guesses.len() < count)
    }

    /// Works out the invariant of `unknown` anew, and has the clauses that it bears on checked.
    fn refresh(&mut self, unknown: Unknown, progress: &mut Progress) {
        let Candidates { integers, hull, guesses, dropped, is_reached } =
            &progress.candidates[unknown];
        let dimensions: Vec<Term> = integers.iter().map(|it| it.1).collect();
        let mut facts: IndexSet<Fact, FxBuildHasher> =
            hull.facts(&dimensions, &mut self.cx.terms).into_iter().collect();
        facts.extend(guesses.iter().filter(|_| *is_reached));
        let mut facts: Vec<Fact> = facts.into_iter().filter(|it| !dropped.contains(it)).collect();
        drop_weaker(&mut facts, &self.cx.terms);
        self.cx.charge(facts.len() / 2 + dimensions.len() * 4);
        if facts != progress.fixpoint.invariants[unknown] {
            progress.fixpoint.invariants[unknown] = facts;
            let data = &self.system.unknowns[unknown];
            progress.pending.extend(data.users.iter().chain(&data.incoming));
        }
    }
}

/// `fact`, said of the arguments of `target`, unless it would be too large.
pub(super) fn instance(
    target: &Instance,
    fact: Fact,
    system: &System,
    terms: &mut Terms,
) -> Option<Fact> {
    let is_mentioned = |dimension: Term| {
        terms.as_atom(dimension).is_some_and(|it| atoms_within(fact.term, 2, terms).contains(&it))
    };
    let mut arguments = system.unknowns[target.of].dimensions.iter().zip(&target.arguments);
    let fits = is_linear(fact.term, terms)
        || arguments.all(|(&it, &argument)| !is_mentioned(it) || is_small(argument, terms));
    fits.then(|| target.substitution.of_fact(fact, terms))
}

/// Whether `fact` is linear, and not about cells.
fn is_arithmetic(fact: Fact, names: &Names, terms: &Terms) -> bool {
    let is_cells =
        |atom| matches!(*terms.data(atom), AtomData::Symbol(it) if names.is_of_cells(it));
    let is_load = |atom| matches!(terms.data(atom), AtomData::Apply(Function::Select, _));
    is_linear(fact.term, terms)
        && !atoms_within(fact.term, 2, terms).into_iter().any(|it| is_cells(it) || is_load(it))
}
