//! One module a command. Each has its `Args` and an `execute` that takes them.

pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod compile;
pub(crate) mod completions;
pub(crate) mod fuzz;
pub(crate) mod grade;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod verify;
