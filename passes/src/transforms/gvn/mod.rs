//! Global value numbering, with algebra.
//!
//! Needs: value numbers, dominators.
//! Leaves: no operation whose value is a constant or has been computed before, and no test that
//! algebra or an earlier test decides. Where a sum can be made in one step from older values, and
//! that frees an operand, it is. What has become dead stays, for `dce`.

mod branches;
mod leaders;
mod operations;

use whilec_ir::{Location, Program};

use self::branches::Comparisons;
use self::leaders::Leaders;
use crate::analyses::values::Laws;
use crate::{Pass, Remarks};

pub(crate) struct Gvn;

impl Pass for Gvn {
    fn name(&self) -> &str {
        "gvn"
    }

    fn description(&self) -> &str {
        "reuse values that algebra shows to be equal, and decide repeated tests"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        reuse_values(program, Laws::All, remarks);
    }
}

/// Rewrites `program` with what `laws` say of its values.
pub(super) fn reuse_values(program: &mut Program, laws: Laws, remarks: &mut Remarks) {
    let cfg = program.cfg();
    let mut leaders = Leaders::new(program);
    let mut comparisons = Comparisons::default();
    for &block in cfg.order() {
        leaders.numbering.enter(program, block);
        let count = program.insts(block).len();
        for at in (0..count).map(|index| Location::new(block, index)) {
            operations::rewrite(program, at, laws, &mut leaders, remarks);
        }
        if laws == Laws::All {
            comparisons.rewrite(program, Location::new(block, count), &mut leaders, remarks);
        }
        leaders.numbering.leave(program, block);
    }
    leaders.edits.apply(program);
}
