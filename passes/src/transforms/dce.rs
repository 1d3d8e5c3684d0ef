//! Dead-code elimination.
//!
//! Needs: strong liveness, summaries.
//! Leaves: no assignment that nothing observable depends on, and no branch whose arms do nothing.
//! Reads, stores, loops, and all that may fail or not end stay.

use whilec_ir::{Inst, Location, Op, Program, Symbols, Terminator};

use super::edit::Edits;
use crate::analyses::{StrongLiveness, Summaries};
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
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        remove_dead_code(body, summaries, remarks, |_| false);
    }
}

/// Removes all that no `return` depends on, and no instruction that must run. One that `cannot_fail`
/// need not.
pub(super) fn remove_dead_code(
    program: &mut Program,
    summaries: &Summaries,
    remarks: &mut Remarks,
    cannot_fail: impl Fn(Location) -> bool,
) {
    let must_run = |at, inst: &Inst| summaries.must_run(inst) && !cannot_fail(at);
    let liveness = StrongLiveness::new(program, must_run);
    let mut unused_results = Vec::new();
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
            (Some(inst), _) if inst.def().is_some_and(|var| !after.is_live(var)) => {
                if let Some(obstacle) = obstacle(inst, symbols, summaries) {
                    remarks.missed(inst.origin, || format!("not removed: {obstacle}"));
                }
                unused_results.extend(inst.op().callee().map(|_| at));
            }
            (None, &Terminator::Branch(test, [either, _])) if !is_needed => {
                remarks.changed("branches removed", program.origin(at), || {
                    format!("nothing depends on the test {}", symbols.show(test))
                });
                edits.set_terminator(at.block(), Terminator::Goto(either));
            }
            _ => {}
        }
    });
    remarks.tidied("results dropped", unused_results.len());
    unused_results.into_iter().for_each(|at| program.inst_mut(at).drop_result());
    edits.apply(program);
}

/// Why `inst` stays although nothing needs its value, unless that is plain.
fn obstacle(inst: &Inst, symbols: &Symbols, summaries: &Summaries) -> Option<String> {
    Some(match inst.op() {
        Op::Binary(_, expr) => format!("{} may be zero", symbols.show(expr.rhs)),
        Op::Load(_, place) => format!("{} may be out of range", symbols.show(place.index()?)),
        Op::Call(_, callee, _) => {
            format!("{} {}", symbols.show(callee), summaries.call(callee).effect()?)
        }
        _ => return None,
    })
}
