//! Checks that a fact follows from others.

use rustc_hash::FxHashSet;

use super::axioms::Axiom;
use super::facts::Fact;
use super::terms::Terms;

/// A proof that `goal` holds wherever all `premises` do.
#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub(crate) premises: Vec<Fact>,
    pub(crate) goal: Fact,
    /// These lead from the premises and the negated goal to [`Fact::FALSE`].
    pub(crate) refutation: Vec<Inference>,
}

/// A step that makes one more fact known.
#[derive(Clone, Debug)]
pub(crate) enum Inference {
    /// The fact of the axiom's clause whose negation is not known, or falsity if there is none.
    Axiom(Axiom),
    /// This fact, since its negation leads to falsity by these steps.
    Contradiction(Fact, Vec<Inference>),
}

impl Lemma {
    pub(crate) fn is_valid(&self, terms: &mut Terms) -> bool {
        let known = self.premises.iter().copied().chain([Fact::TRUE]).collect();
        refutes(self.goal, &self.refutation, known, terms)
    }
}

/// Whether `steps` lead from what is `known` and the negation of `goal` to falsity.
fn refutes(goal: Fact, steps: &[Inference], mut known: FxHashSet<Fact>, terms: &mut Terms) -> bool {
    known.insert(terms.negate(goal));
    for step in steps {
        if known.contains(&Fact::FALSE) {
            break;
        }
        let conclusion = match step {
            Inference::Axiom(axiom) => {
                let Some(mut clause) = axiom.clause(terms) else { return false };
                clause.retain(|&mut fact| !known.contains(&terms.negate(fact)));
                clause.sort_unstable();
                clause.dedup();
                match clause[..] {
                    [] => Fact::FALSE,
                    [only] => only,
                    _ => return false,
                }
            }
            Inference::Contradiction(fact, steps)
                if refutes(*fact, steps, known.clone(), terms) =>
            {
                *fact
            }
            Inference::Contradiction(..) => return false,
        };
        known.insert(conclusion);
    }
    known.contains(&Fact::FALSE)
}
