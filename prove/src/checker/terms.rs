//! Terms: polynomials with integer coefficients, in a normal form, over symbols and functions.
//!
//! Given an integer for each symbol, every term stands for an integer. Each term is stored once,
//! so that two which are equal as polynomials have equal handles.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use whilec_ir::{BinOp, Int, Proc};

use super::Side;

/// How many stores a load looks past.
const MAX_STORES_SKIPPED: usize = 64;

/// An unknown integer. One with a higher number is called newer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub(crate) u32);

/// A total function on integers.
///
/// The cells of an array are an integer too: its image under a fixed bijection between all integers
/// and the maps from integers to integers that are zero almost everywhere. 0 is the map that is
/// always zero, and the map of an array is zero outside its range.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    /// `()`: the start value of the variable with this name.
    Start(Box<str>),
    /// `(a)`: just `a`. It keeps a large term from being multiplied out.
    Identity,
    /// `(a, b)`: `a / b`, truncated, and 0 if `b` is 0.
    Quotient,
    /// `(a, b)`: `a - a / b * b`.
    Remainder,
    /// `(a)`: the product of the integers from 1 to `a`, which is 1 if there are none.
    Factorial,
    /// `(cells, index)`: the cell at that index.
    Select,
    /// `(cells, index, value)`: those cells, with one changed.
    Store,
    /// `(arguments.., globals..)`: 1 if that call of a pure procedure returns, and else 0.
    Returns(Side, Proc),
    /// `(arguments.., globals..)`: the result of that call if it has one, and else 0.
    Result(Side, Proc),
}

/// What an [`Atom`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AtomData {
    Symbol(Symbol),
    Apply(Function, SmallVec<[Term; 3]>),
}

/// A term that is no sum or product. It is made after the atoms in its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(u32);

impl Atom {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A product of atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(u32);

impl Monomial {
    pub(crate) const ONE: Monomial = Monomial(0);
}

/// A monomial with its coefficient.
pub(crate) type Summand = (Monomial, Int);
pub(crate) type Summands = SmallVec<[Summand; 8]>;
pub(crate) type Factors = SmallVec<[Atom; 4]>;

/// A sum of multiples of monomials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term {
    index: u32,
    newest: Symbol,
}

impl Term {
    pub(crate) const ZERO: Term = Term { index: 0, newest: Symbol(0) };
    pub(crate) const ONE: Term = Term { index: 1, newest: Symbol(0) };
    pub(crate) const MINUS_ONE: Term = Term { index: 2, newest: Symbol(0) };

    /// A number below 2³⁰ that no other term has.
    pub(crate) fn index(self) -> u32 {
        self.index
    }

    /// No symbol in the term is newer than this.
    pub(crate) fn newest(self) -> Symbol {
        self.newest
    }
}

/// The table of all terms of one proof. Each atom, monomial and sum is kept with its newest symbol.
pub(crate) struct Terms {
    atoms: IndexMap<AtomData, Symbol, FxBuildHasher>,
    /// The factors are sorted.
    monomials: IndexMap<Factors, Symbol, FxBuildHasher>,
    /// Sorted by monomial. No monomial comes twice, and no coefficient is zero.
    sums: IndexMap<Box<[Summand]>, Symbol, FxBuildHasher>,
    /// What each operation of a program has given so far. Most are done by both sides.
    pub(super) operations: FxHashMap<(Term, BinOp, Term), Term>,
}

impl Terms {
    pub(crate) fn new() -> Terms {
        let (atoms, monomials, sums, operations) = Default::default();
        let mut terms = Terms { atoms, monomials, sums, operations };
        assert_eq!(terms.monomial(Factors::new()), Monomial::ONE);
        let constants = [0, 1, -1].map(|value| terms.constant(value));
        assert_eq!(constants, [Term::ZERO, Term::ONE, Term::MINUS_ONE]);
        terms
    }

    pub(crate) fn summands(&self, term: Term) -> &[Summand] {
        let known = self.sums.get_index(term.index as usize).filter(|it| *it.1 == term.newest);
        known.expect("the term is of this table").0
    }

