//! Formulas: terms over the variables of a point, which keep their meaning when it is made anew.

use rustc_hash::FxHashMap;

use super::algebra::symbols;
use super::context::Context;
use crate::checker::facts::Fact;
use crate::checker::state::{State, Variable};
use crate::checker::terms::{Symbol, Term, Terms};

/// What a symbol of a formula stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Placeholder {
    Current(Variable),
    /// The value that the variable had on entry to the loop.
    Entry(Variable),
    /// How often the loop has gone round.
    Trips,
}

/// What the placeholders stand for at one place.
#[derive(Clone, Copy)]
pub(super) struct Binding<'s> {
    pub(super) current: &'s State,
    pub(super) entry: &'s State,
    pub(super) trips: Term,
}

#[derive(Default)]
pub(super) struct Placeholders {
    terms: FxHashMap<Placeholder, Term>,
    meanings: FxHashMap<Symbol, Placeholder>,
}

impl Placeholders {
    pub(super) fn term(&mut self, placeholder: Placeholder, cx: &mut Context) -> Term {
        *self.terms.entry(placeholder).or_insert_with(|| {
            let term = cx.fresh_term();
            self.meanings.insert(term.newest(), placeholder);
            term
        })
    }

    /// The variables whose current values `term` has, if it is a formula, and a small one.
    pub(super) fn variables(&self, term: Term, terms: &Terms) -> Option<Vec<Variable>> {
        let mut variables = Vec::new();
        for symbol in symbols(term, Symbol(1), terms)? {
            if let Placeholder::Current(variable) = *self.meanings.get(&symbol)? {
                variables.push(variable);
            }
        }
        Some(variables)
    }

    /// `formula` with each placeholder replaced, if `image` has a term for all.
    pub(super) fn replace(
        &self,
        formula: Term,
        terms: &mut Terms,
        mut image: impl FnMut(Placeholder) -> Option<Term>,
    ) -> Option<Term> {
        let mut is_complete = true;
        let term = terms.substitute(formula, Symbol(1), &mut |_, symbol| {
            let term = self.meanings.get(&symbol).and_then(|&it| image(it));
            is_complete &= term.is_some();
            term.unwrap_or(Term::ZERO)
        });
        is_complete.then_some(term)
    }

    pub(super) fn evaluate(&self, formula: Term, at: Binding, terms: &mut Terms) -> Option<Term> {
        self.replace(formula, terms, |placeholder| match placeholder {
            Placeholder::Current(variable) => at.current.get(variable),
            Placeholder::Entry(variable) => at.entry.get(variable),
            Placeholder::Trips => Some(at.trips),
        })
    }

    pub(super) fn instantiate(
        &self,
        formula: Fact,
        at: Binding,
        terms: &mut Terms,
    ) -> Option<Fact> {
        let term = self.evaluate(formula.term, at, terms)?;
        Some(terms.fact(formula.predicate, term))
    }
}
