//! The invariant of a point: made from the ways that lead to it, and weakened when one that is found
//! later, round a loop, does not keep it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use whilec_ir::Relation;

use super::Precision;
use super::algebra::solved;
use super::alignment::{Alignment, BOTH, Sides};
use super::context::Context;
use super::demand::Cause;
use super::formulas::Binding;
use super::guesses::{Guesser, Site};
use super::lattice::{Direction, Lattice, class_directions, exact_directions};
use super::path::Path;
use super::solver::Effort;
use super::variables::{changed_in, differences};
use crate::checker::Side::{Left, Right};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::state::{State, Substitution, Variable};
use crate::checker::terms::{Symbol, Term};

/// Of more variables that change at once, only equality is kept.
const MAX_AFFINE_VARIABLES: usize = 64;
/// How many facts that hold on only some ways to a join are tried on the others.
const MAX_FACTS_TRIED: usize = 16;
const NO_SYMBOL: Symbol = Symbol(u32::MAX);

/// What has been found not to hold at a point. It only grows, so the search comes to an end.
#[derive(Default)]
pub(super) struct Weakening {
    lattice: Lattice,
    forgotten: FxHashSet<Variable>,
    /// Facts and formulas.
    dropped: FxHashSet<Fact>,
    is_seeded: bool,
    /// Why facts were demanded that turned out not to hold.
    pub(super) refused: Vec<Cause>,
    /// Whether equations must stay facts, since solving them has led to a lemma that is too hard.
    keeps_symbols: bool,
}

pub(super) struct Invariant {
    pub(super) state: State,
    /// Each variable of the lattice is its base, plus a symbol times each direction.
    lattice: Lattice,
    base: BTreeMap<Variable, Term>,
    symbols: Vec<Symbol>,
    /// The state on the first way here.
    entry: State,
    trips: Symbol,
    /// The formulas that are taken to hold.
    guesses: Vec<Fact>,
    /// Whether some of the symbols have been replaced by what the guesses say of them.
    is_solved: bool,
}

impl Invariant {
    /// The symbols that it brings in.
    pub(super) fn symbols(&self) -> RangeInclusive<Symbol> {
        self.trips..=self.symbols.last().copied().unwrap_or(self.trips)
    }

    pub(super) fn varying(&self) -> Vec<Variable> {
        self.base.keys().copied().collect()
    }
}

/// Makes and weakens invariants.
pub(super) struct Generaliser<'g, 'a, 'p, 'h> {
    pub(super) cx: &'g mut Context<'a, 'p>,
    pub(super) alignment: &'g Alignment<'p>,
    pub(super) guesser: &'g mut Guesser<'h>,
    pub(super) precision: Precision,
    /// The sides that go on from the point.
    pub(super) sides: Sides,
    pub(super) weakening: &'g mut Weakening,
}

impl Generaliser<'_, '_, '_, '_> {
    /// An invariant that holds at the end of all `paths`. If it `is_loop`, there is only one.
    pub(super) fn generalise(&mut self, paths: &mut [&mut Path], is_loop: bool) -> Invariant {
        if let [first, others @ ..] = paths {
            let differing = others.iter().flat_map(|it| differences(&first.state, &it.state));
            let differing: BTreeSet<Variable> = differing.collect();
            self.cx.charge(differing.len() * paths.len());
            for path in paths.iter_mut() {
                differing.iter().for_each(|&variable| self.match_counterpart(path, variable));
            }
        }
        let entry = paths[0].state.clone();
        if is_loop && self.precision == Precision::Classes {
            self.seed(&entry);
        }
        let (mut state, mut lattice) = (entry.clone(), self.weakening.lattice.clone());
        self.weakening.forgotten.iter().for_each(|&variable| state.set(variable, None));
        for path in &paths[1..] {
            let mut changes = Vec::new();
            for variable in differences(&entry, &path.state) {
                match entry.get(variable).zip(path.state.get(variable)) {
                    Some(values) => changes.push((variable, values)),
                    None => state.set(variable, None),
                }
            }
            for direction in self.directions(&changes) {
                self.cx.charge(lattice.insert(direction));
            }
        }
        let mut invariant = self.parametrise(state, entry, lattice);
        self.join_facts(&mut invariant, paths);
        if self.precision == Precision::Facts && (is_loop || !invariant.base.is_empty()) {
            self.add_guesses(&mut invariant, paths, is_loop);
        }
        invariant
    }

