//! Runs the chosen solver within its limits, and records its steps.

use std::collections::HashMap;

use whilec_passes::dataflow::textbook::{
    Facts, Kleene, Link, Narrowing, OverPaths, RoundRobin, Worklist, meet_over_paths,
};
use whilec_passes::dataflow::{Analysis, sweep};

use super::budget::step_limit;
use super::listing::Listing;
use super::presentation::{FactOf, Presentation};
use super::tabulator::Tabulator;
use super::{Edge, Effort, Fact, Refusal, Solver, Steps, Update};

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
            return Ok(Solved::new(self.quickly(step_bytes)?, None, None));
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
            Solver::Mop => self.over_paths(limit, step_bytes),
        }
    }

    /// Narrows the fixed point, if that is asked for. With the steps, it gives each round.
    pub(super) fn narrow(
        &self,
        solved: &mut Solved<FactOf<P>>,
        step_bytes: usize,
    ) -> Result<Option<Vec<Vec<Fact>>>, Refusal> {
        if !self.request.narrows || !self.presentation.widens() {
            return Ok(None);
        }
        let start = Narrowing::new(self.equations, solved.fixed_point.clone());
        let (solver, limit) = (Solver::RoundRobin, step_limit(Solver::RoundRobin, step_bytes));
        let narrowed = self.in_rounds(solver, limit, start, Narrowing::step, Narrowing::facts)?;
        solved.fixed_point = narrowed.fixed_point;
        Ok(if let Some(Steps::Rounds(rounds)) = narrowed.steps { Some(rounds) } else { None })
    }

    /// The fixed point, by no solver in particular. The optimiser's knows nothing of contexts.
    fn quickly(&self, step_bytes: usize) -> Result<Facts<FactOf<P>>, Refusal> {
        if self.listing.procedures().is_none() {
            return Ok(self.by_sweep());
        }
        let (solver, limit) = (Solver::Worklist, step_limit(Solver::Worklist, step_bytes));
        self.equations.solve(limit).ok_or(Refusal::TooManySteps { solver, limit })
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
                let target = step.link.target;
                let fact = step.changed.then(|| self.inflow(target, &worklist.facts()[target]));
                let (edge, pending) = (self.edge(step.link), self.pending(&worklist)?);
                updates.push(Update { edge, fact: fact.transpose()?, pending });
            }
        }
        let effort = self.effort(Solver::Worklist, count, Some(changes));
        let steps = start.map(|start| Steps::Worklist { start, pending, updates });
        Ok(Solved::new(worklist.facts().clone(), Some(effort), steps))
    }

    fn over_paths(&self, limit: usize, step_bytes: usize) -> Outcome<P> {
        let paths = meet_over_paths(self.equations, limit).map_err(|excess| {
            let (label, count) = (self.label(excess.statement), excess.count);
            Refusal::TooManyFacts { limit, label, count }
        })?;
        let count = paths.collected.values().map(Vec::len).sum();
        let collected = self.points.values().map(|&(_, statement)| {
            let of = |it| paths.collected[it].iter().map(move |fact| self.inflow(it, fact));
            statement.into_iter().flat_map(of).collect()
        });
        let steps = self.request.steps.then(|| collected.collect::<Result<_, _>>()).transpose()?;
        Ok(Solved {
            fixed_point: self.quickly(step_bytes)?,
            over_paths: Some(paths),
            effort: Some(self.effort(Solver::Mop, count, None)),
            steps: steps.map(Steps::Paths),
        })
    }

    fn effort(&self, solver: Solver, steps: usize, changes: Option<usize>) -> Effort {
        let labels = self.equations.statements().len();
        Effort { solver, steps, changes, height: self.presentation.height(), labels }
    }

    /// A fact for each point, if the steps are wanted.
    fn snapshot(&self, facts: &Facts<FactOf<P>>) -> Result<Option<Vec<Fact>>, Refusal> {
        let of_point = |&(_, statement): &(_, Option<_>)| {
            self.budget.charge::<Fact>(1)?;
            statement.map_or(Ok(Fact::Unreachable), |it| self.inflow(it, &facts[it]))
        };
        self.request.steps.then(|| self.points.values().map(of_point).collect()).transpose()
    }

    /// The list, if the steps are wanted.
    fn pending(&self, worklist: &Worklist<P::Analysis>) -> Result<Vec<Edge>, Refusal> {
        if !self.request.steps {
            return Ok(Vec::new());
        }
        // An edge takes about twice its memory in print, and as much again for each call in a context.
        let size = |link: Link| 2 * (1 + self.equations.call_string(link.target).len());
        self.budget.charge::<Edge>(worklist.pending().map(size).sum())?;
        Ok(worklist.pending().map(|link| self.edge(link)).collect())
    }

    fn edge(&self, link: Link) -> Edge {
        (self.point_of[link.source], self.point_of[link.target])
    }
}
