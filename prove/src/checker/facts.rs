//! Facts: comparisons of a term with zero, in a normal form.

use whilec_ir::{Int, Relation};

use super::terms::{Monomial, Summands, Symbol, Term, Terms};
use super::trie::{Symbolic, Trie};

/// What a fact says of its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Predicate {
    NonNegative,
    Zero,
    NonZero,
}

/// `term >= 0`, `term = 0` or `term != 0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fact {
    pub(crate) term: Term,
    pub(crate) predicate: Predicate,
}

impl Fact {
    pub(crate) const TRUE: Fact = Fact { term: Term::ZERO, predicate: Predicate::NonNegative };
    pub(crate) const FALSE: Fact = Fact { term: Term::MINUS_ONE, ..Fact::TRUE };

    fn key(self) -> u32 {
        self.term.index() | (self.predicate as u32) << 30
    }
}

impl Symbolic for Fact {
    fn newest(self) -> Symbol {
        self.term.newest()
    }
}

impl Terms {
    /// A fact that is equivalent to `predicate(term)`, and whose coefficients have no common factor.
    pub(crate) fn fact(&mut self, predicate: Predicate, term: Term) -> Fact {
        let truth = |holds| if holds { Fact::TRUE } else { Fact::FALSE };
        let (constant, others) = self.split(term);
        let Some((_, last)) = others.last() else {
            return truth(match predicate {
                Predicate::NonNegative => !constant.is_negative(),
                Predicate::Zero => constant.is_zero(),
                Predicate::NonZero => !constant.is_zero(),
            });
        };
        let mut divisor = others.iter().fold(Int::ZERO, |so_far, it| gcd(&so_far, &it.1));
        if predicate != Predicate::NonNegative {
            if !gcd(&constant, &divisor).eq(&divisor) {
                return truth(predicate == Predicate::NonZero);
            }
            if last.is_negative() {
                divisor = -&divisor;
            }
        }
        if divisor == Int::ONE {
            return Fact { term, predicate };
        }
        // Only the constant of an inequality is rounded. That is exact, as monomials are integers.
        let divided = |(monomial, value): &(Monomial, Int)| (*monomial, floor_div(value, &divisor));
        let summands: Summands = self.summands(term).iter().map(divided).collect();
        Fact { term: self.sum(summands), predicate }
    }

    /// The fact that `a relation b`.
    pub(crate) fn compare(&mut self, a: Term, relation: Relation, b: Term) -> Fact {
        let (predicate, high, low, gap) = match relation {
            Relation::Lt => (Predicate::NonNegative, b, a, Term::ONE),
            Relation::Le => (Predicate::NonNegative, b, a, Term::ZERO),
            Relation::Gt => (Predicate::NonNegative, a, b, Term::ONE),
            Relation::Ge => (Predicate::NonNegative, a, b, Term::ZERO),
            Relation::Eq => (Predicate::Zero, a, b, Term::ZERO),
            Relation::Ne => (Predicate::NonZero, a, b, Term::ZERO),
        };
        let products = [(Term::ONE, high), (Term::MINUS_ONE, low), (Term::MINUS_ONE, gap)];
        let difference = self.sum_of_products(&products);
        self.fact(predicate, difference)
    }

    /// The fact that holds exactly when `fact` does not.
    pub(crate) fn negate(&mut self, fact: Fact) -> Fact {
        match fact.predicate {
            Predicate::NonNegative => self.compare(fact.term, Relation::Lt, Term::ZERO),
            Predicate::Zero => self.fact(Predicate::NonZero, fact.term),
            Predicate::NonZero => self.fact(Predicate::Zero, fact.term),
        }
    }
}

/// The greatest common divisor, which is not negative.
pub(crate) fn gcd(a: &Int, b: &Int) -> Int {
    let (mut a, mut b) = (a.clone(), b.clone());
    while let Some(rest) = a.checked_rem(&b) {
        (a, b) = (b, rest);
    }
    if a.is_negative() { -&a } else { a }
}

/// `a / b` rounded down, where `b` is not zero.
pub(crate) fn floor_div(a: &Int, b: &Int) -> Int {
    let quotient = a.checked_div(b).expect("the divisor is not zero");
    let is_rounded_up = a.is_negative() != b.is_negative() && &quotient * b != *a;
    if is_rounded_up { &quotient - &Int::ONE } else { quotient }
}

/// A set of facts, all of which hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts(Trie<Fact>);

impl Facts {
    pub(crate) fn contains(&self, fact: Fact) -> bool {
        fact == Fact::TRUE || self.0.get(fact.key()) == Some(fact)
    }

    pub(crate) fn insert(&mut self, fact: Fact) {
        if !self.contains(fact) {
            self.0.set(fact.key(), Some(fact));
        }
    }

    pub(crate) fn remove(&mut self, fact: Fact) {
        self.0.set(fact.key(), None);
    }

    /// Whether `fact` holds, if it or its negation is in the set.
    pub(crate) fn decide(&self, fact: Fact, terms: &mut Terms) -> Option<bool> {
        if self.contains(fact) {
            return Some(true);
        }
        self.contains(terms.negate(fact)).then_some(false)
    }

    /// The facts that `other` lacks, and those that have a symbol from `oldest` on.
    pub(crate) fn beyond(
        &self,
        other: &Facts,
        oldest: Symbol,
    ) -> impl Iterator<Item = Fact> + use<> {
        self.0.beyond(&other.0, oldest).into_iter().map(|(_, fact)| fact)
    }

    pub(crate) fn newest(&self) -> Symbol {
        self.0.newest()
    }
}
