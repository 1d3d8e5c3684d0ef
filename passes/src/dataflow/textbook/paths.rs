//! The meet over all paths.
//!
//! There may be infinitely many paths, but two that bring the same fact to a statement have the same
//! future. So it is enough to collect the distinct facts, and to join them only at the end.

use std::hash::Hash;

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Equations, Facts, Statement};
use crate::dataflow::{Analysis, Direction, Lattice};

/// The meet over all paths, which in the order of [`Lattice`] is a join.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OverPaths<F> {
    /// What flows into each statement.
    pub inflow: Facts<F>,
    /// What flows out of each statement. It may be more precise than the transfer of `inflow`.
    pub outflow: Facts<F>,
    /// The distinct facts that reach each statement, in order of discovery.
    pub collected: Facts<Vec<F>>,
}

/// More distinct facts reach the statements than the limit allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooManyFacts {
    /// The statement that most of them reach.
    pub statement: Statement,
    /// How many had reached it.
    pub count: usize,
}

/// Computes the meet over all paths exactly, from at most `limit` facts in all.
pub fn meet_over_paths<A: Analysis<Fact: Hash>>(
    equations: &Equations<A>,
    limit: usize,
) -> Result<OverPaths<A::Fact>, TooManyFacts> {
    let mut search = PathSearch {
        equations,
        limit,
        found: IndexSet::default(),
        followed: 0,
        counts: SecondaryMap::new(),
        outflow: equations.bottoms(),
    };
    let (boundary, bottom) = (equations.analysis().boundary(), equations.analysis().bottom());
    search.start_at(equations.statements().filter(|&it| equations.is_extremal(it)), &boundary)?;
    if A::DIRECTION == Direction::Backward {
        // The paths from these statements never end, so nothing flows back from their far side.
        let endless: Vec<_> = equations.statements().filter(|&it| search.counts[it] == 0).collect();
        search.start_at(endless, &bottom)?;
    }

    let mut inflow = equations.bottoms();
    let mut collected: Facts<Vec<_>> = equations.statements().map(|_| Vec::new()).collect();
    for (statement, fact) in search.found {
        inflow[statement].join(&fact);
        collected[statement].push(fact);
    }
    Ok(OverPaths { inflow, outflow: search.outflow, collected })
}

/// A breadth-first search of the pairs of a statement and a fact that flows into it.
struct PathSearch<'e, A: Analysis> {
    equations: &'e Equations<'e, A>,
    limit: usize,
    found: IndexSet<(Statement, A::Fact), FxBuildHasher>,
    /// The pairs from this index on are the queue.
    followed: usize,
    counts: SecondaryMap<Statement, usize>,
    outflow: Facts<A::Fact>,
}

impl<A: Analysis<Fact: Hash>> PathSearch<'_, A> {
    fn start_at(
        &mut self,
        statements: impl IntoIterator<Item = Statement>,
        fact: &A::Fact,
    ) -> Result<(), TooManyFacts> {
        for statement in statements {
            self.reach(statement, fact.clone())?;
        }
        while let Some(&(statement, ref inflow)) = self.found.get_index(self.followed) {
            self.followed += 1;
            let outflow = self.equations.outflow(statement, inflow);
            self.outflow[statement].join(&outflow);
            for &link in self.equations.outgoing(statement) {
                if let Some(fact) = self.equations.transfer_link(link, outflow.clone()) {
                    self.reach(link.target, fact)?;
                }
            }
        }
        Ok(())
    }

    fn reach(&mut self, statement: Statement, fact: A::Fact) -> Result<(), TooManyFacts> {
        self.counts[statement] += usize::from(self.found.insert((statement, fact)));
        if self.found.len() <= self.limit {
            return Ok(());
        }
        let busiest = self.equations.statements().rev().max_by_key(|&it| self.counts[it]);
        let statement = busiest.unwrap_or(statement);
        Err(TooManyFacts { statement, count: self.counts[statement] })
    }
}
