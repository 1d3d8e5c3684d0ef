//! Looks for inputs that lead to a violation, by unrolling the clauses, the shortest paths first.
//!
//! A clause that leads back to its source is also taken an unknown number of times at once, which is
//! acceleration. That and a call are only guessed at, since each input is confirmed by a run.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::{Int, Relation};

use super::Parts;
use super::clauses::{Clause, ClauseId, Part, System, Unknown};
use super::names::as_symbol;
use crate::checker::facts::Fact;
use crate::checker::terms::{AtomData, Function, Symbol, Term, Terms};
use crate::search::algebra::{is_linear, is_small, symbols, unknowns};
use crate::search::context::Context;
use crate::search::solver::Model;
use crate::search::start_values;
use crate::{Run, Suspect};

/// The most integers to read in one input.
const MAX_READS: usize = 1 << 22;
/// How many inputs are drawn from one clause.
const MAX_SUSPECTS: usize = 6;
/// A product is not multiplied out to more summands than this.
const MAX_EXPANSION: usize = 256;

/// A way from the start.
#[derive(Clone)]
struct Prefix {
    at: Unknown,
    /// The term of each dimension.
    values: Vec<Term>,
    facts: Vec<Fact>,
    /// Each clause taken, with how often in a row and what it read each time.
    taken: Vec<(ClauseId, Term, Vec<Term>)>,
}

/// What the symbols of a clause stand for one time that it is taken.
type Renaming = FxHashMap<Symbol, Term>;

pub(super) struct Unrolling<'u, 'a, 'p> {
    system: &'u System,
    cx: &'u mut Context<'a, 'p>,
    pending: VecDeque<Prefix>,
    suspect_counts: FxHashMap<ClauseId, usize>,
    /// The states of constants that have been reached.
    seen: FxHashSet<(Unknown, Vec<Term>)>,
    /// The points to which no input has been drawn yet, if such inputs are wanted.
    unvisited: BTreeSet<Unknown>,
}

impl<'u, 'a, 'p> Unrolling<'u, 'a, 'p> {
    /// If it `visits_points`, it also gives an input for each of those, where a run may not end.
    pub(super) fn new(
        system: &'u System,
        visits_points: bool,
        cx: &'u mut Context<'a, 'p>,
    ) -> Self {
        let start =
            Prefix { at: Unknown::START, values: Vec::new(), facts: Vec::new(), taken: Vec::new() };
        let unvisited = system.unknowns.keys().filter(|_| visits_points).collect();
        let (suspect_counts, seen) = Default::default();
        Unrolling { system, cx, pending: VecDeque::from([start]), suspect_counts, seen, unvisited }
    }

    /// Shows inputs to `confirm`, which gives the part that one refutes, until no `open` part is left.
    pub(super) fn run(
        mut self,
        open: &mut Parts,
        confirm: &mut dyn FnMut(Suspect) -> Option<Part>,
    ) {
        while let Some(prefix) = self.pending.pop_front() {
            for &id in &self.system.unknowns[prefix.at].users {
                let clause = &self.system.clauses[id];
                if open.is_empty() || self.cx.is_exhausted() {
                    return;
                }
                let is_spent = self.suspect_counts.get(&id) == Some(&MAX_SUSPECTS);
                if clause.source != prefix.at
                    || clause.violated().is_some_and(|it| is_spent || !open.contains(&it))
                {
                    continue;
                }
                if let Some(suspect) = self.extend(&prefix, id) {
                    *self.suspect_counts.entry(id).or_default() += 1;
                    confirm(suspect).into_iter().for_each(|it| _ = open.shift_remove(&it));
                }
            }
        }
    }

