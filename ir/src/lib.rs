//! The three-address IR of whilec.
//!
//! A [`Program`] is a graph of basic blocks over variables that may be assigned many times, as in
//! Soot's Jimple. This crate also holds what every stage shares: exact integers ([`Int`]), source
//! positions ([`Span`]) and the interface of a run ([`run`]).
//!
//! The main body owns the procedures, whose bodies are `Program`s too. [`Inst::op`] tells what an
//! instruction does. [`InstKind`], [`Terminator`] and the types of their parts are closed, and can
//! be matched without a wildcard: each further [`Op`] has the format of a `read` or a `write`.

#[doc(hidden)]
pub mod algebra;
mod call_graph;
pub mod cfg;
#[doc(hidden)]
pub mod claim;
mod declarations;
mod diagnostic;
pub mod dot;
mod entities;
mod escapes;
pub mod flow;
mod hints;
mod inst;
mod int;
pub mod interpret;
#[doc(hidden)]
pub mod lexeme;
#[doc(hidden)]
pub mod linkage;
mod lists;
mod long_lived;
mod names;
mod op;
mod operand;
mod operators;
mod origin;
mod parse;
mod print;
mod program;
pub mod run;
mod span;
#[doc(hidden)]
pub mod steps;
mod symbols;
mod terminator;
#[cfg(test)]
mod testing;
mod use_counts;
mod verify;
#[doc(hidden)]
pub mod wording;

#[doc(hidden)]
pub use call_graph::CallGraph;
/// The trait of dense indices such as [`Var`] and [`Block`], which key the sets and maps of facts.
#[doc(no_inline)]
pub use cranelift_entity::EntityRef;
pub use declarations::Declarations;
pub use diagnostic::Diagnostic;
pub use entities::{Block, Const, Global, Label, Proc, Text, Var};
pub use escapes::{Quoted, unescape};
pub use hints::Hints;
pub use inst::{Inst, InstKind, Item};
pub use int::{Int, ParseIntError};
pub use lists::Lists;
pub use op::{Array, Check, Op, Place};
pub use operand::{Expr, Operand, Test};
pub use operators::{BinOp, EvalError, Relation};
#[doc(hidden)]
pub use origin::Executions;
pub use origin::Origin;
pub use parse::parse;
pub use print::{Printer, Show};
#[doc(hidden)]
pub use program::Revision;
pub use program::{Body, Location, Program};
pub use span::Span;
pub use symbols::{Symbols, VarName};
pub use terminator::Terminator;
#[doc(hidden)]
pub use use_counts::UseCounts;
pub use verify::{VerifyError, verify};
