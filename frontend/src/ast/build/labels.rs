//! Gives the unused labels, in source order, to all that has none.

use rustc_hash::FxHashSet;
use whilec_ir::{Label, Origin};

use super::Builder;
use crate::ast::{CallId, ProcId, StmtId};

/// Something that has a label.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Stmt(StmtId),
    Return(CallId),
    Entry(ProcId),
    Exit(ProcId),
}

impl Builder {
    pub(super) fn number_labels(&mut self) {
        let slots = std::mem::take(&mut self.slots);
        let written: FxHashSet<Label> =
            slots.iter().filter_map(|&slot| self.origin_mut(slot).label()).collect();
        let mut unused = (1..).map(Label::from_u32).filter(|label| !written.contains(label));
        for slot in slots {
            let origin = self.origin_mut(slot);
            *origin = Origin::new(origin.span(), origin.label().or_else(|| unused.next()));
        }
    }

    #[inline]
    fn origin_mut(&mut self, slot: Slot) -> &mut Origin {
        match slot {
            Slot::Stmt(stmt) => &mut self.tree.stmts[stmt].1,
            Slot::Return(call) => &mut self.calls[call].returning,
            Slot::Entry(procedure) => &mut self.procedures[procedure].header.entry,
            Slot::Exit(procedure) => &mut self.procedures[procedure].exit,
        }
    }
}