    /// Goes on from `prefix` by a clause, and gives an input for that if one is wanted.
    fn extend(&mut self, prefix: &Prefix, id: ClauseId) -> Option<Suspect> {
        let clause = &self.system.clauses[id];
        let is_loop =
            clause.target().is_some_and(|it| it.of == clause.source) && clause.resumption.is_none();
        if is_loop && prefix.taken.last().is_some_and(|it| it.0 == id && it.1 != Term::ONE) {
            return None;
        }
        self.cx.charge(4 + (prefix.facts.len() + prefix.taken.len()) / 4);
        let (mut next, mut renaming) = (prefix.clone(), Renaming::default());
        self.take(clause, &mut next, &mut renaming)?;
        let reads = clause
            .reads
            .iter()
            .map(|&it| *renaming.entry(it).or_insert_with(|| self.cx.fresh_term()));
        next.taken.push((id, Term::ONE, reads.collect()));

        let is_wanted = clause.target().is_none_or(|it| self.unvisited.contains(&it.of) && is_loop);
        let model = if is_wanted || next.facts.len() > prefix.facts.len() {
            Some(self.model(&next)?)
        } else {
            None
        };
        let suspect = model.filter(|_| is_wanted).and_then(|it| self.suspect(&next, it));
        if clause.target().is_some() {
            if is_loop {
                self.unvisited.remove(&next.at);
            }
            if is_loop && prefix.taken.last().is_none_or(|it| it.0 != id) {
                let accelerated = self.accelerate(clause, next.clone(), renaming);
                self.pending.extend(accelerated);
            }
            let is_constant = next.values.iter().all(|&it| self.cx.terms.as_constant(it).is_some());
            if !is_constant || self.seen.insert((next.at, next.values.clone())) {
                self.pending.push_back(next);
            }
        }
        suspect
    }

    fn model(&mut self, prefix: &Prefix) -> Option<Model> {
        self.cx.solver.satisfy(&prefix.facts, 0, &mut self.cx.terms)
    }

    /// Adds the facts of `clause` to `prefix`, unless one is false, and moves it to the head.
    fn take(
        &mut self,
        clause: &Clause,
        prefix: &mut Prefix,
        renaming: &mut Renaming,
    ) -> Option<()> {
        self.bind(prefix, renaming);
        for fact in &clause.facts {
            let term = self.renamed(fact.term, renaming);
            match self.cx.terms.fact(fact.predicate, term) {
                Fact::FALSE => return None,
                Fact::TRUE => {}
                fact => prefix.facts.extend((!prefix.facts.contains(&fact)).then_some(fact)),
            }
        }
        if let Some(target) = clause.target() {
            prefix.at = target.of;
            prefix.values = target.arguments.iter().map(|&it| self.renamed(it, renaming)).collect();
        }
        Some(())
    }

    fn bind(&self, prefix: &Prefix, renaming: &mut Renaming) {
        let pairs = self.system.unknowns[prefix.at].dimensions.iter().zip(&prefix.values);
        renaming.extend(
            pairs.filter_map(|(&it, &value)| Some((as_symbol(it, &self.cx.terms)?, value))),
        );
    }

    /// `term` under `renaming`, which gains new symbols for any that it lacks. What would be too
    /// large becomes a new symbol too.
    fn renamed(&mut self, term: Term, renaming: &mut Renaming) -> Term {
        let Some(mentioned) = symbols(term, Symbol(0), &self.cx.terms) else {
            return self.cx.fresh_term();
        };
        self.cx.charge(1 + mentioned.len());
        mentioned
            .iter()
            .for_each(|&it| _ = renaming.entry(it).or_insert_with(|| self.cx.fresh_term()));
        let terms = &mut self.cx.terms;
        let size = |it: &Symbol| terms.summands(renaming[it]).len().max(1);
        if !is_linear(term, terms)
            && mentioned.iter().map(size).fold(1, usize::saturating_mul) > MAX_EXPANSION
        {
            return self.cx.fresh_term();
        }
        let image = terms.substitute(term, Symbol(1), &mut |_, it| renaming[&it]);
        if is_small(image, terms) { image } else { self.cx.fresh_term() }
    }

