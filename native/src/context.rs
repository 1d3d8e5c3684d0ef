//! The words through which the interpreter and machine code hand a run to each other.

use std::ops::{Index, IndexMut};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::interpret::{ArraySlot, Machine};
use whilec_ir::{Block, Global, Location, Proc};

/// The size of a word, and of an address on every processor that is supported.
pub(crate) const WORD: usize = size_of::<i64>();

/// A word of the context.
#[derive(Clone, Copy)]
pub(crate) struct Slot(usize);

impl Slot {
    pub(crate) const METER: Slot = Slot(0);
    /// The address below which a procedure may not call.
    pub(crate) const STACK_LIMIT: Slot = Slot(1);
    /// The address of the first global.
    pub(crate) const GLOBALS: Slot = Slot(2);
    /// The address of the [`Runtime`](crate::runtime::Runtime).
    pub(crate) const RUNTIME: Slot = Slot(3);
    const FIXED: usize = 4;

    pub(crate) fn plus(self, words: usize) -> Slot {
        Slot(self.0 + words)
    }

    /// Where it lies, in bytes from the start of the context.
    pub(crate) fn offset(self) -> i32 {
        i32::try_from(self.0 * WORD).expect("the context is smaller than the code")
    }
}

/// Where to find an array: `T` names the word with the address of its cells, and that with their
/// number.
#[derive(Clone, Copy)]
pub(crate) struct Descriptor<T> {
    pub(crate) address: T,
    pub(crate) length: T,
}

/// The fixed slots, and those that compiling has asked for: the frames of loops, the descriptors of
/// the interpreter's arrays, the addresses of procedures, and constants.
pub(crate) struct Context {
    words: Vec<i64>,
    arrays: IndexMap<ArraySlot, Descriptor<Slot>, FxBuildHasher>,
    globals: IndexSet<Global, FxBuildHasher>,
    procedures: FxHashMap<Proc, Slot>,
    constants: FxHashMap<i64, Slot>,
}

impl Context {
    pub(crate) fn new() -> Context {
        Context {
            words: vec![0; Slot::FIXED],
            arrays: IndexMap::default(),
            globals: IndexSet::default(),
            procedures: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    /// The first of `count` new slots.
    pub(crate) fn allocate(&mut self, count: usize) -> Slot {
        allocate(&mut self.words, count)
    }

    pub(crate) fn array(&mut self, array: ArraySlot) -> Descriptor<Slot> {
        *self.arrays.entry(array).or_insert_with(|| {
            let address = allocate(&mut self.words, 2);
            Descriptor { address, length: address.plus(1) }
        })
    }

    /// The slot with the address of `procedure`, which is 0 until it is compiled.
    pub(crate) fn procedure(&mut self, procedure: Proc) -> Slot {
        *self.procedures.entry(procedure).or_insert_with(|| allocate(&mut self.words, 1))
    }

    pub(crate) fn constant(&mut self, word: i64) -> Slot {
        let slot = *self.constants.entry(word).or_insert_with(|| allocate(&mut self.words, 1));
        self[slot] = word;
        slot
    }

    pub(crate) fn note_use(&mut self, global: Global) {
        self.globals.insert(global);
    }

    /// The number of arrays and globals that machine code uses.
    pub(crate) fn memory_count(&self) -> usize {
        self.arrays.len() + self.globals.len()
    }

    /// Whether one of them holds a big integer.
    pub(crate) fn sees_big_integer(&self, machine: &Machine) -> bool {
        self.arrays.keys().any(|&array| machine.has_big_cell(array))
            || self.globals.iter().any(|&global| machine.is_big_global(global))
    }

    /// Notes where the memory of `machine` lies. That holds until its next step.
    pub(crate) fn point_at(&mut self, machine: &mut Machine) {
        self[Slot::GLOBALS] = address_of(machine.global_words().as_mut_ptr());
        for (&array, descriptor) in &self.arrays {
            let cells = machine.array_words(array);
            self.words[descriptor.length.0] = cells.len() as i64;
            self.words[descriptor.address.0] = address_of(cells.as_mut_ptr());
        }
    }

    pub(crate) fn words_from(&self, first: Slot) -> &[i64] {
        &self.words[first.0..]
    }

    pub(crate) fn as_mut_ptr(&mut self) -> *mut i64 {
        self.words.as_mut_ptr()
    }
}

fn allocate(words: &mut Vec<i64>, count: usize) -> Slot {
    words.resize(words.len() + count, 0);
    Slot(words.len() - count)
}

impl Index<Slot> for Context {
    type Output = i64;

    fn index(&self, slot: Slot) -> &i64 {
        &self.words[slot.0]
    }
}

impl IndexMut<Slot> for Context {
    fn index_mut(&mut self, slot: Slot) -> &mut i64 {
        &mut self.words[slot.0]
    }
}

/// `pointer` as a word that machine code may follow.
pub(crate) fn address_of<T>(pointer: *const T) -> i64 {
    pointer.expose_provenance() as i64
}

/// `at` as a word.
pub(crate) fn encode(at: Location) -> i64 {
    (at.index() as i64) << u32::BITS | i64::from(at.block().as_u32())
}

pub(crate) fn decode(word: i64) -> Location {
    Location::new(Block::from_u32(word as u32), (word >> u32::BITS) as usize)
}
