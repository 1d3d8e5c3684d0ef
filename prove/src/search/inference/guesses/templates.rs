//! Guesses from the text of the clauses, and from a few shapes that invariants often have.

use cranelift_entity::SecondaryMap;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::Int;
use whilec_ir::Relation::{Eq, Ge, Gt, Le, Lt, Ne};

use super::cone::dot;
use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{Atom, AtomData, Function, Summands, Term, Terms};
use crate::search::algebra::{
    abs, atoms_within, coefficient, is_small, replace_unknowns, unknowns,
};
use crate::search::context::Context;
use crate::search::inference::clauses::{Clause, Instance, System, Unknown};
use crate::search::inference::names::is_of_state;

/// With more dimensions, no pairs of them are guessed about.
const MAX_PAIRED: usize = 14;
/// Through how many clauses a goal is pushed back.
const BACKWARD_STEPS: usize = 2;
const MAX_POOL: usize = 1_500;
/// How many of the last facts before a goal are combined with it.
const MAX_COMBINED: usize = 6;

/// Guesses that are tried wherever their variables matter, each with those variables.
#[derive(Clone, Default)]
pub(crate) struct Pool(IndexMap<Fact, Vec<Atom>, FxBuildHasher>);

impl Pool {
    /// The tests of `system`, and what would rule out its violations.
    pub(crate) fn of(system: &System, cx: &mut Context) -> Pool {
        let (mut pool, mut goals) = (Pool::default(), SecondaryMap::<Unknown, Vec<Fact>>::new());
        for clause in system.clauses.values().filter(|it| it.violated().is_some()) {
            let new = denials(clause, &mut cx.terms).into_iter().filter(|&it| pool.insert(it, cx));
            goals[clause.source].extend(new.collect::<Vec<_>>());
        }
        for clause in system.clauses.values() {
            let later = carried_forward(clause, system, &mut cx.terms);
            multiples(clause, system, &mut cx.terms)
                .into_iter()
                .for_each(|it| _ = pool.insert(it, cx));
            let given = &system.unknowns[clause.source].given;
            for &test in clause.facts.iter().chain(given).chain(&later) {
                variants(test, &mut cx.terms).for_each(|it| _ = pool.insert(it, cx));
            }
        }
        for _ in 0..BACKWARD_STEPS {
            let mut earlier = SecondaryMap::<Unknown, Vec<Fact>>::new();
            for clause in system.clauses.values().filter(|it| it.source != Unknown::START) {
                let Some(target) = clause.target().filter(|it| it.of != clause.source) else {
                    continue;
                };
                let can_substitute = target.arguments.iter().all(|&it| is_small(it, &cx.terms));
                for &goal in goals[target.of].iter().filter(|_| can_substitute) {
                    let goal = target.substitution.of_fact(goal, &mut cx.terms);
                    earlier[clause.source].extend(Some(goal).filter(|&it| pool.insert(it, cx)));
                }
            }
            goals = earlier;
        }
        pool
    }

    /// Adds `fact`, and tells whether it is a new guess.
    pub(crate) fn insert(&mut self, fact: Fact, cx: &mut Context) -> bool {
        cx.charge(2);
        let is_new =
            self.0.len() < MAX_POOL && !self.0.contains_key(&fact) && is_plain(fact, &cx.terms);
        is_new && self.0.insert(fact, unknowns(fact.term, &cx.terms).0).is_none()
    }

    /// Those that speak only of `dimensions`.
    pub(crate) fn about(&self, dimensions: &[Term], cx: &mut Context) -> Vec<Fact> {
        cx.charge(self.0.len() / 8);
        let atoms: IndexSet<Atom, FxBuildHasher> =
            dimensions.iter().filter_map(|&it| cx.terms.as_atom(it)).collect();
        self.0
            .iter()
            .filter(|it| it.1.iter().all(|it| atoms.contains(it)))
            .map(|it| *it.0)
            .collect()
    }
}

/// Whether `fact` is about the state at a point, and could be written in a program.
pub(crate) fn is_plain(fact: Fact, terms: &Terms) -> bool {
    let is_written = |atom| {
        !matches!(
            terms.data(atom),
            AtomData::Apply(Function::Store | Function::Returns(..) | Function::Result(..), _)
        )
    };
    is_of_state(fact.term)
        && terms.as_constant(fact.term).is_none()
        && is_small(fact.term, terms)
        && atoms_within(fact.term, usize::BITS as usize, terms).into_iter().all(is_written)
}

/// A test may have either outcome, or have had one until the last trip.
fn variants(
    Fact { term, predicate }: Fact,
    terms: &mut Terms,
) -> impl Iterator<Item = Fact> + use<> {
    let all: &[_] = match predicate {
        Predicate::NonNegative => {
            &[(Ge, Term::ZERO), (Lt, Term::ZERO), (Ge, Term::MINUS_ONE), (Le, Term::ZERO)]
        }
        _ => &[Eq, Ne, Ge, Le, Gt, Lt].map(|it| (it, Term::ZERO)),
    };
    all.iter()
        .map(|&(relation, bound)| terms.compare(term, relation, bound))
        .collect::<Vec<_>>()
        .into_iter()
}

