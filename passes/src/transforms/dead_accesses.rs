//! Removes the accesses to arrays that matter only because their index might be out of range.
//!
//! Needs: summaries, ranges, the relations between values. Works best before loops are rotated.
//! Leaves: no unused load, and no store to an array that nothing loads, whose index is surely in
//! range. An array that is then left without any access goes too.

use rustc_hash::FxHashSet;
use whilec_ir::{Array, Hints, Op, Program};

use super::dce::remove_dead_code;
use crate::analyses::Summaries;
use crate::analyses::indices::{infallible_accesses, private_arrays};
use crate::analyses::range_hints;
use crate::{Pass, Remarks};

pub(crate) struct DeadAccesses;

impl Pass for DeadAccesses {
    fn name(&self) -> &str {
        "dead-accesses"
    }

    fn description(&self) -> &str {
        "remove unused loads and stores whose index is surely in range"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        let arrays = private_arrays(body, summaries);
        if arrays.is_empty() {
            return;
        }
        let mut removable = infallible_accesses(body, &arrays);
        let mut cells_matter: FxHashSet<Array> = body.observed_arrays().iter().copied().collect();
        let mut size_matters = FxHashSet::default();
        for (at, inst) in body.blocks().flat_map(|block| body.located(block)) {
            match inst.op() {
                op @ Op::Load(..) => cells_matter.extend(op.array()),
                op @ Op::Store(..) if !removable.contains(&at) => size_matters.extend(op.array()),
                _ => {}
            }
        }
        removable.retain(|&at| match body.inst(at).op() {
            Op::NewArray(array, _) => {
                !cells_matter.contains(&array) && !size_matters.contains(&array)
            }
            op @ Op::Store(..) => op.array().is_some_and(|array| !cells_matter.contains(&array)),
            _ => true,
        });
        if !removable.is_empty() {
            remove_dead_code(body, summaries, remarks, |at| removable.contains(&at));
        }
    }
}
