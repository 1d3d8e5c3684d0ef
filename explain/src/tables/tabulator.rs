//! What solving and filling in the tables both need.

use cranelift_entity::PrimaryMap;
use whilec_ir::{Label, Location};
use whilec_passes::dataflow::textbook::{Equations, Statement};
use whilec_passes::dataflow::{Analysis, Direction};

use super::budget::Budget;
use super::listing::Listing;
use super::presentation::{FactOf, Presentation};
use super::scopes::Scope;
use super::{Fact, Point, PointId, Refusal, Request};

pub(super) struct Tabulator<'t, L, P: Presentation> {
    pub(super) listing: &'t L,
    pub(super) presentation: &'t P,
    pub(super) request: &'t Request,
    pub(super) budget: &'t Budget,
    pub(super) equations: &'t Equations<'t, P::Analysis>,
    /// For each row, its place in the graph, and its statement of the equations in each context.
    pub(super) rows: Vec<(Location, Vec<Statement>)>,
    /// The places that the steps list, each with its statement if it is reachable.
    pub(super) points: PrimaryMap<PointId, (Location, Option<Statement>)>,
    pub(super) point_of: PrimaryMap<Statement, PointId>,
}

impl<'t, L: Listing, P: Presentation> Tabulator<'t, L, P> {
    pub(super) fn new(
        listing: &'t L,
        presentation: &'t P,
        request: &'t Request,
        budget: &'t Budget,
        equations: &'t Equations<'t, P::Analysis>,
    ) -> Self {
        let (mut rows, mut points, mut point_of) =
            (Vec::new(), PrimaryMap::new(), PrimaryMap::new());
        let mut reachable = equations.statements().peekable();
        for at in listing.locations() {
            let mut statements = Vec::new();
            while let Some(statement) = reachable.next_if(|&it| equations.location(it) == at) {
                statements.push(statement);
                point_of.push(points.push((at, Some(statement))));
            }
            if statements.is_empty() && listing.procedures().is_none() {
                points.push((at, None));
            }
            rows.push((at, statements));
        }
        Tabulator { listing, presentation, request, budget, equations, rows, points, point_of }
    }

    pub(super) fn label(&self, statement: Statement) -> Label {
        self.listing.label(self.equations.location(statement))
    }

    /// The labels of the calls in the context of `statement`.
    pub(super) fn context(&self, statement: Statement) -> Vec<Label> {
        let calls = self.equations.call_string(statement).iter();
        calls.map(|&call| self.listing.label(Location::new(call, 0))).collect()
    }

    pub(super) fn point(&self, id: PointId) -> Point {
        let (at, statement) = self.points[id];
        let context = statement.map(|it| self.context(it)).unwrap_or_default();
        Point { label: self.listing.label(at), context }
    }

    /// The scopes of the facts that flow into and out of `at`.
    pub(super) fn scopes(&self, at: Location) -> [Scope<'t>; 2] {
        let Some(procedures) = self.listing.procedures() else { return [Scope::Everything; 2] };
        let [before, after] = procedures.scopes_round(at.block());
        match P::Analysis::DIRECTION {
            Direction::Forward => [before, after],
            Direction::Backward => [after, before],
        }
    }

    /// `fact`, as it flows into `statement`.
    pub(super) fn inflow(&self, statement: Statement, fact: &FactOf<P>) -> Result<Fact, Refusal> {
        let [scope, _] = self.scopes(self.equations.location(statement));
        self.presentation.fact(fact, scope, self.budget)
    }
}
