//! Loads, stores and new arrays. Machine code works on the interpreter's own words.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_entity::EntityRef;
use whilec_ir::run::CELLS_A_STEP;
use whilec_ir::{Array, Operand, Place};

use super::Translator;
use crate::arithmetic::Word;
use crate::context::{Descriptor, Slot, WORD};
use crate::interval::Interval;
use crate::runtime::Runtime;

impl Translator<'_, '_> {
    pub(super) fn load(&mut self, place: Place) -> Word {
        let address = self.address(place);
        Word::new(self.load_word(address), Interval::ALL)
    }

    pub(super) fn store(&mut self, place: Place, value: Operand) {
        let (address, value) = (self.address(place), self.word(value).value);
        if self.environment.expects_big_integers {
            // Only the interpreter can free the big integer that may be there.
            self.load_word(address);
        }
        self.builder.ins().store(MemFlagsData::trusted(), value, address, 0);
    }

    pub(super) fn new_array(&mut self, array: Array, size: Operand) {
        let array = self.own_array(array).expect("the interpreter makes its own arrays");
        let size = self.word(size).value;
        if self.environment.limits.meter_big_integers {
            // Clearing this many cells burns fuel.
            self.checks().deoptimise_if(size, IntCC::SignedGreaterThanOrEqual, CELLS_A_STEP as i64);
        }
        let runtime = self.fetch(Slot::RUNTIME);
        let address = self.call_runtime(Runtime::allocate as *const (), &[runtime, size]);
        self.checks().require(address);
        self.write(array.address, address);
        self.write(array.length, size);
    }

    fn load_word(&mut self, address: Value) -> Value {
        let word = self.builder.ins().load(I64, MemFlagsData::trusted(), address, 0);
        if self.environment.expects_big_integers {
            self.checks().deoptimise_if(word, IntCC::Equal, i64::MIN);
        }
        word
    }

    fn address(&mut self, place: Place) -> Value {
        let (first, index) = match place {
            Place::Global(global) => {
                self.context.note_use(global);
                let index = self.builder.ins().iconst(I64, global.index() as i64);
                (self.invariant(Slot::GLOBALS), index)
            }
            Place::Cell(array, index) => {
                let is_unchecked = self.checked.insert_index(array, index);
                let (array, index) = (self.descriptor(array), self.word(index).value);
                if is_unchecked {
                    // Without its sign, a negative index is a huge one.
                    let inside =
                        self.builder.ins().icmp(IntCC::UnsignedLessThan, index, array.length);
                    self.checks().require(inside);
                }
                (array.address, index)
            }
        };
        let offset = self.builder.ins().ishl_imm_u(index, i64::from(WORD.ilog2()));
        self.builder.ins().iadd(first, offset)
    }

    fn descriptor(&mut self, array: Array) -> Descriptor<Value> {
        if let Some(Descriptor { address, length }) = self.own_array(array) {
            return Descriptor { address: self.read(address), length: self.read(length) };
        }
        let slot = self.environment.executable.array_slot(self.region.start.body(), array);
        let Descriptor { address, length } = self.context.array(slot);
        Descriptor { address: self.invariant(address), length: self.invariant(length) }
    }

    fn own_array(&self, array: Array) -> Option<Descriptor<usize>> {
        let Array::Local(var) = array else { return None };
        Some(self.frame.layout.array(self.region.own_arrays.get_index_of(&var)?))
    }
}
