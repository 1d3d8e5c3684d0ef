//! A way through both programs that the search is following.

use std::ops::Range;
use std::rc::Rc;

use whilec_ir::Location;

use crate::checker::Side;
use crate::checker::certificate::{Move, PointId, SegmentId};
use crate::checker::state::{Pair, Slot, State};
use crate::checker::terms::Symbol;

#[derive(Clone)]
pub(super) struct Path {
    pub(super) state: State,
    /// The last point that it passed.
    pub(super) source: PointId,
    /// The segment that is being written, and its moves so far.
    pub(super) segment: SegmentId,
    pub(super) moves: Vec<Move>,
    /// The sides that have taken a step since the source.
    pub(super) has_moved: Pair<bool>,
    /// The sides that are in the middle of a stretch of code.
    pub(super) is_running: Pair<bool>,
    /// The sides that are where paths join, and have had no point there yet.
    pub(super) is_at_join: Pair<bool>,
    pub(super) partition: Vec<Choice>,
    /// While the left side makes a call of constants alone: its depth, and the joins passed.
    pub(super) evaluation: Option<(usize, u32)>,
    /// Whether one side has made a test without the other since the source.
    pub(super) has_split_alone: bool,
    /// What has been assigned since the two sides were last in step.
    pub(super) unmatched: Vec<Slot>,
    /// The first integers that were read.
    pub(super) reads: Rc<[Symbol]>,
}

/// The outcome of a test that only the right side makes, before a loop of the left. Paths that
/// differ in one are kept apart until the loop ends, which is trace partitioning.
#[derive(Clone)]
pub(super) struct Choice {
    pub(super) test: Location,
    pub(super) holds: bool,
    /// The number of callers of the loop's frame, and the positions of its blocks.
    pub(super) depth: usize,
    pub(super) blocks: Range<usize>,
}

impl Path {
    pub(super) fn new(state: State, source: PointId, segment: SegmentId) -> Path {
        Path {
            state,
            source,
            segment,
            moves: Vec::new(),
            has_moved: Pair::default(),
            is_running: Pair::default(),
            is_at_join: Pair::default(),
            partition: Vec::new(),
            evaluation: None,
            has_split_alone: false,
            unmatched: Vec::new(),
            reads: Rc::default(),
        }
    }

    /// The path that goes on from this one at the point `source`.
    pub(super) fn continued(&self, state: State, source: PointId, segment: SegmentId) -> Path {
        Path {
            is_at_join: self.is_at_join,
            partition: self.partition.clone(),
            reads: Rc::clone(&self.reads),
            ..Path::new(state, source, segment)
        }
    }

    /// Takes note that `side` has taken a step that cannot be seen.
    pub(super) fn record_step(&mut self, side: Side) {
        self.has_moved[side] = true;
        match self.moves.last_mut() {
            Some(Move::Steps(last, count)) if *last == side => *count += 1,
            _ => self.moves.push(Move::Steps(side, 1)),
        }
    }
}
