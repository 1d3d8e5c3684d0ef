//! Questions about terms that only the search asks.

use smallvec::SmallVec;
use whilec_ir::Int;

use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{Atom, AtomData, Factors, Monomial, Symbol, Term, Terms};

/// The most atoms that are gathered from one term.
const MAX_ATOMS: usize = 64;
const MAX_SOLVED_SUMMANDS: usize = 6;

pub(crate) fn abs(value: &Int) -> Int {
    if value.is_negative() { -value } else { value.clone() }
}

/// The steps that it costs to compute with `value`, beyond those for a machine word.
pub(crate) fn surcharge(value: &Int) -> u64 {
    let words = value.bits() as u64 / 64;
    words + words * words / 8
}

/// The steps that it costs to make `term`.
pub(crate) fn weight(term: Term, terms: &Terms) -> u64 {
    terms.summands(term).iter().map(|it| 1 + surcharge(&it.1)).sum()
}

pub(crate) fn coefficient(term: Term, of: Monomial, terms: &Terms) -> Int {
    let summands = terms.summands(term);
    summands.binary_search_by_key(&of, |it| it.0).map_or(Int::ZERO, |it| summands[it].1.clone())
}

/// The sorted `factors` without those of `divisor`, if they have them all.
pub(crate) fn quotient(factors: &[Atom], divisor: &[Atom]) -> Option<Factors> {
    let mut wanted = divisor.iter().peekable();
    let rest = factors.iter().filter(|atom| wanted.next_if_eq(atom).is_none()).copied().collect();
    wanted.peek().is_none().then_some(rest)
}

/// The factors of the summands of `term`. Some may come twice.
pub(crate) fn atoms(term: Term, terms: &Terms) -> impl Iterator<Item = Atom> {
    terms.summands(term).iter().flat_map(|it| terms.factors(it.0)).copied()
}

/// The atoms of `term`, and of arguments down to this `nesting`, the outermost first.
pub(crate) fn atoms_within(term: Term, nesting: usize, terms: &Terms) -> SmallVec<[Atom; 8]> {
    let mut found = SmallVec::<[Atom; 8]>::new();
    let add = |term, found: &mut SmallVec<[Atom; 8]>| {
        for atom in atoms(term, terms) {
            if found.len() < MAX_ATOMS && !found.contains(&atom) {
                found.push(atom);
            }
        }
    };
    add(term, &mut found);
    let mut done = 0;
    for _ in 0..nesting {
        for index in std::mem::replace(&mut done, found.len())..done {
            if let AtomData::Apply(_, arguments) = terms.data(found[index]) {
                arguments.iter().for_each(|&argument| add(argument, &mut found));
            }
        }
    }
    found
}

/// Each mention of a symbol from `oldest` on in `term`, unless the part of it that has them is too
/// large, written out, to be worth substituting into.
pub(crate) fn symbols(term: Term, oldest: Symbol, terms: &Terms) -> Option<Vec<Symbol>> {
    let (mut symbols, mut pending, mut size) = (Vec::new(), vec![term], 0);
    while let Some(term) = pending.pop() {
        for atom in atoms(term, terms).filter(|_| term.newest() >= oldest) {
            size += 1;
            match terms.data(atom) {
                _ if size > MAX_ATOMS => return None,
                AtomData::Symbol(symbol) => {
                    symbols.extend(Some(*symbol).filter(|it| *it >= oldest))
                }
                AtomData::Apply(_, arguments) => pending.extend(arguments),
            }
        }
    }
    Some(symbols)
}

/// The newest symbol after `kept` that the equation `fact` can be solved for, and its value, if
/// that is small.
pub(crate) fn solved(fact: Fact, kept: Symbol, terms: &mut Terms) -> Option<(Symbol, Term)> {
    let mentions = symbols(fact.term, kept, terms).filter(|_| fact.predicate == Predicate::Zero)?;
    let summands = terms.summands(fact.term);
    let lone = summands.iter().filter(|it| it.1.bits() == 1).filter_map(|(monomial, sign)| {
        let &[atom] = terms.factors(*monomial) else { return None };
        let &AtomData::Symbol(symbol) = terms.data(atom) else { return None };
        let is_lone = symbol > kept && mentions.iter().filter(|&&it| it == symbol).count() == 1;
        is_lone.then(|| (symbol, -sign))
    });
    let (symbol, sign) = lone.max().filter(|_| summands.len() <= MAX_SOLVED_SUMMANDS)?;
    let parts = [(Term::ONE, terms.symbol(symbol)), (terms.constant(sign), fact.term)];
    Some((symbol, terms.sum_of_products(&parts)))
}
