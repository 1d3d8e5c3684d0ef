//! The laws of arithmetic and of arrays. Each gives a clause: facts of which at least one holds,
//! whatever the symbols stand for.

use smallvec::{SmallVec, smallvec};
use whilec_ir::Relation::{Eq, Ge, Gt, Le, Lt, Ne};

use super::facts::{Fact, Predicate};
use super::terms::{Function, Term, Terms};

pub(crate) type Clause = SmallVec<[Fact; 3]>;

/// An instance of a law.
#[derive(Clone, Debug)]
pub(crate) enum Axiom {
    /// The sum of two facts, each with its multiplier.
    Sum([(Term, Fact); 2]),
    /// `a >= 0` and `b >= 0` give `a * b >= 0`.
    Product(Term, Term),
    /// `a > 0`, `a < 0` or `a = 0`.
    Trichotomy(Term),
    /// A law of the first term divided by the second.
    Division(Term, Term, DivisionLaw),
    /// `Identity(a) = a`.
    Identity(Term),
    /// The factorial of a term is 1, unless that is positive,
    FactorialBase(Term),
    /// and then the term times the factorial of one less.
    FactorialStep(Term),
    /// Equal arguments give equal values.
    Congruence(Function, Box<[[Term; 2]]>),
    /// A load from this index, after a store, gives what was stored if the indices are equal,
    SelectStored(Store, Term),
    /// and otherwise what it gave before.
    SelectOther(Store, Term),
    /// To store what is there already changes nothing.
    StoreSame(Store),
}

/// The cells, the index and the value.
pub(crate) type Store = [Term; 3];

/// What holds of `q = a / b` and `r = a % b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DivisionLaw {
    /// `a = b * q + r`.
    Equation,
    /// `r` has the sign of `a`, if that is this one, or is 0.
    Sign(Sign),
    /// If `b` has the first sign, `r` times the second is less than `|b|`.
    Bound(Sign, Sign),
    /// If `a` and `b` have these signs or are 0, `q` has the sign of their product, or is 0,
    QuotientSign(Sign, Sign),
    /// and is no further from 0 than `a`.
    QuotientSize(Sign, Sign),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    fn times(self, term: Term, terms: &mut Terms) -> Term {
        terms.mul(if self == Sign::Plus { Term::ONE } else { Term::MINUS_ONE }, term)
    }
}

impl Axiom {
    /// The clause, unless the multipliers of a sum are not allowed.
    pub(crate) fn clause(&self, terms: &mut Terms) -> Option<Clause> {
        let zero = Term::ZERO;
        Some(match *self {
            Axiom::Sum(parts @ [(_, first), (_, second)]) => {
                let conclusion = sum(parts, terms)?;
                smallvec![terms.negate(first), terms.negate(second), conclusion]
            }
            Axiom::Product(a, b) => {
                let product = terms.mul(a, b);
                any(terms, [(a, Lt, zero), (b, Lt, zero), (product, Ge, zero)])
            }
            Axiom::Trichotomy(a) => any(terms, [(a, Gt, zero), (a, Lt, zero), (a, Eq, zero)]),
            Axiom::Division(a, b, law) => division(a, b, law, terms),
            Axiom::Identity(a) => {
                let wrapped = terms.apply(Function::Identity, &[a]);
                any(terms, [(wrapped, Eq, a)])
            }
            Axiom::FactorialBase(a) => {
                let factorial = terms.apply(Function::Factorial, &[a]);
                any(terms, [(a, Gt, zero), (factorial, Eq, Term::ONE)])
            }
            Axiom::FactorialStep(a) => {
                let [this, last] =
                    [a, terms.sub(a, Term::ONE)].map(|it| terms.apply(Function::Factorial, &[it]));
                let product = terms.mul(a, last);
                any(terms, [(a, Le, zero), (this, Eq, product)])
            }
            Axiom::Congruence(ref function, ref pairs) => {
                let [first, second] = [0, 1].map(|which| {
                    let arguments: Vec<Term> = pairs.iter().map(|pair| pair[which]).collect();
                    terms.apply(function.clone(), &arguments)
                });
                any(terms, pairs.iter().map(|&[a, b]| (a, Ne, b)).chain([(first, Eq, second)]))
            }
            Axiom::SelectStored(store @ [_, index, value], at) => {
                let stored = terms.apply(Function::Store, &store);
                let loaded = terms.apply(Function::Select, &[stored, at]);
                any(terms, [(index, Ne, at), (loaded, Eq, value)])
            }
            Axiom::SelectOther(store @ [cells, index, _], at) => {
                let stored = terms.apply(Function::Store, &store);
                let [new, old] = [stored, cells].map(|it| terms.apply(Function::Select, &[it, at]));
                any(terms, [(index, Eq, at), (new, Eq, old)])
            }
            Axiom::StoreSame(store @ [cells, index, value]) => {
                let stored = terms.apply(Function::Store, &store);
                let loaded = terms.apply(Function::Select, &[cells, index]);
                any(terms, [(loaded, Ne, value), (stored, Eq, cells)])
            }
        })
    }
}

