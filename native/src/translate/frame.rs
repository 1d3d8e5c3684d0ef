//! The words of a function that the interpreter needs at an exit.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Value,
};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::Translator;
use crate::context::{Descriptor, Slot, WORD};
use crate::liveness::Live;
use crate::region::Region;

/// The most values that are left for an exit to store, so that the usual path need not.
const MAX_UNSAVED: usize = 4;

/// The indices in a frame: the shared variables, and then what a procedure's own arrays need.
#[derive(Clone, Copy)]
pub(crate) struct FrameLayout {
    variables: usize,
    arrays: usize,
}

impl FrameLayout {
    pub(crate) fn of(region: &Region) -> FrameLayout {
        FrameLayout { variables: region.shared.len(), arrays: region.own_arrays.len() }
    }

    pub(crate) fn array(self, index: usize) -> Descriptor<usize> {
        let address = self.variables + 2 * index;
        Descriptor { address, length: address + 1 }
    }

    /// The word that tells how much of the arena was in use before the call, if it has arrays.
    pub(super) fn arena_mark(self) -> Option<usize> {
        (self.arrays > 0).then_some(self.variables + 2 * self.arrays)
    }

    pub(crate) fn len(self) -> usize {
        self.arena_mark().map_or(self.variables, |last| last + 1)
    }
}

pub(super) struct Frame {
    pub(super) layout: FrameLayout,
    home: Home,
    /// The copy of each word that may be in a register.
    copies: Vec<Variable>,
}

#[derive(Clone, Copy)]
enum Home {
    Context(Slot),
    /// After a word for the location of an exit.
    Stack(StackSlot),
}

impl Frame {
    pub(super) fn new(region: &Region, inputs: Slot, builder: &mut FunctionBuilder) -> Frame {
        let layout = FrameLayout::of(region);
        let home = if region.is_procedure() {
            let (size, alignment) = (((1 + layout.len()) * WORD) as u32, WORD.ilog2() as u8);
            let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, size, alignment);
            Home::Stack(builder.create_sized_stack_slot(slot))
        } else {
            Home::Context(inputs)
        };
        Frame {
            layout,
            home,
            copies: (0..layout.len()).map(|_| builder.declare_var(I64)).collect(),
        }
    }
}

impl Translator<'_, '_> {
    /// The address of the word `index` of the frame, as a base and an offset.
    fn frame_address(&mut self, index: usize) -> (Value, i32) {
        match self.frame.home {
            Home::Context(first) => {
                (self.builder.use_var(self.context_address), first.plus(index).offset())
            }
            Home::Stack(slot) => {
                (self.builder.ins().stack_addr(I64, slot, ((1 + index) * WORD) as i32), 0)
            }
        }
    }

    /// Puts `location` before a procedure's frame, and gives the address and the length of both.
    pub(super) fn frame_with(&mut self, location: Value) -> [Value; 2] {
        let Home::Stack(slot) = self.frame.home else { unreachable!("a loop just returns") };
        let address = self.builder.ins().stack_addr(I64, slot, 0);
        self.builder.ins().store(MemFlagsData::trusted(), location, address, 0);
        [address, self.builder.ins().iconst(I64, 1 + self.frame.layout.len() as i64)]
    }

    pub(super) fn read(&mut self, index: usize) -> Value {
        self.builder.use_var(self.frame.copies[index])
    }

    pub(super) fn write(&mut self, index: usize, value: Value) {
        self.builder.def_var(self.frame.copies[index], value);
        let (base, offset) = self.frame_address(index);
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    pub(super) fn reload(&mut self, index: usize) {
        let (base, offset) = self.frame_address(index);
        let value = self.builder.ins().load(I64, MemFlagsData::trusted(), base, offset);
        self.builder.def_var(self.frame.copies[index], value);
    }

    /// The assigned values of shared variables, with their indices.
    pub(super) fn unsaved(&self) -> Vec<(usize, Value)> {
        let shared = &self.region.shared;
        let assigned = self.assigned.iter();
        assigned.filter_map(|(var, word)| Some((shared.get_index_of(var)?, word.value))).collect()
    }

    /// Brings the frame up to date with these `variables`.
    pub(super) fn save(&mut self, variables: &Live) {
        for (index, value) in self.unsaved() {
            if variables[index] {
                self.write(index, value);
            }
        }
        let shared = &self.region.shared;
        self.assigned.retain(|var, _| shared.get_index_of(var).is_some_and(|it| !variables[it]));
    }

    /// Forgets the values that are not `live`, and saves the others if they are many.
    pub(super) fn keep_few_unsaved(&mut self, live: &Live) {
        let shared = &self.region.shared;
        self.assigned.retain(|var, _| shared.get_index_of(var).is_some_and(|index| live[index]));
        if self.assigned.len() > MAX_UNSAVED {
            self.save(live);
        }
    }
}
