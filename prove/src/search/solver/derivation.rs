//! The record of why each fact is known, from which a lemma is read off.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::checker::axioms::{Axiom, sum};
use crate::checker::facts::Fact;
use crate::checker::lemmas::{Inference, Lemma};
use crate::checker::terms::{Term, Terms};
use crate::search::algebra::weight;

/// A fact with its reason.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Known(u32);
entity_impl!(Known);

struct Entry {
    fact: Fact,
    reason: Reason,
    /// A bit for each level whose assumption it rests on.
    levels: u64,
}

enum Reason {
    Premise,
    Assumed,
    /// The other facts of the clause are excluded by these.
    Axiom(Axiom, SmallVec<[Known; 2]>),
    /// Its negation led to this falsity.
    Contradiction(Known),
}

#[derive(Default)]
pub(super) struct Derivation {
    entries: PrimaryMap<Known, Entry>,
    /// The work done so far.
    pub(super) steps: u64,
}

impl Derivation {
    pub(super) fn fact(&self, known: Known) -> Fact {
        self.entries[known].fact
    }

    pub(super) fn premise(&mut self, fact: Fact) -> Known {
        self.entries.push(Entry { fact, reason: Reason::Premise, levels: 0 })
    }

    pub(super) fn assume(&mut self, fact: Fact, level: u32) -> Known {
        self.entries.push(Entry { fact, reason: Reason::Assumed, levels: 1 << level })
    }

    pub(super) fn depends_on(&self, known: Known, level: u32) -> bool {
        self.entries[known].levels & 1 << level != 0
    }

    /// `fact`, whose negation was assumed at `level` and led to `falsity`.
    pub(super) fn discharge(&mut self, fact: Fact, falsity: Known, level: u32) -> Known {
        let levels = self.entries[falsity].levels & !(1 << level);
        self.entries.push(Entry { fact, reason: Reason::Contradiction(falsity), levels })
    }

    pub(super) fn conclude(&mut self, fact: Fact, by: Axiom, from: SmallVec<[Known; 2]>) -> Known {
        let levels = from.iter().fold(0, |levels, &it| levels | self.entries[it].levels);
        self.entries.push(Entry { fact, reason: Reason::Axiom(by, from), levels })
    }

    pub(super) fn sum(&mut self, parts: [(Term, Known); 2], terms: &mut Terms) -> Known {
        let facts = parts.map(|(multiplier, known)| (multiplier, self.fact(known)));
        let total = sum(facts, terms).expect("the multipliers are allowed");
        self.steps += 2 + weight(total.term, terms);
        self.conclude(total, Axiom::Sum(facts), smallvec![parts[0].1, parts[1].1])
    }

    /// The lemma for `goal`, whose negation was assumed at level 0.
    pub(super) fn lemma(&self, goal: Fact, falsity: Known) -> Lemma {
        let mut premises = Vec::new();
        let refutation = self.inferences(falsity, FxHashSet::default(), &mut premises);
        premises.sort_unstable();
        premises.dedup();
        Lemma { premises, goal, refutation }
    }

    /// The steps that lead to `target` from what is `done`, each after those that it needs.
    fn inferences(
        &self,
        target: Known,
        mut done: FxHashSet<Known>,
        premises: &mut Vec<Fact>,
    ) -> Vec<Inference> {
        let (mut needed, mut stack) = (Vec::new(), vec![target]);
        let mut seen = done.clone();
        while let Some(known) = stack.pop() {
            if seen.insert(known) {
                needed.push(known);
                if let Reason::Axiom(_, from) = &self.entries[known].reason {
                    stack.extend(from);
                }
            }
        }
        needed.sort_unstable();
        let mut steps = Vec::new();
        for known in needed {
            let Entry { fact, reason, .. } = &self.entries[known];
            match reason {
                Reason::Premise => premises.push(*fact),
                Reason::Assumed => {}
                Reason::Axiom(axiom, _) => steps.push(Inference::Axiom(axiom.clone())),
                &Reason::Contradiction(falsity) => {
                    let inner = self.inferences(falsity, done.clone(), premises);
                    steps.push(Inference::Contradiction(*fact, inner));
                }
            }
            done.insert(known);
        }
        steps
    }
}
