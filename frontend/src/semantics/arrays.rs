//! Arrays, and the limit on the cells in use.

use cranelift_entity::SecondaryMap;
use whilec_ir::run::{Ending, Work, extra_cells};
use whilec_ir::{Int, Origin, Var};

use super::{Machine, Step};

/// The global arrays, and the local ones of the latest call of each procedure.
#[derive(Debug, Default)]
pub(super) struct Arrays {
    elements: SecondaryMap<Var, Vec<Int>>,
    /// The cells that these take, and those of earlier calls that have been put aside.
    weight: usize,
}

impl Arrays {
    pub(super) fn elements(&self, array: Var) -> &[Int] {
        &self.elements[array]
    }

    /// Puts the elements of `array` aside, and leaves it with none. They still count as in use.
    pub(super) fn take(&mut self, array: Var) -> Vec<Int> {
        std::mem::take(&mut self.elements[array])
    }

    /// Drops the elements of `array`, and gives it `elements`, which were put aside.
    pub(super) fn restore(&mut self, array: Var, elements: Vec<Int>) {
        let dropped = std::mem::replace(&mut self.elements[array], elements);
        self.weight -= dropped.len() + dropped.iter().map(extra_cells).sum::<usize>();
    }
}

impl Machine<'_> {
    pub(super) fn make(&mut self, array: Var, size: Int, origin: Origin) -> Step {
        self.count_operation()?;
        if size.is_negative() {
            return Err(Ending::NegativeSize(size, origin).into());
        }
        if self.is_watched(array) {
            self.cycles.note_new_array(array, self.arrays.elements(array), &size);
        }
        self.arrays.restore(array, Vec::new());
        let size = size.to_index().unwrap_or(usize::MAX);
        self.reserve(size, origin)?;
        self.charge(Work::Clear(size))?;
        self.arrays.elements[array] = vec![Int::ZERO; size];
        self.arrays.weight += size;
        Ok(())
    }

    pub(super) fn load(&mut self, array: Var, index: &Int, origin: Origin) -> Step<Int> {
        self.count_operation()?;
        let value = self.arrays.elements(array)[self.checked(array, index, origin)?].clone();
        self.charge(Work::Copy(&value))?;
        Ok(value)
    }

    pub(super) fn store(&mut self, array: Var, index: &Int, value: Int, origin: Origin) -> Step {
        self.count_operation()?;
        let index = self.checked(array, index, origin)?;
        self.charge(Work::Copy(&value))?;
        if self.is_watched(array) {
            self.cycles.note_store(array, index, &self.arrays.elements(array)[index], &value);
        }
        let element = &mut self.arrays.elements[array][index];
        self.arrays.weight = self.arrays.weight + extra_cells(&value) - extra_cells(element);
        *element = value;
        self.reserve(0, origin)
    }

    fn checked(&self, array: Var, index: &Int, origin: Origin) -> Step<usize> {
        let size = self.arrays.elements(array).len();
        let position = index.to_index().filter(|&it| it < size);
        position
            .ok_or_else(|| Ending::IndexOutOfRange { index: index.clone(), size, origin }.into())
    }

    /// Whether a change to `array` may tell this configuration from the one that cycles are sought
    /// for. The locals of later calls are gone by the time that it can come back.
    fn is_watched(&self, array: Var) -> bool {
        self.cycles
            .depth()
            .is_some_and(|it| it == self.calls.depth() || self.ast.owner(array).is_none())
    }

    /// Stops the run unless there is room for `cells` more.
    pub(super) fn reserve(&self, cells: usize, origin: Origin) -> Step {
        // Each entry of a stack takes about as much memory as a cell does here.
        let waiting =
            self.calls.weight() + self.rest.len() + self.tasks.len() + 2 * self.held.len();
        if cells.saturating_add(self.arrays.weight + waiting) > self.limits.max_cells {
            return Err(Ending::OutOfMemory(origin).into());
        }
        Ok(())
    }
}
