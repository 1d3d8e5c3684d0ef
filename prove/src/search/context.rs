//! What every part of the search works with: the programs, the terms, the solver and the budget.

use whilec_ir::{Program, Relation};

use super::Precision;
use super::path::Path;
use super::samples::Samples;
use super::solver::{Effort, Solver};
use super::variables::all_variables;
use crate::checker::Side;
use crate::checker::certificate::Move;
use crate::checker::facts::Fact;
use crate::checker::semantics::Executor;
use crate::checker::state::{Pair, State, Variable};
use crate::checker::subject::Subject;
use crate::checker::terms::{Symbol, Term, Terms};

/// The count of steps at which a budget is spent.
pub(super) struct Limit(u64);

pub(super) struct Context<'a, 'p> {
    pub(super) subjects: &'a Pair<Subject<'p>>,
    pub(super) terms: Terms,
    pub(super) solver: Solver,
    /// If there are any, equality is not tried on a whim for two terms that they tell apart.
    samples: Option<Samples>,
    newest: Symbol,
    steps: u64,
    step_limit: u64,
}

impl<'a, 'p> Context<'a, 'p> {
    pub(super) fn new(subjects: &'a Pair<Subject<'p>>, precision: Precision) -> Self {
        let samples = (precision == Precision::Classes).then(Samples::default);
        let (terms, solver) = (Terms::new(), Solver::default());
        Context { subjects, terms, solver, samples, newest: Symbol(0), steps: 0, step_limit: 0 }
    }

    /// Allows exactly this many more steps, until the limit that it gives is [restored](Context::restore).
    pub(super) fn grant(&mut self, steps: u64) -> Limit {
        let new = self.spent() + steps;
        Limit(std::mem::replace(&mut self.step_limit, new))
    }

    /// The same, but no more than are left.
    pub(super) fn restrict(&mut self, steps: u64) -> Limit {
        let limit = self.grant(steps);
        self.step_limit = self.step_limit.min(limit.0);
        limit
    }

    pub(super) fn restore(&mut self, limit: Limit) {
        self.step_limit = limit.0;
    }

    pub(super) fn charge(&mut self, steps: usize) {
        self.steps += steps as u64;
    }

    pub(super) fn spent(&self) -> u64 {
        self.steps + self.solver.steps()
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.spent() > self.step_limit
    }

    pub(super) fn fresh(&mut self) -> Symbol {
        self.reserve(1)
    }

    /// The first of `count` new symbols.
    pub(super) fn reserve(&mut self, count: u32) -> Symbol {
        let first = Symbol(self.newest.0 + 1);
        self.newest.0 += count;
        first
    }

    pub(super) fn fresh_term(&mut self) -> Term {
        let symbol = self.fresh();
        self.terms.symbol(symbol)
    }

    /// The body that `side` is running.
    pub(super) fn code(&self, side: Side, state: &State) -> &'p Program {
        self.subjects[side].program().body(state.machines[side].frame.body)
    }

    pub(super) fn executor<'s>(&'s mut self, side: Side, state: &'s mut State) -> Executor<'s, 'p> {
        Executor::new(side, &self.subjects[side], state, &mut self.terms)
    }

    /// Makes `goal` known on `path`, if it can be shown.
    pub(super) fn prove(&mut self, path: &mut Path, goal: Fact, effort: Effort) -> bool {
        if path.state.facts.contains(goal) {
            return true;
        }
        if goal == Fact::FALSE || self.is_exhausted() {
            return false;
        }
        let Some(lemma) = self.solver.prove(goal, &path.state.facts, effort, &mut self.terms)
        else {
            return false;
        };
        path.state.facts.insert(goal);
        path.moves.push(Move::Infer(Box::new(lemma)));
        true
    }

    /// Makes `fact` or its negation known, if one can be shown.
    pub(super) fn decide(&mut self, path: &mut Path, fact: Fact, effort: Effort) -> bool {
        let negated = self.terms.negate(fact);
        path.state.facts.decide(fact, &mut self.terms).is_some()
            || self.prove(path, fact, effort)
            || self.prove(path, negated, effort)
    }

    pub(super) fn prove_equal(
        &mut self,
        path: &mut Path,
        a: Term,
        b: Term,
        effort: Effort,
    ) -> bool {
        a == b || {
            let goal = self.terms.compare(a, Relation::Eq, b);
            self.prove(path, goal, effort)
        }
    }

    pub(super) fn may_be_equal(&mut self, a: Term, b: Term) -> bool {
        !self.samples.as_mut().is_some_and(|samples| samples.tell_apart(a, b, &self.terms))
    }

    /// Gives two variables one term, if they are equal: a constant, or else that of the first.
    /// Others that have the old term get the new one too, so that they are still seen to be equal.
    pub(super) fn unify(
        &mut self,
        path: &mut Path,
        first: Variable,
        second: Variable,
        effort: Effort,
    ) {
        let (Some(a), Some(b)) = (path.state.get(first), path.state.get(second)) else { return };
        if a == b || !self.may_be_equal(a, b) || !self.prove_equal(path, a, b, effort) {
            return;
        }
        let (old, new) = if self.terms.as_constant(b).is_some() { (a, b) } else { (b, a) };
        let variables = all_variables(&path.state);
        self.charge(variables.len() / 16);
        for (variable, _) in variables.into_iter().filter(|it| it.1 == old) {
            self.rewrite(path, variable, new, effort);
        }
    }

    /// Gives `variable` the term `wanted`, if its own can be shown to equal that.
    pub(super) fn rewrite(
        &mut self,
        path: &mut Path,
        variable: Variable,
        wanted: Term,
        effort: Effort,
    ) -> bool {
        let Some(term) = path.state.get(variable) else { return false };
        if term != wanted {
            if !self.prove_equal(path, term, wanted, effort) {
                return false;
            }
            path.state.set(variable, Some(wanted));
            path.moves.push(Move::Rewrite(variable, wanted));
        }
        true
    }
}
