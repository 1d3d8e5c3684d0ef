//! What to do when a model gives a product another value than its factors do: multiply two
//! inequalities, or split into cases in which there are more to multiply.

use std::collections::BTreeSet;

use whilec_ir::Int;

use super::linear::System;
use super::model::Model;
use crate::checker::axioms::Axiom;
use crate::checker::facts::Fact;
use crate::checker::terms::{Atom, Factors, Monomial, Summands, Term, Terms};
use crate::search::algebra::{abs, atoms, quotient};

const MAX_FACTORS_TRIED: usize = 20;
const MAX_PRODUCTS_ADDED: usize = 6;
/// Of a larger power, no exact root is taken.
const MAX_ROOT_BITS: usize = 120;

/// The products of a system in solved form.
pub(super) struct Products {
    /// The terms of its inequalities, and those of all its facts.
    inequalities: Vec<Term>,
    facts: Vec<Term>,
    all: BTreeSet<Monomial>,
    /// Those whose value is wrong.
    wrong: Vec<Monomial>,
}

impl Products {
    /// The products of `system`, whose inequalities are `reduced`, if any has the wrong value.
    pub(super) fn wrong_in(
        system: &mut System,
        reduced: &[Fact],
        terms: &mut Terms,
    ) -> Option<Products> {
        let facts: Vec<Term> = system.others.iter().chain(reduced).map(|fact| fact.term).collect();
        let monomials = facts.iter().flat_map(|&term| terms.summands(term)).map(|it| it.0);
        let all: BTreeSet<Monomial> = monomials.filter(|&it| terms.factors(it).len() > 1).collect();
        let is_wrong = |&it: &Monomial| !system.model.is_consistent(it, terms);
        let wrong: Vec<Monomial> = all.iter().copied().filter(is_wrong).collect();
        let inequalities = reduced.iter().map(|fact| fact.term).collect();
        (!wrong.is_empty()).then_some(Products { inequalities, facts, all, wrong })
    }

    /// The products of two inequalities that the model breaks, and that bring in no new monomial.
    pub(super) fn multiply(&self, model: &mut Model, terms: &mut Terms) -> Vec<Axiom> {
        let known: BTreeSet<Factors> =
            self.all.iter().map(|&it| terms.factors(it).into()).collect();
        let factors: BTreeSet<Atom> = known.iter().flatten().copied().collect();
        let mut sides = self.inequalities.clone();
        sides.retain(|&term| atoms(term, terms).all(|atom| factors.contains(&atom)));
        sides.sort_by_key(|&term| terms.summands(term).len());
        sides.truncate(MAX_FACTORS_TRIED);
        let mut axioms = Vec::new();
        for (index, &a) in sides.iter().enumerate() {
            for &b in &sides[index..] {
                model.steps += 1;
                let is_known = |left: Monomial, right: Monomial| {
                    let both = terms.factors(left).iter().chain(terms.factors(right));
                    let mut factors: Factors = both.copied().collect();
                    factors.sort_unstable();
                    known.contains(&factors)
                };
                let (left, right) = (terms.split(a).1, terms.split(b).1);
                if left.iter().all(|x| right.iter().all(|y| is_known(x.0, y.0))) {
                    let product = terms.mul(a, b);
                    if model.of(product, terms).is_negative() {
                        axioms.push(Axiom::Product(a, b));
                    }
                }
            }
        }
        axioms.truncate(MAX_PRODUCTS_ADDED);
        axioms
    }

