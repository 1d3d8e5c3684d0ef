//! Typed handles into a [`Program`](crate::Program) and its [`Symbols`](crate::Symbols).

use cranelift_entity::entity_impl;

/// A basic block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(u32);
entity_impl!(Block, "b");

/// A named variable or a temporary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);
entity_impl!(Var, "var");

/// An integer or an array that all bodies share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Global(u32);
entity_impl!(Global, "global");

/// A procedure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Proc(u32);
entity_impl!(Proc, "proc");

/// An interned text: an argument of `write`, or the name of a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(u32);
entity_impl!(Text, "text");

/// The number of an elementary block of While source: the 4 in `[x := 1]^4`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);
entity_impl!(Label, "");

/// An integer constant. Within one program, equal constants have equal handles.
///
/// The low bit tells whether the rest is the value itself or an index into the program's pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Const(i32);

/// The two forms of a [`Const`].
pub(crate) enum ConstForm {
    Immediate(i32),
    Pooled(usize),
}

impl Const {
    /// Zero, in every program.
    pub const ZERO: Const = Const(0);
    /// One, in every program.
    pub const ONE: Const = Const(1 << 1);
    /// Minus one, in every program.
    pub const MINUS_ONE: Const = Const(-1 << 1);

    #[inline]
    pub(crate) fn immediate(value: i64) -> Option<Const> {
        i32::try_from(value).ok()?.checked_mul(2).map(Const)
    }

    pub(crate) fn pooled(index: usize) -> Const {
        Const(i32::try_from(index << 1 | 1).expect("a program has under 2^30 large constants"))
    }

    #[inline]
    pub(crate) fn form(self) -> ConstForm {
        match self.0 & 1 {
            0 => ConstForm::Immediate(self.0 >> 1),
            _ => ConstForm::Pooled((self.0 >> 1) as usize),
        }
    }

    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0 as u32
    }
}
