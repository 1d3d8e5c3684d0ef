//! The worklist algorithm of *Principles of Program Analysis*, section 2.4.

use std::collections::VecDeque;

use super::{Equations, Facts, Link};
use crate::dataflow::Analysis;

/// Takes links from the front of a list. When one raises the fact at its target, the links that
/// leave the target go to the front, even those that are in the list already. If the target
/// enters a callee, so do those from where facts come back, which depend on it too.
pub struct Worklist<'e, A: Analysis> {
    equations: &'e Equations<'e, A>,
    facts: Facts<A::Fact>,
    pending: VecDeque<Link>,
}

/// What one step of a [`Worklist`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorklistStep {
    /// The link that it took from the list.
    pub link: Link,
    /// Whether the fact at the link's target rose.
    pub changed: bool,
}

impl<'e, A: Analysis> Worklist<'e, A> {
    /// Starts with the boundary value at the extremal statements and bottom at the rest.
    /// The list has every link, by source: in order, or for a backward analysis in reverse.
    pub fn new(equations: &'e Equations<'e, A>) -> Self {
        let sources = equations.in_flow_order().into_iter();
        let pending = sources.flat_map(|source| equations.outgoing(source)).copied().collect();
        Worklist { equations, facts: equations.start(), pending }
    }

    /// Takes one link. If there is none, the facts are the solution.
    pub fn step(&mut self) -> Option<WorklistStep> {
        let link = self.pending.pop_front()?;
        let mut fact = self.facts[link.target].clone();
        let changed = self.equations.join_over_link(link, &self.facts, &mut fact);
        if changed {
            self.facts[link.target] = fact;
            for source in self.equations.resumption(link.target).into_iter().chain([link.target]) {
                for &next in self.equations.outgoing(source).iter().rev() {
                    self.pending.push_front(next);
                }
            }
        }
        Some(WorklistStep { link, changed })
    }

    /// The list, from its front.
    pub fn pending(&self) -> impl ExactSizeIterator<Item = Link> {
        self.pending.iter().copied()
    }

    /// What flows into each statement so far.
    pub fn facts(&self) -> &Facts<A::Fact> {
        &self.facts
    }
}
