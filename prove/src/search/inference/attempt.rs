//! One try at the invariants of one draft: with the cheap guesses, and then with all.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::{Int, Relation};

use super::clauses::{Invariants, System, Unknown};
use super::guesses::{
    Pool, closed_forms, extremes, factorial_equations, orders, polyhedra, polynomial_equations,
};
use super::houdini::{Fixpoint, Houdini};
use super::lemmas::Lemmas;
use super::simulation::{Samples, Simulator};
use super::{Inference, Parts};
use crate::checker::Side::Right;
use crate::checker::facts::Fact;
use crate::checker::terms::Term;

/// The steps that the analysis of polyhedra may take.
const POLYHEDRA_STEPS: u64 = 150_000;

/// Which guesses are made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guessing {
    /// Affine equations, congruences, signs, orders and the program's tests.
    Cheap,
    /// If those are not enough, also polyhedra,
    Linear,
    /// or those and polynomial equations.
    Polynomial,
}

/// A draft, with invariants that prove some of its parts.
pub(super) struct Solution {
    pub(super) system: System,
    pub(super) fixpoint: Fixpoint,
    pub(super) lemmas: Lemmas,
}

impl Inference<'_, '_> {
    /// Invariants for the `parts` of `system`, unless the budget runs out.
    pub(super) fn solve(
        &mut self,
        system: System,
        parts: &Parts,
        guessing: Guessing,
    ) -> Option<Solution> {
        let (mut simulator, mut lemmas) = (Simulator::new(&system), Lemmas::default());
        let samples = simulator.sample(&mut self.cx);
        let mut guesses = self.cheap_guesses(&system)?;
        let mut run = |this: &mut Self, guesses: &Invariants, is_last| {
            let Inference { cx, names, .. } = this;
            let (system, simulator, lemmas) = (&system, &mut simulator, &mut lemmas);
            Houdini { system, simulator, lemmas, names, cx, parts }.run(guesses, &samples, is_last)
        };
        let mut fixpoint = run(self, &guesses, guessing == Guessing::Cheap)?;
        if guessing != Guessing::Cheap && !fixpoint.unproved.is_empty() {
            self.add_costly_guesses(
                &system,
                &samples,
                &fixpoint.invariants,
                guessing,
                &mut guesses,
            );
            let better =
                run(self, &guesses, true).filter(|it| it.unproved.len() < fixpoint.unproved.len());
            fixpoint = better.unwrap_or(fixpoint);
        }
        Some(Solution { system, fixpoint, lemmas })
    }

    /// The dimensions of `unknown` that are integers, and those that are cells.
    fn split_dimensions(&self, system: &System, unknown: Unknown) -> (Vec<Term>, Vec<Term>) {
        system.unknowns[unknown]
            .dimensions
            .iter()
            .partition(|&&it| !self.names.is_cells(it, &self.cx.terms))
    }

    fn cheap_guesses(&mut self, system: &System) -> Option<Invariants> {
        let (pool, mut guesses) = (Pool::of(system, &mut self.cx), Invariants::new());
        for (unknown, data) in system.unknowns.iter().skip(1) {
            let (integers, cells) = self.split_dimensions(system, unknown);
            let mut all: IndexSet<Fact, FxBuildHasher> =
                pool.about(&data.dimensions, &mut self.cx).into_iter().collect();
            all.extend(orders(&integers, &mut self.cx.terms));
            for (index, &a) in cells.iter().enumerate().filter(|_| self.theorem.sides()[Right]) {
                all.extend(
                    cells[..index].iter().map(|&b| self.cx.terms.compare(a, Relation::Eq, b)),
                );
            }
            self.cx.charge(all.len());
            guesses[unknown] = all.into_iter().collect();
            if self.cx.is_exhausted() {
                return None;
            }
        }
        Some(guesses)
    }

    fn add_costly_guesses(
        &mut self,
        system: &System,
        samples: &Samples,
        known: &Invariants,
        guessing: Guessing,
        guesses: &mut Invariants,
    ) {
        let linear = self.within(POLYHEDRA_STEPS, |this| polyhedra(system, known, &mut this.cx));
        for (unknown, data) in system.unknowns.iter().skip(1) {
            let (integers, _) = self.split_dimensions(system, unknown);
            let is_integer = |it: &(&Int, &Term)| integers.contains(it.1);
            let values = |sample: &Vec<Int>| {
                sample
                    .iter()
                    .zip(&data.dimensions)
                    .filter(is_integer)
                    .map(|it| it.0.clone())
                    .collect()
            };
            let samples: Vec<Vec<Int>> = samples[unknown].iter().map(values).collect();
            guesses[unknown].extend(&linear[unknown]);
            if self.cx.is_exhausted() {
                return;
            }
            guesses[unknown].extend(extremes(&integers, &samples, &mut self.cx));
            if guessing == Guessing::Polynomial {
                let mut equations = polynomial_equations(&integers, &samples, &mut self.cx);
                if !system.is_linear(&self.cx.terms) {
                    equations.extend(closed_forms(&integers, &samples, &mut self.cx));
                    equations.extend(factorial_equations(&integers, &samples, &mut self.cx));
                }
                equations.into_iter().for_each(|it| _ = self.equations.insert(it, &mut self.cx));
            }
        }
        for (unknown, data) in
            system.unknowns.iter().skip(1).filter(|_| guessing == Guessing::Polynomial)
        {
            guesses[unknown].extend(self.equations.about(&data.dimensions, &mut self.cx));
        }
    }
}
