//! The values of terms, given those of some symbols. Any other symbol gets a random one.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::Int;

use crate::checker::facts::Fact;
use crate::checker::terms::{Atom, AtomData, Function, Term, Terms};
use crate::search::algebra::factorial;

/// A term has no value if that is larger,
const MAX_BITS: usize = 512;
/// or if its functions are nested deeper.
const MAX_NESTING: usize = 100;

/// A value for each dimension of an invariant.
pub(super) type Sample = Vec<Int>;

pub(super) struct Evaluator {
    pub(super) rng: Rng,
    /// How many of 100 random values are 0.
    pub(super) zeros: u8,
    pub(super) values: FxHashMap<Atom, Int>,
    /// The value of some cells is a sum of hashes. For each, a store that made it: the older cells,
    /// the index and the value.
    stores: FxHashMap<Int, [Int; 3]>,
    /// The work done so far.
    pub(super) steps: usize,
}

impl Evaluator {
    pub(super) fn new() -> Evaluator {
        let (values, stores) = Default::default();
        Evaluator { rng: Rng::with_seed(0), zeros: 0, values, stores, steps: 0 }
    }

    /// Forgets all values but those of `sample`.
    pub(super) fn start_from(&mut self, dimensions: &[Term], sample: &[Int], terms: &Terms) {
        self.values.clear();
        self.extend(dimensions, sample, terms);
    }

    /// Gives those of `unknowns` that are atoms the values of `sample`.
    pub(super) fn extend(&mut self, unknowns: &[Term], sample: &[Int], terms: &Terms) {
        let pairs = unknowns.iter().zip(sample);
        self.values
            .extend(pairs.filter_map(|(&it, value)| Some((terms.as_atom(it)?, value.clone()))));
    }

    pub(super) fn holds(&mut self, fact: Fact, terms: &Terms) -> Option<bool> {
        Some(fact.predicate.holds(&self.of(fact.term, terms)?))
    }

    pub(super) fn of(&mut self, term: Term, terms: &Terms) -> Option<Int> {
        self.of_term(term, MAX_NESTING, terms)
    }

    fn of_term(&mut self, term: Term, nesting: usize, terms: &Terms) -> Option<Int> {
        self.steps += 1;
        terms.summands(term).iter().try_fold(Int::ZERO, |total, (monomial, multiple)| {
            let product =
                terms.factors(*monomial).iter().try_fold(multiple.clone(), |product, &atom| {
                    Some(&product * &self.of_atom(atom, nesting, terms)?)
                        .filter(|it| it.bits() <= MAX_BITS)
                });
            Some(&total + &product?)
        })
    }

    fn of_atom(&mut self, atom: Atom, nesting: usize, terms: &Terms) -> Option<Int> {
        if let Some(value) = self.values.get(&atom) {
            return Some(value.clone());
        }
        let value = match terms.data(atom) {
            AtomData::Apply(function, arguments) if !arguments.is_empty() => {
                let nesting = nesting.checked_sub(1)?;
                let values = arguments.iter().map(|&it| self.of_term(it, nesting, terms));
                let values = values.collect::<Option<Vec<Int>>>()?;
                self.apply(function, &values)?
            }
            _ if self.rng.u8(..100) < self.zeros => Int::ZERO,
            _ => Int::from(self.rng.i64(-4..=16)),
        };
        self.values.insert(atom, value.clone());
        Some(value)
    }

    fn apply(&mut self, function: &Function, arguments: &[Int]) -> Option<Int> {
        match (function, arguments) {
            (Function::Identity, [value]) => Some(value.clone()),
            (Function::Quotient, [a, b]) => a.checked_div(b),
            (Function::Remainder, [a, b]) => a.checked_rem(b),
            (Function::Factorial, [a]) => factorial(a),
            (Function::Select, [cells, index]) => Some(self.select(cells, index)),
            (Function::Store, [cells, index, value]) => {
                let hash = |value: &Int| {
                    Int::from(i64::from(FxBuildHasher.hash_one((index, value)) as u32))
                };
                let new = &(cells + &hash(value)) - &hash(&self.select(cells, index));
                if !new.is_zero() {
                    self.stores.entry(new.clone()).or_insert([cells, index, value].map(Int::clone));
                }
                Some(new)
            }
            _ => None,
        }
    }

    fn select(&mut self, cells: &Int, index: &Int) -> Int {
        let mut cells = cells;
        for _ in 0..self.stores.len() {
            self.steps += 1;
            match self.stores.get(cells) {
                Some([_, at, value]) if at == index => return value.clone(),
                Some([older, ..]) => cells = older,
                None => break,
            }
        }
        Int::ZERO
    }
}
