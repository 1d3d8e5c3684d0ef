//! Where one side is, and what it is heading for.

use std::iter::successors;

use whilec_ir::cfg::Loop;
use whilec_ir::{Block, Executions, Inst, Location, Op, Program, Terminator, Test};

use crate::checker::state::Machine;

/// How many jumps are followed to see where a side is heading.
const MAX_JUMPS: usize = 24;

/// What a side stops for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Branch,
    Read,
    Write,
    Call,
    Return,
}

/// Where one side is.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'p> {
    pub(crate) code: &'p Program,
    pub(crate) at: Location,
}

impl<'p> Cursor<'p> {
    pub(crate) fn of(machine: &Machine, program: &'p Program) -> Option<Cursor<'p>> {
        let at = machine.frame.at.filter(|_| machine.failure.is_none())?;
        Some(Cursor { code: program.body(machine.frame.body), at })
    }

    pub(crate) fn op(self) -> Option<Op<'p>> {
        self.code.get(self.at).map(|inst| inst.op())
    }

    /// The event that is right here.
    pub(crate) fn event(self) -> Option<Event> {
        match (self.op(), self.code.terminator(self.at.block())) {
            (Some(Op::Read(_)), _) => Some(Event::Read),
            (Some(Op::Write(_)), _) => Some(Event::Write),
            (Some(Op::Call(..)), _) => Some(Event::Call),
            (Some(_), _) | (None, Terminator::Goto(_)) => None,
            (None, Terminator::Branch(..)) => Some(Event::Branch),
            (None, Terminator::Return) => Some(Event::Return),
        }
    }

    /// The loop that starts right here.
    pub(crate) fn loop_headed(self) -> Option<Loop> {
        self.block_start().and_then(|block| self.code.cfg().loops().headed_by(block))
    }

    pub(crate) fn is_at_join(self) -> bool {
        let is_join = |block| self.code.cfg().predecessors(block).len() > 1;
        self.block_start().is_some_and(is_join) || self.loop_headed().is_some()
    }

    pub(crate) fn block_start(self) -> Option<Block> {
        (self.at.index() == 0).then_some(self.at.block())
    }

    /// The test that ends its block.
    pub(super) fn test(self) -> Option<Test> {
        self.code.terminator(self.at.block()).test()
    }

    pub(super) fn is_at_jump(self) -> bool {
        self.op().is_none() && self.event().is_none()
    }

    /// The first event in the rest of the block, or else its jump.
    pub(super) fn stop(self) -> Cursor<'p> {
        let block = self.at.block();
        let rest = self.at.index()..=self.code.insts(block).len();
        let mut places = rest.map(|index| Cursor { at: Location::new(block, index), ..self });
        places.find(|it| it.event().is_some() || it.op().is_none()).expect("a block has an end")
    }

    /// This, and the start of each block that is entered before the next event.
    pub(super) fn approach(self) -> impl Iterator<Item = Cursor<'p>> {
        let next = |cursor: &Cursor<'p>| {
            let target = || cursor.code.successors(cursor.at.block())[0];
            cursor
                .stop()
                .event()
                .is_none()
                .then(|| Cursor { at: Location::new(target(), 0), ..*cursor })
        };
        successors(Some(self), next).take(MAX_JUMPS)
    }

    /// The first instruction after this jump.
    pub(crate) fn after_jump(self) -> Option<&'p Inst> {
        self.approach().find(|it| !it.is_at_jump()).and_then(|it| it.code.get(it.at))
    }

    /// Where the next event is, unless there is none in sight.
    pub(crate) fn next_event(self) -> Option<Cursor<'p>> {
        self.approach().last().map(Cursor::stop).filter(|it| it.event().is_some())
    }

    /// Whether it is heading into a loop that has no event, and so never ends.
    pub(super) fn is_spinning(self) -> bool {
        let last = self.approach().last().expect("it starts here");
        last.stop().event().is_none() && self.approach().filter(|it| it.at == last.at).count() > 1
    }

    pub(crate) fn has_origin_of(self, other: Cursor) -> bool {
        let is_generated = |it: Cursor| it.code.origin(it.at).executions() == Executions::Generated;
        self.code.origin(self.at) == other.code.origin(other.at)
            && is_generated(self) == is_generated(other)
    }

    pub(super) fn callee_name(self) -> Option<&'p str> {
        Some(self.code.symbols().declarations().procedure_name(self.op()?.callee()?))
    }
}
