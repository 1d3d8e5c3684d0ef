//! How values evolve from one trip round a loop to the next.
//!
//! One trip is run symbolically, which gives each variable as a polynomial in the values that the
//! trip started with. A value whose repeated differences from trip to trip come to zero is a
//! polynomial in the number of trips, by Newton's formula.

use rustc_hash::FxHashMap;
use whilec_ir::algebra::Polynomial;
use whilec_ir::{BinOp, Inst, InstKind, Int, Operand, Symbols, Var};

use super::fraction::Fraction;

/// The highest power of the number of trips that a [`Recurrence`] may have: a sum of cubes.
const MAX_DEGREE: usize = 4;

/// The variables that a trip has assigned so far, with their values where those are known.
#[derive(Clone, Default)]
pub(super) struct SymbolicTrip {
    values: FxHashMap<Var, Option<Fraction>>,
    /// The two factors of each product so far, unless one is a constant.
    pub(super) products: Vec<[Polynomial; 2]>,
}

impl SymbolicTrip {
    /// Runs `inst`, which every trip runs once.
    pub(super) fn run(&mut self, inst: &Inst, symbols: &Symbols) {
        if let Some(dest) = inst.def() {
            let value = self.evaluate(inst, symbols);
            self.values.insert(dest, value);
        }
    }

    fn evaluate(&mut self, inst: &Inst, symbols: &Symbols) -> Option<Fraction> {
        match inst.kind {
            InstKind::Copy(_, source) => self.operand(source, symbols),
            InstKind::Binary(_, expr) if expr.op != BinOp::Rem => {
                let (lhs, rhs) =
                    (self.operand(expr.lhs, symbols)?, self.operand(expr.rhs, symbols)?);
                let value = lhs.apply(expr.op, &rhs).filter(is_small);
                let [lhs, rhs] = [lhs.numerator, rhs.numerator];
                if expr.op == BinOp::Mul && lhs.degree() > 0 && rhs.degree() > 0 {
                    self.products.push([lhs, rhs]);
                }
                value
            }
            _ => None,
        }
    }

    /// Forgets what `inst` assigns, since a trip may or may not run it.
    pub(super) fn clobber(&mut self, inst: &Inst) {
        self.values.extend(inst.def().zip(Some(None)));
    }

    /// The value of `operand` now, in terms of the values at the start of the trip.
    pub(super) fn operand(&self, operand: Operand, symbols: &Symbols) -> Option<Fraction> {
        match operand.var().and_then(|var| self.values.get(&var)) {
            Some(value) => value.clone(),
            None => Some(Polynomial::of(operand, symbols).into()),
        }
    }

    /// Of a whole trip: what `value` is on each trip, if that is a polynomial in their number.
    /// `on_entry` gives the variables at the start of the first.
    pub(super) fn recurrence(
        &self,
        mut value: Fraction,
        on_entry: impl Fn(Var) -> Polynomial,
    ) -> Option<Recurrence> {
        let mut differences = Vec::new();
        while !value.numerator.is_zero() {
            let is_lost = |var| self.values.get(&var) == Some(&None);
            let is_known = is_small(&value) && !value.numerator.vars().any(is_lost);
            if differences.len() > MAX_DEGREE || !is_known {
                return None;
            }
            let next = value.substitute(|var| {
                let assigned = self.values.get(&var).cloned().flatten();
                assigned.unwrap_or_else(|| Polynomial::var(var).into())
            })?;
            let difference = next.apply(BinOp::Sub, &value)?;
            differences.push(std::mem::replace(&mut value, difference));
        }
        let denominator = differences.iter().fold(Int::ONE, |all, it| &all * &it.denominator);
        let over_denominator = |it: &Fraction| {
            Some(
                it.numerator
                    .substitute(&on_entry)
                    .times(&denominator.checked_div(&it.denominator)?),
            )
        };
        let differences = differences.iter().map(over_denominator).collect::<Option<_>>()?;
        Some(Recurrence { differences, denominator })
    }
}

/// Whether `value` is cheap to compute with, and so might be cheap to run.
fn is_small(Fraction { numerator, denominator }: &Fraction) -> bool {
    numerator.coefficients().count() <= 12
        && numerator.degree() <= MAX_DEGREE
        && numerator.coefficients().chain([denominator]).all(|it| it.bits() <= 128)
}

/// A value for each trip.
pub(crate) struct Recurrence {
    /// The first value, its difference from the second, the difference of that, and so on.
    pub(super) differences: Vec<Polynomial>,
    /// What all of those are to be divided by.
    denominator: Int,
}

impl Recurrence {
    /// Whether the value may differ from trip to trip.
    pub(crate) fn varies(&self) -> bool {
        self.differences.iter().skip(1).any(|difference| !difference.is_zero())
    }

    /// The first value and the step, if the step is always the same and not zero.
    pub(crate) fn as_linear(&self) -> Option<(&Polynomial, &Polynomial)> {
        match &*self.differences {
            [first, step, rest @ ..] if rest.iter().all(Polynomial::is_zero) => {
                (!step.is_zero() && self.denominator == Int::ONE).then_some((first, step))
            }
            _ => None,
        }
    }

    /// The value on the trip with this `index`, from 0, as a numerator and an exact denominator.
    pub(crate) fn at(&self, index: &Polynomial) -> (Polynomial, Int) {
        // The sum of each difference times the binomial coefficient (index over its order).
        let (mut numerator, mut denominator) = (Polynomial::default(), 1);
        let mut falling_power = Polynomial::constant(1);
        for (order, difference) in (0..).zip(&self.differences) {
            denominator *= order.max(1);
            numerator =
                &(&numerator * &Polynomial::constant(order)) + &(difference * &falling_power);
            falling_power = &falling_power * &(index - &Polynomial::constant(order));
        }
        (numerator, &Int::from(denominator) * &self.denominator)
    }
}
