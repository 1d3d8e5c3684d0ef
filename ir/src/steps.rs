//! A count of elementary steps, for tests of how the cost of compiling grows.
//!
//! A step is a look at a block of a program or of its graph, a statement that the solver passes, or
//! a node of a fact or of a dominator tree. So an algorithm is counted without taking part. Unlike
//! time, the count is the same on every run. Only builds with debug assertions keep it.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// The steps that `action` takes on this thread.
pub fn count(action: impl FnOnce()) -> u64 {
    let before = STEPS.get();
    action();
    STEPS.get() - before
}

/// Takes note of `steps` more.
#[inline]
pub fn add(steps: usize) {
    if cfg!(debug_assertions) {
        STEPS.set(STEPS.get() + steps as u64);
    }
}
