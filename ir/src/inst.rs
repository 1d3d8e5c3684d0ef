//! Instructions.

use std::slice;

use crate::{Array, Check, Expr, Op, Operand, Origin, Place, Proc, Test, Text, Var};

/// One argument of `write`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// An integer to print.
    Value(Operand),
    /// A text to print.
    Text(Text),
}

/// The format of an instruction: what it does to the variables of its body.
///
/// A load, and a call that keeps its result, count as a `Read`: they give a variable a value from
/// outside the body. Every other [`Op`] that is not listed here counts as a `Write` of nothing. So
/// code that knows only the formats keeps them all, in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum InstKind {
    /// `x = a`
    Copy(Var, Operand),
    /// `x = a op b`
    Binary(Var, Expr),
    /// `read x`
    Read(Var),
    /// `write a, "text", b`
    Write(Box<[Item]>),
}

/// An instruction, and where in the source it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inst {
    /// Its format. [`op`](Inst::op) tells all that it does.
    pub kind: InstKind,
    /// Where it came from.
    pub origin: Origin,
    /// What a `Read` or a `Write` deals with, if not the console.
    extension: Option<Box<Extension>>,
}

/// An [`Op`] that has no format of its own, less the variable that it assigns.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Extension {
    Load(Place),
    Store(Place, Operand),
    NewArray(Array, Operand),
    Call(Proc, Box<[Operand]>),
    Check(Check, Test),
}

impl Extension {
    fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        let (first, rest) = match self {
            Extension::Load(place) => (place.index_mut(), &mut [][..]),
            Extension::Store(place, value) => (place.index_mut(), slice::from_mut(value)),
            Extension::NewArray(_, size) => (None, slice::from_mut(size)),
            Extension::Call(_, arguments) => (None, &mut arguments[..]),
            Extension::Check(_, test) => (Some(&mut test.lhs), slice::from_mut(&mut test.rhs)),
        };
        first.into_iter().chain(rest)
    }

    fn operands(&self) -> impl Iterator<Item = Operand> {
        let (first, rest) = match self {
            Extension::Load(place) => (place.index(), &[][..]),
            Extension::Store(place, value) => (place.index(), slice::from_ref(value)),
            Extension::NewArray(_, size) => (None, slice::from_ref(size)),
            Extension::Call(_, arguments) => (None, &arguments[..]),
            Extension::Check(_, test) => (Some(test.lhs), slice::from_ref(&test.rhs)),
        };
        first.into_iter().chain(rest.iter().copied())
    }
}

impl Inst {
    /// An instruction that does `kind`.
    #[inline]
    pub fn new(kind: InstKind, origin: Origin) -> Inst {
        Inst { kind, origin, extension: None }
    }

    /// An instruction that does `op`.
    pub fn from_op(op: Op, origin: Origin) -> Inst {
        let (dest, extension) = match op {
            Op::Copy(dest, source) => return Inst::new(InstKind::Copy(dest, source), origin),
            Op::Binary(dest, expr) => return Inst::new(InstKind::Binary(dest, expr), origin),
            Op::Read(dest) => return Inst::new(InstKind::Read(dest), origin),
            Op::Write(items) => return Inst::new(InstKind::Write(items.into()), origin),
            Op::Load(dest, place) => (Some(dest), Extension::Load(place)),
            Op::Store(place, value) => (None, Extension::Store(place, value)),
            Op::NewArray(array, size) => (None, Extension::NewArray(array, size)),
            Op::Call(dest, callee, arguments) => (dest, Extension::Call(callee, arguments.into())),
            Op::Check(check, test) => (None, Extension::Check(check, test)),
        };
        let kind = dest.map_or(InstKind::Write(Box::default()), InstKind::Read);
        Inst { kind, origin, extension: Some(Box::new(extension)) }
    }

