//! Intervals of integers, and arithmetic on them.

use std::cmp::Ordering;
use std::fmt;

use whilec_ir::{BinOp, Int, Relation};

use crate::dataflow::Lattice;

/// A bound is a machine word, and the two extreme words stand for the infinities.
/// Arithmetic is done in 128 bits, where anything past a word is as good as infinite.
const MINUS_INFINITY: i64 = -i64::MAX;
const INFINITY: i64 = i64::MAX;

/// The integers between two bounds, perhaps without zero. The default is all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    low: i64,
    high: i64,
    /// Whether zero is left out. It is set only where zero lies strictly between the bounds.
    has_gap: bool,
}

impl Default for Interval {
    #[inline]
    fn default() -> Interval {
        Interval::ALL
    }
}

impl Interval {
    /// Every integer.
    pub const ALL: Interval = Interval { low: MINUS_INFINITY, high: INFINITY, has_gap: false };
    /// No integer.
    pub const EMPTY: Interval = Interval { low: INFINITY, high: MINUS_INFINITY, has_gap: false };

    /// The least interval that holds `low..=high`, where a bound past a word becomes looser.
    #[inline]
    fn new(low: i128, high: i128) -> Interval {
        if low > high {
            return Interval::EMPTY;
        }
        let low = low.clamp(MINUS_INFINITY.into(), (INFINITY - 1).into()) as i64;
        let high = high.clamp((MINUS_INFINITY + 1).into(), INFINITY.into()) as i64;
        Interval { low, high, has_gap: false }
    }

    /// The least interval that holds `value`.
    #[inline]
    pub fn of(value: &Int) -> Interval {
        let huge = if value.is_negative() { i128::MIN } else { i128::MAX };
        let value = value.to_i64().map_or(huge, i128::from);
        Interval::new(value, value)
    }

    /// The integers from `low` to `high`. A bound that is missing is infinite.
    #[doc(hidden)]
    pub fn between(low: Option<i64>, high: Option<i64>) -> Interval {
        Interval::new(low.map_or(i128::MIN, i128::from), high.map_or(i128::MAX, i128::from))
    }

    /// The lower bound, unless it is minus infinity.
    #[inline]
    pub fn low(self) -> Option<i64> {
        (self.low != MINUS_INFINITY).then_some(self.low)
    }

    /// The upper bound, unless it is infinity.
    #[inline]
    pub fn high(self) -> Option<i64> {
        (self.high != INFINITY).then_some(self.high)
    }

    /// Whether no integer is in it.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// The integer in it, if there is just one.
    #[inline]
    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether zero is in it.
    #[inline]
    pub fn may_be_zero(self) -> bool {
        self.low <= 0 && 0 <= self.high && !self.has_gap
    }

    /// Whether `value` is in it.
    pub fn contains(self, value: &Int) -> bool {
        let is_above_low = self.low().is_none_or(|low| Int::from(low) <= *value);
        let is_below_high = self.high().is_none_or(|high| *value <= Int::from(high));
        !self.is_empty() && is_above_low && is_below_high && !(self.has_gap && value.is_zero())
    }

    /// The bounds, with the infinities so far out that no word can bring them back.
    #[inline]
    fn bounds_as_i128(self) -> (i128, i128) {
        const BEYOND_WORDS: i128 = 1 << 100;
        (self.low().map_or(-BEYOND_WORDS, i128::from), self.high().map_or(BEYOND_WORDS, i128::from))
    }

    /// The other integers in it.
    #[doc(hidden)]
    #[inline]
    pub fn without_zero(self) -> Interval {
        match (self.low, self.high) {
            (0, 0) => Interval::EMPTY,
            (0, _) => Interval { low: 1, ..self },
            (_, 0) => Interval { high: -1, ..self },
            (low, high) => Interval { has_gap: low < 0 && 0 < high, ..self },
        }
    }

    #[inline]
    fn without_zero_if(self, is_nonzero: bool) -> Interval {
        if is_nonzero { self.without_zero() } else { self }
    }

    /// The integers that are in both.
    #[inline]
    pub(crate) fn meet(self, other: Interval) -> Interval {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        Interval::new(low.into(), high.into()).without_zero_if(self.has_gap || other.has_gap)
    }

    /// An interval that holds `a op b` for all `a` in this one and `b` in `other`.
    #[inline]
    pub(crate) fn apply(self, op: BinOp, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        let ((a, b), (c, d)) = (self.bounds_as_i128(), other.bounds_as_i128());
        match op {
            BinOp::Add => Interval::new(a + c, b + d),
            BinOp::Sub => Interval::new(a - d, b - c),
            BinOp::Mul => Interval::hull(corners(self, other, i128::saturating_mul))
                .without_zero_if(!self.may_be_zero() && !other.may_be_zero()),
            BinOp::Div => self.quotient(other),
            BinOp::Rem => self.remainder(other),
        }
    }