    /// Terms whose sign may be worth a case split, the most promising first. If it `wants_model`,
    /// factors are pinned to their values, which makes their products linear.
    pub(super) fn splits(
        &self,
        wants_model: bool,
        model: &mut Model,
        terms: &mut Terms,
    ) -> Vec<Term> {
        let factors = self.wrong.iter().flat_map(|&it| terms.factors(it)).copied();
        let factors: BTreeSet<Atom> = factors.collect();
        let signs: Vec<Term> = factors.iter().rev().map(|&atom| terms.product(&[atom])).collect();
        let mut shifted = |term, terms: &mut Terms| {
            let value = model.of(term, terms);
            let value = if wants_model { value } else { value.clamp(Int::from(-1), Int::ONE) };
            let value = terms.constant(value);
            terms.sub(term, value)
        };
        if wants_model {
            let pins: Vec<Term> = signs.iter().map(|&term| shifted(term, terms)).collect();
            let roots = self.wrong.iter().filter_map(|&it| beside_root(it, model, terms));
            return roots.chain(pins).collect();
        }

        let mut differences = Vec::new();
        for (&a, &b) in self.wrong.iter().flat_map(|a| self.all.iter().map(move |b| (a, b))) {
            if let Some([x, y]) = differing_factors(terms.factors(a), terms.factors(b)) {
                let [x, y] = [x.max(y), x.min(y)].map(|atom| terms.product(&[atom]));
                differences.push(terms.sub(x, y));
            }
        }
        let mut cofactors = Vec::new();
        for &atom in factors.iter().rev() {
            cofactors.extend(self.facts.iter().filter_map(|&term| cofactor(term, atom, terms)));
        }
        let near: Vec<Term> =
            differences.iter().chain(&signs).map(|&it| shifted(it, terms)).collect();
        model.steps +=
            (self.wrong.len() * self.all.len() + factors.len() * self.facts.len()) as u64;
        differences.sort_by_cached_key(|&it| model.of(it, terms).bits());
        [differences, cofactors, signs, near].concat()
    }
}

/// If `product` is a power of one atom, that atom less the root of the product's value.
fn beside_root(product: Monomial, model: &mut Model, terms: &mut Terms) -> Option<Term> {
    let factors = Factors::from(terms.factors(product));
    let power = factors.iter().all(|&it| it == factors[0]).then(|| terms.product(&factors))?;
    let value = model.of(power, terms);
    let (size, mut root) = (abs(&value), Int::ZERO);
    for bit in (0..=size.bits().min(MAX_ROOT_BITS) / factors.len()).rev() {
        let larger = &root + &Int::from(1_i64 << bit);
        if factors.iter().fold(Int::ONE, |power, _| &power * &larger) <= size {
            root = larger;
        }
    }
    let is_negative = value.is_negative()
        || factors.len() % 2 == 0 && model.of_atom(factors[0], terms).is_negative();
    let (atom, root) =
        (terms.product(&factors[..1]), terms.constant(if is_negative { -&root } else { root }));
    Some(terms.sub(atom, root))
}

/// The `x` and `y` by which two products differ, if each has the one where the other has the other.
fn differing_factors(a: &[Atom], b: &[Atom]) -> Option<[Atom; 2]> {
    let (mut only_a, mut only_b) = (Factors::new(), Factors::from(b));
    for atom in a {
        match only_b.iter().position(|it| it == atom) {
            Some(index) => _ = only_b.remove(index),
            None => only_a.push(*atom),
        }
    }
    only_a.dedup();
    only_b.dedup();
    match (&only_a[..], &only_b[..]) {
        (&[x], &[y]) if a.len() == b.len() => Some([x, y]),
        _ => None,
    }
}

/// What `term` multiplies `atom` by, if that is linear and has several monomials.
fn cofactor(term: Term, atom: Atom, terms: &mut Terms) -> Option<Term> {
    let mut summands = Summands::new();
    for (monomial, multiple) in Summands::from(terms.summands(term)) {
        if let Some(rest) = quotient(terms.factors(monomial), &[atom]) {
            summands.push((terms.monomial(rest), multiple));
        }
    }
    let cofactor = terms.sum(summands);
    let (_, summands) = terms.split(cofactor);
    let is_linear = summands.iter().all(|it| terms.factors(it.0).len() == 1);
    (is_linear && terms.summands(cofactor).len() > 1).then_some(cofactor)
}
