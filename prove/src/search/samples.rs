//! The values of terms for one arbitrary choice of the symbols. Two terms whose values differ are
//! not equal in general, which is far quicker to see than by the solver.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::checker::terms::{Atom, AtomData, Function, Term, Terms};

const MAX_STORES: usize = 32;

#[derive(Default)]
pub(super) struct Samples {
    /// The value of each atom so far, unless it is too large.
    atoms: Vec<Option<i64>>,
}

impl Samples {
    /// Whether `a` and `b` can be equal only because of what is known of their symbols.
    pub(super) fn tell_apart(&mut self, a: Term, b: Term, terms: &Terms) -> bool {
        while let Some(data) = terms.atom_at(self.atoms.len()) {
            let argument = |index: usize, all: &[Term]| self.of(*all.get(index)?, terms);
            let value = match data {
                AtomData::Symbol(_) | AtomData::Apply(Function::Start(_), _) => {
                    Some(arbitrary(data))
                }
                AtomData::Apply(function, all) => {
                    match (function, argument(0, all), argument(1, all)) {
                        (Function::Identity, value, _) => value,
                        (Function::Quotient, Some(a), Some(b)) => a.checked_div(b),
                        (Function::Remainder, Some(a), Some(b)) => a.checked_rem(b),
                        (Function::Select, _, Some(index)) => self.cell(all[0], index, terms),
                        _ => all
                            .iter()
                            .map(|&it| self.of(it, terms))
                            .collect::<Option<Vec<_>>>()
                            .map(arbitrary),
                    }
                }
            };
            self.atoms.push(value);
        }
        self.of(a, terms).zip(self.of(b, terms)).is_some_and(|(a, b)| a != b)
    }

    fn cell(&self, mut cells: Term, index: i64, terms: &Terms) -> Option<i64> {
        for _ in 0..MAX_STORES {
            let Some(&[older, at, value]) = terms.arguments_of(&Function::Store, cells) else {
                break;
            };
            if self.of(at, terms)? == index {
                return self.of(value, terms);
            }
            cells = older;
        }
        Some(if cells == Term::ZERO { 0 } else { arbitrary((self.of(cells, terms)?, index)) })
    }

    fn of(&self, term: Term, terms: &Terms) -> Option<i64> {
        terms.summands(term).iter().try_fold(0i64, |total, (monomial, coefficient)| {
            let mut factors = terms.factors(*monomial).iter();
            let times = |product: i64, atom: &Atom| product.checked_mul(self.atoms[atom.index()]?);
            total.checked_add(factors.try_fold(coefficient.to_i64()?, times)?)
        })
    }
}

fn arbitrary(seed: impl Hash) -> i64 {
    (FxBuildHasher.hash_one(seed) >> 8) as i64 % 8191 - 2048
}
