//! The dataflow framework, analyses and transforms of whilec.
//!
//! A [`Pipeline`] runs [`Pass`]es over a [`Program`](whilec_ir::Program).

pub mod analyses;
mod claim;
pub mod dataflow;
mod pass;
mod pipeline;
mod remarks;
mod schedule;
mod transforms;

#[doc(hidden)]
pub use claim::Claim;
pub use pass::Pass;
pub use pipeline::{Level, Observer, PassRun, Pipeline};
pub use remarks::{Remark, RemarkKind, Remarks};
pub use schedule::{all_passes, find_pass};
