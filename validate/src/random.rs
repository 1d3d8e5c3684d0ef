//! Draws that are the same on every machine. Those of `fastrand` depend on the width of `usize`.

use fastrand::Rng;

pub(crate) fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u64(..bound as u64) as usize
}

pub(crate) fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[below(rng, items.len())]
}
