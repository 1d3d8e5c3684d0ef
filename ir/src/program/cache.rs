//! What is worked out from a body once, and kept until the body changes.

use std::sync::{Arc, OnceLock};

use super::Program;
use crate::UseCounts;
use crate::cfg::Cfg;

/// Each method of a [`Program`] that can change it drops what depends on that, so none goes stale.
#[derive(Clone, Debug, Default)]
pub(super) struct Cache {
    cfg: OnceLock<Arc<Cfg>>,
    revision: OnceLock<Revision>,
}

impl Cache {
    #[inline]
    pub(super) fn code_changed(&mut self) {
        self.revision.take();
    }

    #[inline]
    pub(super) fn edges_changed(&mut self) {
        self.cfg.take();
        self.code_changed();
    }
}

/// One state of a body. Two are equal only if nothing can have changed between them.
#[derive(Clone, Debug, Default)]
pub struct Revision(Arc<OnceLock<Arc<UseCounts>>>);

impl PartialEq for Revision {
    fn eq(&self, other: &Revision) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Program {
    /// The control-flow graph. It is computed when first asked for, and again after an edge changes.
    pub fn cfg(&self) -> Arc<Cfg> {
        Arc::clone(self.cache.cfg.get_or_init(|| Arc::new(Cfg::new(self))))
    }

    /// The present state of this body, without its procedures.
    #[doc(hidden)]
    pub fn revision(&self) -> &Revision {
        self.cache.revision.get_or_init(Revision::default)
    }

    /// How often each variable is read and assigned. It is counted once for each revision.
    #[doc(hidden)]
    pub fn use_counts(&self) -> Arc<UseCounts> {
        Arc::clone(self.revision().0.get_or_init(|| Arc::new(UseCounts::of(self))))
    }
}
