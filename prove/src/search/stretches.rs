//! Runs the code between two events, on both sides in step.
//!
//! A value that a pass has rewritten gets one term on both sides as soon as it is made. The proof
//! of that is short then, and all that is computed from it needs none.

use std::collections::hash_map::Entry;

use whilec_ir::{Inst, Origin, Relation};

use super::alignment::{Cursor, Event, only};
use super::context::Context;
use super::execution::{Followed, impasse};
use super::explorer::Explorer;
use super::path::Path;
use super::solver::Effort;
use super::variables::destination;
use crate::Obstacle;
use crate::checker::Side::{self, Left, Right};
use crate::checker::facts::Fact;
use crate::checker::semantics::Stuck;
use crate::checker::state::{Pair, Variable};
use crate::checker::terms::Term;

/// How many instructions in a row a pass may have added, for the two sides to stay in step.
const MAX_INSERTED: usize = 12;

/// What came of trying to run an instruction.
enum Progress {
    /// It gave this variable a value, in place of that one.
    Assigned(Variable, Option<Term>),
    Waits(Fact),
    Other,
}

/// Who goes next when the left side is at `ours`, and the right has `theirs` to run.
fn next_to_run(ours: &Inst, theirs: &[Inst]) -> &'static [Side] {
    let is_ours = |it: &Inst| it.origin == ours.origin && it.def() == ours.def();
    match theirs.iter().take(MAX_INSERTED).position(is_ours) {
        Some(1..) => &[Right],
        None if theirs[0].origin != ours.origin => &[Left],
        _ => &Side::BOTH,
    }
}

