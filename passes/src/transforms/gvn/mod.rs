//! Global value numbering, with algebra.
//!
//! Needs: value numbers, dominators, summaries.
//! Leaves: no operation, load or pure call whose value is a constant or is at hand, and no test that
//! algebra or earlier tests decide. Where a value can be made in one step from older ones, and that
//! frees an operand, it is. What has become dead stays, for `dce`.

mod accesses;
mod branches;
mod leaders;
mod memory;
mod operations;

use whilec_ir::{Location, Op, Program};

use self::branches::Comparisons;
use self::leaders::Leaders;
use self::memory::Memory;
use crate::analyses::Summaries;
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
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        let memory = (!body.is_basic()).then(|| Memory::new(body, &body.cfg(), summaries));
        number(body, Laws::All, memory, remarks);
    }
}

/// Rewrites `program` with what `laws` say of its values.
pub(super) fn reuse_values(program: &mut Program, laws: Laws, remarks: &mut Remarks) {
    number(program, laws, None, remarks);
}

fn number(program: &mut Program, laws: Laws, mut memory: Option<Memory>, remarks: &mut Remarks) {
    let cfg = program.cfg();
    let mut leaders = Leaders::new(program);
    let mut comparisons = Comparisons::default();
    for &block in cfg.order() {
        leaders.numbering.enter(program, block);
        memory.iter_mut().for_each(|memory| memory.enter(&cfg, block));
        if laws == Laws::All {
            comparisons.enter(program, &cfg, block);
        }
        let count = program.insts(block).len();
        for at in (0..count).map(|index| Location::new(block, index)) {
            match &mut memory {
                Some(memory) if !program.inst(at).is_basic() => match program.inst(at).op() {
                    Op::Check(_, test) => {
                        comparisons.rewrite_check(program, at, test, &mut leaders, remarks);
                    }
                    _ => accesses::rewrite(program, at, memory, &mut leaders, remarks),
                },
                _ => operations::rewrite(program, at, laws, &mut leaders, remarks),
            }
        }
        if laws == Laws::All {
            comparisons.rewrite(program, Location::new(block, count), &mut leaders, remarks);
        }
        leaders.numbering.leave(program, block);
        memory.iter_mut().for_each(|memory| memory.leave(program, &cfg, block));
    }
    leaders.edits.apply(program);
}
