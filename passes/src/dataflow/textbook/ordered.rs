//! A quick solver for when nobody watches: a worklist of statements, in the order of the flow.

use std::collections::BTreeSet;

use super::{Equations, Facts};
use crate::dataflow::Analysis;

impl<A: Analysis> Equations<'_, A> {
    /// What flows into each statement, unless that takes more than `limit` evaluations.
    pub fn solve(&self, limit: usize) -> Option<Facts<A::Fact>> {
        let ranked = |statement| (self.priority(statement), statement);
        let mut facts = self.start();
        let mut pending: BTreeSet<_> = self.statements().map(ranked).collect();
        let mut evaluations = 0;
        while let Some((_, statement)) = pending.pop_first() {
            evaluations += self.outgoing(statement).len();
            if evaluations > limit {
                return None;
            }
            let outflow = self.outflow(statement, &facts);
            for &link in self.outgoing(statement) {
                if self.send(link, outflow.clone(), &mut facts[link.target]) {
                    pending.insert(ranked(link.target));
                    pending.extend(self.resumption(link.target).map(ranked));
                }
            }
        }
        Some(facts)
    }
}
