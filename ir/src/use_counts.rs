//! How often a body reads and assigns each variable.

use cranelift_entity::SecondaryMap;

use crate::{Program, Var};

/// The counts in the blocks that can be reached. Get them from [`Program::use_counts`].
#[derive(Debug, PartialEq, Eq)]
pub struct UseCounts(SecondaryMap<Var, Counts>);

/// Each stops at 255.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Counts {
    reads: u8,
    assignments: u8,
    /// Whether some read is in the statement just after an assignment.
    is_read_at_once: bool,
    is_temp: bool,
}

impl UseCounts {
    /// Counts afresh.
    pub fn of(program: &Program) -> UseCounts {
        let mut counts = SecondaryMap::<Var, Counts>::new();
        counts.resize(program.symbols().var_count());
        let read = |counts: &mut Counts, is_just_assigned: bool| {
            counts.reads = counts.reads.saturating_add(1);
            counts.is_read_at_once |= is_just_assigned;
        };
        for &block in program.cfg().order() {
            let mut last = None;
            for inst in program.insts(block) {
                inst.for_each_use(|var| read(&mut counts[var], last == Some(var)));
                last = inst.def();
                if let Some(var) = last {
                    let counts = &mut counts[var];
                    counts.assignments = counts.assignments.saturating_add(1);
                    counts.is_temp = program.symbols().is_temp(var);
                }
            }
            program.for_each_terminator_use(block, |var| read(&mut counts[var], last == Some(var)));
        }
        UseCounts(counts)
    }

    /// Whether just one operand reads `var`.
    #[inline]
    pub fn is_read_once(&self, var: Var) -> bool {
        self.0[var].reads == 1
    }

    /// Whether `var` is a temporary with one assignment, as in SSA form.
    #[inline]
    pub fn is_single_assignment(&self, var: Var) -> bool {
        self.0[var].is_temp && self.0[var].assignments == 1
    }

    /// Whether `var` only hands a value from one statement to the next, as within an expression.
    #[inline]
    pub fn is_transient(&self, var: Var) -> bool {
        self.0[var] == Counts { reads: 1, assignments: 1, is_read_at_once: true, is_temp: true }
    }
}
