//! The integration tests, in one binary so that they link once.

mod analyze;
mod cases;
mod check;
mod cli;
mod compare;
mod dataflow;
mod docs;
mod engines;
mod false_warnings;
mod fuzz;
mod golden;
mod growth;
mod language;
mod limits;
mod pipeline;
mod prove;
mod remarks;
mod report;
mod samples;
mod speculation;
mod trace;
mod workloads;
mod wrong_passes;
