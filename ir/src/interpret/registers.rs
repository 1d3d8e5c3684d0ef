//! The values of a run's slots.

use std::borrow::Cow;
use std::mem;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::code::{Binary, Slot};
use crate::{BinOp, EvalError, Int};

/// The word that stands for any value that is not a word, and for itself.
pub(super) const WIDE: i64 = i64::MIN;

/// A word for each slot, so that arithmetic on words neither allocates nor frees.
#[derive(Clone, Debug)]
pub(super) struct Registers {
    pub(super) words: Vec<i64>,
    /// The value of each slot whose word is [`WIDE`]. Other entries are memory to reuse.
    wide: SecondaryMap<Slot, Int>,
}

impl Registers {
    pub(super) fn zeroed(count: usize) -> Registers {
        Registers { words: vec![0; count], wide: SecondaryMap::new() }
    }

    #[inline]
    pub(super) fn get(&self, slot: Slot) -> Cow<'_, Int> {
        match self.words[slot.index()] {
            WIDE => Cow::Borrowed(&self.wide[slot]),
            word => Cow::Owned(word.into()),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, slot: Slot, value: Int) {
        let word = value.to_i64().unwrap_or(WIDE);
        self.words[slot.index()] = word;
        if word == WIDE {
            self.wide[slot] = value;
        }
    }

    /// `dest = source`, in the memory that `dest` already has.
    pub(super) fn copy(&mut self, dest: Slot, source: Slot) {
        if dest != source {
            let mut value = mem::take(&mut self.wide[dest]);
            value.clone_from(&self.get(source));
            self.set(dest, value);
        }
    }

    /// `dest = lhs op rhs`, in the memory that `dest` already has.
    pub(super) fn compute(
        &mut self,
        op: BinOp,
        Binary { dest, mut lhs, mut rhs }: Binary,
        max_bits: usize,
    ) -> Result<(), EvalError> {
        if dest == rhs && op.is_commutative() {
            mem::swap(&mut lhs, &mut rhs);
        }
        let mut value;
        if dest == rhs {
            value = op.eval(&self.get(lhs), &self.get(rhs), max_bits)?;
        } else {
            let holds_lhs = dest == lhs && self.words[dest.index()] == WIDE;
            value = mem::take(&mut self.wide[dest]);
            if !holds_lhs {
                value.clone_from(&self.get(lhs));
            }
            op.eval_in_place(&mut value, &self.get(rhs), max_bits)?;
        }
        self.set(dest, value);
        Ok(())
    }

    /// Whether `slot` has another value in `other`.
    #[inline]
    pub(super) fn differs(&self, other: &Registers, slot: Slot) -> bool {
        let word = self.words[slot.index()];
        word != other.words[slot.index()] || word == WIDE && self.wide[slot] != other.wide[slot]
    }
}