impl<'p> Explorer<'_, '_, 'p, '_> {
    /// Runs each side that is running to its next block or event. Gives a guard that is undecided.
    pub(super) fn run_to_stops(&mut self, path: &mut Path) -> Followed<Option<Fact>> {
        loop {
            let rest = Pair::from_fn(|side| self.rest_of_block(path, side));
            let sides: &[Side] = match rest.0 {
                [None, None] => return Ok(None),
                [Some([ours, ..]), Some(theirs @ [_, ..])] => next_to_run(ours, theirs),
                [Some([]), Some([theirs, ..])] => self.jump_to(Left, theirs, path),
                [Some([ours, ..]), Some([])] => self.jump_to(Right, ours, path),
                [Some(_), _] => &[Left],
                [None, _] => &[Right],
            };
            let (mut guards, mut assigned) = (Pair::default(), Pair::default());
            for &side in sides {
                match self.run_inst(path, side)? {
                    Progress::Assigned(variable, old) => assigned[side] = Some((variable, old)),
                    Progress::Waits(guard) => guards[side] = Some(guard),
                    Progress::Other => {}
                }
            }
            let origin = |side: Side| {
                rest[side].and_then(<[_]>::first).map(|it| it.origin).unwrap_or_default()
            };
            match assigned.0 {
                _ if !self.alignment.is_compile() => {}
                [Some((left, _)), Some((right, _))] => self.match_pair(path, left, right),
                _ => {
                    for (variable, old) in assigned.0.into_iter().flatten() {
                        self.match_single(
                            path,
                            variable,
                            old,
                            origin(variable.side),
                            rest[Right].is_some(),
                        );
                    }
                }
            }
            if guards != Pair::default() {
                self.find_other_guard(path, &mut guards);
                if let Some(guard) = self.first_undecided(path, guards) {
                    return Ok(Some(guard));
                }
            }
        }
    }

    /// Who goes next when `side` is at a jump, and the other at `inst`. If a pass has split or merged
    /// blocks, that comes after the jump too, and the other side stops for it.
    fn jump_to(&self, side: Side, inst: &Inst, path: &mut Path) -> &'static [Side] {
        let next = self.alignment.cursor(side, &path.state).and_then(Cursor::after_jump);
        if !self.alignment.is_compile() || next.is_none_or(|next| next.origin != inst.origin) {
            return &[Left];
        }
        path.is_running = only(side);
        if side == Left { &[Left] } else { &[Right] }
    }

    /// The instructions of its block that `side` has yet to run, unless it has stopped.
    fn rest_of_block(&self, path: &mut Path, side: Side) -> Option<&'p [Inst]> {
        let cursor = self.alignment.cursor(side, &path.state).filter(|_| path.is_running[side]);
        let cursor = cursor.filter(|it| matches!(it.event(), None | Some(Event::Return)));
        path.is_running[side] = cursor.is_some();
        cursor.map(|it| &it.code.insts(it.at.block())[it.at.index()..])
    }

    /// If one side waits for a guard, the other may be about to, and then one split does for both.
    fn find_other_guard(&mut self, path: &mut Path, guards: &mut Pair<Option<Fact>>) {
        for side in Side::BOTH {
            if let (None, Some([inst, ..])) = (guards[side], self.rest_of_block(path, side)) {
                let all =
                    self.cx.executor(side, &mut path.state).guards(inst.op()).unwrap_or_default();
                guards[side] = all.iter().map(|it| it.0).find(|&it| guards.0.contains(&Some(it)));
            }
        }
    }

    fn run_inst(&mut self, path: &mut Path, side: Side) -> Followed<Progress> {
        let Some(op) = self.alignment.cursor(side, &path.state).and_then(|it| it.op()) else {
            path.is_running[side] = false;
            return self.step(path, side).map(|()| Progress::Other);
        };
        let variable = destination(op).map(|slot| Variable::new(side, slot));
        let old = variable.and_then(|it| path.state.get(it));
        match self.cx.executor(side, &mut path.state).step() {
            Ok(()) => path.record_step(side),
            Err(Stuck::Undecided(guard)) => return Ok(Progress::Waits(guard)),
            Err(Stuck::Impossible) => return impasse(path, Obstacle::Invariant),
        }
        path.is_at_join[side] = false;
        self.cx.charge(1);
        let variable = variable.filter(|_| path.state.machines[side].failure.is_none());
        Ok(variable.map_or(Progress::Other, |it| Progress::Assigned(it, old)))
    }

    /// Gives two variables that have just been assigned the simpler of their terms.
    fn match_pair(&mut self, path: &mut Path, left: Variable, right: Variable) {
        let (Some(a), Some(b)) = (path.state.get(left), path.state.get(right)) else { return };
        let is_likely = |cx: &mut Context| left.slot == right.slot || cx.may_be_equal(a, b);
        if a != b && is_likely(self.cx) && self.are_equal(path, a, b) {
            let complexity = |term| (self.cx.terms.as_constant(term).is_none(), term);
            let (variable, term) =
                if complexity(b) < complexity(a) { (left, b) } else { (right, a) };
            self.cx.rewrite(path, variable, term, Effort::LIGHT);
        }
    }

    /// Matches a value with the one that the other side has made or will make at the same `origin`.
    /// If the right side `is_passing` the place and makes none, the value may be the `old` one.
    fn match_single(
        &mut self,
        path: &mut Path,
        variable: Variable,
        old: Option<Term>,
        origin: Origin,
        is_passing: bool,
    ) {
        let Some(term) = path.state.get(variable) else { return };
        match self.computed.entry((origin, variable.slot)) {
            Entry::Occupied(entry) if entry.get().0 != variable.side => {
                let (_, other) = entry.remove();
                if other != term
                    && self.cx.may_be_equal(term, other)
                    && self.are_equal(path, term, other)
                {
                    self.cx.rewrite(path, variable, other, Effort::LIGHT);
                }
            }
            entry => {
                entry.insert_entry((variable.side, term));
                if let Some(old) = old.filter(|&old| {
                    is_passing && variable.side == Left && self.cx.may_be_equal(old, term)
                }) {
                    self.cx.rewrite(path, variable, old, Effort::LIGHT);
                }
                path.unmatched.push(variable.slot);
            }
        }
    }

    fn are_equal(&mut self, path: &mut Path, a: Term, b: Term) -> bool {
        let goal = self.cx.terms.compare(a, Relation::Eq, b);
        self.demand(path, goal, self.precision.effort())
    }

    /// Matches the variables that only one side has assigned, or each in a way of its own.
    pub(super) fn match_variables(&mut self, path: &mut Path) {
        let mut slots = std::mem::take(&mut path.unmatched);
        slots.sort_unstable();
        slots.dedup();
        for variable in slots.into_iter().map(|slot| Variable::new(Right, slot)) {
            if let Some(other) = self.alignment.counterpart(variable, &path.state) {
                self.cx.unify(path, other, variable, self.precision.effort());
            }
        }
    }
}
