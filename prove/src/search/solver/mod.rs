//! Finds lemmas, and models where there is none.
//!
//! The linear core takes each monomial for an unknown of its own. Where its model breaks a law of
//! products, division or arrays, an instance of that law is added, with a case split if need be.

mod derivation;
mod linear;
mod model;
mod nonlinear;
mod refine;
mod relevance;
mod selection;

use smallvec::SmallVec;

use self::derivation::{Derivation, Known};
use self::linear::Solution;
pub(super) use self::model::Model;
use self::refine::Refiner;
use self::relevance::Index;
pub(super) use self::relevance::drop_weaker;
pub(super) use self::selection::Answer;
use crate::checker::axioms::Axiom;
use crate::checker::facts::{Fact, Facts, Predicate};
use crate::checker::lemmas::Lemma;
use crate::checker::terms::{Atom, AtomData, Term, Terms};
use crate::search::algebra::{atoms_within, coefficient};

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The most facts that are consulted.
    facts: usize,
    /// How far to look into the arguments of functions.
    nesting: usize,
    /// The most case splits inside each other.
    splits: u32,
    steps: u64,
    /// Whether a model is wanted, and not a lemma.
    wants_model: bool,
    /// What the free choices of a model depend on.
    seed: u64,
}

impl Effort {
    /// For a guess that may well be false.
    pub(crate) const LIGHT: Effort =
        Effort { facts: 24, nesting: 2, splits: 5, steps: 4_000, wants_model: false, seed: 0 };
    /// For what the proof is likely to need.
    pub(crate) const FULL: Effort =
        Effort { facts: 48, nesting: 4, splits: 10, steps: 60_000, ..Effort::LIGHT };
    /// For a model of everything.
    const MODEL: Effort =
        Effort { facts: 400, nesting: 40, splits: 60, steps: 40_000, wants_model: true, seed: 0 };
}

#[derive(Default)]
pub(crate) struct Solver {
    index: Index,
    steps: u64,
}

impl Solver {
    /// The work done so far.
    pub(crate) fn steps(&self) -> u64 {
        self.steps + self.index.steps
    }

    /// A lemma that gives `goal` from some of the `facts`.
    pub(crate) fn prove(
        &mut self,
        goal: Fact,
        facts: &Facts,
        effort: Effort,
        terms: &mut Terms,
    ) -> Option<Lemma> {
        // Most goals follow from the laws of their outermost functions, and drown in those of more.
        let has_arguments =
            |it: &Atom| matches!(terms.data(*it), AtomData::Apply(_, all) if !all.is_empty());
        let count = |nesting| {
            atoms_within(goal.term, nesting, terms).into_iter().filter(has_arguments).count()
        };
        let counts = [0, 1, effort.nesting].map(count);
        let shallow = (0..2).filter(|&nesting| counts[nesting] < counts[nesting + 1]);
        let shallow =
            shallow.map(|nesting| Effort { nesting, facts: 12 * nesting, ..Effort::LIGHT });
        shallow.chain([effort]).find_map(|effort| self.attempt(goal, facts, effort, terms))
    }

    fn attempt(
        &mut self,
        goal: Fact,
        facts: &Facts,
        effort: Effort,
        terms: &mut Terms,
    ) -> Option<Lemma> {
        let negated = terms.negate(goal);
        let premises =
            self.index.relevant(negated, facts, effort.facts, effort.nesting.max(1), terms);
        let (derivation, outcome) = self.refute(negated, &premises, effort, terms);
        outcome.ok().map(|falsity| derivation.lemma(goal, falsity))
    }

    /// The `count` facts that are nearest to `goal`.
    pub(crate) fn nearby(
        &mut self,
        goal: Fact,
        facts: &Facts,
        count: usize,
        terms: &Terms,
    ) -> Vec<Fact> {
        self.index.relevant(goal, facts, count, 1, terms)
    }

    /// Another term that one of the `facts` equates the atom `term` with.
    pub(crate) fn definition(
        &mut self,
        term: Term,
        facts: &Facts,
        terms: &mut Terms,
    ) -> Option<Term> {
        let &[(monomial, _)] = terms.summands(term) else { return None };
        let about = terms.fact(Predicate::Zero, term);
        let nearby = self.index.relevant(about, facts, Effort::LIGHT.facts, 0, terms).into_iter();
        nearby.filter(|fact| fact.predicate == Predicate::Zero).find_map(|fact| {
            let multiple =
                Some(coefficient(fact.term, monomial, terms)).filter(|it| it.bits() == 1)?;
            let multiple = terms.constant(-&multiple);
            Some(terms.sum_of_products(&[(Term::ONE, term), (multiple, fact.term)]))
        })
    }

