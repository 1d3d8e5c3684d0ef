//! How many operands of a body read each variable.

use cranelift_entity::SecondaryMap;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, Program, Var};

/// The counts in the blocks that can be reached, up to 255.
pub(crate) struct UseCounts(SecondaryMap<Var, u8>);

impl UseCounts {
    pub(crate) fn of(program: &Program) -> UseCounts {
        let mut counts = SecondaryMap::<Var, u8>::new();
        counts.resize(program.symbols().var_count());
        for &block in program.cfg().order() {
            for at in (0..program.statement_count(block)).map(|it| Location::new(block, it)) {
                program.for_each_use(at, |var| counts[var] = counts[var].saturating_add(1));
            }
        }
        UseCounts(counts)
    }

    #[inline]
    pub(crate) fn is_read_once(&self, var: Var) -> bool {
        self.0[var] == 1
    }
}
