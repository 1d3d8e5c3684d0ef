//! The decoded form of a program: one flat array of small operations on numbered slots.
//!
//! Every variable of every body has a slot of its own, so an operand needs no frame pointer. A
//! procedure that is called while it is already running saves its slots first.

use std::ops::Range;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::{Array, Block, Body, Check, Int, Location, Program, Relation, Var};

/// The hot loop looks at this many operations at once.
pub(super) const WINDOW: usize = 8;

/// The home of a variable, a global or a constant. Constants have slots so that operands have one
/// form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot(u32);
entity_impl!(Slot, "slot");

/// The home of an array.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ArraySlot(u32);
entity_impl!(ArraySlot, "array");

/// The index of an operation in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Address(u32);
entity_impl!(Address, "@");

/// A block of any body. They are numbered through, in the order of the text form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyBlock(u32);
entity_impl!(AnyBlock, "block");

/// A call in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CallSite(u32);
entity_impl!(CallSite, "call");

/// The position of a body in the text form. The default is the main body.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct BodyIndex(u32);
entity_impl!(BodyIndex, "body");

/// The slots of `dest = lhs op rhs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub(super) dest: Slot,
    pub(super) lhs: Slot,
    pub(super) rhs: Slot,
}

/// The slots and targets of `if lhs relation rhs goto yes else no`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub(super) lhs: Slot,
    pub(super) rhs: Slot,
    pub(super) yes: Address,
    pub(super) no: Address,
}

/// The slots of `value = array[index]` or of `array[index] = value`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Access {
    pub(super) array: ArraySlot,
    pub(super) index: Slot,
    pub(super) value: Slot,
}

/// One step. The operator is part of the tag, so that a step takes one dispatch.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bytecode {
    Copy { dest: Slot, source: Slot },
    // A copy to or from a global, which counts as an operation.
    Move { dest: Slot, source: Slot },
    Add(Binary),
    Sub(Binary),
    Mul(Binary),
    Div(Binary),
    Rem(Binary),
    Read(Slot),
    Write,
    Load(Access),
    Store(Access),
    NewArray { array: ArraySlot, size: Slot },
    Call(CallSite),
    Check { check: Check, lhs: Slot, relation: Relation, rhs: Slot },
    Goto(Address),
    IfLess(Branch),
    IfEqual(Branch),
    Return,
}

/// The parts of `dest = call callee(arguments)`.
#[derive(Debug)]
pub(super) struct Call {
    pub(super) callee: BodyIndex,
    pub(super) arguments: Box<[Slot]>,
    pub(super) dest: Option<Slot>,
    /// Where the call stands.
    pub(super) address: Address,
}

#[derive(Debug)]
pub(super) struct Code<'p> {
    /// The operations, and padding so that a whole window starts at each.
    pub(super) ops: Vec<Bytecode>,
    /// The block of each operation.
    pub(super) blocks: Vec<AnyBlock>,
    pub(super) starts: PrimaryMap<AnyBlock, Address>,
    pub(super) bodies: PrimaryMap<BodyIndex, BodyCode<'p>>,
    pub(super) indices: SecondaryMap<Body, BodyIndex>,
    pub(super) calls: PrimaryMap<CallSite, Call>,
    pub(super) constants: Vec<(Slot, Int)>,
    pub(super) observed_arrays: Vec<(Array, ArraySlot)>,
    pub(super) slot_count: usize,
    pub(super) array_count: usize,
}

/// Where the parts of one body lie in the code.
#[derive(Debug)]
pub(super) struct BodyCode<'p> {
    pub(super) body: Body,
    pub(super) program: &'p Program,
    pub(super) entry: AnyBlock,
    /// The slot of its first variable. The others follow.
    pub(super) first_slot: Slot,
    /// The slots that belong to one call of it: all but the temporaries that no call outlasts.
    pub(super) frame: Box<[Slot]>,
    /// The indices of its local arrays.
    pub(super) arrays: Range<usize>,
    pub(super) array_slots: FxHashMap<Var, ArraySlot>,
}

impl BodyCode<'_> {
    #[inline]
    pub(super) fn slot(&self, var: Var) -> Slot {
        Slot::new(self.first_slot.index() + var.index())
    }

    #[inline]
    pub(super) fn any_block(&self, block: Block) -> AnyBlock {
        AnyBlock::new(self.entry.index() + block.index())
    }

    #[inline]
    pub(super) fn own_block(&self, block: AnyBlock) -> Block {
        Block::new(block.index() - self.entry.index())
    }

    pub(super) fn local_arrays(&self) -> impl DoubleEndedIterator<Item = ArraySlot> + use<> {
        self.arrays.clone().map(ArraySlot::new)
    }
}

impl<'p> Code<'p> {
    pub(super) fn main(&self) -> &BodyCode<'p> {
        &self.bodies[BodyIndex::default()]
    }

    pub(super) fn body_of(&self, block: AnyBlock) -> &BodyCode<'p> {
        let bodies = self.bodies.values().as_slice();
        &bodies[bodies.partition_point(|body| body.entry <= block) - 1]
    }

    #[inline]
    pub(super) fn address(&self, body: &BodyCode, at: Location) -> Address {
        Address::new(self.starts[body.any_block(at.block())].index() + at.index())
    }

    #[inline]
    pub(super) fn location(&self, body: &BodyCode, address: Address) -> Location {
        let block = self.blocks[address.index()];
        Location::new(body.own_block(block), address.index() - self.starts[block].index())
    }
}
