//! Polynomials in the program's variables, with integer coefficients.

use std::ops::{Add, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};
use whilec_ir::{BinOp, Int, Operand, Symbols, Var};

/// A product of variables, sorted.
type Monomial = SmallVec<[Var; 4]>;

/// A sum of terms, sorted by monomial, of which none is zero and no two are alike.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(Vec<(Monomial, Int)>);

impl Polynomial {
    pub(crate) fn constant(value: impl Into<Int>) -> Polynomial {
        Polynomial::sum([(Monomial::new(), value.into())])
    }

    pub(crate) fn var(var: Var) -> Polynomial {
        Polynomial(vec![(smallvec![var], Int::ONE)])
    }

    pub(crate) fn of(operand: Operand, symbols: &Symbols) -> Polynomial {
        match operand {
            Operand::Var(var) => Polynomial::var(var),
            Operand::Const(constant) => Polynomial::constant(symbols.value(constant)),
        }
    }

    fn sum(terms: impl IntoIterator<Item = (Monomial, Int)>) -> Polynomial {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, earlier| {
            let are_alike = later.0 == earlier.0;
            if are_alike {
                earlier.1 = &earlier.1 + &later.1;
            }
            are_alike
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Polynomial(terms)
    }

    /// `self op other`, unless `op` divides.
    pub(crate) fn apply(&self, op: BinOp, other: &Polynomial) -> Option<Polynomial> {
        match op {
            BinOp::Add => Some(self + other),
            BinOp::Sub => Some(self - other),
            BinOp::Mul => Some(self * other),
            BinOp::Div | BinOp::Rem => None,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn term_count(&self) -> usize {
        self.0.len()
    }

    /// Whether it is cheap to compute with, and so might be cheap to run.
    pub(crate) fn is_small(&self) -> bool {
        self.0.len() <= 12
            && self.0.iter().all(|(vars, factor)| vars.len() <= 4 && factor.bits() <= 128)
    }

    pub(crate) fn as_constant(&self) -> Option<Int> {
        self.vars().next().is_none().then(|| self.constant_term())
    }

    pub(crate) fn constant_term(&self) -> Int {
        let term = self.0.first().filter(|(vars, _)| vars.is_empty());
        term.map_or(Int::ZERO, |(_, value)| value.clone())
    }

    /// The variables, once for each time that one is a factor.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.0.iter().flat_map(|(vars, _)| vars).copied()
    }

    /// The terms whose coefficients are positive.
    pub(crate) fn positive_part(&self) -> Polynomial {
        Polynomial(self.0.iter().filter(|(_, factor)| !factor.is_negative()).cloned().collect())
    }

    /// The polynomial with each variable replaced by its `value`.
    pub(crate) fn substitute(&self, mut value: impl FnMut(Var) -> Polynomial) -> Polynomial {
        Polynomial::sum(self.0.iter().flat_map(|(vars, factor)| {
            let factor = Polynomial::constant(factor.clone());
            vars.iter().fold(factor, |product, &var| &product * &value(var)).0
        }))
    }

    /// The `q` and `r` of `q * var + r`, where `r` does not mention `var`.
    pub(crate) fn divide_by_var(&self, var: Var) -> (Polynomial, Polynomial) {
        let (mut quotient, mut rest) = (Vec::new(), Vec::new());
        for (mut vars, factor) in self.0.iter().cloned() {
            if let Some(index) = vars.iter().position(|&it| it == var) {
                vars.remove(index);
                quotient.push((vars, factor));
            } else {
                rest.push((vars, factor));
            }
        }
        (Polynomial::sum(quotient), Polynomial(rest))
    }

    /// The `q` and `r` of `q * divisor + r`, where `divisor` divides no term of `r`.
    pub(crate) fn divide_by_constant(&self, divisor: &Int) -> (Polynomial, Polynomial) {
        let quotient = Polynomial::sum(self.0.iter().filter_map(|(vars, factor)| {
            factor.checked_rem(divisor).filter(Int::is_zero)?;
            Some((vars.clone(), factor.checked_div(divisor)?))
        }));
        let rest = self - &(&quotient * &Polynomial::constant(divisor.clone()));
        (quotient, rest)
    }

    /// The greatest common divisor of `number` and the coefficients.
    pub(crate) fn common_factor(&self, number: &Int) -> Int {
        self.0.iter().fold(number.clone(), |mut a, (_, factor)| {
            let mut b = factor.clone();
            while let Some(rest) = a.checked_rem(&b) {
                (a, b) = (b, rest);
            }
            if a.is_negative() { -&a } else { a }
        })
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        Polynomial::sum(self.0.iter().chain(&other.0).cloned())
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.0.iter().map(|(vars, factor)| (vars.clone(), -factor)).collect())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        self + &-other
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        Polynomial::sum(pairs.map(|(left, right)| {
            let mut vars: Monomial = left.0.iter().chain(&right.0).copied().collect();
            vars.sort_unstable();
            (vars, &left.1 * &right.1)
        }))
    }
}
