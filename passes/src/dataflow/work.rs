//! A meter of the solver's work, for tests of how it grows.

use std::cell::Cell;

/// A count of the solver's steps. Unlike time, it is the same on every run and every machine.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(u64);

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

impl Work {
    /// The work that `action` does on this thread.
    pub fn of(action: impl FnOnce()) -> Work {
        let before = WORK.get();
        action();
        Work(WORK.get() - before)
    }

    /// The number of statements transferred, and of parts of facts compared in joins.
    pub fn steps(self) -> u64 {
        self.0
    }

    #[inline]
    pub(super) fn add(steps: usize) {
        WORK.set(WORK.get() + steps as u64);
    }
}
