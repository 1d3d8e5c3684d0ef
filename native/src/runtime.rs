//! What compiled procedures need besides their frames: fuel, room for local arrays, and a place to
//! leave their state when they exit.

use std::mem::offset_of;

use crate::context::{Descriptor, WORD, address_of};
use crate::meter::Meter;

/// The most meters that one entry may use up. An exit costs as much as its calls are deep, so it
/// must be rare.
const MAX_REFILLS: usize = 1 << 12;
/// The cells for local arrays. One that does not fit is made by the interpreter.
const ARENA_CELLS: usize = 1 << 21;

pub(crate) struct Runtime {
    /// The bytes of `readings` that may still be filled, from the back.
    readings_left: usize,
    refills_granted: usize,
    /// The last reading of each meter that was used up.
    readings: [Meter; MAX_REFILLS],
    /// The cells of local arrays, which are freed in the reverse order of their making.
    arena: Vec<i64>,
    arena_used: usize,
    arena_limit: usize,
    /// The location and the frame of each call that has exited, from the innermost.
    trail: Vec<i64>,
}

impl Runtime {
    pub(crate) const READINGS_LEFT: i32 = offset_of!(Runtime, readings_left) as i32;
    pub(crate) const READINGS: i32 = offset_of!(Runtime, readings) as i32;
    pub(crate) const ARENA_USED: i32 = offset_of!(Runtime, arena_used) as i32;

    pub(crate) fn new() -> Runtime {
        Runtime {
            readings_left: 0,
            refills_granted: 0,
            readings: [Meter::default(); MAX_REFILLS],
            arena: Vec::new(),
            arena_used: 0,
            arena_limit: 0,
            trail: Vec::new(),
        }
    }

    pub(crate) fn provide_arena(&mut self) {
        if self.arena.is_empty() {
            self.arena = vec![0; ARENA_CELLS];
        }
    }

    /// Gets ready for an entry with this much `fuel`, and tells how many of the `spare_cells` local
    /// arrays may take.
    pub(crate) fn prepare(&mut self, fuel: u64, spare_cells: usize) -> usize {
        self.refills_granted = Meter::refills_within(fuel).min(MAX_REFILLS as u64) as usize;
        self.readings_left = self.refills_granted * WORD;
        self.arena_used = 0;
        self.arena_limit = self.arena.len().min(spare_cells / 2);
        self.arena_limit
    }

    /// The last readings of the meters that the entry used up. Each was full at first.
    pub(crate) fn readings(&self) -> &[Meter] {
        &self.readings[self.readings_left / WORD..self.refills_granted]
    }

    /// The address of `size` new cells, all 0, or 0 if there is no room or `size` is negative.
    pub(crate) extern "C" fn allocate(&mut self, size: usize) -> i64 {
        if size > self.arena_limit - self.arena_used {
            return 0;
        }
        // A slice of the arena would be a borrow of all the cells that machine code points to.
        let cells = self.arena.as_mut_ptr().wrapping_add(self.arena_used);
        #[allow(unsafe_code, reason = "see above")]
        // SAFETY: the cells end within `arena_limit`, which is at most the arena's length.
        unsafe {
            cells.write_bytes(0, size)
        };
        self.arena_used += size;
        address_of(cells)
    }

    /// The cells of a local array that is still in the arena.
    pub(crate) fn cells(&self, array: Descriptor<i64>) -> &[i64] {
        if array.length == 0 {
            return &[];
        }
        let first = (array.address - address_of(self.arena.as_ptr())) as usize / WORD;
        &self.arena[first..][..array.length as usize]
    }

    /// Notes the location and the frame of a call that has exited. It hands `context` back,
    /// or every call would save a register for it.
    ///
    /// # Safety
    ///
    /// `frame` points to `length` words.
    #[allow(unsafe_code, reason = "machine code has no slices")]
    pub(crate) unsafe extern "C" fn record(
        &mut self,
        frame: *const i64,
        length: usize,
        context: i64,
    ) -> i64 {
        // SAFETY: the caller vouches for it.
        self.trail.extend_from_slice(unsafe { std::slice::from_raw_parts(frame, length) });
        context
    }

    pub(crate) fn trail(&self) -> &[i64] {
        &self.trail
    }

    pub(crate) fn clear_trail(&mut self) {
        const KEPT: usize = 1 << 16;
        self.trail.clear();
        self.trail.shrink_to(KEPT);
    }
}
