//! The arrays of a run, what its waiting calls have saved, and how many cells all that takes.

use std::mem;

use cranelift_entity::PrimaryMap;

use super::cells::Cells;
use super::code::ArraySlot;
use crate::Int;

/// What a saved array takes besides its cells.
pub(super) const ARRAY_HEADER: usize = size_of::<Cells>() / size_of::<i64>();

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Memory {
    /// The weight of the arrays, saved or not.
    array_weight: usize,
    arrays: PrimaryMap<ArraySlot, Cells>,
    saved_arrays: Vec<Cells>,
    pub(super) saved_variables: Cells,
}

impl Memory {
    pub(super) fn new(array_count: usize) -> Memory {
        Memory {
            array_weight: 0,
            arrays: std::iter::repeat_with(Cells::default).take(array_count).collect(),
            saved_arrays: Vec::new(),
            saved_variables: Cells::default(),
        }
    }

    /// The cells in use.
    #[inline]
    pub(super) fn in_use(&self) -> usize {
        self.array_weight + self.saved_arrays.len() * ARRAY_HEADER + self.saved_variables.weight()
    }

    #[inline]
    pub(super) fn array(&self, array: ArraySlot) -> &Cells {
        &self.arrays[array]
    }

    #[inline]
    pub(super) fn words_mut(&mut self, array: ArraySlot) -> &mut [i64] {
        self.arrays[array].words_mut()
    }

    #[inline]
    pub(super) fn store(&mut self, array: ArraySlot, index: usize, value: Int) {
        let cells = &mut self.arrays[array];
        self.array_weight -= cells.weight();
        cells.set(index, value);
        self.array_weight += cells.weight();
    }

    /// Gives `array` these cells, and returns those that it had.
    pub(super) fn replace(&mut self, array: ArraySlot, cells: Cells) -> Cells {
        self.array_weight = self.array_weight + cells.weight() - self.arrays[array].weight();
        mem::replace(&mut self.arrays[array], cells)
    }

    /// Puts the cells of `array` aside, and leaves it with none.
    pub(super) fn save(&mut self, array: ArraySlot) {
        self.saved_arrays.push(mem::take(&mut self.arrays[array]));
    }

    /// Gives `array`, which has no cells, those that were put aside last.
    pub(super) fn restore(&mut self, array: ArraySlot) {
        self.arrays[array] = self.saved_arrays.pop().expect("it was saved");
    }
}
