//! Dead-code elimination.
//!
//! Needs: strong liveness.
//! Leaves: no assignment that nothing observable depends on, and no branch whose arms do nothing.
//! Reads, divisions that may fail, and loops stay.

use whilec_ir::{Inst, Location, Program, Terminator};

use super::edit::Edits;
use crate::analyses::StrongLiveness;
use crate::dataflow::sweep;
use crate::{Pass, Remarks};

pub(crate) struct Dce;

impl Pass for Dce {
    fn name(&self) -> &str {
        "dce"
    }

    fn description(&self) -> &str {
        "remove assignments and branches that nothing depends on"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        remove_dead_code(program, remarks, |_, inst| inst.has_effect());
    }
}

/// Removes all that no instruction which `has_effect` depends on, and no `return`.
pub(super) fn remove_dead_code(
    program: &mut Program,
    remarks: &mut Remarks,
    has_effect: impl Fn(Location, &Inst) -> bool,
) {
    let liveness = StrongLiveness::new(program, has_effect);
    let symbols = program.symbols();
    let mut edits = Edits::default();
    sweep(program, &liveness, |at, after| {
        let is_needed = liveness.is_needed(at, after);
        match (program.get(at), program.terminator(at.block())) {
            (Some(inst), _) if !is_needed => {
                remarks.changed("instructions removed", inst.origin, || {
                    format!("nothing needs {}", symbols.show(inst))
                });
                edits.remove(at);
            }
            (Some(inst), _) => {
                if let Some(expr) = inst.expr().filter(|expr| expr.may_trap())
                    && inst.def().is_some_and(|var| !after.is_live(var))
                {
                    remarks.missed(inst.origin, || {
                        format!("not removed: {} may be zero", symbols.show(expr.rhs))
                    });
                }
            }
            (None, &Terminator::Branch(test, [either, _])) if !is_needed => {
                remarks.changed("branches removed", program.origin(at), || {
                    format!("nothing depends on the test {}", symbols.show(test))
                });
                edits.set_terminator(at.block(), Terminator::Goto(either));
            }
            (None, _) => {}
        }
    });
    edits.apply(program);
}