    /// Gives a variable of the right side the term of its counterpart, if they are equal.
    fn match_counterpart(&mut self, path: &mut Path, variable: Variable) {
        let Some(other) = self.alignment.counterpart(variable, &path.state) else { return };
        let (left, right) =
            if variable.side == Left { (variable, other) } else { (other, variable) };
        self.cx.unify(path, left, right, self.precision.effort());
    }

    /// What the loops that start at `state` may change.
    fn changed_by_loops(&mut self, state: &State) -> BTreeSet<Variable> {
        let mut changed = BTreeSet::new();
        for side in self.sides.members() {
            let Some(of) = self.alignment.cursor(side, state).and_then(|it| it.loop_headed())
            else {
                continue;
            };
            let (slots, size) =
                changed_in(of, state.machines[side].frame.body, &self.cx.subjects[side]);
            self.cx.charge(size / 4);
            changed.extend(slots.into_iter().map(|slot| Variable::new(side, slot)));
        }
        if self.sides == BOTH {
            let others = changed.iter().filter_map(|&it| self.alignment.counterpart(it, state));
            changed.extend(others.collect::<Vec<_>>());
        }
        changed.retain(|&variable| state.get(variable).is_some());
        changed
    }

    /// Gives up at once on the value of all that a loop assigns, so that one trip is enough.
    fn seed(&mut self, state: &State) {
        let is_loop = self.alignment.cursor(Right, state).and_then(|it| it.loop_headed()).is_some();
        if std::mem::replace(&mut self.weakening.is_seeded, true) || self.sides != BOTH || !is_loop
        {
            return;
        }
        let is_one_body = state.machines[Left].frame.body == state.machines[Right].frame.body;
        let by_name = is_one_body && self.alignment.is_compile();
        let changed = self.changed_by_loops(state).into_iter();
        for direction in
            class_directions(changed.map(|it| (it, (state.get(it), by_name.then_some(it.slot)))))
        {
            self.cx.charge(self.weakening.lattice.insert(direction));
        }
    }

    /// Directions in which each variable gets from its first value to its second.
    fn directions(&mut self, changes: &[(Variable, (Term, Term))]) -> Vec<Direction> {
        self.cx.charge(changes.len());
        if self.precision == Precision::Classes || changes.len() > MAX_AFFINE_VARIABLES {
            return class_directions(changes.iter().copied());
        }
        let terms = &mut self.cx.terms;
        let steps: Vec<_> =
            changes.iter().map(|&(it, (old, new))| (it, terms.sub(new, old))).collect();
        exact_directions(&steps, terms)
    }

    /// Lets the variables of `state` vary along `lattice`.
    fn parametrise(&mut self, mut state: State, entry: State, mut lattice: Lattice) -> Invariant {
        if lattice.basis().flatten().any(|it| state.get(it.0).is_none()) {
            for mut direction in std::mem::take(&mut lattice).basis().cloned() {
                direction.retain(|it| state.get(it.0).is_some());
                self.cx.charge(lattice.insert(direction));
            }
        }
        lattice.simplify();
        let columns = lattice.basis().flatten().filter_map(|it| Some((it.0, state.get(it.0)?)));
        let mut base: BTreeMap<Variable, Term> = columns.collect();
        lattice.reduce(&mut base, &mut self.cx.terms);
        base.iter().for_each(|(&variable, &term)| state.set(variable, Some(term)));

        let (trips, mut symbols) = (self.cx.fresh(), Vec::new());
        for direction in lattice.basis() {
            let multiple = self.cx.fresh_term();
            symbols.push(multiple.newest());
            self.cx.charge(direction.len());
            for (variable, step) in direction {
                let step = self.cx.terms.constant(step.clone());
                let so_far = state.get(*variable).expect("it has a base");
                let term = self.cx.terms.sum_of_products(&[(Term::ONE, so_far), (step, multiple)]);
                state.set(*variable, Some(term));
            }
        }
        Invariant {
            state,
            lattice,
            base,
            symbols,
            entry,
            trips,
            guesses: Vec::new(),
            is_solved: false,
        }
    }

