//! Keeps origins honest, so that a later remark on a copy or a rewrite says that it is one.

use whilec_ir::{Block, Executions, Location, Program};

/// Notes that the statement at `at` now runs for only these `executions` of its source.
pub(crate) fn restrict(program: &mut Program, at: Location, executions: Executions) {
    let origin = program.origin_mut(at);
    *origin = origin.restricted_to(executions);
}

/// The same for every statement of `block`.
pub(crate) fn restrict_block(program: &mut Program, block: Block, executions: Executions) {
    for index in 0..=program.insts(block).len() {
        restrict(program, Location::new(block, index), executions);
    }
}

/// Notes that the statement at `at` now reads other variables than its source does.
#[inline]
pub(crate) fn mark_rewritten(program: &mut Program, at: Location) {
    let origin = program.origin_mut(at);
    *origin = origin.rewritten();
}