    fn hull(values: [i128; 4]) -> Interval {
        let [a, b, c, d] = values;
        Interval::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    fn quotient(self, divisor: Interval) -> Interval {
        let negative = divisor.meet(Interval::new(i128::MIN, -1));
        let positive = divisor.meet(Interval::new(1, i128::MAX));
        let is_infinite = |bound: i128| bound.abs() > INFINITY.into();
        let divide = |a: i128, b: i128| match (is_infinite(a), is_infinite(b)) {
            (true, false) => a * b.signum(),
            (_, true) => 0,
            (false, false) => a / b,
        };
        let mut result = Interval::EMPTY;
        for part in [negative, positive].into_iter().filter(|part| !part.is_empty()) {
            result.join(&Interval::hull(corners(self, part, divide)));
        }
        result.without_gap()
    }

    /// The integers whose products with `factor`, which is not zero, are in this one.
    pub(crate) fn divided_exactly(self, factor: i32) -> Interval {
        let (low, high) = self.bounds_as_i128();
        let (low, high) = if factor < 0 { (-high, -low) } else { (low, high) };
        let size = i128::from(factor).abs();
        Interval::new(-(-low).div_euclid(size), high.div_euclid(size)).without_zero_if(self.has_gap)
    }

    fn remainder(self, divisor: Interval) -> Interval {
        let ((a, b), (c, d)) = (self.bounds_as_i128(), divisor.bounds_as_i128());
        let largest = c.abs().max(d.abs()) - 1;
        match (self.single(), divisor.single()) {
            (_, Some(0)) => Interval::EMPTY,
            (Some(_), Some(_)) => Interval::new(a % c, a % c),
            _ => Interval::new(a.max(-largest).min(0), b.min(largest).max(0)),
        }
    }

    fn without_gap(self) -> Interval {
        Interval { has_gap: false, ..self }
    }

    /// Those `a` in this interval for which `a relation b` holds for some `b` in `other`.
    #[inline]
    pub(crate) fn satisfying(self, relation: Relation, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        let (low, high) = other.bounds_as_i128();
        self.meet(match relation {
            Relation::Lt => Interval::new(i128::MIN, high - 1),
            Relation::Le => Interval::new(i128::MIN, high),
            Relation::Gt => Interval::new(low + 1, i128::MAX),
            Relation::Ge => Interval::new(low, i128::MAX),
            Relation::Eq => other,
            Relation::Ne => match other.single() {
                Some(0) => Interval::ALL.without_zero(),
                value @ Some(_) if value == self.single() => Interval::EMPTY,
                Some(value) if value == self.low => Interval::new(low + 1, i128::MAX),
                Some(value) if value == self.high => Interval::new(i128::MIN, high - 1),
                _ => Interval::ALL,
            },
        })
    }

    /// Whether `a relation b` holds, if that is the same for all `a` in this one and `b` in `other`.
    pub fn decide(self, relation: Relation, other: Interval) -> Option<bool> {
        let is_possible = |relation: Relation| {
            !self.satisfying(relation, other).is_empty()
                && !other.satisfying(relation.swapped(), self).is_empty()
        };
        let (may_hold, may_fail) = (is_possible(relation), is_possible(relation.negated()));
        (may_hold != may_fail).then_some(may_hold)
    }

    /// This interval, with each bound that has moved since `earlier` pushed on to the next of the
    /// sorted `thresholds`, or to infinity.
    pub(crate) fn widened(self, earlier: Interval, thresholds: &[i64]) -> Interval {
        let below = thresholds.iter().rev().find(|&&threshold| threshold <= self.low);
        let above = thresholds.iter().find(|&&threshold| threshold >= self.high);
        let low = match self.low.cmp(&earlier.low) {
            Ordering::Less => *below.unwrap_or(&MINUS_INFINITY),
            _ => self.low,
        };
        let high = match self.high.cmp(&earlier.high) {
            Ordering::Greater => *above.unwrap_or(&INFINITY),
            _ => self.high,
        };
        Interval::new(low.into(), high.into()).without_zero_if(!self.may_be_zero())
    }

    /// This interval, with the bounds of `lower` in place of those that are infinite.
    pub(crate) fn narrowed(self, lower: Interval) -> Interval {
        if lower.is_empty() {
            return lower;
        }
        self.meet(Interval::between(self.low().or(lower.low()), self.high().or(lower.high())))
    }
}

/// `op` on each pair of bounds.
#[inline]
fn corners(lhs: Interval, rhs: Interval, op: impl Fn(i128, i128) -> i128) -> [i128; 4] {
    let ((a, b), (c, d)) = (lhs.bounds_as_i128(), rhs.bounds_as_i128());
    [op(a, c), op(a, d), op(b, c), op(b, d)]
}

impl Lattice for Interval {
    #[inline]
    fn join(&mut self, other: &Interval) -> bool {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        let has_gap = low < 0 && 0 < high && !self.may_be_zero() && !other.may_be_zero();
        let joined = Interval { low, high, has_gap };
        std::mem::replace(self, joined) != joined
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("empty");
        }
        let bound = |bound: Option<i64>, or: &str| bound.map_or(or.into(), |it| it.to_string());
        write!(f, "[{}, {}]", bound(self.low(), "-inf"), bound(self.high(), "+inf"))?;
        f.write_str(if self.has_gap { " except 0" } else { "" })
    }
}
