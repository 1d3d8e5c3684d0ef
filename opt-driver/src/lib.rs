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
//! To write a pass, implement [`passes::Pass`], and test it with a [`fuzz::Fuzzer`]. A compiler
//! that is [proving](Compiler::proving) shows each of its runs right for all inputs. A [`Driver`]
//! gives it the whole command line.

mod cli;
mod compiler;
pub mod golden;
pub mod report;

#[cfg(target_family = "wasm")]
#[doc(hidden)]
pub use cli::Captured;
pub use cli::Driver;
pub use compiler::{Compiled, Compiler, Step};
#[doc(inline)]
pub use whilec_explain::{check, tables};
pub use whilec_frontend as frontend;
#[doc(hidden)]
pub use whilec_frontend::harmless;
#[doc(inline)]
pub use whilec_frontend::{Language, Position, ReadError, Severity, Source, Unit};
pub use whilec_ir as ir;
#[cfg(feature = "native")]
pub use whilec_native as native;
pub use whilec_passes as passes;
#[doc(inline)]
pub use whilec_validate::{difftest, fuzz, proof};

/// The warnings of [`check`] that claim to hold for every run, for a [`fuzz::Fuzzer`] to test.
#[doc(hidden)]
pub fn certain_warnings(source: &Source, unit: &Unit) -> Vec<(ir::claim::Claim, ir::Diagnostic)> {
    let warnings = check::check(source, unit).into_iter();
    warnings.filter_map(|warning| Some((warning.claim?, warning.diagnostic))).collect()
}
