//! The integration tests, in one binary so that they link once.

mod cases;
mod golden;
mod language;
mod samples;
mod workloads;
