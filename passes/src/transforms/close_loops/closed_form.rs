//! The code that stands in for a counted loop.

use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::Cfg;
use whilec_ir::{BinOp, Inst, Int, Operand, Origin, Relation, Symbols, Test};

use crate::analyses::loops::counted::CountedLoop;
use crate::analyses::loops::trip_count::TripCount;
use crate::analyses::speculation::{Size, costly_terms};
use crate::transforms::edit::FormulaBuilder;

pub(super) struct ClosedForm {
    /// The tests that let a run through to the formulas only if those hold for it.
    pub(super) guards: Vec<Guard>,
    /// Code that gives each result its final value.
    pub(super) formulas: Vec<Inst>,
}

pub(super) struct Guard {
    pub(super) insts: Vec<Inst>,
    pub(super) test: Test,
    /// Where a run goes if the test holds, and if it does not.
    pub(super) targets: [GuardTarget; 2],
}

#[derive(Clone, Copy)]
pub(super) enum GuardTarget {
    /// To the next guard, or after the last to the formulas.
    Next,
    /// Past the next guard.
    AfterNext,
    /// Through the old body, which is left at its first test.
    Once,
    Endless,
}

impl ClosedForm {
    pub(super) fn new(
        symbols: &mut Symbols,
        cfg: &Cfg,
        counted: &CountedLoop,
        origin: Origin,
    ) -> ClosedForm {
        let TripCount { gap, stride, .. } = &counted.count;
        let is_tested_last = cfg.blocks_of(counted.of).last() == Some(&counted.exit.from);
        let trips_before_test = Polynomial::constant(i64::from(is_tested_last));
        let distance = gap + &(stride * &trips_before_test);
        let mut builder = Builder { symbols, origin, counted, trips_before_test, distance };
        ClosedForm { guards: builder.guards(), formulas: builder.formulas() }
    }

    /// The number of operations in it.
    pub(super) fn cost(&self) -> usize {
        let insts = self.guards.iter().flat_map(|guard| &guard.insts).chain(&self.formulas);
        self.guards.len() + insts.filter_map(Inst::expr).count()
    }
}

struct Builder<'a> {
    symbols: &'a mut Symbols,
    origin: Origin,
    counted: &'a CountedLoop,
    /// The trips that are complete at the first test: 1 if that is at the bottom, else 0.
    trips_before_test: Polynomial,
    /// What the complete trips have to cover: the gap as it was before those.
    distance: Polynomial,
}

impl Builder<'_> {
    fn guards(&mut self) -> Vec<Guard> {
        let TripCount { gap, stride, is_exact } = &self.counted.count;
        let mut guards = Vec::new();
        let mut guard = |targets, test: &dyn Fn(&mut FormulaBuilder) -> Test| {
            let mut code = FormulaBuilder::new(self.symbols, self.origin);
            let test = test(&mut code);
            guards.push(Guard { insts: code.finish(), test, targets });
        };
        if stride.as_constant().is_none() {
            guard([GuardTarget::AfterNext, GuardTarget::Next], &|code| code.is_positive(stride));
            guard([GuardTarget::Endless, GuardTarget::Once], &|code| code.is_positive(gap));
        }
        if !is_exact {
            let is_tested_first = self.trips_before_test.is_zero();
            let slack =
                Polynomial::constant(i64::from(is_tested_first && self.counted.allows_no_trip));
            let distance = &self.distance + &slack;
            guard([GuardTarget::Next, GuardTarget::Once], &|code| code.is_positive(&distance));
            return guards;
        }
        let one_more = &(&self.distance - &self.trips_before_test) + &Polynomial::constant(1);
        guard([GuardTarget::Next, GuardTarget::Endless], &|code| code.is_positive(&one_more));
        if stride.as_constant() != Some(Int::ONE) {
            guard([GuardTarget::Next, GuardTarget::Endless], &|code| {
                let (distance, stride) = (code.polynomial(&self.distance), code.polynomial(stride));
                Test::new(code.binary(distance, BinOp::Rem, stride), Relation::Eq, Operand::ZERO)
            });
        }
        guards
    }

    fn formulas(self) -> Vec<Inst> {
        let Builder { symbols, origin, counted, trips_before_test, distance } = self;
        let TripCount { stride, is_exact, .. } = &counted.count;
        let mut code = FormulaBuilder::new(symbols, origin);
        let rounding =
            if *is_exact { Polynomial::default() } else { stride - &Polynomial::constant(1) };
        let (dividend, divisor) =
            (code.polynomial(&(&distance + &rounding)), code.polynomial(stride));
        let trips = code.binary(dividend, BinOp::Div, divisor);
        let trips = Polynomial::var(code.save(trips));

        let mut values = Vec::new();
        for (var, recurrence) in &counted.results {
            let mut best = recurrence.at(&(&trips - &trips_before_test));
            if stride.as_constant() == Some(Int::ONE) {
                // Spelling the number of trips out lets it cancel: a counter ends at its bound.
                let spelt_out = recurrence.at(&(&distance - &trips_before_test));
                if is_cheap_by_distance(&spelt_out.0, &distance) {
                    best = std::cmp::min_by_key(spelt_out, best, |(it, _)| {
                        (it.vars().count(), it.coefficients().count())
                    });
                }
            }
            let value = code.exact_quotient(&best.0, &best.1);
            values.push((*var, code.save(value)));
        }
        values.into_iter().for_each(|(var, value)| code.assign(var, value.into()));
        code.finish()
    }
}

/// Whether `value` is cheap, given that `distance` is small. The two ends of it need not be.
fn is_cheap_by_distance(value: &Polynomial, distance: &Polynomial) -> bool {
    let is_small = |var| distance.vars().eq([var]) && Size::of(distance.constant_term()).is_small();
    let size = |var| if is_small(var) { Size::WORD } else { Size::UNBOUNDED };
    costly_terms(value, size).next().is_none()
}
