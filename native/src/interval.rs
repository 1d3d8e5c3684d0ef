//! Intervals of words.

use whilec_ir::{BinOp, Relation};

/// The bounds that widening stops at, each also negated. A product of two words within the second
/// is within the third, and adding a little to that cannot overflow.
const THRESHOLDS: [i64; 3] = [1 << 30, 1 << 31, 1 << 62];

/// The words from `min` to `max`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) min: i64,
    pub(crate) max: i64,
}

impl Interval {
    pub(crate) const ALL: Interval = Interval { min: i64::MIN, max: i64::MAX };
    pub(crate) const NON_NEGATIVE: Interval = Interval { min: 0, max: i64::MAX };
    pub(crate) const SMALL: Interval = Interval { min: 0, max: THRESHOLDS[0] };

    pub(crate) fn point(word: i64) -> Interval {
        Interval { min: word, max: word }
    }

    pub(crate) fn constant(self) -> Option<i64> {
        (self.min == self.max).then_some(self.min)
    }

    pub(crate) fn contains(self, word: i64) -> bool {
        (self.min..=self.max).contains(&word)
    }

    pub(crate) fn hull(self, other: Interval) -> Interval {
        Interval { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Like [`hull`](Interval::hull), but a bound that moves goes on to a threshold.
    pub(crate) fn widen(self, other: Interval) -> Interval {
        let lower = [0].into_iter().chain(THRESHOLDS.map(|it| -it));
        let min = [self.min].into_iter().chain(lower).find(|&it| it <= other.min);
        let max = [self.max].into_iter().chain(THRESHOLDS).find(|&it| it >= other.max);
        Interval { min: min.unwrap_or(i64::MIN), max: max.unwrap_or(i64::MAX) }
    }

    /// The part that can stand in `relation` to some word of `other`, or the whole if none can.
    pub(crate) fn satisfying(self, relation: Relation, other: Interval) -> Interval {
        let is_excluded = |word| i64::from(other.constant() == Some(word));
        let (min, max) = match relation {
            Relation::Lt => (i64::MIN, other.max.saturating_sub(1)),
            Relation::Le => (i64::MIN, other.max),
            Relation::Gt => (other.min.saturating_add(1), i64::MAX),
            Relation::Ge => (other.min, i64::MAX),
            Relation::Eq => (other.min, other.max),
            Relation::Ne => (
                self.min.saturating_add(is_excluded(self.min)),
                self.max.saturating_sub(is_excluded(self.max)),
            ),
        };
        let (min, max) = (min.max(self.min), max.min(self.max));
        if min <= max { Interval { min, max } } else { self }
    }

    /// The results of `self op other` that are words.
    pub(crate) fn compute(self, op: BinOp, other: Interval) -> Interval {
        let clamp = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let [min, max] = self.exact_bounds(op, other).map(clamp);
        Interval { min, max }
    }

    pub(crate) fn may_overflow(self, op: BinOp, other: Interval) -> bool {
        self.exact_bounds(op, other).into_iter().any(|bound| i64::try_from(bound).is_err())
    }

    fn exact_bounds(self, op: BinOp, other: Interval) -> [i128; 2] {
        let [a, b, c, d] = [self.min, self.max, other.min, other.max].map(i128::from);
        match op {
            BinOp::Add => [a + c, b + d],
            BinOp::Sub => [a - d, b - c],
            BinOp::Mul => {
                [(a * c).min(a * d).min(b * c).min(b * d), (a * c).max(a * d).max(b * c).max(b * d)]
            }
            BinOp::Div if c >= 0 => [a.min(0) / c.max(1), b.max(0) / c.max(1)],
            BinOp::Div => [a.min(-b), b.max(-a)],
            BinOp::Rem => {
                let largest = (d.max(-c) - 1).max(0);
                [a.clamp(-largest, 0), b.clamp(0, largest)]
            }
        }
    }
}
