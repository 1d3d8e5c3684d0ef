//! The meet over all paths.
//!
//! There may be infinitely many paths, but two that bring the same fact to a statement have the same
//! future. So it is enough to collect the distinct facts, and to join them only at the end.
//!
//! With procedures only the valid paths count, on which each return matches its call. The future of
//! a path then also depends on its callers. As in Sharir and Pnueli's functional approach, a callee
//! is followed once for each fact that enters it, and what comes out goes to all who brought that.

use std::hash::Hash;

use cranelift_entity::{EntityRef, SecondaryMap, entity_impl};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Equations, Facts, Link, Statement};
use crate::dataflow::interprocedural::Crossing;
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
        activations: IndexMap::default(),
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
    let distinct: IndexSet<_, FxBuildHasher> =
        search.found.into_iter().map(|visit| (visit.statement, visit.inflow)).collect();
    for (statement, fact) in distinct {
        inflow[statement].join(&fact);
        collected[statement].push(fact);
    }
    Ok(OverPaths { inflow, outflow: search.outflow, collected })
}

/// A callee with a fact that enters it: an index into [`PathSearch::activations`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Activation(u32);
entity_impl!(Activation, "activation");

/// A fact that flows into a statement.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Visit<F> {
    statement: Statement,
    inflow: F,
    /// There is none in the main body, nor on a path that never ends.
    within: Option<Activation>,
    /// Where facts leave a callee, the one that this path brought to where it entered.
    saved: Option<F>,
}

/// The paths through an activation so far.
struct Summary<F> {
    /// The visits that enter it.
    callers: Vec<Visit<F>>,
    /// The facts that come out, each with the statement that it comes from.
    results: Vec<(Statement, F)>,
}

/// A breadth-first search of the visits.
struct PathSearch<'e, A: Analysis> {
    equations: &'e Equations<'e, A>,
    limit: usize,
    found: IndexSet<Visit<A::Fact>, FxBuildHasher>,
    /// The visits from this index on are the queue.
    followed: usize,
    activations: IndexMap<(Statement, A::Fact), Summary<A::Fact>, FxBuildHasher>,
    counts: SecondaryMap<Statement, usize>,
    outflow: Facts<A::Fact>,
}

type Search = Result<(), TooManyFacts>;

impl<A: Analysis<Fact: Hash>> PathSearch<'_, A> {
    fn start_at(
        &mut self,
        statements: impl IntoIterator<Item = Statement>,
        fact: &A::Fact,
    ) -> Search {
        for statement in statements {
            self.reach(Visit { statement, inflow: fact.clone(), within: None, saved: None })?;
        }
        while let Some(visit) = self.found.get_index(self.followed).cloned() {
            self.followed += 1;
            self.follow(visit)?;
        }
        Ok(())
    }

    fn follow(&mut self, visit: Visit<A::Fact>) -> Search {
        let (equations, statement) = (self.equations, visit.statement);
        let outflow = match &visit.saved {
            Some(saved) => equations.transfer(statement, &visit.inflow, saved),
            None if self.leaves(statement) => {
                equations.transfer(statement, &visit.inflow, &equations.analysis().bottom())
            }
            None => equations.transfer(statement, &visit.inflow, &visit.inflow),
        };
        let Some(resumption) = equations.resumption(statement) else {
            return self.go_on(statement, visit.within, &outflow);
        };
        self.outflow[statement].join(&outflow);
        if let Some(skipped) = equations.bypass(resumption, &visit.inflow) {
            self.go_on(resumption, visit.within, &skipped)?;
        }
        for &link in equations.outgoing(statement) {
            if let Some(fact) = equations.transfer_link(link, outflow.clone()) {
                self.enter(&visit, link.target, fact)?;
            }
        }
        Ok(())
    }

    fn leaves(&self, statement: Statement) -> bool {
        matches!(self.equations.crossing(statement), Some((Crossing::Leave(_), _)))
    }

    /// Takes `outflow` from `statement` to what follows it.
    fn go_on(
        &mut self,
        statement: Statement,
        within: Option<Activation>,
        outflow: &A::Fact,
    ) -> Search {
        self.outflow[statement].join(outflow);
        let links = self.equations.outgoing(statement);
        if let Some(activation) = within
            && links.iter().any(|link| self.leaves(link.target))
        {
            let summary = &mut self.activations[activation.index()];
            summary.results.push((statement, outflow.clone()));
            let callers = summary.callers.clone();
            return callers.iter().try_for_each(|caller| self.resume(caller, statement, outflow));
        }
        for &link in links {
            if let Some(inflow) = self.equations.transfer_link(link, outflow.clone()) {
                self.reach(Visit { statement: link.target, inflow, within, saved: None })?;
            }
        }
        Ok(())
    }

    /// Takes `inflow` from `caller` to the first `statement` of its callee.
    fn enter(&mut self, caller: &Visit<A::Fact>, statement: Statement, inflow: A::Fact) -> Search {
        let entry = self.activations.entry((statement, inflow.clone()));
        let within = Some(Activation::new(entry.index()));
        let summary = entry.or_insert(Summary { callers: Vec::new(), results: Vec::new() });
        summary.callers.push(caller.clone());
        let results = summary.results.clone();
        self.reach(Visit { statement, inflow, within, saved: None })?;
        results.iter().try_for_each(|(last, result)| self.resume(caller, *last, result))
    }

    /// Takes `result` from the `last` statement of a callee back to `caller`.
    fn resume(&mut self, caller: &Visit<A::Fact>, last: Statement, result: &A::Fact) -> Search {
        let statement = self.equations.resumption(caller.statement).expect("it enters a callee");
        let link = Link { source: last, target: statement, closes_loop: false };
        let Some(inflow) = self.equations.transfer_link(link, result.clone()) else {
            return Ok(());
        };
        let saved = Some(caller.inflow.clone());
        self.reach(Visit { statement, inflow, within: caller.within, saved })
    }

    fn reach(&mut self, visit: Visit<A::Fact>) -> Search {
        let statement = visit.statement;
        self.counts[statement] += usize::from(self.found.insert(visit));
        if self.found.len() <= self.limit {
            return Ok(());
        }
        let busiest = self.equations.statements().rev().max_by_key(|&it| self.counts[it]);
        let statement = busiest.unwrap_or(statement);
        Err(TooManyFacts { statement, count: self.counts[statement] })
    }
}
