//! Where each side stops, and who goes on from there. This is what a schedule decides.

use std::cmp::Ordering;
use std::iter::successors;

use whilec_ir::{Body, Location, Op};

use super::places::Arrival;
use super::{Drafter, ExtraTrips, Walk};
use crate::checker::Side::{self, Left, Right};
use crate::checker::state::Frame;
use crate::search::alignment::{BOTH, Cursor, Sides, only};
use crate::search::inference::clauses::Unknown;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Cut,
    /// A call that is not to be unfolded.
    Call,
    Read,
    Write,
    /// It has failed, or its outermost body has returned.
    End,
}

impl<'p> Drafter<'_, '_, 'p> {
    pub(super) fn cursor(&self, walk: &Walk, side: Side) -> Option<Cursor<'p>> {
        Cursor::of(&walk.path.state.machines[side], self.inference.cx.subjects[side].program())
    }

    /// What `side` waits for, unless it can take a step.
    pub(super) fn stop(&self, walk: &Walk, side: Side) -> Option<Stop> {
        let machine = &walk.path.state.machines[side];
        if machine.failure.is_some() || machine.has_returned() {
            return Some(Stop::End);
        }
        if walk.held[side].is_some() {
            return Some(Stop::Cut);
        }
        match self.cursor(walk, side)?.op()? {
            Op::Read(_) => Some(Stop::Read),
            Op::Write(_) => Some(Stop::Write),
            Op::Call(_, callee, _) if !self.unfolds(walk, side, Body::Procedure(callee)) => {
                Some(Stop::Call)
            }
            _ => None,
        }
    }

    /// Whether some of a known input is left. Until it is read, there can be no point.
    pub(super) fn has_input_left(&self, walk: &Walk) -> bool {
        let is_first = walk.source == Unknown::START;
        self.inference.theorem.reads().is_some_and(|it| is_first && walk.reads.len() < it.len())
    }

    fn is_unrolling(&self, walk: &Walk) -> bool {
        self.schedule.unrolls_all || self.has_input_left(walk)
    }

    fn unfolds(&self, walk: &Walk, side: Side, callee: Body) -> bool {
        let outline = &self.inference.outlines[side];
        match outline.is_recursive(callee) {
            _ if self.is_unrolling(walk) => true,
            true => self.spare_levels(walk, side) > 0,
            false => !self.schedule.summarises_loops || !outline.has_cut(callee),
        }
    }

    /// How many more levels of recursion the schedule has `side` unfold. It may be negative.
    pub(super) fn spare_levels(&self, walk: &Walk, side: Side) -> isize {
        let allowed = match self.scope(walk) {
            None => self.schedule.peeled[side] + self.schedule.unfolded,
            Some(_) => self.schedule.stride[side] - 1,
        };
        let is_recursive = |it: &&Frame| self.inference.outlines[side].is_recursive(it.body);
        allowed as isize
            - walk.path.state.machines[side].frames().skip(1).filter(is_recursive).count() as isize
    }

    /// Holds `side` if it has just come to a cut, `from` this depth and place.
    pub(super) fn note_arrival(
        &self,
        walk: &mut Walk,
        side: Side,
        from: Option<(usize, Location)>,
    ) {
        let (Some(cursor), machine) = (self.cursor(walk, side), &walk.path.state.machines[side])
        else {
            return;
        };
        let header @ (depth, body, at) = (machine.callers.len(), machine.frame.body, cursor.at);
        if !self.inference.outlines[side].is_cut(body, at) || self.is_unrolling(walk) {
            return;
        }
        let is_back = cursor.loop_headed().is_some()
            && from.is_some_and(|it| {
                it.0 == depth && cursor.code.cfg().is_back_edge(it.1.block(), at.block())
            });
        if !is_back && heads_innermost_loop(cursor) && self.schedule.peeled[side] > 0 {
            let count = self.schedule.peeled[side] - 1;
            walk.extra_trips[side] = Some(ExtraTrips { header, count, arrival: Arrival::Forward });
            return;
        }
        match walk.extra_trips[side].as_mut().filter(|it| is_back && it.header == header) {
            Some(ExtraTrips { count: count @ 1.., .. }) => *count -= 1,
            Some(trips) => walk.held[side] = Some(trips.arrival),
            None => walk.held[side] = Some(if is_back { Arrival::Back } else { Arrival::Forward }),
        }
    }

    /// Lets both sides of `walk`, which starts at a point, take the trips of their stride.
    pub(super) fn allow_strides(&self, walk: &mut Walk) {
        for side in Side::BOTH {
            let machine = &walk.path.state.machines[side];
            walk.extra_trips[side] =
                self.cursor(walk, side).filter(|&it| heads_innermost_loop(it)).map(|it| {
                    let header = (machine.callers.len(), machine.frame.body, it.at);
                    ExtraTrips {
                        header,
                        count: self.schedule.stride[side] - 1,
                        arrival: Arrival::Back,
                    }
                });
        }
    }

    /// A loop that takes several trips at once is often followed by one for the few that are left.
    /// Lets a side that enters such a loop, alone `at_cut`, take those, and tells whether there is one.
    pub(super) fn unroll_remainder(&self, walk: &mut Walk, at_cut: Sides) -> bool {
        let (side, other) = if at_cut[Left] { (Left, Right) } else { (Right, Left) };
        let (machine, count) = (&walk.path.state.machines[side], self.schedule.stride[other] - 1);
        let Some(cursor) = self.cursor(walk, side).filter(|&it| heads_innermost_loop(it)) else {
            return false;
        };
        let is_remainder = count > 0 && !at_cut[other] && walk.held[side] == Some(Arrival::Forward);
        if is_remainder {
            let header = (machine.callers.len(), machine.frame.body, cursor.at);
            walk.extra_trips[side] = Some(ExtraTrips { header, count, arrival: Arrival::Back });
            walk.held[side] = None;
        }
        is_remainder
    }

    /// Of two sides at cuts, one that is deeper in loops or not done with its loop goes on alone.
    pub(super) fn movers(&self, walk: &Walk, at_cut: Sides) -> Sides {
        if at_cut != BOTH {
            return at_cut;
        }
        let lag = |side| (self.loop_depth(walk, side), walk.held[side] == Some(Arrival::Back));
        match lag(Left).cmp(&lag(Right)) {
            _ if self.schedule.is_sequential => only(Left),
            Ordering::Greater => only(Left),
            Ordering::Less => only(Right),
            Ordering::Equal => BOTH,
        }
    }

    fn loop_depth(&self, walk: &Walk, side: Side) -> usize {
        let program = self.inference.cx.subjects[side].program();
        let depth = |frame: &Frame| {
            let cfg = program.body(frame.body).cfg();
            let innermost = frame.at.and_then(|at| cfg.loops().innermost(at.block()));
            successors(innermost, |&it| cfg.loops().parent(it)).count()
        };
        walk.path.state.machines[side].frames().map(depth).sum()
    }
}

fn heads_innermost_loop(cursor: Cursor) -> bool {
    let cfg = cursor.code.cfg();
    cursor.loop_headed().is_some_and(|of| {
        cfg.blocks_of(of)[1..].iter().all(|&it| cfg.loops().headed_by(it).is_none())
    })
}