    /// `prefix`, which has just taken `clause`, after any number of further trips and then one more.
    fn accelerate(
        &mut self,
        clause: &Clause,
        mut prefix: Prefix,
        mut renaming: Renaming,
    ) -> Option<Prefix> {
        let dimensions = &self.system.unknowns[prefix.at].dimensions;
        let next: FxHashMap<Term, Term> =
            dimensions.iter().copied().zip(clause.target()?.arguments.iter().copied()).collect();
        let trips = self.cx.fresh_term();
        self.bind(&prefix, &mut renaming);
        let old = std::mem::take(&mut prefix.values);
        for (&dimension, &value) in dimensions.iter().zip(&old) {
            let closed = self.closed_form(dimension, &next, trips, &mut renaming);
            let closed = closed.map(|it| self.cx.terms.add(value, it));
            prefix.values.push(closed.unwrap_or_else(|| self.cx.fresh_term()));
        }
        if prefix.values == old {
            return None;
        }
        let terms = &mut self.cx.terms;
        prefix.facts.push(terms.compare(trips, Relation::Ge, Term::ZERO));
        let two = terms.constant(2);
        prefix.taken.last_mut()?.1 = terms.add(trips, two);
        self.take(clause, &mut prefix, &mut renaming)?;
        self.model(&prefix).map(|_| prefix)
    }

    /// What so many `trips` add to `dimension`, if its third difference under `next` is zero.
    fn closed_form(
        &mut self,
        dimension: Term,
        next: &FxHashMap<Term, Term>,
        trips: Term,
        renaming: &mut Renaming,
    ) -> Option<Term> {
        let varies = |term, terms: &mut Terms| {
            let is_changed = |it: Term| next.get(&it).is_some_and(|&image| image != it);
            unknowns(term, terms).0.into_iter().any(|it| is_changed(terms.product(&[it])))
        };
        // A variable that is assigned the same each time has its last value already.
        if !varies(next[&dimension], &mut self.cx.terms) {
            return Some(Term::ZERO);
        }
        let mut differences = [dimension; 4];
        for order in 1..4 {
            let (last, terms) = (differences[order - 1], &mut self.cx.terms);
            if !is_small(last, terms) || !is_linear(last, terms) && varies(last, terms) {
                return None;
            }
            let later = terms.substitute(last, Symbol(1), &mut |terms, it| {
                let symbol = terms.symbol(it);
                next.get(&symbol).copied().unwrap_or(symbol)
            });
            differences[order] = terms.sub(later, last);
        }
        let [_, first, second, Term::ZERO] = differences else { return None };
        let [first, second] = [first, second].map(|it| self.renamed(it, renaming));
        let terms = &mut self.cx.terms;
        let twice =
            [terms.sum_of_products(&[(trips, trips), (Term::MINUS_ONE, trips)]), terms.constant(2)];
        let pairs = terms.apply(Function::Quotient, &twice);
        Some(terms.sum_of_products(&[(trips, first), (pairs, second)]))
    }

    fn suspect(&mut self, prefix: &Prefix, mut model: Model) -> Option<Suspect> {
        let (mut reads, mut steps) = (Vec::<Int>::new(), 0u64);
        for (clause, times, read) in &prefix.taken {
            let times = model.of(*times, &mut self.cx.terms).to_index()?;
            let read: Vec<Int> = read.iter().map(|&it| model.of(it, &mut self.cx.terms)).collect();
            let count =
                times.checked_mul(read.len()).filter(|it| *it <= MAX_READS - reads.len())?;
            reads.extend(read.into_iter().cycle().take(count));
            steps = steps.saturating_add(
                self.system.clauses[*clause].step_count.saturating_mul(times as u64),
            );
        }
        self.cx.charge(reads.len() / 64);
        let (mut start, terms) = (start_values(&mut model, self.cx), &self.cx.terms);
        // A start value that no test has looked at may as well be 0.
        let tested: Vec<_> = prefix
            .facts
            .iter()
            .flat_map(|it| unknowns(it.term, terms).0)
            .map(|it| terms.data(it))
            .collect();
        start.retain(|(name, _)| {
            tested
                .iter()
                .any(|it| matches!(it, AtomData::Apply(Function::Start(it), _) if **it == **name))
        });
        Some(Suspect { run: Run { start, reads }, steps })
    }
}
