//! Notices a configuration that comes back, by Brent's method: compare with a snapshot that is
//! renewed at ever longer intervals.

use cranelift_entity::PrimaryMap;
use whilec_ir::{Int, Var};

use crate::ast::StmtId;

#[derive(Debug, Default)]
pub(super) struct CycleDetector {
    /// The number of times that a loop's test was reached.
    visits: u64,
    snapshot: Option<Snapshot>,
}

#[derive(Debug)]
struct Snapshot {
    /// A statement determines all that is left to run after it.
    stmt: StmtId,
    state: PrimaryMap<Var, Int>,
    /// The number of variables that now differ from `state`, so comparing takes constant time.
    differences: usize,
    lines_since: u64,
}

impl CycleDetector {
    /// Notes that the loop `stmt` is about to be tested. If it was before in the same state, gives
    /// the number of lines printed since.
    #[inline]
    pub(super) fn visit(&mut self, stmt: StmtId, state: &PrimaryMap<Var, Int>) -> Option<u64> {
        if let Some(snapshot) = &self.snapshot
            && snapshot.differences == 0
            && snapshot.stmt == stmt
        {
            return Some(snapshot.lines_since);
        }
        self.visits += 1;
        if self.visits.is_power_of_two() {
            let state = state.clone();
            self.snapshot = Some(Snapshot { stmt, state, differences: 0, lines_since: 0 });
        }
        None
    }

    #[inline]
    pub(super) fn note_assignment(&mut self, var: Var, old: &Int, new: &Int) {
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.differences += usize::from(*new != snapshot.state[var]);
            snapshot.differences -= usize::from(*old != snapshot.state[var]);
        }
    }

    /// The input is part of the state, and never comes back.
    pub(super) fn note_read(&mut self) {
        self.snapshot = None;
    }

    pub(super) fn note_line(&mut self) {
        if let Some(snapshot) = &mut self.snapshot {
            snapshot.lines_since += 1;
        }
    }
}
