//! The rules for who goes next, given where the two sides are.

use whilec_ir::{Block, EntityRef, Location};

use super::cursor::{Cursor, Event};
use super::{BOTH, Sides, only};
use crate::checker::Side::{Left, Right};
use crate::checker::state::Pair;

/// What to do next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    /// The sides that go on: through the event that they are at, or else up to one.
    pub(crate) movers: Sides,
    /// The sides that need a point first, if they are at a join.
    pub(crate) joiners: Sides,
    pub(crate) is_in_step: bool,
    /// Whether the left side is at a test that may have been removed, although the right is heading
    /// for one like it.
    pub(crate) may_be_decided: bool,
}

impl Turn {
    pub(super) fn of(movers: Sides) -> Turn {
        Turn { movers, joiners: movers, is_in_step: false, may_be_decided: false }
    }
}

/// The places of the two sides, both of which can go on.
pub(super) struct Comparison<'p> {
    pub(super) left: Cursor<'p>,
    pub(super) right: Cursor<'p>,
    pub(super) is_compile: bool,
    pub(super) keeps_blocks: bool,
    /// Whether the left side is in a call of the very procedure that the right is in.
    pub(super) is_in_itself: bool,
    /// Whether each is in a call that is being unfolded.
    pub(super) is_nested: Pair<bool>,
}

impl<'p> Comparison<'p> {
    pub(super) fn turn(&self) -> Turn {
        let Comparison { left, right, .. } = *self;
        let before_event = Pair([left.event().is_none(), right.event().is_none()]);
        let is_old_and_ahead = |it: Cursor| !self.is_new(it) && self.correspond(left, it);
        if self.keeps_blocks
            && self.is_new(right)
            && !self.is_test_skipped()
            && right.approach().any(is_old_and_ahead)
        {
            return Turn::of(only(Right));
        }
        if self.is_test_skipped() {
            return Turn::of(only(Left));
        }
        if left.loop_headed().is_some() && self.right_prepares_loop() {
            return Turn::of(only(Right));
        }
        if right.loop_headed().is_some() && right.is_spinning() {
            return self.by_events();
        }
        if self.correspond(left, right) {
            let movers = match before_event {
                Pair([false, false]) => self.by_events().movers,
                // What was in the block may have moved to the next one.
                _ if right.is_at_jump() && left.op().is_some() => only(Right),
                _ => before_event,
            };
            return Turn { joiners: BOTH, is_in_step: true, ..Turn::of(movers) };
        }
        if self.is_right_ahead() && !right.is_at_jump() {
            return Turn::of(only(Left));
        }
        if right.approach().any(|it| self.correspond(left, it)) {
            return Turn::of(only(Right));
        }
        if left.approach().any(|it| self.correspond(it, right)) {
            return Turn::of(only(Left));
        }
        self.by_events()
    }

    pub(super) fn correspond(&self, left: Cursor, right: Cursor) -> bool {
        if self.keeps_blocks && !self.is_new(right) {
            return left.block_start().is_some() && left.at == right.at;
        }
        if self.is_compile {
            let may_be_copy = !self.is_in_itself || self.is_new(right);
            return may_be_copy
                && !left.is_at_jump()
                && !right.is_at_jump()
                && left.has_origin_of(right);
        }
        left.loop_headed().is_some() && right.loop_headed().is_some()
    }

    /// Whether the right side has come to another of the old blocks than the left, which it can only
    /// have done by a shorter way.
    fn is_right_ahead(&self) -> bool {
        let Comparison { left, right, .. } = *self;
        let has_copied_test = || {
            right.event().is_some() && left.next_event().is_some_and(|it| self.are_alike(it, right))
        };
        self.keeps_blocks
            && self.is_compile
            && right.at.index() == 0
            && !self.is_new(right)
            && !has_copied_test()
    }

    /// Whether the left side is at a test, and the right in a new copy of a block that follows it.
    fn is_test_skipped(&self) -> bool {
        let Comparison { left, right, .. } = *self;
        let origins = |it: Cursor<'p>| it.code.insts(it.at.block()).iter().map(|inst| inst.origin);
        let is_copied = |&arm: &Block| {
            let mut ahead = Cursor { at: Location::new(arm, 0), ..left }.approach();
            ahead.find(|it| !it.is_at_jump()).is_some_and(|it| origins(it).eq(origins(right)))
        };
        self.keeps_blocks
            && left.event() == Some(Event::Branch)
            && self.is_new(right)
            && right.at.index() == 0
            && right.op().is_some()
            && left.code.successors(left.at.block()).iter().any(is_copied)
    }

