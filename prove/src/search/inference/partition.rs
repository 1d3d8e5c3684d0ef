//! Trace partitioning: a place gets a point for each case, which makes its invariant a disjunction.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::Relation;

use super::clauses::{Invariants, Role, System, Unknown};
use super::draft::PlaceId;
use super::guesses::{Pool, carried_forward, is_plain};
use crate::checker::facts::{Fact, Predicate};
use crate::checker::terms::{Term, Terms};
use crate::search::algebra::{atoms, is_unknown};
use crate::search::context::Context;

/// The most tests at one place,
const MAX_TESTS: usize = 6;
/// and the most that are tried one at a time.
const MAX_SINGLES: usize = 14;

type Tests = IndexSet<Fact, FxBuildHasher>;

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Partition {
    /// Whether the first trip of each loop is a case apart.
    pub(super) splits_first_trip: bool,
    tests: BTreeMap<PlaceId, Vec<Fact>>,
}

impl Partition {
    pub(super) fn tests(&self, place: PlaceId) -> &[Fact] {
        self.tests.get(&place).map_or(&[], Vec::as_slice)
    }

    /// Those that have one split less.
    pub(super) fn coarser(&self) -> Vec<Partition> {
        let all: Tests = self.tests.values().flatten().copied().collect();
        let without_first =
            self.splits_first_trip.then(|| Partition { splits_first_trip: false, ..self.clone() });
        without_first
            .into_iter()
            .chain(all.into_iter().rev().map(|test| {
                let mut coarser = self.clone();
                coarser.tests.values_mut().for_each(|tests| tests.retain(|&it| it != test));
                coarser
            }))
            .collect()
    }

    pub(super) fn split_count(&self) -> usize {
        usize::from(self.splits_first_trip) + self.tests.values().map(Vec::len).max().unwrap_or(0)
    }

    /// Those worth trying on `system`, which has none and the `known` invariants, in order.
    pub(super) fn candidates(
        system: &System,
        known: &Invariants,
        cx: &mut Context,
    ) -> Vec<Partition> {
        let mut finder = Finder { system, known, cx };
        let mut own = BTreeMap::<Unknown, Tests>::new();
        let mut others = Tests::default();
        let mut clauses: Vec<_> = system.clauses.values().collect();
        clauses.sort_by_key(|it| it.target().is_none_or(|target| target.of != it.source));
        for clause in clauses {
            let tests = finder.tests(&clause.facts, clause.source);
            own.entry(clause.source).or_default().extend(tests);
            if let Some(target) = clause.target().filter(|it| it.of != clause.source) {
                let carried = carried_forward(clause, system, &mut finder.cx.terms);
                others.extend(finder.tests(&carried, target.of));
            }
        }
        let asserted: Tests =
            system.assertion_tests.iter().flat_map(|&(at, it)| finder.tests(&[it], at)).collect();
        let mut singles: Tests = own.values().flatten().chain(&others).copied().collect();
        let halves: Vec<Fact> =
            singles.iter().flat_map(|&it| halves(it, &mut finder.cx.terms)).collect();
        singles.extend(halves);
        singles.truncate(MAX_SINGLES);

        let singles: Vec<Partition> = singles.iter().map(|&it| finder.everywhere([it])).collect();
        let (by_assertions, by_own) = (finder.everywhere(asserted), finder.each_its_own(&own));
        let with_first = |it: &Partition| Partition { splits_first_trip: true, ..it.clone() };
        let mut all = vec![by_assertions.clone(), with_first(&Partition::default())];
        all.extend(singles.iter().take(MAX_TESTS).cloned());
        all.extend([by_own.clone(), with_first(&by_own), with_first(&by_assertions)]);
        all.extend(singles.iter().cloned().chain(singles.iter().map(with_first)));
        let mut distinct = vec![Partition::default()];
        all.into_iter().for_each(|it| distinct.extend((!distinct.contains(&it)).then_some(it)));
        distinct.split_off(1)
    }
}

struct Finder<'f, 'a, 'p> {
    system: &'f System,
    known: &'f Invariants,
    cx: &'f mut Context<'a, 'p>,
}

impl Finder<'_, '_, '_> {
    /// The tests among `facts` that may go either way at `unknown`, each in one of its two forms.
    fn tests(&mut self, facts: &[Fact], unknown: Unknown) -> Vec<Fact> {
        let mut tests = Vec::new();
        self.cx.charge(facts.len() * (1 + self.known[unknown].len() / 16));
        for &fact in facts.iter().filter(|_| unknown != Unknown::START) {
            let both = [fact, self.cx.terms.negate(fact)];
            if is_plain(fact, &self.cx.terms)
                && !both.iter().any(|it| self.known[unknown].contains(it))
            {
                tests.extend(both.into_iter().min());
            }
        }
        tests
    }

    /// The partition by `tests` at each place where they make sense.
    fn everywhere(&mut self, tests: impl IntoIterator<Item = Fact>) -> Partition {
        let mut pool = Pool::default();
        tests.into_iter().for_each(|it| _ = pool.insert(it, self.cx));
        let unknowns = self.system.unknowns.iter();
        let own = unknowns
            .map(|(it, data)| (it, pool.about(&data.dimensions, self.cx).into_iter().collect()))
            .collect();
        self.each_its_own(&own)
    }

    fn each_its_own(&self, own: &BTreeMap<Unknown, Tests>) -> Partition {
        let mut partition = Partition::default();
        for (&unknown, tests) in own.iter().filter(|it| !it.1.is_empty()) {
            let data = &self.system.unknowns[unknown];
            if let (Role::Point(_), Some(place)) = (data.role, data.place) {
                partition.tests.insert(place, tests.iter().copied().take(MAX_TESTS).collect());
            }
        }
        partition
    }
}

/// Where a linear equation does not hold is not convex, so its two sides may be better tests.
fn halves(test: Fact, terms: &mut Terms) -> Vec<Fact> {
    if test.predicate == Predicate::NonNegative
        || !atoms(test.term, terms).all(|it| is_unknown(it, terms))
    {
        return Vec::new();
    }
    [Relation::Ge, Relation::Le].map(|it| terms.compare(test.term, it, Term::ZERO)).into()
}
