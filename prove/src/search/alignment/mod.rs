//! Decides which side goes next, so that the two pass their joins at like places.
//!
//! Most passes keep the handles of blocks, and all keep the origins of tests and calls. Of two
//! programs that no pass relates, only the shape is known. A wrong choice can only cost a proof.

mod cursor;
mod turn;

use rustc_hash::FxHashMap;
use whilec_ir::{Array, Body, Executions, Inst, Location, Program, VarName};

pub(super) use self::cursor::{Cursor, Event};
use self::turn::Comparison;
pub(super) use self::turn::Turn;
use crate::checker::Side::{self, Left, Right};
use crate::checker::state::{Pair, Slot, State, Variable};

/// The sides that do something.
pub(super) type Sides = Pair<bool>;
pub(super) const BOTH: Sides = Pair([true, true]);

pub(super) fn only(side: Side) -> Sides {
    Pair::from_fn(|it| it == side)
}

pub(super) struct Alignment<'p> {
    programs: Pair<&'p Program>,
    /// Whether the right program was made from the left.
    is_compile: bool,
    /// Whether to look for handles that a pass has kept.
    trusts_handles: bool,
    /// For a body of each side, whether a handle means the same block in both.
    keeps_blocks: FxHashMap<Pair<Body>, bool>,
}

impl<'p> Alignment<'p> {
    pub(super) fn new(programs: Pair<&'p Program>, is_compile: bool) -> Self {
        Alignment { programs, is_compile, trusts_handles: true, keeps_blocks: FxHashMap::default() }
    }

    /// Goes by origins alone from now on, and tells whether that makes a difference.
    pub(super) fn distrust_handles(&mut self) -> bool {
        self.trusts_handles = false;
        self.is_compile && self.keeps_blocks.drain().any(|(_, keeps)| keeps)
    }

    pub(super) fn is_compile(&self) -> bool {
        self.is_compile
    }

    pub(super) fn cursor(&self, side: Side, state: &State) -> Option<Cursor<'p>> {
        Cursor::of(&state.machines[side], self.programs[side])
    }

    /// What to do next, unless both runs are over.
    pub(super) fn turn(&mut self, state: &State) -> Option<Turn> {
        let (left, right) = match Side::BOTH.map(|side| self.cursor(side, state)) {
            [Some(left), Some(right)] => (left, right),
            [None, None] => return None,
            [left, _] => return Some(Turn::of(only(if left.is_some() { Left } else { Right }))),
        };
        Some(self.compare(left, right, state).turn())
    }

    /// The outcomes of the test that one side makes alone which a pass may have taken for granted.
    pub(super) fn expected_outcomes(&mut self, state: &State, is_left: bool) -> &'static [bool] {
        let (left, right) = match Side::BOTH.map(|side| self.cursor(side, state)) {
            [Some(left), Some(right)] if is_left && left.event() == Some(Event::Branch) => {
                (left, right)
            }
            [Some(left), _] if is_left && left.op().is_some() => return &[true],
            [_, Some(right)] if !is_left && right.op().is_some() => return &[true],
            _ => return &[true, false],
        };
        let comparison = self.compare(left, right, state);
        let leads_to_right = |index: usize| {
            let arm = Cursor {
                at: Location::new(left.code.successors(left.at.block())[index], 0),
                ..left
            };
            arm.approach().any(|it| comparison.correspond(it, right))
        };
        match [0, 1].map(leads_to_right) {
            [true, false] => &[true],
            [false, true] => &[false],
            _ => &[true, false],
        }
    }

    fn compare(&mut self, left: Cursor<'p>, right: Cursor<'p>, state: &State) -> Comparison<'p> {
        let bodies = Pair::from_fn(|side| state.machines[side].frame.body);
        let is_compile = self.is_compile;
        let keeps_blocks = *self.keeps_blocks.entry(bodies).or_insert_with(|| {
            if is_compile {
                bodies[Left] == bodies[Right]
                    && self.trusts_handles
                    && keeps_handles(left.code, right.code)
            } else {
                has_same_graph(left.code, right.code)
            }
        });
        let depths = Pair::from_fn(|side| state.machines[side].callers.len());
        let is_nested = Pair::from_fn(|side| depths[side] > 0);
        let is_in_itself =
            is_compile && bodies[Left] == bodies[Right] && depths[Left] > depths[Right];
        Comparison {
            left,
            right,
            is_compile,
            keeps_blocks: keeps_blocks && !is_in_itself,
            is_in_itself,
            is_nested,
        }
    }

    /// The variable of the other side that has the name of `variable`.
    pub(super) fn counterpart(&self, variable: Variable, state: &State) -> Option<Variable> {
        let Variable { side, caller, slot } = variable;
        let other = if side == Left { Right } else { Left };
        let [ours, theirs] = [side, other].map(|side| {
            let machine = &state.machines[side];
            let frame = caller.map_or(Some(&machine.frame), |it| machine.callers.get(it as usize));
            frame.map(|frame| (frame.body, self.programs[side].body(frame.body).symbols()))
        });
        let ((our_body, ours), (their_body, theirs)) = ours.zip(theirs)?;
        let owner = match slot.owner() {
            Array::Global(global) => {
                let name = ours.declarations().global_name(global);
                Array::Global(theirs.declarations().lookup_global(name)?)
            }
            owner if self.is_compile => (our_body == their_body).then_some(owner)?,
            Array::Local(var) => match ours.name(var) {
                VarName::Named(name) => Array::Local(theirs.lookup(name)?),
                VarName::Temp(_) => return None,
            },
        };
        Some(Variable { side: other, caller, slot: Slot::with_owner(slot, owner) })
    }
}

/// Whether no block looks as if its handle had been given to another.
fn keeps_handles(before: &Program, after: &Program) -> bool {
    let is_kept = |block| {
        let (old, new) = (before.insts(block), after.insts(block));
        let origin = after.terminator_origin(block);
        let has_same_end = origin == before.terminator_origin(block);
        let shares_origin = |pair: [Option<&Inst>; 2]| match pair {
            [Some(old), Some(new)] => old.origin == new.origin,
            _ => true,
        };
        let is_alike =
            [[old.first(), new.first()], [old.last(), new.last()]].into_iter().any(shares_origin);
        match [before, after].map(|code| code.successors(block).len()) {
            [0, 0] => true,
            [0, _] | [_, 0] => false,
            _ if origin.executions() == Executions::Generated => true,
            [2, 2] => has_same_end,
            _ => is_alike || has_same_end,
        }
    };
    before.block_count() <= after.block_count() && before.blocks().all(is_kept)
}

fn has_same_graph(a: &Program, b: &Program) -> bool {
    a.block_count() == b.block_count() && a.blocks().all(|it| a.successors(it) == b.successors(it))
}
