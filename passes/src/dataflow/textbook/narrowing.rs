//! The descending iteration that wins back some of what widening has lost.

use super::{Equations, Facts};
use crate::dataflow::{Analysis, Lattice};

/// Evaluates the equations in turn without widening, from a solution that was found with it.
/// Where a loop closes it [narrows](Analysis::narrow), so that it ends. Each round is sound.
pub struct Narrowing<'e, A: Analysis> {
    equations: &'e Equations<'e, A>,
    facts: Facts<A::Fact>,
}

impl<'e, A: Analysis> Narrowing<'e, A> {
    /// Starts from `facts`, which hold in every run.
    pub fn new(equations: &'e Equations<'e, A>, facts: Facts<A::Fact>) -> Self {
        Narrowing { equations, facts }
    }

    /// Does one round, and tells whether it changed a fact.
    pub fn step(&mut self) -> bool {
        let (equations, mut changed) = (self.equations, false);
        for statement in equations.in_flow_order() {
            let mut fact = equations.inflow(statement, |it| equations.outflow(it, &self.facts));
            let known = &mut self.facts[statement];
            if equations.closes_loop(statement) {
                fact = equations.analysis().narrow(known, &fact);
            }
            let is_lower = fact != *known && !known.clone().join(&fact);
            if is_lower {
                (*known, changed) = (fact, true);
            }
        }
        changed
    }

    /// What flows into each statement so far.
    pub fn facts(&self) -> &Facts<A::Fact> {
        &self.facts
    }
}
