//! Bit-vector analyses: those whose transfer function is `(fact \ kill) ∪ gen`.

use std::ops::{Deref, DerefMut};

use cranelift_entity::EntityRef;
use whilec_ir::Location;

use super::{Analysis, BitSet, Direction, Lattice};

/// Sets under one of their two orders: [`May`] or [`Must`].
pub trait SetLattice<E>: Lattice + From<BitSet<E>> + DerefMut<Target = BitSet<E>> {
    /// The least of the subsets of `0..universe`.
    fn bottom(universe: usize) -> Self;
}

/// What holds on some path. The join is union.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct May<E>(BitSet<E>);

/// What holds on every path. The join is intersection.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Must<E>(BitSet<E>);

macro_rules! set_lattice {
    ($name:ident, bottom: $bottom:ident, join: $join:ident) => {
        impl<E: EntityRef> Lattice for $name<E> {
            #[inline]
            fn join(&mut self, other: &Self) -> bool {
                self.0.$join(&other.0)
            }
        }

        impl<E: EntityRef> SetLattice<E> for $name<E> {
            fn bottom(universe: usize) -> Self {
                $name(BitSet::$bottom(universe))
            }
        }

        impl<E> From<BitSet<E>> for $name<E> {
            fn from(set: BitSet<E>) -> Self {
                $name(set)
            }
        }

        impl<E> Deref for $name<E> {
            type Target = BitSet<E>;

            fn deref(&self) -> &BitSet<E> {
                &self.0
            }
        }

        impl<E> DerefMut for $name<E> {
            fn deref_mut(&mut self) -> &mut BitSet<E> {
                &mut self.0
            }
        }

        impl<E: EntityRef + std::fmt::Debug> std::fmt::Debug for $name<E> {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

set_lattice!(May, bottom: empty, join: union);
set_lattice!(Must, bottom: full, join: intersect);

/// A bit-vector analysis. Each is an [`Analysis`] too.
pub trait GenKill {
    /// What the sets hold.
    type Element: EntityRef;

    /// [`May`] or [`Must`].
    type Set: SetLattice<Self::Element>;

    /// Which way facts flow.
    const FLOW: Direction;

    /// The number of possible elements.
    fn universe(&self) -> usize;

    /// The set at the entry, or for a backward analysis at the exits.
    fn boundary_set(&self) -> BitSet<Self::Element> {
        BitSet::empty(self.universe())
    }

    /// Removes from `set` what the statement at `at` kills.
    fn kill(&self, at: Location, set: &mut BitSet<Self::Element>);

    /// Adds to `set` what the statement at `at` generates.
    fn generate(&self, at: Location, set: &mut BitSet<Self::Element>);

    /// Kills and then generates. An analysis may know a quicker way to the same set.
    #[inline]
    fn kill_and_generate(&self, at: Location, set: &mut BitSet<Self::Element>) {
        self.kill(at, set);
        self.generate(at, set);
    }
}

impl<A: GenKill> Analysis for A {
    type Fact = A::Set;

    const DIRECTION: Direction = A::FLOW;

    fn bottom(&self) -> A::Set {
        A::Set::bottom(self.universe())
    }

    fn boundary(&self) -> A::Set {
        self.boundary_set().into()
    }

    #[inline]
    fn transfer(&self, at: Location, fact: &mut A::Set) {
        self.kill_and_generate(at, fact);
    }
}