    /// Values that are likely to satisfy `wish` and all the `facts`, unless those are contradictory.
    pub(super) fn model(&mut self, wish: Fact, facts: &Facts, terms: &mut Terms) -> Option<Model> {
        let mut all: Vec<Fact> = facts.beyond(&Facts::default(), <_>::default()).collect();
        all.sort_unstable_by(|a, b| b.cmp(a));
        all.truncate(Effort::MODEL.facts);
        self.refute(wish, &all, Effort::MODEL, terms).1.err().flatten()
    }

    /// The same for a list of `facts`. Another `seed` tends to give other values.
    pub(super) fn satisfy(
        &mut self,
        facts: &[Fact],
        seed: u64,
        terms: &mut Terms,
    ) -> Option<Model> {
        self.refute(Fact::TRUE, facts, Effort { seed, ..Effort::MODEL }, terms).1.err().flatten()
    }

    fn refute(
        &mut self,
        negated_goal: Fact,
        premises: &[Fact],
        effort: Effort,
        terms: &mut Terms,
    ) -> (Derivation, Outcome) {
        let mut derivation = Derivation::default();
        let mut known = vec![derivation.assume(negated_goal, 0)];
        known.extend(premises.iter().map(|&fact| derivation.premise(fact)));
        let facts = [negated_goal].into_iter().chain(premises.iter().copied());
        let refiner = Refiner::new(facts, effort, terms);
        let mut refutation = Refutation { derivation, refiner, effort, terms };
        let outcome = refutation.run(known, 1);
        self.steps += refutation.derivation.steps + premises.len() as u64;
        (refutation.derivation, outcome)
    }
}

/// Falsity, or else the last model that was found.
type Outcome = Result<Known, Option<Model>>;

struct Refutation<'t> {
    derivation: Derivation,
    refiner: Refiner,
    effort: Effort,
    terms: &'t mut Terms,
}

impl Refutation<'_> {
    /// Derives falsity from what is `known` under `level` assumptions.
    fn run(&mut self, mut known: Vec<Known>, level: u32) -> Outcome {
        loop {
            let limit = self.effort.steps;
            let mut system =
                match linear::solve(&known, self.effort, &mut self.derivation, self.terms) {
                    Solution::Contradiction(falsity) => return Ok(falsity),
                    Solution::Equation(equation) => {
                        known.push(equation);
                        continue;
                    }
                    Solution::Satisfied(system) => system,
                    Solution::TooHard => return Err(None),
                };
            // Products are taken of what is left after the equations are used.
            let original_count = known.len();
            known.extend(&system.inequalities);
            let facts: Vec<Fact> = known.iter().map(|&it| self.derivation.fact(it)).collect();
            let (original, reduced) = facts.split_at(original_count);
            let axioms = self.refiner.violated(original, reduced, &mut system, self.terms);
            self.derivation.steps += facts.len() as u64 + std::mem::take(&mut system.model.steps);
            let available = known.clone();
            known.truncate(original_count);
            if axioms.is_empty() || self.derivation.steps > limit {
                return Err(Some(system.model));
            }
            for axiom in axioms {
                match self.instantiate(axiom, &available, &mut known, level) {
                    Ok(None) => {}
                    Ok(Some(falsity)) => return Ok(falsity),
                    Err(model) => return Err(model.or(Some(system.model))),
                }
            }
        }
    }

    /// Refutes all facts of a clause but one, which becomes known. A case that is refuted without
    /// its assumption refutes the whole, and its falsity is given.
    fn instantiate(
        &mut self,
        axiom: Axiom,
        available: &[Known],
        known: &mut Vec<Known>,
        level: u32,
    ) -> Result<Option<Known>, Option<Model>> {
        let (mut excluded, mut open) = (SmallVec::new(), SmallVec::<[Fact; 3]>::new());
        for fact in axiom.clause(self.terms).expect("only a sum can be ill-formed") {
            let negated = self.terms.negate(fact);
            match available.iter().find(|&&it| self.derivation.fact(it) == negated) {
                Some(&reason) => excluded.push(reason),
                None if fact == Fact::TRUE => return Ok(None),
                None if fact == Fact::FALSE || open.contains(&fact) => {}
                None => open.push(fact),
            }
        }
        let last = open.pop().unwrap_or(Fact::FALSE);
        for fact in open {
            if level > self.effort.splits {
                return Err(None);
            }
            let assumed = self.derivation.assume(fact, level);
            let falsity = self.run([&known[..], &[assumed]].concat(), level + 1)?;
            if !self.derivation.depends_on(falsity, level) {
                return Ok(Some(falsity));
            }
            let negation = self.derivation.discharge(self.terms.negate(fact), falsity, level);
            excluded.push(negation);
            known.push(negation);
        }
        known.push(self.derivation.conclude(last, axiom, excluded));
        Ok(None)
    }
}
