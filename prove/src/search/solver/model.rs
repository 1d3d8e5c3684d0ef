//! Values for the unknowns, found by undoing their elimination.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use whilec_ir::Int;

use crate::checker::facts::{Fact, floor_div};
use crate::checker::terms::{Atom, AtomData, Factors, Function, Monomial, Summands, Term, Terms};
use crate::search::algebra::{coefficient, factorial, surcharge};

/// How deep an atom that nothing constrains is evaluated.
const MAX_NESTING: u32 = 4;
/// A free unknown gets one of this many values, so that few are equal by chance.
const SPREAD: u64 = 29;
/// A product is not worked out beyond this many bits.
const MAX_BITS: usize = 1 << 16;

/// How an unknown was removed from a system.
pub(super) struct Elimination {
    pub(super) unknown: Monomial,
    /// The terms that it was in, none of which may be negative.
    pub(super) bounds: Vec<Term>,
}

/// An integer for each monomial. That of a product need not be the product of those of its factors.
#[derive(Default)]
pub(crate) struct Model {
    /// An unknown that has no value yet is in here too.
    values: FxHashMap<Monomial, Option<Int>>,
    /// An unknown that no integer suited, with the one that it has all the same.
    pub(super) fractional: Option<(Monomial, Int)>,
    /// The work done so far.
    pub(super) steps: u64,
    seed: u64,
}

impl Model {
    pub(super) fn new(eliminations: &[Elimination], seed: u64, terms: &mut Terms) -> Model {
        let mut model = Model { seed, ..Model::default() };
        model.values.extend(eliminations.iter().map(|it| (it.unknown, None)));
        for Elimination { unknown, bounds } in eliminations.iter().rev() {
            model.choose(*unknown, bounds, terms);
        }
        // The others were worked out on the way, from parts that may not have had their values yet.
        let bounds = eliminations.iter().flat_map(|it| &it.bounds);
        let mentioned: FxHashSet<Monomial> =
            bounds.flat_map(|&it| terms.summands(it)).map(|it| it.0).collect();
        model.values.retain(|monomial, _| mentioned.contains(monomial));
        model
    }

    /// Gives `unknown` a value with which none of the `bounds` is negative.
    fn choose(&mut self, unknown: Monomial, bounds: &[Term], terms: &mut Terms) {
        let (mut low, mut high) = (None::<Int>, None::<Int>);
        self.values.insert(unknown, Some(Int::ZERO));
        for &bound in bounds {
            let (multiple, rest) = (coefficient(bound, unknown, terms), self.of(bound, terms));
            if multiple.is_negative() {
                high = high.into_iter().chain([floor_div(&rest, &-&multiple)]).min();
            } else {
                low = low.max(Some(-&floor_div(&rest, &multiple)));
            }
        }
        self.values.insert(unknown, None);
        let offset = Int::from(self.arbitrary(unknown) % 5);
        let value = match (self.natural(unknown, MAX_NESTING, terms), low, high) {
            (_, Some(low), Some(high)) if low > high => {
                self.fractional.get_or_insert((unknown, high.clone()));
                high
            }
            (wish, Some(low), high) if wish < low => {
                high.into_iter().fold(&low + &offset, Int::min)
            }
            (wish, low, Some(high)) if wish > high => {
                low.into_iter().fold(&high - &offset, Int::max)
            }
            (wish, ..) => wish,
        };
        self.values.insert(unknown, Some(value));
    }

    pub(crate) fn of(&mut self, term: Term, terms: &mut Terms) -> Int {
        self.of_term(term, MAX_NESTING, terms)
    }

    pub(crate) fn of_atom(&mut self, atom: Atom, terms: &mut Terms) -> Int {
        let monomial = terms.monomial([atom][..].into());
        self.of_monomial(monomial, MAX_NESTING, terms)
    }

    pub(super) fn satisfies(&mut self, fact: Fact, terms: &mut Terms) -> bool {
        fact.predicate.holds(&self.of(fact.term, terms))
    }

    /// Whether the value of `product` is that of its factors multiplied.
    pub(super) fn is_consistent(&mut self, product: Monomial, terms: &mut Terms) -> bool {
        self.of_monomial(product, MAX_NESTING, terms) == self.natural(product, MAX_NESTING, terms)
    }

    /// Whether `atom` has the value that its arguments give it.
    pub(super) fn obeys_definition(&mut self, atom: Atom, terms: &mut Terms) -> bool {
        let monomial = terms.monomial([atom][..].into());
        self.is_consistent(monomial, terms)
    }

    fn of_term(&mut self, term: Term, nesting: u32, terms: &mut Terms) -> Int {
        let summands = Summands::from(terms.summands(term));
        let value = summands.iter().fold(Int::ZERO, |total, (monomial, multiple)| {
            &total + &(multiple * &self.of_monomial(*monomial, nesting, terms))
        });
        self.steps += 1 + summands.len() as u64 / 4 + surcharge(&value);
        value
    }

    fn of_monomial(&mut self, monomial: Monomial, nesting: u32, terms: &mut Terms) -> Int {
        match self.values.get(&monomial) {
            Some(Some(value)) => value.clone(),
            // Only a wish rests on this, and the laws are checked afterwards.
            Some(None) => Int::from(self.arbitrary(monomial)),
            None => {
                let value = self.natural(monomial, nesting, terms);
                self.values.insert(monomial, Some(value.clone()));
                value
            }
        }
    }

    /// The value that its parts suggest for `monomial`.
    fn natural(&mut self, monomial: Monomial, nesting: u32, terms: &mut Terms) -> Int {
        let factors = Factors::from(terms.factors(monomial));
        let &[atom] = &factors[..] else {
            return factors.iter().fold(Int::ONE, |product, &atom| {
                let factor = terms.monomial([atom][..].into());
                let factor = self.of_monomial(factor, nesting, terms);
                if product.bits() > MAX_BITS { product } else { &product * &factor }
            });
        };
        let (AtomData::Apply(function, arguments), 1..) = (terms.data(atom).clone(), nesting)
        else {
            return Int::from(self.arbitrary(monomial));
        };
        let values: Vec<Int> =
            arguments.iter().map(|&it| self.of_term(it, nesting - 1, terms)).collect();
        match (&function, &values[..]) {
            (Function::Identity, [value]) => value.clone(),
            (Function::Quotient, [a, b]) => a.checked_div(b).unwrap_or_default(),
            (Function::Remainder, [a, b]) => a.checked_rem(b).unwrap_or_else(|| a.clone()),
            (Function::Factorial, [a]) if let Some(value) = factorial(a) => value,
            (Function::Select, [cells, _]) if cells.is_zero() => Int::ZERO,
            // Cells are never used as integers, so they may as well all differ.
            (Function::Store, _) => Int::from(FxBuildHasher.hash_one(&values) as i64 >> 16),
            _ => Int::from(self.arbitrary((function, values))),
        }
    }

    /// A small positive number that depends on `key` and the seed alone.
    fn arbitrary(&self, key: impl Hash) -> i64 {
        ((FxBuildHasher.hash_one((self.seed, key)) >> 8) % SPREAD) as i64 + 2
    }
}
