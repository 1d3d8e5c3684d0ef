//! Source files and their messages, and the While language: parser, operational semantics, and
//! translation to and from the IR.
//!
//! ```
//! use whilec_frontend::{Bodies, lower, parse};
//!
//! let ast = parse("while y > 1 do z = z * y; y = y - 1 od", Bodies::default())?;
//! assert_eq!(ast.to_string(), "while y > 1 do (\n  z := z * y;\n  y := y - 1\n)\n");
//! assert_eq!(lower(&ast).block_count(), 3);
//! # Ok::<(), whilec_ir::Diagnostic>(())
//! ```
//!
//! Nothing here recurses on its input, so every function is safe on a thread with a small stack.

#[doc(hidden)]
pub mod ast;
mod labelled;
mod lower;
mod print;
mod raise;
pub mod semantics;
mod source;
mod syntax;
mod unit;

#[doc(inline)]
pub use ast::Ast;
pub use labelled::{Elementary, Labelled, LabelledProgram, Term};
pub use lower::{lower, lower_asserting};
pub use raise::raise;
pub use source::{Language, Position, ReadError, Severity, Source, harmless};
pub use syntax::{
    Bodies, DecodeError, MAX_NESTING, MAX_SOURCE_BYTES, SyntaxWarning, SyntaxWarningKind, decode,
    parse,
};
pub use unit::{Unit, UnitRef};