    /// `term`, which must be of this table: a handle from another could hide a symbol.
    pub(crate) fn own(&self, term: Term) -> Term {
        self.summands(term);
        term
    }

    pub(crate) fn factors(&self, monomial: Monomial) -> &[Atom] {
        self.monomials.get_index(monomial.0 as usize).expect("monomials are kept").0
    }

    pub(crate) fn data(&self, atom: Atom) -> &AtomData {
        self.atom_at(atom.index()).expect("atoms are kept")
    }

    pub(crate) fn atom_at(&self, index: usize) -> Option<&AtomData> {
        self.atoms.get_index(index).map(|(data, _)| data)
    }

    /// The constant summand, and the others.
    pub(crate) fn split(&self, term: Term) -> (Int, &[Summand]) {
        match self.summands(term) {
            [(Monomial::ONE, constant), others @ ..] => (constant.clone(), others),
            others => (Int::ZERO, others),
        }
    }

    pub(crate) fn as_constant(&self, term: Term) -> Option<Int> {
        let (constant, others) = self.split(term);
        others.is_empty().then_some(constant)
    }

    pub(crate) fn as_atom(&self, term: Term) -> Option<Atom> {
        match self.summands(term) {
            [(monomial, Int::ONE)] => {
                self.factors(*monomial).try_into().ok().map(|[atom]: [_; 1]| atom)
            }
            _ => None,
        }
    }

    /// The arguments, if `term` is one application of `function`.
    pub(crate) fn arguments_of(&self, function: &Function, term: Term) -> Option<&[Term]> {
        match self.data(self.as_atom(term)?) {
            AtomData::Apply(applied, arguments) if applied == function => Some(arguments),
            _ => None,
        }
    }

    pub(crate) fn monomial(&mut self, mut factors: Factors) -> Monomial {
        factors.sort_unstable();
        let newest = factors.iter().map(|atom| self.atoms[atom.0 as usize]).max();
        Monomial(handle(self.monomials.insert_full(factors, newest.unwrap_or_default()).0))
    }

    pub(crate) fn sum(&mut self, mut summands: Summands) -> Term {
        summands.sort_unstable_by_key(|summand| summand.0);
        summands.dedup_by(|(monomial, more), (kept, total)| {
            if monomial == kept {
                *total = &*total + more;
            }
            monomial == kept
        });
        summands.retain(|(_, coefficient)| !coefficient.is_zero());
        let newest = summands.iter().map(|it| self.monomials[it.0.0 as usize]).max();
        let (known, newest) = (self.sums.get_index_of(&summands[..]), newest.unwrap_or_default());
        let index =
            known.unwrap_or_else(|| self.sums.insert_full(summands.into_boxed_slice(), newest).0);
        Term { index: handle(index), newest }
    }

    pub(crate) fn constant(&mut self, value: impl Into<Int>) -> Term {
        let summand = [(Monomial::ONE, value.into())];
        match self.sums.get_index_of(&summand[..]) {
            Some(index) => Term { index: handle(index), newest: Symbol(0) },
            None => self.sum(summand.into_iter().collect()),
        }
    }

    pub(crate) fn symbol(&mut self, symbol: Symbol) -> Term {
        self.intern(AtomData::Symbol(symbol), symbol)
    }

    pub(crate) fn product(&mut self, factors: &[Atom]) -> Term {
        let monomial = self.monomial(factors.into());
        self.sum([(monomial, Int::ONE)].into_iter().collect())
    }

    fn intern(&mut self, data: AtomData, newest: Symbol) -> Term {
        let atom = Atom(handle(self.atoms.insert_full(data, newest).0));
        self.product(&[atom])
    }

    pub(crate) fn add(&mut self, a: Term, b: Term) -> Term {
        self.sum_of_products(&[(Term::ONE, a), (Term::ONE, b)])
    }

    pub(crate) fn sub(&mut self, a: Term, b: Term) -> Term {
        self.sum_of_products(&[(Term::ONE, a), (Term::MINUS_ONE, b)])
    }

