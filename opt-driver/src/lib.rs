//! An optimising compiler for the While language that checks its own results.

pub mod tables;
