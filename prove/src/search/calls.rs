//! What the search does at a call: pair it with one of the other side, recall it, or unfold it.

use whilec_ir::{Block, Body, Location, Op, Var};

use super::Precision;
use super::alignment::{BOTH, Cursor};
use super::execution::{Followed, impasse};
use super::explorer::Explorer;
use super::path::Path;
use super::solver::Effort;
use crate::Obstacle;
use crate::checker::Side::{self, Left};
use crate::checker::certificate::{End, Move};
use crate::checker::resume;
use crate::checker::state::{Pair, Slot, Variable};

/// How many frames of one procedure may be unfolded at once,
const MAX_RECURSION: usize = 3;
/// and how many in all, if the recursion is being run to its end.
const MAX_DEPTH: usize = 2_000;

impl Explorer<'_, '_, '_, '_> {
    pub(super) fn call_both(&mut self, path: &mut Path) -> Followed {
        if self.precision == Precision::Unrolled {
            return Side::BOTH.into_iter().try_for_each(|side| self.unfold(path, side));
        }
        Side::BOTH.into_iter().try_for_each(|side| self.step(path, side))?;
        self.apply_contract(path)
    }

    pub(super) fn call_alone(&mut self, path: &mut Path, side: Side) -> Followed {
        let [left, right] = Side::BOTH.map(|side| self.alignment.cursor(side, &path.state));
        let is_tail_call =
            left.zip(right).is_some_and(|(left, right)| has_become_a_jump(left, right, path));
        if side == Left && is_tail_call && self.precision != Precision::Unrolled {
            self.step(path, Left)?;
            return self.apply_contract(path);
        }
        if !self.is_inlined(left, right) && self.recall(path, side) {
            return Ok(());
        }
        let Some(Op::Call(_, _, arguments)) = left.and_then(Cursor::op).filter(|_| side == Left)
        else {
            return self.unfold(path, side);
        };
        let mut executor = self.cx.executor(Left, &mut path.state);
        let values: Vec<_> = arguments.iter().filter_map(|&it| executor.operand(it).ok()).collect();
        if executor.pure_call().is_ok()
            && values.iter().all(|&it| self.cx.terms.as_constant(it).is_some())
        {
            path.evaluation.get_or_insert((path.state.machines[Left].callers.len(), 0));
        }
        self.unfold(path, side)
    }

    /// Whether the right side is heading for the first event of the procedure that the left calls.
    fn is_inlined(&self, left: Option<Cursor>, right: Option<Cursor>) -> bool {
        let callee =
            left.and_then(|it| self.cx.subjects[Left].program().procedure(it.op()?.callee()?));
        let first = callee
            .and_then(|code| Cursor { code, at: Location::new(code.entry(), 0) }.next_event());
        first.zip(right.and_then(Cursor::next_event)).is_some_and(|(a, b)| a.has_origin_of(b))
    }

    /// Passes a pure call, if it is known to return.
    fn recall(&mut self, path: &mut Path, side: Side) -> bool {
        let Ok((returns, _)) = self.cx.executor(side, &mut path.state).pure_call() else {
            return false;
        };
        let is_known = match path.evaluation {
            Some(_) => path.state.facts.contains(returns),
            None => self.cx.prove(path, returns, Effort::LIGHT),
        };
        if is_known {
            let dest =
                self.alignment.cursor(side, &path.state).and_then(|it| it.code.get(it.at)?.def());
            self.cx.executor(side, &mut path.state).recall().expect("it is known to return");
            path.moves.push(Move::Recall(side));
            (path.has_moved[side], path.is_at_join[side]) = (true, false);
            if let Some(dest) = dest {
                self.name_result(path, side, dest);
            }
        }
        is_known
    }

    /// Gives the result of a call that was recalled the term that it had the first time.
    fn name_result(&mut self, path: &mut Path, side: Side, dest: Var) {
        let variable = Variable::new(side, Slot::of(dest));
        let result = path.state.get(variable).expect("it was just assigned");
        if let Some(earlier) =
            self.cx.solver.definition(result, &path.state.facts, &mut self.cx.terms)
        {
            self.cx.rewrite(path, variable, earlier, Effort::LIGHT);
        }
    }

    fn unfold(&mut self, path: &mut Path, side: Side) -> Followed {
        self.step(path, side)?;
        let machine = &path.state.machines[side];
        self.cx.charge(machine.callers.len() / 8);
        let is_too_deep = if path.evaluation.is_some() || self.precision == Precision::Unrolled {
            machine.callers.len() > MAX_DEPTH
        } else {
            machine.frames().filter(|it| it.body == machine.frame.body).count() > MAX_RECURSION
        };
        if is_too_deep { impasse(path, Obstacle::Recursion) } else { Ok(()) }
    }

    /// Takes the innermost frames of `path` to their return, and leaves those that were called.
    fn apply_contract(&mut self, path: &mut Path) -> Followed {
        if path.has_moved != BOTH {
            return impasse(path, Obstacle::Recursion);
        }
        let (id, inputs) = self.contracts.call(path, self.alignment, self.cx);
        let contract = self.contracts.contract(id, path.source);
        let outputs =
            self.cx.reserve((contract.exit.newest().0 + 1).saturating_sub(contract.first_output.0));
        resume(&mut path.state, &contract, &inputs, outputs, self.cx.subjects, &mut self.cx.terms);
        let next = self.add_segment();
        self.end_segment(path, End::Apply { contract: id, inputs, outputs, next });
        path.segment = next;
        let was_called = Pair::from_fn(|side| !path.state.machines[side].callers.is_empty());
        for side in was_called.members() {
            self.step(path, side)?;
        }
        (path.is_at_join, path.is_running) = (Pair::default(), was_called);
        Ok(())
    }
}

/// Whether the left side is at a call of its own procedure, and the right at a loop that was made
/// of that call.
fn has_become_a_jump(left: Cursor, right: Cursor, path: &Path) -> bool {
    let Pair([ours, theirs]) = &path.state.machines;
    let (cfg, header) = (right.code.cfg(), right.at.block());
    let is_made_of_call = |&latch: &Block| {
        let origin = right.code.terminator_origin(latch);
        cfg.is_back_edge(latch, header) && origin == left.code.origin(left.at)
    };
    left.op().and_then(Op::callee).map(Body::Procedure) == Some(ours.frame.body)
        && (ours.frame.body, ours.callers.len()) == (theirs.frame.body, theirs.callers.len())
        && right.loop_headed().is_some()
        && cfg.predecessors(header).iter().any(is_made_of_call)
}
