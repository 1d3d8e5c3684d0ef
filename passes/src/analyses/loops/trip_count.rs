//! How often a loop goes round, when its test compares values that move by fixed steps.

use whilec_ir::algebra::Polynomial;
use whilec_ir::{Int, Relation};

use super::evolution::Recurrence;

/// A loop that goes round while a gap is open. All is in terms of the values on entry.
pub(crate) struct TripCount {
    /// The gap when it is first tested.
    pub(crate) gap: Polynomial,
    /// By how much each trip narrows the gap.
    pub(crate) stride: Polynomial,
    /// Whether the gap must become exactly zero, and not just zero or less.
    /// If so, the stride is a positive constant.
    pub(crate) is_exact: bool,
}

impl TripCount {
    /// The count of a loop that goes round while `difference relation 0` holds.
    pub(crate) fn new(difference: &Recurrence, relation: Relation) -> Option<TripCount> {
        let (first, step) = difference.as_linear()?;
        let is_rising = step.as_constant().map(|step| !step.is_negative());
        let goes_up = match relation {
            Relation::Lt | Relation::Le => true,
            Relation::Gt | Relation::Ge => false,
            Relation::Ne => is_rising?,
            Relation::Eq => return None,
        };
        if is_rising == Some(!goes_up) {
            return None;
        }
        let (gap, stride) = if goes_up { (-first, step.clone()) } else { (first.clone(), -step) };
        let slack = i64::from(matches!(relation, Relation::Le | Relation::Ge));
        let gap = &gap + &Polynomial::constant(slack);
        Some(TripCount { gap, stride, is_exact: relation == Relation::Ne })
    }

    /// Whether the loop ends, whatever the values on entry.
    pub(crate) fn always_ends(&self) -> bool {
        let Some(stride) = self.stride.as_constant() else { return false };
        let is_hit = |gap: Int| !gap.is_negative() && gap.checked_rem(&stride) == Some(Int::ZERO);
        !self.is_exact || self.gap.as_constant().is_some_and(is_hit)
    }
}
