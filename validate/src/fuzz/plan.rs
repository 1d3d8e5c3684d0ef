//! The pipelines that a program is put through.

use std::sync::Arc;

use fastrand::Rng;
use whilec_passes::{Level, Pass, Pipeline, all_passes};

/// A pipeline, and its level if it is a standard one.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) pipeline: Pipeline,
    pub(super) level: Option<Level>,
}

impl Plan {
    pub(super) fn standard(level: Level) -> Plan {
        Plan { pipeline: Pipeline::standard(level), level: Some(level) }
    }

    pub(super) fn custom(pipeline: Pipeline) -> Plan {
        Plan { pipeline, level: None }
    }

    /// One run of each of `passes`.
    pub(super) fn listing(passes: impl IntoIterator<Item = Arc<dyn Pass>>) -> Plan {
        Plan::custom(passes.into_iter().fold(Pipeline::new(), Pipeline::then_shared))
    }

    /// Built-in passes in any order, so that each meets code that the others would have tidied.
    pub(super) fn random(rng: &mut Rng) -> Plan {
        let passes = all_passes();
        let length = rng.usize(1..=passes.len());
        Plan::listing((0..length).map(|_| Arc::clone(&passes[rng.usize(..passes.len())])))
    }
}
