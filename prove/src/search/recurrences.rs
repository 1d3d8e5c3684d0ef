//! Closed forms for the variables of a loop, by Newton's forward differences.
//!
//! If the differences `Δx = x' - x`, `Δ²x`, ... of a variable come to zero, then after `k` trips it
//! is the sum of `C(k, j) * Δʲx`, taken on entry.

use std::collections::BTreeMap;

use whilec_ir::Relation;

use super::context::Context;
use super::formulas::{Placeholder, Placeholders};
use crate::checker::facts::Fact;
use crate::checker::state::Variable;
use crate::checker::terms::{AtomData, Function, Summands, Term, Terms};

const MAX_DEGREE: usize = 5;

/// What one trip of a loop leaves in each variable.
pub(super) struct Recurrences<'r, 'a, 'p> {
    pub(super) trip: &'r BTreeMap<Variable, Term>,
    pub(super) placeholders: &'r mut Placeholders,
    pub(super) cx: &'r mut Context<'a, 'p>,
}

impl Recurrences<'_, '_, '_> {
    /// `formula`, with `image` of each variable in place of its current value.
    fn map(
        &mut self,
        formula: Term,
        mut image: impl FnMut(&mut Self, Variable) -> Option<Term>,
    ) -> Option<Term> {
        let mut images = BTreeMap::new();
        for variable in self.placeholders.variables(formula, &self.cx.terms)? {
            images.insert(variable, image(self, variable)?);
        }
        self.cx.charge(4 * images.len());
        self.placeholders.replace(formula, &mut self.cx.terms, |placeholder| match placeholder {
            Placeholder::Current(variable) => images.get(&variable).copied(),
            _ => None,
        })
    }

    fn current(&mut self, variable: Variable) -> Term {
        self.placeholders.term(Placeholder::Current(variable), self.cx)
    }

    /// How much a trip adds to `formula`.
    fn difference(&mut self, formula: Term) -> Option<Term> {
        let next = self.map(formula, |this, variable| {
            let next = this.trip.get(&variable).copied().unwrap_or_else(|| this.current(variable));
            this.placeholders.variables(next, &this.cx.terms).map(|_| next)
        })?;
        Some(self.cx.terms.sub(next, formula))
    }

    /// What `formula` was a trip ago, if each of its variables has a constant stride.
    pub(super) fn previous(&mut self, formula: Term) -> Option<Term> {
        self.map(formula, |this, variable| {
            let current = this.current(variable);
            let stride = this.difference(current)?;
            (this.difference(stride)? == Term::ZERO).then(|| this.cx.terms.sub(current, stride))
        })
    }

    pub(super) fn at_entry(&mut self, formula: Term) -> Option<Term> {
        self.map(formula, |this, it| Some(this.placeholders.term(Placeholder::Entry(it), this.cx)))
    }

    /// The equation between `variable` and the number of trips, if it is a polynomial in that.
    pub(super) fn closed_form(&mut self, variable: Variable) -> Option<Fact> {
        let trips = self.placeholders.term(Placeholder::Trips, self.cx);
        let current = self.current(variable);
        // After the term for `j`, `sum` is `j!` times the closed form so far.
        let (scale, mut difference) =
            without_exact_quotient(self.difference(current)?, &mut self.cx.terms);
        let current = self.cx.terms.mul(scale, current);
        let (mut sum, mut falling_power, mut factorial) =
            (self.at_entry(current)?, Term::ONE, Term::ONE);
        for j in 1..=MAX_DEGREE as i64 + 1 {
            if difference == Term::ZERO {
                let scaled = self.cx.terms.mul(factorial, current);
                return Some(self.cx.terms.compare(scaled, Relation::Eq, sum));
            }
            let coefficient = self.at_entry(difference)?;
            let terms = &mut self.cx.terms;
            let (j, offset) = (terms.constant(j), terms.constant(1 - j));
            let factor = terms.add(trips, offset);
            (falling_power, factorial) =
                (terms.mul(falling_power, factor), terms.mul(factorial, j));
            sum = terms.sum_of_products(&[(j, sum), (falling_power, coefficient)]);
            difference = self.difference(difference)?;
        }
        None
    }
}

/// A constant, and `term` times it. If `term` has a quotient like `i * (i - 1) / 2`, which is what
/// an inner loop leaves, the constant is the divisor, and the division is taken to be exact.
fn without_exact_quotient(term: Term, terms: &mut Terms) -> (Term, Term) {
    for (monomial, multiple) in Summands::from(terms.summands(term)) {
        if let &[atom] = terms.factors(monomial)
            && let AtomData::Apply(Function::Quotient, arguments) = terms.data(atom)
            && let [dividend, divisor] = arguments[..]
            && terms.as_constant(divisor).is_some()
            && terms.summands(dividend).iter().any(|it| terms.factors(it.0).len() > 1)
        {
            let (quotient, multiple) = (terms.product(&[atom]), terms.constant(multiple));
            let (part, whole) = (terms.mul(multiple, quotient), terms.mul(multiple, dividend));
            let rest = terms.sub(term, part);
            return (divisor, terms.sum_of_products(&[(divisor, rest), (Term::ONE, whole)]));
        }
    }
    (Term::ONE, term)
}
