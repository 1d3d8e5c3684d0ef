//! The transforms, one a file.

mod close_loops;
mod coalesce;
mod copy_prop;
mod cse;
mod dce;
mod edits;
mod fold;
mod formulas;
mod gvn;
mod hoist;
mod licm;
mod loop_edits;
mod merge_counters;
mod pre;
mod range;
mod rotate_loops;
mod simplify_cfg;
mod sink;
mod thread;

pub(crate) use close_loops::CloseLoops;
pub(crate) use coalesce::Coalesce;
pub(crate) use copy_prop::CopyProp;
pub(crate) use cse::Cse;
pub(crate) use dce::Dce;
pub(crate) use fold::Fold;
pub(crate) use gvn::Gvn;
pub(crate) use hoist::Hoist;
pub(crate) use licm::Licm;
pub(crate) use merge_counters::MergeCounters;
pub(crate) use pre::Pre;
pub(crate) use range::Range;
pub(crate) use rotate_loops::RotateLoops;
pub(crate) use simplify_cfg::SimplifyCfg;
pub(crate) use sink::Sink;
pub(crate) use thread::Thread;