    /// Keeps the facts that hold on all `paths`.
    fn join_facts(&mut self, invariant: &mut Invariant, paths: &mut [&mut Path]) {
        let facts = &mut invariant.state.facts;
        for &fact in self.weakening.dropped.iter().filter(|&&it| invariant.entry.facts.contains(it))
        {
            facts.remove(fact);
        }
        for path in &paths[1..] {
            for fact in facts.beyond(&path.state.facts, NO_SYMBOL) {
                self.cx.charge(1);
                facts.remove(fact);
            }
        }
        if self.precision < Precision::Facts || paths.len() < 2 {
            return;
        }
        let partial = paths.iter().flat_map(|path| path.state.facts.beyond(facts, NO_SYMBOL));
        let partial: BTreeSet<Fact> =
            partial.filter(|it| !self.weakening.dropped.contains(it)).collect();
        for fact in partial.into_iter().take(MAX_FACTS_TRIED) {
            let halves = [Relation::Ge, Relation::Le]
                .map(|it| self.cx.terms.compare(fact.term, it, Term::ZERO));
            let weaker = halves.into_iter().filter(|_| fact.predicate == Predicate::Zero);
            for fact in [fact].into_iter().chain(weaker) {
                if paths.iter_mut().all(|path| self.cx.prove(path, fact, Effort::LIGHT)) {
                    facts.insert(fact);
                }
            }
        }
    }

    fn add_guesses(&mut self, invariant: &mut Invariant, paths: &mut [&mut Path], is_loop: bool) {
        let mut varying: BTreeSet<Variable> = invariant.base.keys().copied().collect();
        if is_loop {
            varying.extend(self.changed_by_loops(&invariant.entry));
        }
        let arrivals: Vec<State> = paths.iter().map(|path| path.state.clone()).collect();
        let site = Site { arrivals: &arrivals, varying: &varying, sides: self.sides, is_loop };
        let trips = self.cx.terms.symbol(invariant.trips);
        let (mut facts, mut unproved) = (Vec::new(), FxHashSet::default());
        for formula in self.guesser.guess(&site, self.cx) {
            if self.weakening.dropped.contains(&formula) {
                continue;
            }
            self.cx.charge(4);
            let binding = Binding { current: &invariant.state, entry: &invariant.entry, trips };
            let fact = self.guesser.placeholders.instantiate(formula, binding, &mut self.cx.terms);
            let Some(fact) = fact.filter(|it| ![Fact::TRUE, Fact::FALSE].contains(it)) else {
                continue;
            };
            let entry = &invariant.entry;
            if unproved.contains(&fact)
                || !paths.iter_mut().all(|it| self.holds(formula, it, entry, Term::ZERO))
            {
                unproved.insert(fact);
                self.weakening.dropped.insert(formula);
                continue;
            }
            facts.push(fact);
            invariant.guesses.push(formula);
        }
        if !self.weakening.keeps_symbols {
            self.solve_equations(invariant, &mut facts);
        }
        facts.into_iter().for_each(|fact| invariant.state.facts.insert(fact));
    }

    /// Puts what the `facts` say that a symbol equals in its place. Equal values then have equal
    /// terms after the point, and need no lemma.
    fn solve_equations(&mut self, invariant: &mut Invariant, facts: &mut [Fact]) {
        let terms = &mut self.cx.terms;
        for index in 0..facts.len() {
            let Some((symbol, value)) = solved(facts[index], invariant.trips, terms) else {
                continue;
            };
            let mut substitution = Substitution::default();
            substitution.insert(symbol, value);
            facts.iter_mut().for_each(|fact| *fact = substitution.of_fact(*fact, terms));
            for &variable in invariant.base.keys() {
                let term = invariant.state.get(variable).map(|it| substitution.of(it, terms));
                invariant.state.set(variable, term);
            }
            invariant.is_solved = true;
        }
    }

