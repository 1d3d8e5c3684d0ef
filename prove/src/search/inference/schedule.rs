//! How the loops and the calls of two programs are put side by side.

use crate::checker::state::Pair;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Schedule {
    /// The trips that each side takes alone at the start of an innermost loop, and the levels of
    /// a recursion.
    pub(super) peeled: Pair<usize>,
    /// The trips, or levels, that each side takes for one step of both.
    pub(super) stride: Pair<usize>,
    /// Whether the left side does each loop and recursion alone, and then the right.
    pub(super) is_sequential: bool,
    /// Whether a procedure with a loop gets a contract, although it is not recursive.
    pub(super) summarises_loops: bool,
    /// The further levels of each recursion that are unfolded.
    pub(super) unfolded: usize,
    /// Whether there are no points and no contracts, in the hope that all paths are short.
    pub(super) unrolls_all: bool,
}

impl Schedule {
    pub(super) const LOCKSTEP: Schedule = Schedule {
        peeled: Pair([0, 0]),
        stride: Pair([1, 1]),
        is_sequential: false,
        summarises_loops: false,
        unfolded: 0,
        unrolls_all: false,
    };
    pub(super) const SEQUENTIAL: Schedule = Schedule { is_sequential: true, ..Schedule::LOCKSTEP };

    /// Those that are worth trying on two programs, the likeliest first.
    pub(super) fn for_pairs() -> Vec<Schedule> {
        let peeled = |counts| Schedule { peeled: Pair(counts), ..Schedule::LOCKSTEP };
        let unrolled = |counts| Schedule { stride: Pair(counts), ..Schedule::LOCKSTEP };
        let mut all =
            vec![Schedule::LOCKSTEP, peeled([1, 0]), peeled([0, 1]), Schedule::SEQUENTIAL];
        all.extend((2..=4).flat_map(|it| [[it, 1], [1, it]]).map(unrolled));
        all.extend([[2, 0], [0, 2]].map(peeled));
        all
    }
}