    pub(crate) fn mul(&mut self, a: Term, b: Term) -> Term {
        self.sum_of_products(&[(a, b)])
    }

    pub(crate) fn sum_of_products(&mut self, pairs: &[(Term, Term)]) -> Term {
        let mut summands = Summands::new();
        for &(a, b) in pairs {
            for i in 0..self.summands(a).len() {
                for j in 0..self.summands(b).len() {
                    let ((left, c), (right, d)) = (&self.summands(a)[i], &self.summands(b)[j]);
                    let coefficient = c * d;
                    let monomial = match (*left, *right) {
                        (Monomial::ONE, other) | (other, Monomial::ONE) => other,
                        (left, right) => {
                            let factors = self.factors(left).iter().chain(self.factors(right));
                            self.monomial(factors.copied().collect())
                        }
                    };
                    summands.push((monomial, coefficient));
                }
            }
        }
        self.sum(summands)
    }

    /// A term that equals `function(arguments)`.
    pub(crate) fn apply(&mut self, function: Function, arguments: &[Term]) -> Term {
        let mut arguments =
            SmallVec::<[Term; 3]>::from_iter(arguments.iter().map(|&it| self.own(it)));
        match (&function, &mut arguments[..]) {
            (Function::Quotient | Function::Remainder, &mut [a, b]) => {
                let divide = if function == Function::Quotient {
                    Int::checked_div
                } else {
                    Int::checked_rem
                };
                let constants = self.as_constant(a).zip(self.as_constant(b));
                if let Some(value) = constants.and_then(|(a, b)| divide(&a, &b)) {
                    return self.constant(value);
                }
                if a == Term::ZERO || a == b && function == Function::Remainder {
                    return Term::ZERO;
                }
            }
            (Function::Select, [cells, index]) => {
                for _ in 0..MAX_STORES_SKIPPED {
                    match self.arguments_of(&Function::Store, *cells) {
                        Some(&[_, stored, value]) if stored == *index => return value,
                        // Two terms that differ only in their constants are never equal.
                        Some(&[older, stored, _])
                            if self.split(stored).1 == self.split(*index).1 =>
                        {
                            *cells = older;
                        }
                        _ => break,
                    }
                }
                if *cells == Term::ZERO {
                    return Term::ZERO;
                }
            }
            (Function::Store, [cells, index, _]) => {
                if let Some(&[older, stored, _]) = self.arguments_of(&Function::Store, *cells)
                    && stored == *index
                {
                    *cells = older;
                }
            }
            _ => {}
        }
        let newest = arguments.iter().map(|term| term.newest).max().unwrap_or_default();
        self.intern(AtomData::Apply(function, arguments), newest)
    }

    /// `term`, with `image(s)` in place of each symbol `s` from `oldest` on.
    pub(crate) fn substitute(
        &mut self,
        term: Term,
        oldest: Symbol,
        image: &mut impl FnMut(&mut Terms, Symbol) -> Term,
    ) -> Term {
        if term.newest < oldest {
            return term;
        }
        if let Some(atom) = self.as_atom(term) {
            return match self.data(atom).clone() {
                AtomData::Symbol(symbol) => image(self, symbol),
                AtomData::Apply(function, mut arguments) => {
                    arguments.iter_mut().for_each(|it| *it = self.substitute(*it, oldest, image));
                    self.apply(function, &arguments)
                }
            };
        }
        let mut products = Vec::new();
        for (monomial, coefficient) in Summands::from(self.summands(term)) {
            let mut product = self.constant(coefficient);
            for atom in Factors::from(self.factors(monomial)) {
                let factor = self.product(&[atom]);
                let factor = self.substitute(factor, oldest, image);
                product = self.mul(product, factor);
            }
            products.push((Term::ONE, product));
        }
        self.sum_of_products(&products)
    }
}

/// Memory runs out long before the handles do.
fn handle(index: usize) -> u32 {
    assert!(index < 1 << 30, "too many terms");
    index as u32
}
