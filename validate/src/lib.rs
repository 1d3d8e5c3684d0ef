//! Differential testing for whilec.
//!
//! [`difftest`] runs two forms of a program on the same inputs. [`fuzz`] generates programs, puts
//! them through a pipeline, and reduces one that fails. [`proof`] asks the prover, and runs the
//! inputs that a failed proof suggests.

pub mod difftest;
pub mod fuzz;
#[doc(hidden)]
pub mod panics;
pub mod proof;
mod random;
