//! Sets of entities, a bit each.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, Range};

use cranelift_entity::EntityRef;

use super::tree::{Chunk, MergeOp, Merged, Tree};

const WORDS: usize = 16;
const WORD_BITS: usize = u64::BITS as usize;
const CHUNK_BITS: usize = WORDS * WORD_BITS;

type Words = [u64; WORDS];

impl Chunk for Words {
    fn blank() -> Words {
        [0; WORDS]
    }

    #[inline]
    fn is_blank(&self) -> bool {
        self.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    fn merge(&self, other: &Words, op: MergeOp) -> Merged<Words> {
        let ours_only = !combine(self, other, |ours, theirs| ours & !theirs).is_blank();
        let theirs_only = !combine(self, other, |ours, theirs| theirs & !ours).is_blank();
        match op {
            MergeOp::Union => {
                Merged::of(theirs_only, ours_only, || combine(self, other, u64::bitor))
            }
            MergeOp::Intersection => {
                Merged::of(ours_only, theirs_only, || combine(self, other, u64::bitand))
            }
        }
    }
}

/// A loop of fixed length with no early exit, which the compiler turns into vector instructions.
#[inline]
fn combine(ours: &Words, theirs: &Words, op: impl Fn(u64, u64) -> u64) -> Words {
    std::array::from_fn(|word| op(ours[word], theirs[word]))
}

/// A subset of the entities `0..universe`. Cloning is free.
///
/// A small universe is one flat array of words. A large one is a tree of them, shared with the sets
/// that this one came from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BitSet<E> {
    chunks: Tree<Words>,
    elements: PhantomData<E>,
}

/// The chunk, the word in it and the bit in that.
#[inline]
fn locate(index: usize) -> (usize, usize, u64) {
    (index / CHUNK_BITS, index / WORD_BITS % WORDS, 1 << (index % WORD_BITS))
}

/// The words of `chunk` that `range` touches, each with the bits that it covers there.
#[inline]
fn masks(chunk: usize, range: &Range<usize>) -> impl Iterator<Item = (usize, u64)> + use<> {
    let base = chunk * CHUNK_BITS;
    let (first, last) = (range.start.saturating_sub(base), (range.end - base).min(CHUNK_BITS) - 1);
    (first / WORD_BITS..last / WORD_BITS + 1).map(move |word| {
        let below = first.saturating_sub(word * WORD_BITS);
        let above = ((word + 1) * WORD_BITS - 1).saturating_sub(last);
        (word, (u64::MAX << below) & (u64::MAX >> above))
    })
}

impl<E: EntityRef> BitSet<E> {
    /// The empty set.
    pub fn empty(universe: usize) -> BitSet<E> {
        BitSet { chunks: Tree::blank(universe.div_ceil(CHUNK_BITS)), elements: PhantomData }
    }

    /// The whole universe.
    pub fn full(universe: usize) -> BitSet<E> {
        let mut set = BitSet::empty(universe);
        for chunk in 0..universe.div_ceil(CHUNK_BITS) {
            let words = set.chunks.get_mut(chunk);
            masks(chunk, &(0..universe)).for_each(|(word, mask)| words[word] = mask);
        }
        set
    }

    /// The set of `elements`.
    pub fn of(universe: usize, elements: impl IntoIterator<Item = E>) -> BitSet<E> {
        let mut set = BitSet::empty(universe);
        elements.into_iter().for_each(|element| set.insert(element));
        set
    }

