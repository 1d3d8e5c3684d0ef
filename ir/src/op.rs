//! Everything that an instruction can do, as one view to match on.

use crate::{Expr, Global, Item, Operand, Proc, Test, Var};

/// What an instruction does: see [`Inst::op`](crate::Inst::op) and
/// [`Inst::from_op`](crate::Inst::from_op).
///
/// A body computes only on its own variables. Globals and the cells of arrays are memory, which it
/// loads and stores, so no instruction changes a variable other than the one that it assigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op<'i> {
    /// `x = a`
    Copy(Var, Operand),
    /// `x = a op b`
    Binary(Var, Expr),
    /// `read x`
    Read(Var),
    /// `write a, "text", b`
    Write(&'i [Item]),
    /// `x = @g` or `x = A[i]`
    Load(Var, Place),
    /// `@g = a` or `A[i] = a`
    Store(Place, Operand),
    /// `A = array n`, which replaces the cells of `A` by `n` zeros.
    NewArray(Array, Operand),
    /// `x = call f(a, b)`, or `call f(a, b)`, which drops any result.
    Call(Option<Var>, Proc, &'i [Operand]),
    /// `assert a < b` or `assume a < b`, which ends the run unless the test holds.
    Check(Check, Test),
}

impl Op<'_> {
    /// The array that this makes, loads from or stores to.
    #[inline]
    pub fn array(self) -> Option<Array> {
        match self {
            Op::Load(_, Place::Cell(array, _))
            | Op::Store(Place::Cell(array, _), _)
            | Op::NewArray(array, _) => Some(array),
            _ => None,
        }
    }

    /// The procedure that this calls.
    #[inline]
    pub fn callee(self) -> Option<Proc> {
        match self {
            Op::Call(_, callee, _) => Some(callee),
            _ => None,
        }
    }
}

/// An integer in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// `@g`, which starts at 0.
    Global(Global),
    /// `A[i]`. An index that is out of range ends the run.
    Cell(Array, Operand),
}

impl Place {
    /// The array that holds this. A global integer counts as an array of one cell.
    #[doc(hidden)]
    #[inline]
    pub fn array(self) -> Array {
        match self {
            Place::Global(global) => Array::Global(global),
            Place::Cell(array, _) => array,
        }
    }

    /// The index, if this is a cell.
    #[inline]
    pub fn index(mut self) -> Option<Operand> {
        self.index_mut().copied()
    }

    #[inline]
    pub(crate) fn index_mut(&mut self) -> Option<&mut Operand> {
        match self {
            Place::Global(_) => None,
            Place::Cell(_, index) => Some(index),
        }
    }
}

/// An array. It has no cells until it is made. It is not a value, so two arrays share no cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Array {
    /// `A`, of which each call has its own. The variable only lends its name: nothing reads or
    /// assigns it.
    Local(Var),
    /// `@A`, which all bodies share.
    Global(Global),
}

/// What it means when the test of an [`Op::Check`] is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Check {
    /// The program is wrong.
    Assert,
    /// The input is not one that the program is meant for.
    Assume,
}

impl Check {
    /// `assert` or `assume`.
    pub fn keyword(self) -> &'static str {
        match self {
            Check::Assert => "assert",
            Check::Assume => "assume",
        }
    }
}
