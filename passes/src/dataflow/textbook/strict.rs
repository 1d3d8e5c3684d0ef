//! A new bottom, for analyses that find dead edges.

use whilec_ir::{Block, Location};

use crate::dataflow::{Analysis, Direction, Edge, Lattice};

/// An analysis with one more fact, `None`, that says "no run gets here" and that no statement changes.
///
/// The textbook solvers evaluate every statement, so without it one behind a [dead](Edge::Dead) edge
/// would still add to what follows.
pub struct Strict<A>(pub A);

impl<L: Lattice> Lattice for Option<L> {
    fn join(&mut self, other: &Option<L>) -> bool {
        join_options(self, other.as_ref(), L::join)
    }
}

fn join_options<L: Clone>(
    known: &mut Option<L>,
    incoming: Option<&L>,
    join: impl FnOnce(&mut L, &L) -> bool,
) -> bool {
    match (known, incoming) {
        (_, None) => false,
        (Some(known), Some(incoming)) => join(known, incoming),
        (nothing, Some(incoming)) => nothing.replace(incoming.clone()).is_none(),
    }
}

impl<A: Analysis> Analysis for Strict<A> {
    type Fact = Option<A::Fact>;

    const DIRECTION: Direction = A::DIRECTION;

    fn bottom(&self) -> Self::Fact {
        None
    }

    fn boundary(&self) -> Self::Fact {
        Some(self.0.boundary())
    }

    fn transfer(&self, at: Location, fact: &mut Self::Fact) {
        if let Some(fact) = fact {
            self.0.transfer(at, fact);
        }
    }

    fn transfer_edge(&self, from: Block, to: Block, fact: &mut Self::Fact) -> Edge {
        fact.as_mut().map_or(Edge::Dead, |fact| self.0.transfer_edge(from, to, fact))
    }

    fn narrow(&self, known: &Self::Fact, lower: &Self::Fact) -> Self::Fact {
        Some(self.0.narrow(known.as_ref()?, lower.as_ref()?))
    }

    fn widen(
        &self,
        latch: Block,
        header: Block,
        known: &mut Self::Fact,
        incoming: &Self::Fact,
    ) -> bool {
        join_options(known, incoming.as_ref(), |known, incoming| {
            self.0.widen(latch, header, known, incoming)
        })
    }
}
