//! Round-robin iteration.

use super::{Equations, Facts};
use crate::dataflow::Analysis;

/// Evaluates the equations in turn, each from the newest facts.
/// A backward analysis takes the statements in reverse.
pub struct RoundRobin<'e, A: Analysis> {
    equations: &'e Equations<'e, A>,
    facts: Facts<A::Fact>,
}

impl<'e, A: Analysis> RoundRobin<'e, A> {
    /// Starts with bottom at every statement, the extremal ones too.
    pub fn new(equations: &'e Equations<'e, A>) -> Self {
        RoundRobin { equations, facts: equations.bottoms() }
    }

    /// Does one round, and tells whether it changed a fact. If not, they are the solution.
    pub fn step(&mut self) -> bool {
        let mut changed = false;
        for statement in self.equations.in_flow_order() {
            let fact = self.equations.evaluate(statement, &self.facts);
            changed |= fact != self.facts[statement];
            self.facts[statement] = fact;
        }
        changed
    }

    /// What flows into each statement so far.
    pub fn facts(&self) -> &Facts<A::Fact> {
        &self.facts
    }
}
