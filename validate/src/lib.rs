//! Differential testing for whilec.
//!
//! [`difftest`] runs two forms of a program on the same inputs. [`fuzz`] generates programs, puts
//! them through a pipeline, and reduces one that fails.

pub mod difftest;
pub mod fuzz;
#[doc(hidden)]
pub mod panics;