/// Facts that would contradict one fact of `clause`, or two of them together.
fn denials(clause: &Clause, terms: &mut Terms) -> Vec<Fact> {
    let facts = &clause.facts[clause.facts.len().saturating_sub(MAX_COMBINED)..];
    let facts: Vec<Fact> = facts.iter().copied().filter(|&it| is_plain(it, terms)).collect();
    let mut denials: Vec<Fact> = facts.iter().map(|&it| terms.negate(it)).collect();
    let Some((&goal, earlier)) =
        denials.split_last().map(|(goal, _)| (goal, &facts[..facts.len() - 1]))
    else {
        return denials;
    };
    for guard in earlier.iter().filter(|it| it.predicate != Predicate::NonZero) {
        // The multiples of the guard that leave out a variable of the goal.
        let mut multiples = vec![(Int::ONE, Int::ONE)];
        for (monomial, by) in Summands::from(terms.split(guard.term).1) {
            let ours = coefficient(goal.term, monomial, terms);
            let is_allowed =
                guard.predicate == Predicate::Zero || ours.is_negative() == by.is_negative();
            if !ours.is_zero() && is_allowed {
                multiples.push((abs(&by), if by.is_negative() { -&ours } else { ours }));
            }
        }
        for (keep, take) in multiples {
            let parts = [(terms.constant(keep), goal.term), (terms.constant(-&take), guard.term)];
            let difference = terms.sum_of_products(&parts);
            denials.push(terms.fact(goal.predicate, difference));
        }
    }
    denials
}

/// The facts of `clause` as they read at its head, where it has only moved or shifted their values.
pub(crate) fn carried_forward(clause: &Clause, system: &System, terms: &mut Terms) -> Vec<Fact> {
    let Some(target) = clause.target() else { return Vec::new() };
    let mut inverse = FxHashMap::<Atom, Term>::default();
    for (&dimension, &argument) in
        system.unknowns[target.of].dimensions.iter().zip(&target.arguments)
    {
        let shift = stride(dimension, target, system, terms)
            .unwrap_or_else(|| terms.constant(terms.split(argument).0));
        let moved = terms.sub(argument, shift);
        if let Some(atom) = terms.as_atom(moved) {
            inverse.entry(atom).or_insert(terms.sub(dimension, shift));
        }
    }
    let mut carried = Vec::new();
    for fact in &clause.facts {
        if is_small(fact.term, terms)
            && let Some(term) = replace_unknowns(fact.term, &|it| inverse.get(&it).copied(), terms)
        {
            carried.push(terms.fact(fact.predicate, term));
        }
    }
    carried
}

/// What is added to `dimension` on the way to `target`, if that is not constant but stays the same.
fn stride(dimension: Term, target: &Instance, system: &System, terms: &mut Terms) -> Option<Term> {
    let image = |term| {
        let index = system.unknowns[target.of].dimensions.binary_search(&term).ok()?;
        Some(target.arguments[index])
    };
    let step = terms.sub(image(dimension)?, dimension);
    let (atoms, _) = is_small(step, terms).then(|| unknowns(step, terms))?;
    let is_kept = |&atom: &Atom| {
        let term = terms.product(&[atom]);
        image(term) == Some(term)
    };
    (!atoms.is_empty() && atoms.iter().all(is_kept)).then_some(step)
}

/// That each variable which `clause` moves by a stride is a multiple of that.
fn multiples(clause: &Clause, system: &System, terms: &mut Terms) -> Vec<Fact> {
    let Some(target) = clause.target() else { return Vec::new() };
    let multiple = |&dimension: &Term| {
        let arguments = [dimension, stride(dimension, target, system, terms)?];
        let remainder = terms.apply(Function::Remainder, &arguments);
        Some(terms.fact(Predicate::Zero, remainder))
    };
    system.unknowns[target.of].dimensions.iter().filter_map(multiple).collect()
}

/// The signs of the `integers`, and the orders between two of them.
pub(crate) fn orders(integers: &[Term], terms: &mut Terms) -> Vec<Fact> {
    let mut all = Vec::new();
    for term in octagonal(integers, terms) {
        all.extend([Ge, Le, Gt, Lt].map(|it| terms.compare(term, it, Term::ZERO)));
        all.extend(
            [(Ge, Term::MINUS_ONE), (Le, Term::ONE)]
                .map(|(it, bound)| terms.compare(term, it, bound)),
        );
    }
    all
}

/// The octagon around the `samples` of the `integers`.
pub(crate) fn extremes(integers: &[Term], samples: &[Vec<Int>], cx: &mut Context) -> Vec<Fact> {
    let mut all = Vec::new();
    for term in octagonal(integers, &mut cx.terms) {
        cx.charge(samples.len() / 8);
        let terms = &mut cx.terms;
        let weights = integers.iter().map(|&it| coefficient(term, terms.summands(it)[0].0, terms));
        let weights: Vec<Int> = weights.collect();
        let values = || samples.iter().map(|it| dot(it, &weights));
        for (relation, bound) in [(Ge, values().min()), (Le, values().max())] {
            let bound = bound.map(|it| terms.constant(it));
            all.extend(bound.map(|it| terms.compare(term, relation, it)));
        }
    }
    all
}

/// Each of the `integers`, and the difference and the sum of any two.
fn octagonal(integers: &[Term], terms: &mut Terms) -> Vec<Term> {
    let mut all = integers.to_vec();
    for (index, &a) in integers.iter().enumerate().filter(|_| integers.len() <= MAX_PAIRED) {
        all.extend(
            integers[..index]
                .iter()
                .flat_map(|&b| [terms.sub(a, b), terms.add(a, b)])
                .collect::<Vec<_>>(),
        );
    }
    all
}
