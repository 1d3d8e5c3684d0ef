//! Kleene iteration: ⊥, F(⊥), F(F(⊥)), ...

use super::{Equations, Facts};
use crate::dataflow::Analysis;

/// Evaluates all equations at once, from the facts of the iteration before.
pub struct Kleene<'e, A: Analysis> {
    equations: &'e Equations<'e, A>,
    facts: Facts<A::Fact>,
}

impl<'e, A: Analysis> Kleene<'e, A> {
    /// Starts with bottom at every statement, the extremal ones too.
    pub fn new(equations: &'e Equations<'e, A>) -> Self {
        Kleene { equations, facts: equations.bottoms() }
    }

    /// Does one iteration, and tells whether it changed a fact. If not, they are the solution.
    pub fn step(&mut self) -> bool {
        let evaluate = |statement| self.equations.evaluate(statement, &self.facts);
        let next: Facts<A::Fact> = self.equations.statements().map(evaluate).collect();
        std::mem::replace(&mut self.facts, next) != self.facts
    }

    /// What flows into each statement so far.
    pub fn facts(&self) -> &Facts<A::Fact> {
        &self.facts
    }
}
