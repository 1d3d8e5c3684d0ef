//! One symbol for each variable, the same at every point, so that a fact means the same at all.
//!
//! From the oldest to the newest there are: the first integers read, the values on entry to a call,
//! the current values, and what a path brings in. That is the order which contracts need.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::checker::state::Variable;
use crate::checker::terms::{AtomData, Symbol, Term, Terms};

const RANGE: u32 = 1 << 16;
pub(super) const FIRST_READ: Symbol = Symbol(1);
pub(super) const FIRST_ON_ENTRY: Symbol = Symbol(RANGE);
pub(super) const FIRST_CURRENT: Symbol = Symbol(2 * RANGE);
pub(super) const FIRST_TEMPORARY: Symbol = Symbol(3 * RANGE);

/// When a variable has the value that a symbol stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Time {
    OnEntry,
    Current,
}

#[derive(Default)]
pub(super) struct Names(IndexSet<Variable, FxBuildHasher>);

impl Names {
    /// The symbol of `variable`, unless there are too many variables.
    pub(super) fn symbol(&mut self, variable: Variable, time: Time) -> Option<Symbol> {
        let index = self.0.insert_full(variable).0 as u32;
        let first = if time == Time::OnEntry { FIRST_ON_ENTRY } else { FIRST_CURRENT };
        (index < RANGE).then_some(Symbol(first.0 + index))
    }

    /// What `term` stands for, if it is the symbol of a variable.
    pub(super) fn meaning(&self, term: Term, terms: &Terms) -> Option<(Variable, Time)> {
        self.of_symbol(as_symbol(term, terms)?)
    }

    pub(super) fn of_symbol(&self, symbol: Symbol) -> Option<(Variable, Time)> {
        let time = if symbol < FIRST_CURRENT { Time::OnEntry } else { Time::Current };
        let variable = self.0.get_index((symbol.0 % RANGE) as usize);
        variable
            .filter(|_| (FIRST_ON_ENTRY..FIRST_TEMPORARY).contains(&symbol))
            .map(|&it| (it, time))
    }

    /// Whether `term` is the symbol of the cells of an array.
    pub(super) fn is_cells(&self, term: Term, terms: &Terms) -> bool {
        as_symbol(term, terms).is_some_and(|it| self.is_of_cells(it))
    }

    pub(super) fn is_of_cells(&self, symbol: Symbol) -> bool {
        self.of_symbol(symbol).is_some_and(|it| it.0.slot.is_cells())
    }
}

pub(super) fn as_symbol(term: Term, terms: &Terms) -> Option<Symbol> {
    if let AtomData::Symbol(symbol) = *terms.data(terms.as_atom(term)?) {
        Some(symbol)
    } else {
        None
    }
}

/// Whether `term` has one value throughout its scope.
pub(super) fn is_rigid(term: Term) -> bool {
    term.newest() < FIRST_CURRENT
}

/// Whether `term` speaks only of the state at a point.
pub(super) fn is_of_state(term: Term) -> bool {
    term.newest() < FIRST_TEMPORARY
}
