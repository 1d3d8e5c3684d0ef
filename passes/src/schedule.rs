//! Which passes there are, and the order in which each level runs them.

use std::sync::Arc;

use crate::transforms::{CopyProp, Cse, Dce, Fold, SimplifyCfg};
use crate::{Level, Pass, Pipeline};

/// Every built-in pass.
pub fn all_passes() -> Vec<Arc<dyn Pass>> {
    vec![Arc::new(Fold), Arc::new(CopyProp), Arc::new(Cse), Arc::new(Dce), Arc::new(SimplifyCfg)]
}

/// The built-in pass called `name`.
pub fn find_pass(name: &str) -> Option<Arc<dyn Pass>> {
    all_passes().into_iter().find(|pass| pass.name() == name)
}

pub(crate) fn standard(level: Level) -> Pipeline {
    match level {
        Level::O0 => Pipeline::new(),
        Level::O1 | Level::O2 => Pipeline::new().then_repeat(usize::MAX, all_passes()),
    }
}