    /// Whether the right side's block has no like in the left, given that blocks are kept.
    fn is_new(&self, right: Cursor) -> bool {
        right.at.block().index() >= self.left.code.block_count()
    }

    /// Whether the right side has work of its own to do before the loop that the left is about to
    /// enter: tests that choose between versions of it, or the jump past it.
    fn right_prepares_loop(&self) -> bool {
        let Comparison { left, right, .. } = *self;
        if !self.keeps_blocks || !self.is_compile || right.loop_headed().is_some() {
            return false;
        }
        if right.at == left.at && right.is_at_jump() {
            return true;
        }
        let Some(test) = right.next_event().filter(|it| it.event() == Some(Event::Branch)) else {
            return false;
        };
        let is_own = |it: Cursor| self.is_new(it) || it.at.block() == left.at.block();
        let was_a_jump = |it: Cursor| left.code.successors(it.at.block()).len() == 1;
        right.approach().skip(1).all(is_own)
            && (is_own(test) || was_a_jump(test))
            && !left
                .next_event()
                .is_some_and(|it| it.has_origin_of(test) && it.test() == test.test())
    }

    fn by_events(&self) -> Turn {
        let Comparison { left, right, .. } = *self;
        let at_header = Pair([left, right].map(|it| it.loop_headed().is_some()));
        let (ours, theirs) = match (left.next_event(), right.next_event()) {
            (Some(ours), Some(theirs)) => (ours, theirs),
            _ if !left.is_spinning() && !right.is_spinning() => {
                let is_left_near =
                    matches!(left.event(), Some(Event::Read | Event::Write | Event::Return));
                return Turn::of(only(if is_left_near { Right } else { Left }));
            }
            // A loop without an event never ends, so it must go round whenever the other side does.
            _ if at_header == BOTH => return Turn::of(BOTH),
            _ => return Turn::of(only(if at_header[Left] { Right } else { Left })),
        };
        if self.are_alike(ours, theirs) {
            let before_event = Pair([left.event().is_none(), right.event().is_none()]);
            return match before_event {
                Pair([false, false]) => Turn::of(BOTH),
                _ if self.is_compile && left.event() == Some(Event::Branch) => {
                    Turn { joiners: BOTH, may_be_decided: true, ..Turn::of(before_event) }
                }
                _ => Turn::of(before_event),
            };
        }
        if self.is_call_replaced() {
            return Turn { joiners: BOTH, ..Turn::of(only(Right)) };
        }
        let left_must_wait = match ours.event() {
            Some(Event::Read | Event::Write) => true,
            Some(Event::Return) => !self.is_nested[Left],
            Some(Event::Branch) if !self.is_compile => {
                theirs.event() == Some(Event::Call)
                    || theirs.event() == Some(Event::Return) && self.is_nested[Right]
            }
            _ => false,
        };
        // Left goes up to its event all the same, since the right may yet have to catch up with it.
        let is_level = left.event().is_some() || self.is_compile;
        Turn::of(only(if left_must_wait && is_level { Right } else { Left }))
    }

    /// Whether the left side is at a call, and the right passes its arguments and jumps instead.
    fn is_call_replaced(&self) -> bool {
        let (left, jump) = (self.left, self.right.stop());
        self.is_compile
            && left.event() == Some(Event::Call)
            && jump.is_at_jump()
            && jump.code.origin(jump.at) == left.code.origin(left.at)
    }

    /// The parts of a compound condition share an origin.
    fn is_same_test(&self, ours: Cursor, theirs: Cursor) -> bool {
        if self.keeps_blocks
            && !self.is_new(theirs)
            && (Cursor { code: ours.code, ..theirs }).test().is_some()
        {
            return ours.at.block() == theirs.at.block();
        }
        let relation = |it: Cursor| it.test().map(|test| test.relation);
        relation(ours) == relation(theirs)
    }

    fn are_alike(&self, ours: Cursor, theirs: Cursor) -> bool {
        let has_same_origin =
            !self.is_compile || ours.code.origin(ours.at) == theirs.code.origin(theirs.at);
        ours.event() == theirs.event()
            && match ours.event() {
                Some(Event::Branch) => {
                    has_same_origin && (!self.is_compile || self.is_same_test(ours, theirs))
                }
                Some(Event::Call) => has_same_origin && ours.callee_name() == theirs.callee_name(),
                Some(Event::Return) => self.is_nested[Left] == self.is_nested[Right],
                _ => true,
            }
    }
}
