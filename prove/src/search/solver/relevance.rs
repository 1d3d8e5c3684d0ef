//! Picks, from all that is known in a long program, the few facts that bear on a goal.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::checker::facts::{Fact, Facts, Predicate};
use crate::checker::terms::{Atom, Symbol, Terms};
use crate::search::algebra::{atoms, atoms_within};

/// How many of the latest facts of each kind are looked at for one atom.
const MAX_FACTS_AN_ATOM: usize = 12;

/// How a fact bears on an atom. Many facts of one kind do not crowd out those of another.
enum Kind {
    Equation,
    /// A bound, or a value that it does not have.
    Alone,
    Relation,
    /// It is in an argument.
    Nested,
}

impl Kind {
    const COUNT: usize = Kind::Nested as usize + 1;
}

/// Every fact that a question has had among those known, by the atoms in it.
#[derive(Default)]
pub(super) struct Index {
    indexed: FxHashSet<Fact>,
    by_atom: FxHashMap<Atom, [Vec<Fact>; Kind::COUNT]>,
    /// What was known at the last question. Only what differs from that can be new.
    latest: Facts,
    /// The work done so far.
    pub(super) steps: u64,
}

impl Index {
    /// At most `limit` of the `facts`, the nearest to `goal` first.
    pub(super) fn relevant(
        &mut self,
        goal: Fact,
        facts: &Facts,
        limit: usize,
        nesting: usize,
        terms: &Terms,
    ) -> Vec<Fact> {
        self.update(facts, terms);
        let mut chosen = IndexSet::<Fact, FxBuildHasher>::default();
        let mut reached: IndexSet<Atom, FxBuildHasher> =
            atoms_within(goal.term, nesting, terms).into_iter().collect();
        let (mut done, mut looks) = (0, 0);
        while done < reached.len() && chosen.len() < limit {
            let mut nearby = Vec::new();
            for list in
                reached[done..].iter().take(limit).filter_map(|it| self.by_atom.get(it)).flatten()
            {
                let known =
                    list.iter().rev().inspect(|_| looks += 1).filter(|&&it| facts.contains(it));
                nearby.extend(known.take(MAX_FACTS_AN_ATOM));
            }
            self.steps += nearby.len() as u64;
            drop_weaker(&mut nearby, terms);
            nearby.sort_by_cached_key(|fact| {
                let strangers = atoms(fact.term, terms).filter(|it| !reached.contains(it)).count();
                let is_weak = fact.predicate != Predicate::Zero;
                (strangers + usize::from(is_weak), is_weak)
            });
            done = reached.len();
            for fact in nearby {
                if chosen.len() < limit && chosen.insert(fact) {
                    reached.extend(atoms_within(fact.term, 1, terms));
                }
            }
        }
        self.steps += looks / 8;
        chosen.into_iter().collect()
    }

    fn update(&mut self, facts: &Facts, terms: &Terms) {
        let latest = std::mem::replace(&mut self.latest, facts.clone());
        let mut new: Vec<Fact> = facts.beyond(&latest, Symbol(u32::MAX)).collect();
        self.steps += new.len() as u64 / 4;
        new.retain(|&fact| self.indexed.insert(fact));
        new.sort_unstable();
        for fact in new {
            let outer = atoms_within(fact.term, 0, terms);
            for atom in atoms_within(fact.term, 1, terms) {
                let kind = match (outer.contains(&atom), fact.predicate, outer.len()) {
                    (false, ..) => Kind::Nested,
                    (_, Predicate::Zero, _) => Kind::Equation,
                    (.., 1) => Kind::Alone,
                    _ => Kind::Relation,
                };
                self.by_atom.entry(atom).or_default()[kind as usize].push(fact);
            }
        }
    }
}

/// Keeps only the strongest of the inequalities that differ in their constants alone.
pub(crate) fn drop_weaker(facts: &mut Vec<Fact>, terms: &Terms) {
    let mut strongest = FxHashMap::default();
    for &fact in facts.iter().filter(|it| it.predicate == Predicate::NonNegative) {
        let (constant, summands) = terms.split(fact.term);
        let least = strongest.entry(summands).or_insert((constant.clone(), fact));
        *least = (constant, fact).min(least.clone());
    }
    facts.retain(|&it| {
        it.predicate != Predicate::NonNegative || strongest[terms.split(it.term).1].1 == it
    });
}