    /// What this does.
    #[inline]
    pub fn op(&self) -> Op<'_> {
        match (&self.kind, self.extension.as_deref()) {
            (&InstKind::Copy(dest, source), _) => Op::Copy(dest, source),
            (&InstKind::Binary(dest, expr), _) => Op::Binary(dest, expr),
            (&InstKind::Read(dest), Some(&Extension::Load(place))) => Op::Load(dest, place),
            (_, Some(&Extension::Store(place, value))) => Op::Store(place, value),
            (_, Some(&Extension::NewArray(array, size))) => Op::NewArray(array, size),
            (_, Some(Extension::Call(callee, arguments))) => {
                Op::Call(self.def(), *callee, arguments)
            }
            (_, Some(&Extension::Check(check, test))) => Op::Check(check, test),
            (&InstKind::Read(dest), _) => Op::Read(dest),
            (InstKind::Write(items), _) => Op::Write(items),
        }
    }

    /// Whether [`kind`](Inst::kind) tells all that this does.
    #[inline]
    pub fn is_basic(&self) -> bool {
        self.extension.is_none() || matches!(self.kind, InstKind::Copy(..) | InstKind::Binary(..))
    }

    /// Whether [`kind`](Inst::kind), which anyone can change, still goes with the rest.
    #[inline]
    pub(crate) fn has_fitting_format(&self) -> bool {
        match (&self.kind, self.extension.as_deref()) {
            (InstKind::Copy(..) | InstKind::Binary(..), _) | (_, None) => true,
            (InstKind::Read(_), Some(it)) => matches!(it, Extension::Load(_) | Extension::Call(..)),
            (InstKind::Write(items), Some(it)) => {
                items.is_empty() && !matches!(it, Extension::Load(_))
            }
        }
    }

    /// The variable that this assigns.
    #[inline]
    pub fn def(&self) -> Option<Var> {
        match self.kind {
            InstKind::Copy(dest, _) | InstKind::Binary(dest, _) | InstKind::Read(dest) => {
                Some(dest)
            }
            InstKind::Write(_) => None,
        }
    }

    /// The variable that this assigns, to be replaced.
    #[inline]
    pub fn def_mut(&mut self) -> Option<&mut Var> {
        match &mut self.kind {
            InstKind::Copy(dest, _) | InstKind::Binary(dest, _) | InstKind::Read(dest) => {
                Some(dest)
            }
            InstKind::Write(_) => None,
        }
    }

    /// Makes a call keep no result. Any other instruction stays as it is.
    pub fn drop_result(&mut self) {
        if let Op::Call(..) = self.op() {
            self.kind = InstKind::Write(Box::default());
        }
    }

    /// The expression that this computes.
    #[inline]
    pub fn expr(&self) -> Option<Expr> {
        match self.kind {
            InstKind::Binary(_, expr) => Some(expr),
            _ => None,
        }
    }

    /// Whether this may trap or deals with anything outside the body's variables, and so must keep
    /// its place among the others that do.
    #[inline]
    pub fn has_effect(&self) -> bool {
        match self.kind {
            InstKind::Copy(..) => false,
            InstKind::Binary(_, expr) => expr.may_trap(),
            InstKind::Read(_) | InstKind::Write(_) => true,
        }
    }

    /// Visits the operands, from left to right.
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match &self.kind {
            InstKind::Copy(_, source) => visit(*source),
            InstKind::Binary(_, expr) => {
                visit(expr.lhs);
                visit(expr.rhs);
            }
            _ if let Some(extension) = &self.extension => extension.operands().for_each(visit),
            InstKind::Read(_) => {}
            InstKind::Write(items) => {
                for item in items {
                    if let Item::Value(operand) = item {
                        visit(*operand);
                    }
                }
            }
        }
    }

    /// Visits the operands, from left to right, to replace them.
    #[inline]
    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match &mut self.kind {
            InstKind::Copy(_, source) => visit(source),
            InstKind::Binary(_, expr) => {
                visit(&mut expr.lhs);
                visit(&mut expr.rhs);
            }
            _ if let Some(extension) = &mut self.extension => {
                extension.operands_mut().for_each(visit);
            }
            InstKind::Read(_) => {}
            InstKind::Write(items) => {
                for item in items {
                    if let Item::Value(operand) = item {
                        visit(operand);
                    }
                }
            }
        }
    }

    /// Visits the variables that this reads, once for each mention.
    #[inline]
    pub fn for_each_use(&self, mut visit: impl FnMut(Var)) {
        self.for_each_operand(|operand| {
            if let Operand::Var(var) = operand {
                visit(var);
            }
        });
    }
}
