//! The dataflow framework, analyses and transforms of whilec.
//!
//! A [`Pipeline`] runs [`Pass`]es over a [`Program`](whilec_ir::Program).

pub mod analyses;
pub mod dataflow;
mod pass;
mod pipeline;
mod schedule;
mod transforms;

pub use pass::{Pass, Remark, RemarkKind, Remarks};
pub use pipeline::{Level, Observer, PassRun, Pipeline};
pub use schedule::{all_passes, find_pass};
