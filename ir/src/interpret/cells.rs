//! A row of integers that takes one word for each that fits one.

use rustc_hash::FxHashMap;

use super::registers::WIDE;
use crate::Int;
use crate::run::extra_cells;

/// The cells of an array, or a stack of saved variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cells {
    words: Vec<i64>,
    /// The big integers, by index. The word of each is [`WIDE`].
    big: FxHashMap<usize, Int>,
    /// The sum of their [`extra_cells`].
    extra: usize,
}

impl Cells {
    pub(super) fn zeroed(len: usize) -> Cells {
        Cells::from_words(vec![0; len])
    }

    pub(super) fn from_words(words: Vec<i64>) -> Cells {
        Cells { words, ..Cells::default() }
    }

    #[inline]
    pub(super) fn words_mut(&mut self) -> &mut [i64] {
        &mut self.words
    }

    #[inline]
    pub(super) fn has_big(&self) -> bool {
        !self.big.is_empty()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    /// What this counts toward [`Limits::max_cells`](crate::run::Limits::max_cells).
    #[inline]
    pub(super) fn weight(&self) -> usize {
        self.words.len() + self.extra
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Int {
        match self.words[index] {
            WIDE if let Some(value) = self.big.get(&index) => value.clone(),
            word => word.into(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, index: usize, value: Int) {
        self.take(index);
        self.words[index] = value.to_i64().unwrap_or_else(|| {
            self.extra += extra_cells(&value);
            self.big.insert(index, value);
            WIDE
        });
    }

    #[inline]
    pub(super) fn push(&mut self, value: Int) {
        self.words.push(0);
        self.set(self.words.len() - 1, value);
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Int> {
        let value = self.take(self.words.len().checked_sub(1)?);
        self.words.pop();
        Some(value)
    }

    pub(super) fn into_values(mut self) -> Vec<Int> {
        (0..self.len()).map(|index| self.take(index)).collect()
    }

    /// Moves the value out of a cell, which is about to be set or dropped.
    #[inline]
    fn take(&mut self, index: usize) -> Int {
        match self.words[index] {
            WIDE if let Some(value) = self.big.remove(&index) => {
                self.extra -= extra_cells(&value);
                value
            }
            word => word.into(),
        }
    }
}
