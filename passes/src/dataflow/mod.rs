//! The monotone framework.
//!
//! An [`Analysis`] is a [`Lattice`] of facts, a [`Direction`], a boundary value and a transfer
//! function. Bit-vector analyses implement the shorter [`GenKill`]. [`solve`] computes the least
//! solution and keeps it; [`sweep`] shows it to a visitor and keeps nothing. [`interprocedural`]
//! lifts an analysis across calls.

mod bit_set;
mod entity_map;
mod gen_kill;
pub mod interprocedural;
mod order;
mod solution;
mod solver;
#[doc(hidden)]
pub mod textbook;
mod tree;

pub use bit_set::BitSet;
pub use entity_map::EntityMap;
pub use gen_kill::{GenKill, May, Must, SetLattice};
pub use solution::{Solution, solve};
pub use solver::sweep;

use whilec_ir::{Block, Location};

/// Facts, ordered from the most precise up to the one that is always true.
pub trait Lattice: Clone + Eq {
    /// Raises `self` to the least upper bound of both, and tells whether that changed it.
    fn join(&mut self, other: &Self) -> bool;
}

/// Which way facts flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the entry, as the program runs.
    Forward,
    /// From the exits.
    Backward,
}

/// Whether facts flow along an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// A run may take it.
    Executable,
    /// No run that the fact describes takes it.
    Dead,
}

/// An instance of the framework, for one [`FlowGraph`](whilec_ir::flow::FlowGraph).
pub trait Analysis {
    /// What is known at a point.
    type Fact: Lattice;

    /// Which way facts flow.
    const DIRECTION: Direction;

    /// The least fact, from which iteration starts.
    fn bottom(&self) -> Self::Fact;

    /// The fact at the entry, or for a backward analysis at the exits.
    fn boundary(&self) -> Self::Fact;

    /// Carries `fact` across the statement at `at`. It must be monotone.
    fn transfer(&self, at: Location, fact: &mut Self::Fact);

    /// Carries `fact` across the edge from `from` to `to`, which are in execution order.
    #[inline]
    fn transfer_edge(&self, _from: Block, _to: Block, _fact: &mut Self::Fact) -> Edge {
        Edge::Executable
    }

    /// Joins a fact that came round a loop, from `latch`, into the one `known` at its `header`.
    /// A lattice of unbounded height must overshoot here, so that iteration ends.
    #[inline]
    fn widen(
        &self,
        _latch: Block,
        _header: Block,
        known: &mut Self::Fact,
        incoming: &Self::Fact,
    ) -> bool {
        known.join(incoming)
    }

    /// A fact between `known` at the header of a loop and the `lower` one that has been worked out
    /// from it. No chain of these may fall forever. Only `whilec analyze --narrow` asks for it.
    #[doc(hidden)]
    fn narrow(&self, known: &Self::Fact, _lower: &Self::Fact) -> Self::Fact {
        known.clone()
    }

    /// Called now and then while the loop of `blocks` has not settled after dozens of trips, when
    /// the last trip raised a fact in it from `earlier` to `fact`. It may raise `fact` further, to
    /// where the trips to come would take it. Going beyond that loses precision, but is sound.
    #[inline]
    fn hasten(&self, _blocks: &[Block], _earlier: &Self::Fact, _fact: &mut Self::Fact) {}
}
