//! Runs the chosen solver within its limits, and records its steps.

use std::collections::HashMap;

use whilec_ir::Label;
use whilec_passes::dataflow::textbook::{
    Facts, Kleene, Link, OverPaths, RoundRobin, Worklist, meet_over_paths,
};
use whilec_passes::dataflow::{Analysis, sweep};

use super::budget::step_limit;
use super::listing::Listing;
use super::presentation::{FactOf, Presentation};
use super::tabulator::Tabulator;
use super::{Effort, Fact, Refusal, Solver, Steps, Update};

pub(super) struct Solved<F> {
    /// What flows into each statement.
    pub(super) fixed_point: Facts<F>,
    pub(super) over_paths: Option<OverPaths<F>>,
    pub(super) effort: Option<Effort>,
    pub(super) steps: Option<Steps>,
}

impl<F> Solved<F> {
    fn new(fixed_point: Facts<F>, effort: Option<Effort>, steps: Option<Steps>) -> Solved<F> {
        Solved { fixed_point, over_paths: None, effort, steps }
    }
}

type Outcome<P> = Result<Solved<FactOf<P>>, Refusal>;

impl<L: Listing, P: Presentation> Tabulator<'_, L, P> {
    /// Solves the equations. One step may go through `step_bytes` of statement and fact.
    pub(super) fn solve(&self, step_bytes: usize) -> Outcome<P> {
        let default = self.request.steps.then_some(Solver::Worklist);
        let Some(solver) = self.request.solver.or(default) else {
            return Ok(Solved::new(self.by_sweep(), None, None));
        };
        let limit = step_limit(solver, step_bytes);
        match solver {
            Solver::Worklist => self.by_worklist(limit),
            Solver::RoundRobin => {
                let start = RoundRobin::new(self.equations);
                self.in_rounds(solver, limit, start, RoundRobin::step, RoundRobin::facts)
            }
            Solver::Kleene => {
                let start = Kleene::new(self.equations);
                self.in_rounds(solver, limit, start, Kleene::step, Kleene::facts)
            }
            Solver::Mop => self.over_paths(limit),
        }
    }

    fn by_sweep(&self) -> Facts<FactOf<P>> {
        let mut inflows = HashMap::new();
        sweep(self.listing.graph(), self.presentation.analysis(), |at, fact| {
            inflows.insert(at, fact.clone());
        });
        let inflow = |statement| {
            let found = inflows.remove(&self.equations.location(statement));
            found.unwrap_or_else(|| self.presentation.analysis().bottom())
        };
        self.equations.statements().map(inflow).collect()
    }

    fn in_rounds<T>(
        &self,
        solver: Solver,
        limit: usize,
        mut state: T,
        step: fn(&mut T) -> bool,
        facts: fn(&T) -> &Facts<FactOf<P>>,
    ) -> Outcome<P> {
        let mut rounds = Vec::from_iter(self.snapshot(facts(&state))?);
        let (mut count, mut changed) = (0, true);
        while changed {
            count += 1;
            if count * facts(&state).len() > limit {
                return Err(Refusal::TooManySteps { solver, limit });
            }
            changed = step(&mut state);
            rounds.extend(self.snapshot(facts(&state))?);
        }
        let effort = self.effort(solver, count, Some(count - 1));
        let steps = self.request.steps.then_some(Steps::Rounds(rounds));
        Ok(Solved::new(facts(&state).clone(), Some(effort), steps))
    }

    fn by_worklist(&self, limit: usize) -> Outcome<P> {
        let mut worklist = Worklist::new(self.equations);
        let (start, pending) = (self.snapshot(worklist.facts())?, self.pending(&worklist)?);
        let (mut count, mut changes, mut updates) = (0, 0, Vec::new());
        while let Some(step) = worklist.step() {
            count += 1;
            changes += usize::from(step.changed);
            if count > limit {
                return Err(Refusal::TooManySteps { solver: Solver::Worklist, limit });
            }
            if self.request.steps {
                self.budget.charge::<Update>(1)?;
                let fact = step.changed.then(|| self.fact(&worklist.facts()[step.link.target]));
                let (edge, pending) = (self.edge(step.link), self.pending(&worklist)?);
                updates.push(Update { edge, fact: fact.transpose()?, pending });
            }
        }
        let effort = self.effort(Solver::Worklist, count, Some(changes));
        let steps = start.map(|start| Steps::Worklist { start, pending, updates });
        Ok(Solved::new(worklist.facts().clone(), Some(effort), steps))
    }

    fn over_paths(&self, limit: usize) -> Outcome<P> {
        let paths = meet_over_paths(self.equations, limit).map_err(|excess| {
            let (label, count) = (self.label(excess.statement), excess.count);
            Refusal::TooManyFacts { limit, label, count }
        })?;
        let count = paths.collected.values().map(Vec::len).sum();
        let collected = self.row_locations.iter().map(|&(_, statement)| {
            let facts = statement.iter().flat_map(|&it| &paths.collected[it]);
            facts.map(|fact| self.fact(fact)).collect()
        });
        let steps = self.request.steps.then(|| collected.collect::<Result<_, _>>()).transpose()?;
        Ok(Solved {
            fixed_point: self.by_sweep(),
            over_paths: Some(paths),
            effort: Some(self.effort(Solver::Mop, count, None)),
            steps: steps.map(Steps::Paths),
        })
    }

    fn effort(&self, solver: Solver, steps: usize, changes: Option<usize>) -> Effort {
        let labels = self.equations.statements().len();
        Effort { solver, steps, changes, height: self.presentation.height(), labels }
    }

    /// A fact for each row, if the steps are wanted.
    fn snapshot(&self, facts: &Facts<FactOf<P>>) -> Result<Option<Vec<Fact>>, Refusal> {
        let of_row = |&(_, statement): &(_, Option<_>)| {
            self.budget.charge::<Fact>(1)?;
            statement.map_or(Ok(Fact::Unreachable), |it| self.fact(&facts[it]))
        };
        self.request.steps.then(|| self.row_locations.iter().map(of_row).collect()).transpose()
    }

    /// The list, if the steps are wanted.
    fn pending(&self, worklist: &Worklist<P::Analysis>) -> Result<Vec<(Label, Label)>, Refusal> {
        if !self.request.steps {
            return Ok(Vec::new());
        }
        // An edge takes about twice its memory in print.
        self.budget.charge::<(Label, Label)>(2 * worklist.pending().len())?;
        Ok(worklist.pending().map(|link| self.edge(link)).collect())
    }

    fn edge(&self, link: Link) -> (Label, Label) {
        (self.label(link.source), self.label(link.target))
    }
}
