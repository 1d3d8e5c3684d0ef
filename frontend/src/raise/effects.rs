//! Which evaluations may change places.

use std::ops::BitOr;

/// What an evaluation does besides giving a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Effects {
    pub(super) reads_memory: bool,
    pub(super) may_trap: bool,
    /// Whether it calls or reads the input. Then it has the other effects too.
    pub(super) changes_state: bool,
}

impl Effects {
    pub(super) const ALL: Effects =
        Effects { reads_memory: true, may_trap: true, changes_state: true };

    /// Whether it makes no difference which of the two evaluations comes first.
    pub(super) fn commute_with(self, other: Effects) -> bool {
        !(self.may_trap && other.may_trap
            || self.changes_state && other.reads_memory
            || self.reads_memory && other.changes_state)
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects {
            reads_memory: self.reads_memory || other.reads_memory,
            may_trap: self.may_trap || other.may_trap,
            changes_state: self.changes_state || other.changes_state,
        }
    }
}
