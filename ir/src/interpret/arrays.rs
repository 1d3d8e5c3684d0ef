//! The steps that make arrays, and load and store their cells.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Machine;
use super::cells::Cells;
use super::code::{Access, ArraySlot, Slot};
use crate::run::{Ending, Work};

impl Machine<'_> {
    pub(super) fn new_array(&mut self, array: ArraySlot, size: Slot) -> ControlFlow<Ending> {
        let size = self.registers.get(size).into_owned();
        if size.is_negative() {
            return Break(Ending::NegativeSize(size, self.origin()));
        }
        let size = size.to_index().unwrap_or(usize::MAX);
        self.memory.replace(array, Cells::default());
        self.reserve(size)?;
        self.pay(self.limits.surcharge(Work::Clear(size)))?;
        self.memory.replace(array, Cells::zeroed(size));
        Continue(())
    }

    pub(super) fn load(&mut self, access: Access) -> ControlFlow<Ending> {
        let value = self.memory.array(access.array).get(self.checked_index(access)?);
        self.pay(self.limits.surcharge(Work::Copy(&value)))?;
        self.registers.set(access.value, value);
        Continue(())
    }

    pub(super) fn store(&mut self, access: Access) -> ControlFlow<Ending> {
        let index = self.checked_index(access)?;
        let value = self.registers.get(access.value).into_owned();
        self.pay(self.limits.surcharge(Work::Copy(&value)))?;
        self.memory.store(access.array, index, value);
        self.reserve(0)
    }

    #[inline]
    fn checked_index(&self, access: Access) -> ControlFlow<Ending, usize> {
        let (index, size) =
            (self.registers.get(access.index), self.memory.array(access.array).len());
        match index.to_index() {
            Some(index) if index < size => Continue(index),
            _ => {
                let (index, origin) = (index.into_owned(), self.origin());
                Break(Ending::IndexOutOfRange { index, size, origin })
            }
        }
    }
}
