//! The two sides of a statement.

use std::fmt;

use whilec_passes::dataflow::Direction;

use crate::tables::{Fact, Sides, Tables};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tables) enum Side {
    Entry,
    Exit,
}

impl Side {
    /// The side that facts flow into.
    pub(in crate::tables) fn inflow(tables: &Tables) -> Side {
        match tables.direction {
            Direction::Forward => Side::Entry,
            Direction::Backward => Side::Exit,
        }
    }

    /// The side that facts flow out of.
    pub(in crate::tables) fn outflow(tables: &Tables) -> Side {
        match Side::inflow(tables) {
            Side::Entry => Side::Exit,
            Side::Exit => Side::Entry,
        }
    }

    /// The one of `facts` that is on this side.
    pub(in crate::tables) fn of(self, facts: &Sides) -> &Fact {
        match self {
            Side::Entry => &facts.entry,
            Side::Exit => &facts.exit,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Side::Entry => "entry",
            Side::Exit => "exit",
        })
    }
}
