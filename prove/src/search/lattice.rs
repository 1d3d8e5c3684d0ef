//! The ways in which variables vary together, as an integer lattice. This is the domain of Karr's
//! affine equalities, and it also knows congruences.

use std::collections::{BTreeMap, BTreeSet};

use whilec_ir::Int;

use crate::checker::facts::{floor_div, gcd};
use crate::checker::state::Variable;
use crate::checker::terms::{Monomial, Summands, Term, Terms};

const MAX_MODULUS: i64 = 1 << 10;

/// A step for some variables, sorted by variable. None is zero.
pub(super) type Direction<V = Variable> = Vec<(V, Int)>;

/// All sums of multiples of some directions.
#[derive(Clone)]
pub(super) struct Lattice<V = Variable> {
    /// A basis in echelon form, by the first variable of each direction. Its step is positive.
    basis: BTreeMap<V, Direction<V>>,
}

impl<V> Default for Lattice<V> {
    fn default() -> Self {
        Lattice { basis: BTreeMap::new() }
    }
}

impl<V: Copy + Ord> Lattice<V> {
    pub(super) fn basis(&self) -> impl Iterator<Item = &Direction<V>> {
        self.basis.values()
    }

    /// Adds a direction, by Euclid's algorithm on the leading steps. Gives the work done.
    pub(super) fn insert(&mut self, mut new: Direction<V>) -> usize {
        let mut work = 0;
        while let Some((lead, step)) = new.first().cloned() {
            work += 1 + new.len() / 8;
            if step.is_negative() {
                new.iter_mut().for_each(|(_, step)| *step = -&*step);
                continue;
            }
            let Some(known) = self.basis.get_mut(&lead) else {
                self.basis.insert(lead, new);
                break;
            };
            if (&step, new.len()) < (&known[0].1, known.len()) {
                std::mem::swap(known, &mut new);
            }
            new = minus(&new, &floor_div(&new[0].1, &known[0].1), known);
        }
        work
    }

    pub(super) fn contains(&self, mut direction: Direction<V>) -> bool {
        while let Some((lead, step)) = direction.first() {
            let divides = |known: &&Direction<V>| step.checked_rem(&known[0].1) == Some(Int::ZERO);
            let Some(known) = self.basis.get(lead).filter(divides) else { return false };
            direction = minus(&direction, &floor_div(step, &known[0].1), known);
        }
        true
    }

    /// Gives up the congruences that would make the terms of several variables hard to work with.
    pub(super) fn simplify(&mut self) {
        self.normalise();
        let shared: BTreeSet<V> = self.basis().flat_map(|it| &it[1..]).map(|it| it.0).collect();
        let mut has_changed = false;
        for (lead, direction) in &mut self.basis {
            let factor = direction.iter().fold(Int::ZERO, |factor, it| gcd(&factor, &it.1));
            if factor != Int::ONE && (shared.contains(lead) || factor > Int::from(MAX_MODULUS)) {
                direction.iter_mut().for_each(|it| it.1 = floor_div(&it.1, &factor));
                has_changed = true;
            }
        }
        if has_changed {
            self.simplify();
        }
    }

    /// Brings the basis to Hermite's normal form, in which most variables have one direction.
    pub(super) fn normalise(&mut self) {
        for lead in self.basis.keys().rev().copied().collect::<Vec<_>>() {
            let mut direction = self.basis[&lead].clone();
            let mut index = 1;
            while let Some((variable, step)) = direction.get(index).cloned() {
                if let Some(later) = self.basis.get(&variable) {
                    direction = minus(&direction, &floor_div(&step, &later[0].1), later);
                }
                index += usize::from(direction.get(index).is_some_and(|it| it.0 == variable));
            }
            self.basis.insert(lead, direction);
        }
    }

    /// Takes a multiple of each direction from `values`, and gives those multiples. What is left is
    /// the same for any two vectors whose difference lies in the lattice.
    pub(super) fn reduce(&self, values: &mut BTreeMap<V, Term>, terms: &mut Terms) -> Vec<Term> {
        let reduce_by = |direction: &Direction<V>| {
            let (lead, step) = &direction[0];
            let mut multiple = values[lead];
            if *step != Int::ONE {
                let divided = |(monomial, by): &(Monomial, Int)| (*monomial, floor_div(by, step));
                let summands: Summands = terms.summands(multiple).iter().map(divided).collect();
                multiple = terms.sum(summands);
            }
            for (variable, step) in direction {
                let value = values.get_mut(variable).expect("each variable has a value");
                *value = if *value == multiple && *step == Int::ONE {
                    Term::ZERO
                } else {
                    let back = terms.constant(-step);
                    terms.sum_of_products(&[(Term::ONE, *value), (back, multiple)])
                };
            }
            multiple
        };
        self.basis().map(reduce_by).collect()
    }
}

/// `a - factor * b`.
fn minus<V: Copy + Ord>(a: &Direction<V>, factor: &Int, b: &Direction<V>) -> Direction<V> {
    let mut steps = a.clone();
    steps.extend(b.iter().map(|(variable, step)| (*variable, -&(factor * step))));
    steps.sort_by_key(|it| it.0);
    let totals = steps
        .chunk_by(|a, b| a.0 == b.0)
        .map(|steps| (steps[0].0, steps.iter().fold(Int::ZERO, |total, (_, step)| &total + step)));
    totals.filter(|(_, step)| !step.is_zero()).collect()
}

/// The fewest directions whose multiples make up each of the `changes`: one for each monomial.
pub(super) fn exact_directions(changes: &[(Variable, Term)], terms: &Terms) -> Vec<Direction> {
    let steps = changes.iter().flat_map(|&(variable, change)| {
        terms
            .summands(change)
            .iter()
            .map(move |(monomial, step)| (*monomial, variable, step.clone()))
    });
    directions(steps.collect())
}

/// A direction for each class of variables with one key. They keep only which variables are equal.
pub(super) fn class_directions<K: Ord>(
    keys: impl Iterator<Item = (Variable, K)>,
) -> Vec<Direction> {
    directions(keys.map(|(variable, key)| (key, variable, Int::ONE)).collect())
}

/// A direction for each key, the shortest first, since those disturb the others least.
fn directions<K: Ord>(mut steps: Vec<(K, Variable, Int)>) -> Vec<Direction> {
    steps.sort();
    let groups = steps.chunk_by(|a, b| a.0 == b.0);
    let mut directions: Vec<Direction> =
        groups.map(|group| group.iter().map(|it| (it.1, it.2.clone())).collect()).collect();
    directions.sort_by_key(Vec::len);
    directions
}
