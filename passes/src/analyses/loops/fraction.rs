//! Polynomials with a denominator, such as the `(i * i - i) / 2` that a closed inner loop leaves.

use whilec_ir::algebra::Polynomial;
use whilec_ir::{BinOp, Int, Var};

/// The most variables in a quotient that is tested for being exact.
const MAX_VARS: usize = 3;

/// A quotient that is an integer for all values of its variables. It is in lowest terms.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Fraction {
    pub(super) numerator: Polynomial,
    /// It is positive.
    pub(super) denominator: Int,
}

impl From<Polynomial> for Fraction {
    fn from(numerator: Polynomial) -> Fraction {
        Fraction { numerator, denominator: Int::ONE }
    }
}

impl Fraction {
    fn new(numerator: Polynomial, denominator: Int) -> Fraction {
        if denominator == Int::ONE {
            return numerator.into();
        }
        let common = numerator.common_factor(&denominator);
        Fraction {
            numerator: numerator.divide_by_constant(&common).0,
            denominator: denominator.checked_div(&common).expect("a common factor is not zero"),
        }
    }

    /// `self op other`, unless that may leave a remainder.
    pub(super) fn apply(&self, op: BinOp, other: &Fraction) -> Option<Fraction> {
        let (Fraction { numerator, denominator }, is_whole) = (self, self.denominator == Int::ONE);
        let common_denominator = || denominator * &other.denominator;
        match op {
            BinOp::Rem => None,
            BinOp::Div => {
                let divisor = other.numerator.as_constant().filter(|it| *it > Int::ZERO)?;
                let quotient = Fraction::new(numerator.clone(), denominator * &divisor);
                quotient.is_integer_valued().then_some(quotient)
            }
            _ if is_whole && other.denominator == Int::ONE => {
                numerator.apply(op, &other.numerator).map(Fraction::from)
            }
            BinOp::Mul => Some(Fraction::new(numerator * &other.numerator, common_denominator())),
            BinOp::Add | BinOp::Sub => {
                let (lhs, rhs) =
                    (numerator.times(&other.denominator), other.numerator.times(denominator));
                Some(Fraction::new(lhs.apply(op, &rhs)?, common_denominator()))
            }
        }
    }

    /// This with each variable replaced by its `value`.
    pub(super) fn substitute(&self, value: impl Fn(Var) -> Fraction) -> Option<Fraction> {
        let constant = |it: &Int| Fraction::from(Polynomial::constant(it.clone()));
        let mut sum = constant(self.numerator.constant_term());
        for (monomial, coefficient) in self.numerator.terms() {
            let mut factors = monomial.factors().iter().map(|&var| value(var));
            let term = factors.try_fold(constant(coefficient), |it, by| it.apply(BinOp::Mul, &by));
            sum = sum.apply(BinOp::Add, &term?)?;
        }
        Some(Fraction::new(sum.numerator, &sum.denominator * &self.denominator))
    }

    /// By Newton's formula, a polynomial of degree `d` is an integer everywhere if it is one
    /// wherever each variable is one of `0..=d`.
    fn is_integer_valued(&self) -> bool {
        fn holds(numerator: &Polynomial, denominator: &Int, vars_left: usize) -> bool {
            let Some(var) = numerator.vars().next() else {
                return numerator.divided_exactly(denominator).is_some();
            };
            let at = |point| numerator.replace(var, &Polynomial::constant(point));
            let points = 0..=numerator.degree() as i64;
            vars_left > 0 && points.map(at).all(|it| holds(&it, denominator, vars_left - 1))
        }
        self.denominator == Int::ONE
            || self.numerator.degree() > 1 && holds(&self.numerator, &self.denominator, MAX_VARS)
    }
}
