//! Gives the unused labels, in source order, to all that has none.

use rustc_hash::FxHashSet;
use whilec_ir::{Label, Origin};

use super::Builder;
use crate::ast::{Ast, CallId, ProcId, Stmt, StmtId};

/// A place in the order of numbering. That of a statement includes its calls.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Stmt(StmtId),
    Entry(ProcId),
    Exit(ProcId),
}

/// Something that has a label.
#[derive(Clone, Copy)]
enum Holder {
    Slot(Slot),
    Operand(CallId),
    Return(CallId),
}

impl Builder {
    /// The tree must be arranged, so that its calls are linked.
    pub(super) fn number_labels(&mut self) {
        let mut holders = Vec::with_capacity(self.slots.len());
        self.slots.iter().for_each(|&slot| self.tree.list_holders(slot, &mut holders));
        let written: FxHashSet<Label> =
            holders.iter().filter_map(|&holder| self.tree.fill_label(holder, || None)).collect();
        let mut unused = (1..).map(Label::from_u32).filter(|label| !written.contains(label));
        for holder in holders {
            self.tree.fill_label(holder, || unused.next());
        }
    }
}

impl Ast {
    /// The calls among the operands of a statement come before it, as they do in a run.
    fn list_holders(&self, slot: Slot, holders: &mut Vec<Holder>) {
        let mut own_call = None;
        if let Slot::Stmt(stmt) = slot
            && !self.calls.is_empty()
        {
            self.for_each_call(stmt, |call| {
                if self[stmt] == Stmt::Call(call) {
                    own_call = Some(call);
                } else {
                    holders.extend([Holder::Operand(call), Holder::Return(call)]);
                }
            });
        }
        holders.push(Holder::Slot(slot));
        holders.extend(own_call.map(Holder::Return));
    }

    /// The label of `holder`. If it has none, it gets the one that `fresh` gives.
    #[inline]
    fn fill_label(
        &mut self,
        holder: Holder,
        fresh: impl FnOnce() -> Option<Label>,
    ) -> Option<Label> {
        let origin = match holder {
            Holder::Slot(Slot::Stmt(stmt)) => &mut self.stmts[stmt].1,
            Holder::Slot(Slot::Entry(procedure)) => &mut self.procedures[procedure].entry,
            Holder::Slot(Slot::Exit(procedure)) => &mut self.procedures[procedure].exit,
            Holder::Operand(call) => return fill(&mut self.calls[call].operand_label, fresh),
            Holder::Return(call) => return fill(&mut self.calls[call].return_label, fresh),
        };
        *origin = Origin::new(origin.span(), origin.label().or_else(fresh));
        origin.label()
    }
}

fn fill(label: &mut Option<Label>, fresh: impl FnOnce() -> Option<Label>) -> Option<Label> {
    *label = label.or_else(fresh);
    *label
}
