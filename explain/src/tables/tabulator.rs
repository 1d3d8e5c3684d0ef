//! What solving and filling in the tables both need.

use whilec_ir::{Label, Location};
use whilec_passes::dataflow::textbook::{Equations, Statement};

use super::budget::Budget;
use super::listing::Listing;
use super::presentation::{FactOf, Presentation};
use super::{Fact, Refusal, Request};

pub(super) struct Tabulator<'t, L, P: Presentation> {
    pub(super) listing: &'t L,
    pub(super) presentation: &'t P,
    pub(super) request: &'t Request,
    pub(super) budget: &'t Budget,
    pub(super) equations: &'t Equations<'t, P::Analysis>,
    /// For each row, its place in the graph and, if it is reachable, in the equations.
    pub(super) row_locations: Vec<(Location, Option<Statement>)>,
}

impl<L: Listing, P: Presentation> Tabulator<'_, L, P> {
    pub(super) fn label(&self, statement: Statement) -> Label {
        self.listing.label(self.equations.location(statement))
    }

    pub(super) fn fact(&self, fact: &FactOf<P>) -> Result<Fact, Refusal> {
        self.presentation.fact(fact, self.budget)
    }
}
