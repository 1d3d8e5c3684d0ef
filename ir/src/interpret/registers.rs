//! The values of a run's slots.

use std::borrow::Cow;
use std::mem;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::code::{Binary, Slot};
use crate::{BinOp, EvalError, Int};

/// The word in a slot that holds a big integer. It also stands for itself.
pub(super) const WIDE: i64 = i64::MIN;

/// The number of slots that a `u16` can name.
const PLAIN_SLOTS: usize = 1 << u16::BITS;

/// A view of the slots for the hot loop. It refuses a slot that may hold a big integer.
pub(super) trait Words {
    fn get(&self, slot: Slot) -> Option<i64>;
    fn set(&mut self, slot: Slot, word: i64) -> Option<()>;
}

/// The view that suits any run.
impl Words for [i64] {
    #[inline]
    fn get(&self, slot: Slot) -> Option<i64> {
        Some(self[slot.index()]).filter(|&word| word != WIDE)
    }

    #[inline]
    fn set(&mut self, slot: Slot, word: i64) -> Option<()> {
        Words::get(self, slot).map(|_| self[slot.index()] = word)
    }
}

/// The view while no slot holds a big integer. It checks neither values nor bounds, which would be
/// half the work of a step.
impl Words for [i64; PLAIN_SLOTS] {
    #[inline]
    fn get(&self, slot: Slot) -> Option<i64> {
        Some(self[slot.index() % PLAIN_SLOTS])
    }

    #[inline]
    fn set(&mut self, slot: Slot, word: i64) -> Option<()> {
        self[slot.index() % PLAIN_SLOTS] = word;
        Some(())
    }
}

/// A word for each slot, so that arithmetic on words neither allocates nor frees.
#[derive(Debug)]
pub(super) struct Registers {
    /// The words of the `count` slots, and perhaps padding.
    words: Vec<i64>,
    count: usize,
    /// The value of each slot that holds a big integer, and zero for the others.
    big: SecondaryMap<Slot, Int>,
    big_count: usize,
}

impl Registers {
    pub(super) fn zeroed(count: usize) -> Registers {
        Registers { words: vec![0; count], count, big: SecondaryMap::new(), big_count: 0 }
    }

    /// A copy without the padding.
    pub(super) fn snapshot(&self) -> Registers {
        Registers { words: self.words[..self.count].to_vec(), big: self.big.clone(), ..*self }
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> + use<> {
        (0..self.count).map(Slot::new)
    }

    #[inline]
    pub(super) fn checked_words(&mut self) -> &mut [i64] {
        &mut self.words
    }

    /// The faster view, if there are few enough slots and all hold words. The first call pads them.
    #[inline]
    pub(super) fn plain_words(&mut self) -> Option<&mut [i64; PLAIN_SLOTS]> {
        if self.big_count > 0 {
            return None;
        }
        if self.words.len() < PLAIN_SLOTS {
            let words = mem::replace(&mut self.words, vec![0; PLAIN_SLOTS]);
            self.words[..words.len()].copy_from_slice(&words);
        }
        self.words.as_mut_array()
    }

    #[inline]
    pub(super) fn get(&self, slot: Slot) -> Cow<'_, Int> {
        if self.is_big(slot) {
            Cow::Borrowed(&self.big[slot])
        } else {
            Cow::Owned(self.words[slot.index()].into())
        }
    }

    #[inline]
    pub(super) fn set(&mut self, slot: Slot, value: Int) {
        self.take(slot);
        self.words[slot.index()] = value.to_i64().unwrap_or_else(|| {
            self.big[slot] = value;
            self.big_count += 1;
            WIDE
        });
    }

    /// Sets `slot` to zero, and gives what it held.
    #[inline]
    pub(super) fn clear(&mut self, slot: Slot) -> Int {
        let value = self.take(slot);
        self.words[slot.index()] = 0;
        value
    }

    /// `dest = source`, in the memory that `dest` already has.
    pub(super) fn copy(&mut self, dest: Slot, source: Slot) {
        if dest != source {
            let mut value = self.take(dest);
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
        if max_bits >= i128::BITS as usize
            && let (Some(a), Some(b)) = (self.get(lhs).to_i128(), self.get(rhs).to_i128())
            && let Some(result) = op.eval_double_words(a, b)
        {
            value = self.take(dest);
            value.assign(result);
        } else if dest == rhs {
            value = op.eval(&self.get(lhs), &self.get(rhs), max_bits)?;
        } else {
            value = self.take(dest);
            if dest != lhs {
                value.clone_from(&self.get(lhs));
            }
            op.eval_in_place(&mut value, &self.get(rhs), max_bits)?;
        }
        self.set(dest, value);
        Ok(())
    }

    #[inline]
    pub(super) fn has_big(&self) -> bool {
        self.big_count > 0
    }

    #[inline]
    pub(super) fn is_big(&self, slot: Slot) -> bool {
        self.words[slot.index()] == WIDE && !self.big[slot].is_zero()
    }

    /// Moves the value out of `slot`, which is about to be set.
    #[inline]
    fn take(&mut self, slot: Slot) -> Int {
        if !self.is_big(slot) {
            return self.words[slot.index()].into();
        }
        self.big_count -= 1;
        mem::take(&mut self.big[slot])
    }
}
