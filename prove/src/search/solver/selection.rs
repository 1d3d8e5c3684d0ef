//! Answers from a long list of facts by taking in only those that the models so far break. Most
//! candidates for an invariant are redundant, and elimination would drown in them.

use rustc_hash::FxHashSet;

use super::{Effort, Model, Solver};
use crate::checker::facts::{Fact, Facts, Predicate};
use crate::checker::lemmas::Lemma;
use crate::checker::terms::{Atom, Terms};
use crate::search::algebra::{atoms_within, is_linear};

/// How many broken facts are taken in at once.
const BATCH: usize = 5;
const EFFORT: Effort = Effort { nesting: 6, splits: 12, steps: 12_000, ..Effort::LIGHT };

/// Whether some facts give a goal.
pub(crate) enum Answer {
    Follows(Lemma),
    /// They do not, as far as the solver can tell: these values satisfy them, and not the goal.
    Counterexample(Model),
    /// Neither was found. These were the last values tried.
    Unknown(Option<Model>),
}

impl Solver {
    /// Whether `goal` follows from the `facts`. Earlier facts are preferred.
    pub(crate) fn entails(&mut self, facts: &[Fact], goal: Fact, terms: &mut Terms) -> Answer {
        let negated = terms.negate(goal);
        let (mut chosen, mut others) = (Vec::new(), facts.to_vec());
        let mut reached: FxHashSet<Atom> = atoms_within(goal.term, 2, terms).into_iter().collect();
        let mut model = loop {
            let mut model = match self.refute(negated, &chosen, EFFORT, terms) {
                (derivation, Ok(falsity)) => {
                    return Answer::Follows(derivation.lemma(goal, falsity));
                }
                (_, Err(None)) => break None,
                (_, Err(Some(model))) => model,
            };
            self.steps += others.len() as u64 / 2;
            let mut broken = others.clone();
            broken.retain(|&fact| !model.satisfies(fact, terms));
            if broken.is_empty() {
                break Some(model);
            }
            for fact in nearest(broken, &reached, terms) {
                others.retain(|&it| it != fact);
                reached.extend(atoms_within(fact.term, 2, terms));
                chosen.push(fact);
            }
        };
        // A fact that no model breaks may still be needed as a factor.
        if !is_linear(goal.term, terms) || chosen.iter().any(|it| !is_linear(it.term, terms)) {
            let mut known = Facts::default();
            facts.iter().for_each(|&fact| known.insert(fact));
            let about =
                chosen.iter().filter(|it| goal == Fact::FALSE && !is_linear(it.term, terms));
            let nearby = self.nearby(
                *about.chain([&goal]).next().unwrap_or(&goal),
                &known,
                EFFORT.facts,
                terms,
            );
            if let (derivation, Ok(falsity)) = self.refute(negated, &nearby, EFFORT, terms) {
                return Answer::Follows(derivation.lemma(goal, falsity));
            }
        }
        chosen.push(negated);
        let is_model = |model: &mut Model| chosen.iter().all(|&it| model.satisfies(it, terms));
        match model.take_if(is_model) {
            Some(model) => Answer::Counterexample(model),
            None => Answer::Unknown(model),
        }
    }
}

/// The few of the `facts` that bring in the least beyond the atoms `reached`, equations first.
fn nearest(mut facts: Vec<Fact>, reached: &FxHashSet<Atom>, terms: &Terms) -> Vec<Fact> {
    let distance = |fact: &Fact| {
        let atoms = atoms_within(fact.term, 2, terms);
        let strangers = atoms.iter().filter(|it| !reached.contains(it)).count();
        (strangers == atoms.len(), fact.predicate != Predicate::Zero, strangers)
    };
    facts.sort_by_cached_key(distance);
    let is_apart = distance(&facts[0]).0;
    facts.into_iter().take(BATCH).take_while(|it| distance(it).0 == is_apart).collect()
}
