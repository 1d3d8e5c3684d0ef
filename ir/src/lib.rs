//! The three-address IR of whilec.
//!
//! A [`Program`] is a graph of basic blocks over variables that may be assigned many times, as in
//! Soot's Jimple. This crate also holds what every stage shares: exact integers ([`Int`]), source
//! positions ([`Span`]) and the interface of a run ([`run`]).
//!
//! The instruction set is closed: [`InstKind`], [`Terminator`] and the types of their parts can be
//! matched without a wildcard, because a pass that skipped an unknown instruction would be wrong.

#[doc(hidden)]
pub mod algebra;
pub mod cfg;
mod diagnostic;
pub mod dot;
mod entities;
mod escapes;
pub mod flow;
mod inst;
mod int;
pub mod interpret;
#[doc(hidden)]
pub mod lexeme;
mod lists;
mod long_lived;
mod ops;
mod parse;
mod print;
mod program;
pub mod run;
mod span;
#[doc(hidden)]
pub mod steps;
mod symbols;
#[cfg(test)]
mod testing;
mod verify;
#[doc(hidden)]
pub mod wording;

/// The trait of dense indices such as [`Var`] and [`Block`], which key the sets and maps of facts.
#[doc(no_inline)]
pub use cranelift_entity::EntityRef;
pub use diagnostic::Diagnostic;
pub use entities::{Block, Const, Label, Text, Var};
pub use escapes::{Quoted, unescape};
pub use inst::{Expr, Inst, InstKind, Item, Operand, Terminator, Test};
pub use int::{Int, ParseIntError};
pub use lists::Lists;
pub use ops::{BinOp, EvalError, Relation};
pub use parse::parse;
pub use print::{Printer, Show};
pub use program::{Location, Program};
pub use span::{Origin, Span};
pub use symbols::{Symbols, VarName};
pub use verify::{VerifyError, verify};
