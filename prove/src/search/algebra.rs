//! Questions about terms that only the search asks.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use whilec_ir::Int;

use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{
    Atom, AtomData, Factors, Function, Monomial, Summands, Symbol, Term, Terms,
};

/// The most atoms that are gathered from one term.
const MAX_ATOMS: usize = 64;
const MAX_SOLVED_SUMMANDS: usize = 6;
const MAX_FACTORIAL: i64 = 64;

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

/// Whether `atom` is a symbol or a start value, and so may be any integer.
pub(crate) fn is_unknown(atom: Atom, terms: &Terms) -> bool {
    matches!(terms.data(atom), AtomData::Symbol(_) | AtomData::Apply(Function::Start(_), _))
}

/// The symbols and start values in `term`, however deep, and how many atoms were looked at.
pub(crate) fn unknowns(term: Term, terms: &Terms) -> (Vec<Atom>, usize) {
    let mut seen: IndexSet<Atom, FxBuildHasher> = atoms(term, terms).collect();
    let mut done = 0;
    while let Some(&atom) = seen.get_index(done) {
        if let AtomData::Apply(_, arguments) = terms.data(atom) {
            seen.extend(arguments.iter().flat_map(|&it| atoms(it, terms)));
        }
        done += 1;
    }
    (seen.into_iter().filter(|&it| is_unknown(it, terms)).collect(), done)
}

/// Whether `term` has no product, also none in an argument, and divides only by constants.
pub(crate) fn is_linear(term: Term, terms: &Terms) -> bool {
    let is_sum = |it| terms.summands(it).iter().all(|it| terms.factors(it.0).len() <= 1);
    is_sum(term)
        && atoms_within(term, 2, terms).into_iter().all(|atom| match terms.data(atom) {
            AtomData::Apply(Function::Quotient | Function::Remainder, it) => {
                is_sum(it[0]) && terms.as_constant(it[1]).is_some()
            }
            AtomData::Apply(Function::Factorial, _) => false,
            AtomData::Apply(_, arguments) => arguments.iter().all(|&it| is_sum(it)),
            AtomData::Symbol(_) => true,
        })
}

/// Whether `term` is small enough, written out, to be worth substituting into.
pub(crate) fn is_small(term: Term, terms: &Terms) -> bool {
    symbols(term, Symbol(0), terms).is_some() && weight(term, terms) <= MAX_ATOMS as u64
}

/// The small `term` with the `image` of each of its symbols and start values, if all have one.
pub(crate) fn replace_unknowns(
    term: Term,
    image: &impl Fn(Atom) -> Option<Term>,
    terms: &mut Terms,
) -> Option<Term> {
    let mut products = Vec::new();
    for (monomial, multiple) in Summands::from(terms.summands(term)) {
        let mut product = terms.constant(multiple);
        for atom in Factors::from(terms.factors(monomial)) {
            let factor = match terms.data(atom).clone() {
                AtomData::Apply(function, arguments) if !is_unknown(atom, terms) => {
                    let replaced = arguments.iter().map(|&it| replace_unknowns(it, image, terms));
                    let arguments = replaced.collect::<Option<Vec<_>>>()?;
                    terms.apply(function, &arguments)
                }
                _ => image(atom)?,
            };
            product = terms.mul(product, factor);
        }
        products.push((Term::ONE, product));
    }
    Some(terms.sum_of_products(&products))
}

impl Predicate {
    pub(crate) fn holds(self, value: &Int) -> bool {
        match self {
            Predicate::NonNegative => !value.is_negative(),
            Predicate::Zero => value.is_zero(),
            Predicate::NonZero => !value.is_zero(),
        }
    }
}

/// The value of [`Function::Factorial`], unless it is large.
pub(crate) fn factorial(of: &Int) -> Option<Int> {
    let last = of.max(&Int::ZERO).to_i64().filter(|&it| it <= MAX_FACTORIAL)?;
    Some((1..=last).fold(Int::ONE, |product, it| &product * &Int::from(it)))
}
