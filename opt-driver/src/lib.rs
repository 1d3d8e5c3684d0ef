//! An optimising compiler for the While language that checks its own results.
//!
//! A [`Source`] parses into a [`Unit`], which a [`Compiler`] lowers, optimises and validates:
//!
//! ```
//! use whilec::frontend::Bodies;
//! use whilec::passes::{Level, Pipeline};
//! use whilec::{Compiler, Language, Source, Unit};
//!
//! let source = Source::new("answer.while", "x := 6; write x * 7", Language::While);
//! let unit = Unit::parse(&source, Bodies::default())?;
//! let compiled = Compiler::new(Pipeline::standard(Level::O2)).compile(&unit)?;
//! assert!(compiled.program.to_string().contains("write 42"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To write a pass, implement [`passes::Pass`], and test it with a [`fuzz::Fuzzer`].

pub mod check;
mod compiler;
pub mod difftest;
pub mod fuzz;
mod locations;
mod panics;
pub mod report;
mod source;
mod statements;
pub mod tables;
mod unit;
mod words;

pub use compiler::{Compiled, Compiler, Step};
pub use source::{Language, Position, ReadError, Severity, Source, harmless};
pub use unit::Unit;
pub use whilec_frontend as frontend;
pub use whilec_ir as ir;
#[cfg(feature = "native")]
pub use whilec_native as native;
pub use whilec_passes as passes;
