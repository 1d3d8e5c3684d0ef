//! Which passes there are, and the order in which each level runs them.

use std::sync::Arc;

use crate::transforms::{
    CloseLoops, Coalesce, CopyProp, Cse, Dce, Fold, Gvn, Hoist, Licm, MergeCounters, Pre, Range,
    Regroup, RotateLoops, SimplifyCfg, Sink, Thread, UpdateInPlace,
};
use crate::{Level, Pass, Pipeline};

macro_rules! passes {
    ($($pass:expr),* $(,)?) => { vec![$(Arc::new($pass) as Arc<dyn Pass>),*] };
}

/// Every built-in pass.
pub fn all_passes() -> Vec<Arc<dyn Pass>> {
    passes![
        Fold,
        CopyProp,
        Cse,
        Dce,
        SimplifyCfg,
        Gvn,
        Range,
        Thread,
        RotateLoops,
        Licm,
        CloseLoops,
        UpdateInPlace,
        MergeCounters,
        Regroup,
        Pre,
        Hoist,
        Sink,
        Coalesce
    ]
}

/// The built-in pass called `name`.
pub fn find_pass(name: &str) -> Option<Arc<dyn Pass>> {
    all_passes().into_iter().find(|pass| pass.name() == name)
}

pub(crate) fn standard(level: Level) -> Pipeline {
    match level {
        Level::O0 => Pipeline::new(),
        Level::O1 => {
            Pipeline::new().then_repeat(usize::MAX, passes![Fold, Cse, CopyProp, Dce, SimplifyCfg])
        }
        Level::O2 => Pipeline::new()
            .then_repeat(
                4,
                passes![Fold, Gvn, UpdateInPlace, CopyProp, Dce, Range, Thread, SimplifyCfg],
            )
            .then_repeat(
                1,
                passes![RotateLoops, Licm, CloseLoops, CopyProp, MergeCounters, Regroup],
            )
            .then_repeat(2, passes![Fold, Gvn, CopyProp, Dce, Range, Thread, SimplifyCfg])
            .then_repeat(1, passes![Cse, Pre, Hoist, CopyProp, Dce, Sink, Coalesce, SimplifyCfg]),
    }
}
