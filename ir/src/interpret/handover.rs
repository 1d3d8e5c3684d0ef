//! What another engine needs in order to take a run over, and to give it back.

use cranelift_entity::EntityRef;

use super::cells::Cells;
use super::code::{ArraySlot, BodyCode, Bytecode, Slot};
use super::memory::ARRAY_HEADER;
use super::{Executable, Machine};
use crate::run::{Counts, Limits, Work, extra_cells};
use crate::{Array, Body, Global, Int, Location, Proc, Var};

#[doc(hidden)]
impl Executable<'_> {
    /// The home of an array that `body` mentions.
    pub fn array_slot(&self, body: Body, array: Array) -> ArraySlot {
        match array {
            Array::Global(global) => ArraySlot::new(global.index()),
            Array::Local(var) => self.body_code(body).array_slots[&var],
        }
    }

    /// The fuel that a call of `callee` with words burns on top of its step.
    pub fn call_surcharge(&self, callee: Proc, limits: &Limits) -> u64 {
        limits.surcharge(Work::Clear(self.body_code(Body::Procedure(callee)).frame.len()))
    }

    /// The cells that a recursive call of `callee` takes, if it saves only words.
    pub fn cells_per_call(&self, callee: Proc) -> usize {
        let body = self.body_code(Body::Procedure(callee));
        body.frame.len() + body.arrays.len() * ARRAY_HEADER
    }

    fn body_code(&self, body: Body) -> &BodyCode<'_> {
        &self.code.bodies[self.code.indices[body]]
    }
}

#[doc(hidden)]
impl Machine<'_> {
    /// The value of `var`, if it fits a machine word.
    #[inline]
    pub fn word(&self, var: Var) -> Option<i64> {
        self.registers.get(self.current().slot(var)).to_i64()
    }

    /// The word of each global. That of a big integer is `i64::MIN`, and must stay.
    #[inline]
    pub fn global_words(&mut self) -> &mut [i64] {
        let count = self.code.main().program.symbols().declarations().globals().len();
        &mut self.registers.checked_words()[..count]
    }

    /// The word of each cell of `array`. That of a big integer is `i64::MIN`, and must stay.
    #[inline]
    pub fn array_words(&mut self, array: ArraySlot) -> &mut [i64] {
        self.memory.words_mut(array)
    }

    /// Whether `global` holds a big integer.
    #[inline]
    pub fn is_big_global(&self, global: Global) -> bool {
        self.registers.is_big(Slot::new(global.index()))
    }

    /// Whether a cell of `array` holds a big integer.
    #[inline]
    pub fn has_big_cell(&self, array: ArraySlot) -> bool {
        self.memory.array(array).has_big()
    }

    /// Whether the last step was a call, so that the running body is as a call finds it.
    #[inline]
    pub fn has_just_called(&self) -> bool {
        self.last_call == Some(self.counts.steps)
    }

    /// How many more calls may be under way.
    #[inline]
    pub fn spare_depth(&self) -> usize {
        self.limits.max_depth.saturating_sub(self.stack.depth())
    }

    /// How many more cells may be used, even once every big variable of a procedure is saved.
    pub fn spare_cells(&self) -> usize {
        let mut in_use = self.memory.in_use();
        if self.registers.has_big() {
            let slots = self.stack.active().flat_map(|body| &self.code.bodies[body].frame);
            in_use += slots.map(|&slot| extra_cells(&self.registers.get(slot))).sum::<usize>();
        }
        self.limits.max_cells.saturating_sub(in_use)
    }

    /// Counts the `work` that another engine did.
    #[inline]
    pub fn charge(&mut self, work: Counts) {
        self.counts.steps += work.steps;
        self.counts.operations += work.operations;
        self.counts.copies += work.copies;
    }

    /// Goes on at `at` in the running body, whose variables have had these `changes`.
    pub fn resume(&mut self, at: Location, changes: impl IntoIterator<Item = (Var, i64)>) {
        let body = self.current();
        self.next = self.code.address(body, at);
        for (var, word) in changes {
            self.registers.set(body.slot(var), Int::from(word));
        }
    }

    /// Gives `array` these cells, which another engine made within the limits.
    pub fn adopt_array(&mut self, array: ArraySlot, words: Vec<i64>) {
        self.memory.replace(array, Cells::from_words(words));
    }

    /// Takes over the call that is the next step, which another engine made within the limits and
    /// has counted. The callee's variables are all 0.
    pub fn adopt_call(&mut self) {
        let Bytecode::Call(site) = self.code.ops[self.next.index()] else {
            unreachable!("only a call can be under way")
        };
        self.activate(site);
    }
}
