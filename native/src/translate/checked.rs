//! The checks that need not be made again.

use whilec_ir::{Array, Inst, Op, Operand};

/// The most indices that are remembered.
const MAX_INDICES: usize = 16;

/// What has been checked on every path to a place.
#[derive(Clone, Default)]
pub(super) struct Checked {
    /// Whether the stack has room for a call.
    pub(super) stack: bool,
    /// Whether the meter has been looked at since the function began.
    pub(super) meter: bool,
    /// Indices that their arrays are known to have.
    indices: Vec<(Array, Operand)>,
}

impl Checked {
    /// Tells whether `index` is still to be checked against `array`, and assumes that it then is.
    pub(super) fn insert_index(&mut self, array: Array, index: Operand) -> bool {
        let is_new = !self.indices.contains(&(array, index));
        if is_new {
            if self.indices.len() == MAX_INDICES {
                self.indices.remove(0);
            }
            self.indices.push((array, index));
        }
        is_new
    }

    /// Moves past `inst`. A call changes nothing, since a callee that makes a global array exits.
    pub(super) fn apply(&mut self, inst: &Inst) {
        let assigned = inst.def().map(Operand::Var);
        self.indices.retain(|&(array, index)| {
            Some(index) != assigned && !matches!(inst.op(), Op::NewArray(made, _) if made == array)
        });
    }

    pub(super) fn forget_indices(&mut self) {
        self.indices.clear();
    }

    pub(super) fn intersect(&mut self, other: &Checked) {
        self.stack &= other.stack;
        self.meter &= other.meter;
        self.indices.retain(|it| other.indices.contains(it));
    }
}