    /// Whether `formula` can be shown at the end of `path`.
    fn holds(&mut self, formula: Fact, path: &mut Path, entry: &State, trips: Term) -> bool {
        let binding = Binding { current: &path.state, entry, trips };
        let goal = self.guesser.placeholders.instantiate(formula, binding, &mut self.cx.terms);
        goal.is_some_and(|goal| self.cx.prove(path, goal, Effort::LIGHT))
    }

    /// The substitution by which the end of `path` is an instance of `invariant`. If there is none,
    /// the weakening has grown. The path `is_back` if it has come from the point itself.
    pub(super) fn fit(
        &mut self,
        invariant: &Invariant,
        path: &mut Path,
        is_back: bool,
    ) -> Option<Substitution> {
        let multiples = self.fit_variables(invariant, path, is_back)?;
        let mut substitution = Substitution::default();
        for (&symbol, multiple) in invariant.symbols.iter().zip(multiples) {
            substitution.insert(symbol, multiple);
        }
        let trips = self.cx.terms.symbol(invariant.trips);
        let trips = if is_back { self.cx.terms.add(trips, Term::ONE) } else { Term::ZERO };
        substitution.insert(invariant.trips, trips);

        let dropped = self.weakening.dropped.len();
        for &formula in invariant.guesses.iter().filter(|_| is_back) {
            if !self.holds(formula, path, &invariant.entry, trips) {
                self.weakening.dropped.insert(formula);
            }
        }
        if self.weakening.dropped.len() > dropped {
            return None;
        }
        let mut is_kept = true;
        for fact in invariant.state.facts.beyond(&path.state.facts, invariant.trips) {
            let goal = substitution.of_fact(fact, &mut self.cx.terms);
            if !self.cx.prove(path, goal, Effort::LIGHT) {
                self.weakening.dropped.insert(fact);
                self.weakening.keeps_symbols |= invariant.is_solved;
                is_kept = false;
            }
        }
        for &variable in invariant.base.keys().filter(|_| invariant.is_solved) {
            let wanted =
                invariant.state.get(variable).map(|it| substitution.of(it, &mut self.cx.terms));
            if !wanted.is_some_and(|it| self.cx.rewrite(path, variable, it, Effort::FULL)) {
                self.weakening.keeps_symbols = true;
                is_kept = false;
            }
        }
        is_kept.then_some(substitution)
    }

    /// How far along each direction the variables are at the end of `path`.
    fn fit_variables(
        &mut self,
        invariant: &Invariant,
        path: &mut Path,
        is_back: bool,
    ) -> Option<Vec<Term>> {
        let mut base = invariant.base.clone();
        if is_back {
            for variable in differences(&invariant.state, &path.state) {
                base.entry(variable)
                    .or_insert_with(|| invariant.state.get(variable).expect("it differs"));
                self.match_counterpart(path, variable);
            }
            // A variable that was rewritten just now may have come to differ.
            for variable in differences(&invariant.state, &path.state) {
                base.entry(variable)
                    .or_insert_with(|| invariant.state.get(variable).expect("it differs"));
            }
        }
        self.cx.charge(base.len());
        let values = base.keys().map(|&it| Some((it, path.state.get(it)?)));
        let Some(mut rest) = values.collect::<Option<BTreeMap<Variable, Term>>>() else {
            self.weakening
                .forgotten
                .extend(base.into_keys().filter(|&it| path.state.get(it).is_none()));
            return None;
        };
        let multiples = invariant.lattice.reduce(&mut rest, &mut self.cx.terms);
        let mut changes = Vec::new();
        for ((&variable, &expected), &found) in
            base.iter().zip(rest.values()).filter(|(a, b)| a.1 != *b)
        {
            let value = path.state.get(variable).expect("it has a value");
            let parts = [(Term::ONE, value), (Term::ONE, expected), (Term::MINUS_ONE, found)];
            let wanted = self.cx.terms.sum_of_products(&parts);
            if !self.cx.rewrite(path, variable, wanted, Effort::LIGHT) {
                changes.push((variable, (expected, found)));
            }
        }
        if changes.is_empty() {
            return Some(multiples);
        }
        for direction in self.directions(&changes) {
            self.cx.charge(self.weakening.lattice.insert(direction));
        }
        None
    }
}
