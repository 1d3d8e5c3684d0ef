//! The transforms, one a file.

mod copy_prop;
mod cse;
mod dce;
mod edits;
mod fold;
mod simplify_cfg;

pub(crate) use copy_prop::CopyProp;
pub(crate) use cse::Cse;
pub(crate) use dce::Dce;
pub(crate) use fold::Fold;
pub(crate) use simplify_cfg::SimplifyCfg;