    /// Whether the set has no element.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.chunks.is_blank()
    }

    /// Whether `element` is in the set.
    #[inline]
    pub fn contains(&self, element: E) -> bool {
        let (chunk, word, bit) = locate(element.index());
        self.chunks.get(chunk).is_some_and(|words| words[word] & bit != 0)
    }

    /// Adds `element`.
    #[inline]
    pub fn insert(&mut self, element: E) {
        // Looking first spares the copy of a shared chunk.
        if !self.contains(element) {
            let (chunk, word, bit) = locate(element.index());
            self.chunks.get_mut(chunk)[word] |= bit;
        }
    }

    /// Removes `element`.
    #[inline]
    pub fn remove(&mut self, element: E) {
        if self.contains(element) {
            let (chunk, word, bit) = locate(element.index());
            self.erase(chunk, [(word, bit)]);
        }
    }

    /// Removes the elements whose indices are in `range`.
    #[inline]
    pub fn remove_range(&mut self, range: Range<usize>) {
        if range.is_empty() {
            return;
        }
        let (first, last) = (range.start / CHUNK_BITS, (range.end - 1) / CHUNK_BITS);
        self.remove_from_chunk(first, &range);
        if last > first {
            self.chunks.clear(first + 1..last);
            self.remove_from_chunk(last, &range);
        }
    }

    /// Makes `element` the only one whose index is in `range`.
    #[inline]
    pub(crate) fn replace_range(&mut self, range: Range<usize>, element: E) {
        let (chunk, word, bit) = locate(element.index());
        let words = self.chunks.get_mut(chunk);
        masks(chunk, &range).for_each(|(word, mask)| words[word] &= !mask);
        words[word] |= bit;
        self.remove_range(range.start..chunk * CHUNK_BITS);
        self.remove_range((chunk + 1) * CHUNK_BITS..range.end);
    }

    #[inline]
    fn remove_from_chunk(&mut self, chunk: usize, range: &Range<usize>) {
        let Some(words) = self.chunks.get(chunk) else { return };
        if masks(chunk, range).any(|(word, mask)| words[word] & mask != 0) {
            self.erase(chunk, masks(chunk, range));
        }
    }

    #[inline]
    fn erase(&mut self, chunk: usize, masks: impl IntoIterator<Item = (usize, u64)>) {
        let words = self.chunks.get_mut(chunk);
        let mut left_over = 0;
        for (word, mask) in masks {
            words[word] &= !mask;
            left_over |= words[word];
        }
        if left_over == 0 && words.is_blank() {
            self.chunks.clear(chunk..chunk + 1);
        }
    }

    /// Adds the elements of `other`, and tells whether any was new.
    pub fn union(&mut self, other: &BitSet<E>) -> bool {
        self.chunks.merge(&other.chunks, MergeOp::Union)
    }

    /// Keeps only the elements of `other`, and tells whether any went.
    pub fn intersect(&mut self, other: &BitSet<E>) -> bool {
        self.chunks.merge(&other.chunks, MergeOp::Intersection)
    }

    /// Removes the elements of `other`.
    pub fn subtract(&mut self, other: &BitSet<E>) {
        self.chunks.subtract(&other.chunks, &|ours, theirs| {
            let overlaps = !combine(ours, theirs, u64::bitand).is_blank();
            overlaps.then(|| combine(ours, theirs, |ours, theirs| ours & !theirs))
        });
    }

    /// The elements, in order.
    pub fn iter(&self) -> impl Iterator<Item = E> {
        self.iter_range(0..usize::MAX)
    }

    /// The elements whose indices are in `range`, in order.
    #[inline]
    pub fn iter_range(&self, mut range: Range<usize>) -> impl Iterator<Item = E> {
        std::iter::from_fn(move || {
            let index = self.first_in(range.clone())?;
            range.start = index + 1;
            Some(E::new(index))
        })
    }

    #[inline]
    fn first_in(&self, range: Range<usize>) -> Option<usize> {
        if range.is_empty() {
            return None;
        }
        let mut chunks = range.start / CHUNK_BITS..range.end.div_ceil(CHUNK_BITS);
        loop {
            let (chunk, words) = self.chunks.first_in(chunks.clone())?;
            let mut covered = masks(chunk, &range).map(|(word, mask)| (word, words[word] & mask));
            if let Some((word, bits)) = covered.find(|&(_, bits)| bits != 0) {
                return Some(
                    chunk * CHUNK_BITS + word * WORD_BITS + bits.trailing_zeros() as usize,
                );
            }
            chunks.start = chunk + 1;
        }
    }
}

impl<E: EntityRef + fmt::Debug> fmt::Debug for BitSet<E> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
