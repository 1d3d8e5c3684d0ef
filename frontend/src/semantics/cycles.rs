//! Notices a configuration that comes back, by Brent's method: compare with a snapshot that is
//! renewed at ever longer intervals.
//!
//! A snapshot is taken at the test of a loop, and only that test in the same call is compared with
//! it. Then all that is left to run is the same, and so are the locals of the callers. It keeps
//! just the values that have changed since, so taking one and comparing with it cost nothing.

use std::collections::hash_map::Entry;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use whilec_ir::{Int, Var};

use crate::ast::StmtId;

/// A snapshot is given up once this many elements differ from it, which bounds its memory.
const MAX_CHANGED_ELEMENTS: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct CycleDetector {
    /// The number of times that a loop's test was reached.
    visits: u64,
    snapshot: Option<Snapshot>,
    /// After the call of a snapshot has returned, the next loop less deep than this takes its place.
    retake_below: usize,
    /// For each variable, what it was in the snapshot of the visit with this number. For an array,
    /// that is its size.
    originals: Vec<(u64, Int)>,
}

#[derive(Debug)]
struct Snapshot {
    visit: u64,
    stmt: StmtId,
    /// The number of calls that were under way.
    depth: usize,
    /// The number of variables that differ now.
    differences: usize,
    /// The elements that differ now, with what they were. One that does not exist counts as 0.
    elements: FxHashMap<(Var, usize), Int>,
    lines_since: u64,
}

impl CycleDetector {
    /// Notes that the loop `stmt` is about to be tested, `depth` calls deep. If it was before in the
    /// same state, gives the number of lines printed since.
    #[inline]
    pub(super) fn visit(&mut self, stmt: StmtId, depth: usize, var_count: usize) -> Option<u64> {
        if let Some(snapshot) = &self.snapshot
            && snapshot.differences == 0
            && (snapshot.stmt, snapshot.depth) == (stmt, depth)
            && snapshot.elements.is_empty()
        {
            return Some(snapshot.lines_since);
        }
        self.visits += 1;
        if self.visits.is_power_of_two() || depth < self.retake_below {
            self.originals.resize(var_count, (0, Int::ZERO));
            let (visit, elements) = (self.visits, FxHashMap::default());
            self.snapshot =
                Some(Snapshot { visit, stmt, depth, differences: 0, elements, lines_since: 0 });
            self.retake_below = 0;
        }
        None
    }

    /// The depth of the call that the snapshot is of, if there is one.
    pub(super) fn depth(&self) -> Option<usize> {
        self.snapshot.as_ref().map(|snapshot| snapshot.depth)
    }

    #[inline]
    pub(super) fn note_assignment(&mut self, var: Var, old: &Int, new: &Int) {
        if let Some(snapshot) = &mut self.snapshot {
            let (visit, original) = &mut self.originals[var.index()];
            if *visit != snapshot.visit {
                (*visit, *original) = (snapshot.visit, old.clone());
            }
            snapshot.differences += usize::from(new != original);
            snapshot.differences -= usize::from(old != original);
        }
    }

    pub(super) fn note_store(&mut self, array: Var, index: usize, old: &Int, new: &Int) {
        let Some(snapshot) = self.snapshot.as_mut().filter(|_| old != new) else { return };
        match snapshot.elements.entry((array, index)) {
            Entry::Occupied(original) if original.get() == new => drop(original.remove()),
            Entry::Occupied(_) => {}
            Entry::Vacant(unchanged) => drop(unchanged.insert(old.clone())),
        }
        self.snapshot.take_if(|snapshot| snapshot.elements.len() > MAX_CHANGED_ELEMENTS);
    }

    /// Notes that the elements `old` give way to `size` zeros.
    pub(super) fn note_new_array(&mut self, array: Var, old: &[Int], size: &Int) {
        self.note_assignment(array, &Int::from(old.len() as i64), size);
        for (index, element) in old.iter().enumerate() {
            self.note_store(array, index, element, &Int::ZERO);
        }
    }

    /// Notes that a call has returned, and left `depth` under way.
    pub(super) fn note_return(&mut self, depth: usize) {
        if let Some(snapshot) = self.snapshot.take_if(|snapshot| snapshot.depth > depth) {
            self.retake_below = snapshot.depth;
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
