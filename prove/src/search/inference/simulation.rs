//! Runs a draft on integers, for samples of the states at its points.

use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::clauses::{ClauseId, Instance, Role, System, Unknown};
use super::evaluation::{Evaluator, Sample};
use crate::checker::certificate::{End, SegmentId};
use crate::checker::terms::Terms;
use crate::search::algebra::unknowns;
use crate::search::context::Context;

const RUNS: usize = 36;
/// How many points a run passes. The first few go further, to get past a long loop.
const LENGTH: usize = 50;
const LONG_LENGTH: usize = 1_200;
const LONG_RUNS: usize = 2;
const MAX_DEPTH: usize = 40;

pub(super) type Samples = SecondaryMap<Unknown, IndexSet<Sample, FxBuildHasher>>;

pub(super) struct Simulator<'s> {
    system: &'s System,
    pub(super) evaluator: Evaluator,
    /// The clause that ends in each segment.
    endings: SecondaryMap<SegmentId, Option<ClauseId>>,
    /// How many more points the run may pass, and what it has seen.
    fuel: usize,
    seen: Vec<(Unknown, Sample)>,
}

impl<'s> Simulator<'s> {
    pub(super) fn new(system: &'s System) -> Simulator<'s> {
        let mut endings = SecondaryMap::new();
        system.clauses.iter().for_each(|(id, clause)| endings[clause.segment] = Some(id));
        Simulator { system, evaluator: Evaluator::new(), endings, fuel: 0, seen: Vec::new() }
    }

    /// The states of some real runs. The solver chooses inputs that take each way from the start.
    pub(super) fn sample(&mut self, cx: &mut Context) -> Samples {
        let first =
            self.system.unknowns[Unknown::START].users.iter().map(|&it| &self.system.clauses[it]);
        let ways: Vec<_> = first.filter(|it| it.target().is_some()).collect();
        let mut samples = Samples::new();
        for (run, way) in ways.iter().cycle().take(RUNS).enumerate() {
            self.evaluator.values.clear();
            if !cx.is_exhausted()
                && let Some(mut model) = cx.solver.satisfy(&way.facts, run as u64, &mut cx.terms)
            {
                let atoms: Vec<_> =
                    way.facts.iter().flat_map(|it| unknowns(it.term, &cx.terms).0).collect();
                let values = atoms.into_iter().map(|it| (it, model.of_atom(it, &mut cx.terms)));
                self.evaluator.values.extend(values);
            }
            let length = if run < LONG_RUNS { LONG_LENGTH } else { LENGTH };
            for (unknown, sample) in self.run(Unknown::START, length, cx) {
                samples[unknown].insert(sample);
            }
        }
        samples
    }

    /// Some states that follow `sample`.
    pub(super) fn successors(
        &mut self,
        of: Unknown,
        sample: &Sample,
        cx: &mut Context,
    ) -> Vec<(Unknown, Sample)> {
        self.evaluator.start_from(&self.system.unknowns[of].dimensions, sample, &cx.terms);
        self.run(of, LENGTH / 4, cx)
    }

    fn run(&mut self, from: Unknown, length: usize, cx: &mut Context) -> Vec<(Unknown, Sample)> {
        // `Rng::choice` would draw otherwise on a 32-bit machine.
        self.evaluator.zeros = [3, 15, 40][self.evaluator.rng.u64(..3) as usize];
        self.fuel = length;
        self.follow(from, MAX_DEPTH, &cx.terms);
        cx.charge(std::mem::take(&mut self.evaluator.steps) / 3);
        std::mem::take(&mut self.seen)
    }

    /// Goes on from the point of `from`, and gives the state at the exit of its contract.
    fn follow(&mut self, from: Unknown, depth: usize, terms: &Terms) -> Option<Sample> {
        let System { draft, unknowns, clauses, .. } = self.system;
        let first_segment = |unknown: Unknown| match unknowns[unknown].role {
            Role::Point(point) => Some(draft.points[point.index()].next),
            Role::Exit(_) => None,
        };
        let mut segment = first_segment(from)?;
        loop {
            let end = &draft.segments[segment.index()].end;
            if let End::Cases(test, [yes, no]) = *end {
                segment = if self.evaluator.holds(test, terms)? { yes } else { no };
                continue;
            }
            let clause = &clauses[self.endings[segment]?];
            let target = clause.target()?;
            let sample = self.arrive(target, terms)?;
            let callers = matches!(end, End::Apply { .. })
                .then(|| std::mem::take(&mut self.evaluator.values));
            self.evaluator.start_from(&unknowns[target.of].dimensions, &sample, terms);
            segment = match (end, callers.zip(clause.resumption.as_ref())) {
                (&End::Apply { next, .. }, Some((values, exit))) => {
                    let outputs = self.follow(target.of, depth.checked_sub(1)?, terms)?;
                    self.evaluator.values = values;
                    self.evaluator.extend(&exit.arguments, &outputs, terms);
                    next
                }
                (End::Return(_), _) => return Some(sample),
                _ => first_segment(target.of)?,
            };
        }
    }

    fn arrive(&mut self, at: &Instance, terms: &Terms) -> Option<Sample> {
        self.fuel = self.fuel.checked_sub(1)?;
        let sample: Sample =
            at.arguments.iter().map(|&it| self.evaluator.of(it, terms)).collect::<Option<_>>()?;
        self.seen.push((at.of, sample.clone()));
        Some(sample)
    }
}