fn any(
    terms: &mut Terms,
    comparisons: impl IntoIterator<Item = (Term, whilec_ir::Relation, Term)>,
) -> Clause {
    comparisons.into_iter().map(|(a, relation, b)| terms.compare(a, relation, b)).collect()
}

/// What follows from two facts by adding them up. An equation takes any multiplier, an inequality
/// a constant that is not negative, and a disequation a constant that is not zero.
pub(crate) fn sum(parts: [(Term, Fact); 2], terms: &mut Terms) -> Option<Fact> {
    use Predicate::{NonNegative, NonZero, Zero};
    let is_allowed = |&(multiplier, fact): &(Term, Fact)| match fact.predicate {
        Zero => true,
        NonNegative => terms.as_constant(multiplier).is_some_and(|it| !it.is_negative()),
        NonZero => terms.as_constant(multiplier).is_some_and(|it| !it.is_zero()),
    };
    let predicate = match parts.map(|(_, fact)| fact.predicate) {
        _ if !parts.iter().all(is_allowed) => return None,
        [Zero, other] | [other, Zero] => other,
        [NonNegative, NonNegative] => NonNegative,
        [NonZero, _] | [_, NonZero] => return None,
    };
    let total = terms.sum_of_products(&parts.map(|(multiplier, fact)| (multiplier, fact.term)));
    Some(terms.fact(predicate, total))
}

fn division(a: Term, b: Term, law: DivisionLaw, terms: &mut Terms) -> Clause {
    let [quotient, remainder] =
        [Function::Quotient, Function::Remainder].map(|it| terms.apply(it, &[a, b]));
    match law {
        DivisionLaw::Equation => {
            let whole = terms.sum_of_products(&[(b, quotient), (Term::ONE, remainder)]);
            any(terms, [(a, Eq, whole)])
        }
        DivisionLaw::Sign(sign) => {
            let [a, remainder] = [a, remainder].map(|it| sign.times(it, terms));
            any(terms, [(a, Lt, Term::ZERO), (remainder, Ge, Term::ZERO)])
        }
        DivisionLaw::Bound(divisor_sign, sign) => {
            let (b, remainder) = (divisor_sign.times(b, terms), sign.times(remainder, terms));
            any(terms, [(b, Le, Term::ZERO), (remainder, Lt, b)])
        }
        DivisionLaw::QuotientSign(first, second) | DivisionLaw::QuotientSize(first, second) => {
            let (a, b) = (first.times(a, terms), second.times(b, terms));
            let size = first.times(second.times(quotient, terms), terms);
            let is_sign = matches!(law, DivisionLaw::QuotientSign(..));
            let bound = if is_sign { (size, Ge, Term::ZERO) } else { (size, Le, a) };
            any(terms, [(a, Lt, Term::ZERO), (b, Lt, Term::ZERO), bound])
        }
    }
}
