//! The affine equations and the congruences that some samples have in common, as in Granger's
//! analysis of linear congruences.

use whilec_ir::Int;

use crate::checker::facts::{Fact, Predicate, floor_div, gcd};
use crate::checker::terms::{Function, Summands, Term, Terms};
use crate::search::lattice::{Direction, Lattice};

/// Larger moduli come of too few samples.
const MAX_MODULUS_BITS: usize = 20;

/// The first sample, plus any sum of differences between samples.
#[derive(Clone, Default)]
pub(crate) struct AffineHull {
    base: Option<Vec<Int>>,
    lattice: Lattice<usize>,
}

/// A term divided by a positive constant.
type Fraction = (Term, Int);

impl AffineHull {
    pub(crate) fn is_empty(&self) -> bool {
        self.base.is_none()
    }

    /// Adds a sample, and tells whether it was outside.
    pub(crate) fn insert(&mut self, sample: &[Int]) -> bool {
        let Some(base) = &self.base else { return self.base.replace(sample.to_vec()).is_none() };
        let steps = sample.iter().zip(base).map(|(new, old)| new - old);
        let direction: Direction<usize> = steps.enumerate().filter(|it| !it.1.is_zero()).collect();
        let is_outside = !self.lattice.contains(direction.clone());
        if is_outside {
            self.lattice.insert(direction);
            self.lattice.normalise();
        }
        is_outside
    }

    /// What it says of the `dimensions`.
    ///
    /// Each direction accounts for the first coordinate that it moves, which must therefore be a
    /// whole multiple of its step. Of any other coordinate, nothing may be left.
    pub(crate) fn facts(&self, dimensions: &[Term], terms: &mut Terms) -> Vec<Fact> {
        let Some(base) = &self.base else { return vec![Fact::FALSE] };
        let offset = |(&dimension, value): (&Term, &Int)| {
            let value = terms.constant(value.clone());
            (terms.sub(dimension, value), Int::ONE)
        };
        let mut rest: Vec<Fraction> = dimensions.iter().zip(base).map(offset).collect();
        let mut congruences = Vec::new();
        for direction in self.lattice.basis() {
            let (lead, step) = &direction[0];
            let (term, divisor) = (rest[*lead].0, &rest[*lead].1 * step);
            congruences.extend(divisibility(reduced((term, divisor.clone()), terms), terms));
            for (index, step) in direction {
                let (old, old_divisor) = rest[*index].clone();
                let [keep, take] =
                    [divisor.clone(), -&(step * &old_divisor)].map(|it| terms.constant(it));
                let difference = terms.sum_of_products(&[(keep, old), (take, term)]);
                rest[*index] = reduced((difference, &old_divisor * &divisor), terms);
            }
        }
        let equations = rest.into_iter().map(|(term, _)| terms.fact(Predicate::Zero, term));
        equations.chain(congruences).filter(|&it| it != Fact::TRUE).collect()
    }
}

fn reduced((term, divisor): Fraction, terms: &mut Terms) -> Fraction {
    let factor =
        terms.summands(term).iter().fold(divisor.clone(), |so_far, it| gcd(&so_far, &it.1));
    let summands: Summands =
        terms.summands(term).iter().map(|(it, by)| (*it, floor_div(by, &factor))).collect();
    (terms.sum(summands), floor_div(&divisor, &factor))
}

/// The fact that the fraction is an integer, with the smallest coefficients.
fn divisibility((term, modulus): Fraction, terms: &mut Terms) -> Option<Fact> {
    if modulus == Int::ONE || modulus.bits() > MAX_MODULUS_BITS {
        return None;
    }
    let slack = floor_div(&(&modulus - &Int::ONE), &Int::from(2));
    let residue = |value: &Int| value - &(&modulus * &floor_div(&(value + &slack), &modulus));
    let summands: Summands =
        terms.summands(term).iter().map(|(it, by)| (*it, residue(by))).collect();
    let arguments = [terms.sum(summands), terms.constant(modulus)];
    let remainder = terms.apply(Function::Remainder, &arguments);
    Some(terms.fact(Predicate::Zero, remainder))
}
