//! Linear inequalities that are known to hold, and what follows from a few of them.

use cranelift_entity::entity_impl;
use whilec_ir::algebra::Linear;
use whilec_ir::{Int, Relation};

/// A proof combines at most so many inequalities, of the last so many that were learnt.
const MAX_PREMISES: usize = 3;
const MAX_FACTS: usize = 24;

/// An unknown integer. Later ones are greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Symbol(u32);
entity_impl!(Symbol);

pub(super) type Value = Linear<Symbol>;

#[derive(Clone, Default)]
pub(super) struct Facts {
    nonnegative: Vec<Value>,
    nonzero: Vec<Value>,
}

impl Facts {
    /// Notes that `difference relation 0`.
    pub(super) fn learn(&mut self, difference: Value, relation: Relation) {
        match relation {
            Relation::Ge => self.nonnegative.push(difference),
            Relation::Le => self.nonnegative.push(-&difference),
            Relation::Gt => self.nonnegative.push(less_one(&difference)),
            Relation::Lt => self.nonnegative.push(less_one(&-&difference)),
            Relation::Eq => self.nonnegative.extend([-&difference, difference]),
            Relation::Ne => {
                for side in [-&difference, difference] {
                    if self.implies(&side, Relation::Ge) {
                        self.learn(side.clone(), Relation::Gt);
                    }
                    self.nonzero.push(side);
                }
            }
        }
    }

    /// Whether `difference relation 0` follows from what is known.
    pub(super) fn implies(&self, difference: &Value, relation: Relation) -> bool {
        let implies = |relation| self.implies(difference, relation);
        match relation {
            Relation::Lt => self.refutes(difference, MAX_PREMISES),
            Relation::Gt => self.refutes(&-difference, MAX_PREMISES),
            Relation::Le => self.refutes(&less_one(difference), MAX_PREMISES),
            Relation::Ge => self.refutes(&less_one(&-difference), MAX_PREMISES),
            Relation::Eq => implies(Relation::Le) && implies(Relation::Ge),
            Relation::Ne => {
                self.nonzero.contains(difference) || implies(Relation::Lt) || implies(Relation::Gt)
            }
        }
    }

    /// Whether `claim >= 0` is impossible, by Fourier-Motzkin elimination of the newest symbol.
    fn refutes(&self, claim: &Value, premises: usize) -> bool {
        let Some((symbol, own)) = claim.terms().last() else {
            return claim.constant_term().is_negative();
        };
        let magnitude = |it: &Int| if it.is_negative() { -it } else { it.clone() };
        let refutes_with = |fact: &Value| {
            fact.terms().iter().any(|(other, factor)| {
                other == symbol && factor.is_negative() != own.is_negative() && {
                    let sum = &claim.times(&magnitude(factor)) + &fact.times(&magnitude(own));
                    self.refutes(&sum, premises - 1)
                }
            })
        };
        premises > 0 && self.nonnegative.iter().rev().take(MAX_FACTS).any(refutes_with)
    }
}

fn less_one(value: &Value) -> Value {
    value - &Value::constant(Int::ONE)
}
