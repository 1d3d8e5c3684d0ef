//! Polynomials: the normal form of `+`, `-` and `*`.

use std::ops::Mul;

use smallvec::{SmallVec, smallvec};

use super::Linear;
use crate::{BinOp, Int, Operand, Symbols, Var};

/// A product of at least one variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial<V>(SmallVec<[V; 4]>);

impl<V> Monomial<V> {
    /// The variables in ascending order, once for each time that one is a factor.
    pub fn factors(&self) -> &[V] {
        &self.0
    }
}

/// A polynomial in variables of type `V`. A product of two may have the product of their sizes, so
/// a caller that multiplies again and again must bound them.
pub type Polynomial<V = Var> = Linear<Monomial<V>>;

impl Polynomial {
    /// The variable or constant that `operand` is.
    pub fn of(operand: Operand, symbols: &Symbols) -> Polynomial {
        match operand {
            Operand::Var(var) => Polynomial::var(var),
            Operand::Const(constant) => Polynomial::constant(symbols.value(constant)),
        }
    }
}

impl<V: Copy + Ord> Polynomial<V> {
    /// The polynomial that is just `var`.
    pub fn var(var: V) -> Self {
        Linear::unknown(Monomial(smallvec![var]))
    }

    /// `self op other`, unless `op` divides.
    pub fn apply(&self, op: BinOp, other: &Self) -> Option<Self> {
        match op {
            BinOp::Add => Some(self + other),
            BinOp::Sub => Some(self - other),
            BinOp::Mul => Some(self * other),
            BinOp::Div | BinOp::Rem => None,
        }
    }

    /// The variables, once for each time that one is a factor.
    pub fn vars(&self) -> impl Iterator<Item = V> {
        self.terms().iter().flat_map(|(monomial, _)| monomial.factors()).copied()
    }

    /// The most factors in a term.
    pub fn degree(&self) -> usize {
        self.terms().iter().map(|(monomial, _)| monomial.0.len()).max().unwrap_or(0)
    }

    /// The polynomial with each variable replaced by its `value`.
    #[must_use]
    pub fn substitute(&self, mut value: impl FnMut(V) -> Self) -> Self {
        let mut sum = Self::constant(self.constant_term().clone());
        for (monomial, coefficient) in self.terms() {
            let product = monomial.0.iter().map(|&var| value(var)).reduce(|a, b| &a * &b);
            sum.add_multiple(coefficient, &product.expect("a monomial has a factor"));
        }
        sum
    }

    /// The polynomial with `value` in place of `var`.
    #[must_use]
    pub fn replace(&self, var: V, value: &Self) -> Self {
        self.substitute(|it| if it == var { value.clone() } else { Self::var(it) })
    }

    /// The `q` and `r` of `q * var + r`, where `r` does not mention `var`.
    pub fn divide_by_var(&self, var: V) -> (Self, Self) {
        let mut quotient = Self::default();
        let mut rest = Self::constant(self.constant_term().clone());
        for (mut monomial, coefficient) in self.terms().iter().cloned() {
            match monomial.0.iter().position(|&it| it == var) {
                None => rest.add_term(monomial, coefficient),
                Some(_) if monomial.0.len() == 1 => quotient = quotient.with_constant(coefficient),
                Some(index) => {
                    monomial.0.remove(index);
                    quotient.add_term(monomial, coefficient);
                }
            }
        }
        (quotient, rest)
    }

    /// Adds `coefficient * monomial * other`.
    fn add_product(&mut self, monomial: &Monomial<V>, coefficient: &Int, other: &Self) {
        self.add_term(monomial.clone(), coefficient * other.constant_term());
        for (factors, multiple) in other.terms() {
            let mut product = monomial.clone();
            product.0.extend_from_slice(factors.factors());
            product.0.sort_unstable();
            self.add_term(product, coefficient * multiple);
        }
    }
}

impl<V: Copy + Ord> Mul for &Polynomial<V> {
    type Output = Polynomial<V>;

    fn mul(self, other: Self) -> Polynomial<V> {
        let mut product = other.times(self.constant_term());
        for (monomial, coefficient) in self.terms() {
            product.add_product(monomial, coefficient, other);
        }
        product
    }
}
