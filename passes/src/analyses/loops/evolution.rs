//! How values evolve from one trip round a loop to the next.
//!
//! One trip is run symbolically, which gives each variable as a polynomial in the values that the
//! trip started with. A value whose repeated differences from trip to trip come to zero is a
//! polynomial in the number of trips, by Newton's formula.

use rustc_hash::FxHashMap;
use whilec_ir::algebra::Polynomial;
use whilec_ir::{BinOp, Inst, InstKind, Int, Operand, Symbols, Var};

/// The highest power of the number of trips that a [`Recurrence`] may have: a sum of cubes.
const MAX_DEGREE: usize = 4;

/// The variables that a trip has assigned so far, with their values where those are known.
#[derive(Clone, Default)]
pub(crate) struct SymbolicTrip {
    values: FxHashMap<Var, Option<Polynomial>>,
    /// The two factors of each product so far, unless one is a constant.
    pub(super) products: Vec<[Polynomial; 2]>,
}

impl SymbolicTrip {
    /// Runs `inst`, which every trip runs once.
    pub(crate) fn run(&mut self, inst: &Inst, symbols: &Symbols) {
        if let Some(dest) = inst.def() {
            let value = self.evaluate(inst, symbols);
            self.values.insert(dest, value);
        }
    }

    fn evaluate(&mut self, inst: &Inst, symbols: &Symbols) -> Option<Polynomial> {
        match inst.kind {
            InstKind::Copy(_, source) => self.operand(source, symbols),
            InstKind::Binary(_, expr) if !expr.op.divides() => {
                let (lhs, rhs) =
                    (self.operand(expr.lhs, symbols)?, self.operand(expr.rhs, symbols)?);
                let value = lhs.apply(expr.op, &rhs).filter(is_small);
                if expr.op == BinOp::Mul && lhs.degree() > 0 && rhs.degree() > 0 {
                    self.products.push([lhs, rhs]);
                }
                value
            }
            _ => None,
        }
    }

    /// Forgets what `inst` assigns, since a trip may or may not run it.
    pub(crate) fn clobber(&mut self, inst: &Inst) {
        self.values.extend(inst.def().zip(Some(None)));
    }

    /// The value of `operand` now, in terms of the values at the start of the trip.
    pub(crate) fn operand(&self, operand: Operand, symbols: &Symbols) -> Option<Polynomial> {
        match operand.var().and_then(|var| self.values.get(&var)) {
            Some(value) => value.clone(),
            None => Some(Polynomial::of(operand, symbols)),
        }
    }

    /// Of a whole trip: what `value` is on each trip, if that is a polynomial in their number.
    /// `on_entry` gives the variables at the start of the first.
    pub(crate) fn recurrence(
        &self,
        mut value: Polynomial,
        on_entry: impl Fn(Var) -> Polynomial,
    ) -> Option<Recurrence> {
        let mut differences = Vec::new();
        while !value.is_zero() {
            let is_lost = |var| self.values.get(&var) == Some(&None);
            if differences.len() > MAX_DEGREE || !is_small(&value) || value.vars().any(is_lost) {
                return None;
            }
            let next = value.substitute(|var| {
                self.values.get(&var).cloned().flatten().unwrap_or_else(|| Polynomial::var(var))
            });
            let difference = &next - &value;
            differences.push(std::mem::replace(&mut value, difference));
        }
        Some(Recurrence(differences.iter().map(|it| it.substitute(&on_entry)).collect()))
    }
}

/// Whether `value` is cheap to compute with, and so might be cheap to run.
fn is_small(value: &Polynomial) -> bool {
    value.coefficients().count() <= 12
        && value.degree() <= MAX_DEGREE
        && value.coefficients().all(|coefficient| coefficient.bits() <= 128)
}

/// A value for each trip: the first, its difference from the second, the difference of that, ...
pub(crate) struct Recurrence(pub(super) Vec<Polynomial>);

impl Recurrence {
    /// Whether the value may differ from trip to trip.
    pub(crate) fn varies(&self) -> bool {
        self.0.iter().skip(1).any(|difference| !difference.is_zero())
    }

    /// The first value and the step, if the step is always the same and not zero.
    pub(crate) fn as_linear(&self) -> Option<(&Polynomial, &Polynomial)> {
        match &*self.0 {
            [first, step, rest @ ..] if rest.iter().all(Polynomial::is_zero) => {
                (!step.is_zero()).then_some((first, step))
            }
            _ => None,
        }
    }

    /// The value on the trip with this `index`, from 0, as a numerator and an exact denominator.
    pub(crate) fn at(&self, index: &Polynomial) -> (Polynomial, Int) {
        // The sum of each difference times the binomial coefficient (index over its order).
        let (mut numerator, mut denominator) = (Polynomial::default(), 1);
        let mut falling_power = Polynomial::constant(1);
        for (order, difference) in (0..).zip(&self.0) {
            denominator *= order.max(1);
            numerator =
                &(&numerator * &Polynomial::constant(order)) + &(difference * &falling_power);
            falling_power = &falling_power * &(index - &Polynomial::constant(order));
        }
        (numerator, Int::from(denominator))
    }
}
