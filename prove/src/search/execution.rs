//! Runs the two programs side by side along one path, up to a split, a point or an end.

use smallvec::SmallVec;
use whilec_ir::{Relation, Terminator};

use super::Precision;
use super::alignment::{BOTH, Event, Sides, Turn, only};
use super::context::Context;
use super::explorer::{Explorer, Impasse};
use super::path::{Choice, Path};
use super::solver::Effort;
use crate::Obstacle;
use crate::checker::Claim;
use crate::checker::Side::{self, Left, Right};
use crate::checker::certificate::{End, Move};
use crate::checker::facts::Fact;
use crate::checker::results::paired_results;
use crate::checker::semantics::Printed;
use crate::checker::state::{Failure, Pair};
use crate::checker::terms::Term;

/// How many of the integers that a path reads are kept for an input that refutes.
const MAX_READS: usize = 256;
/// How many joins a call of constants may pass without a point.
const MAX_EVALUATED_JOINS: u32 = 20_000;

pub(super) type Followed<T = ()> = Result<T, Box<Impasse>>;

pub(super) fn impasse<T>(path: &Path, obstacle: Obstacle) -> Followed<T> {
    Err(Box::new(Impasse::new(path, obstacle)))
}

impl Explorer<'_, '_, '_, '_> {
    pub(super) fn follow(&mut self, mut path: Path) -> Followed {
        loop {
            self.cx.charge(2);
            if self.cx.is_exhausted() {
                return impasse(&path, Obstacle::Budget);
            }
            if path.state.facts.contains(Fact::FALSE) {
                self.end_segment(&mut path, End::Absurd);
                return Ok(());
            }
            if let Some(guard) = self.run_to_stops(&mut path)? {
                self.split(path, guard, BOTH);
                return Ok(());
            }
            let is_assumed_away = self.claim == Claim::EquivalentIfAssumed
                && path.state.machines[Left].failure == Some(Failure::Assumption);
            let Some(turn) = self.alignment.turn(&path.state).filter(|_| !is_assumed_away) else {
                return self.finish(path, is_assumed_away);
            };
            if turn.is_in_step {
                self.match_variables(&mut path);
            }
            if self.needs_point(&mut path, turn) {
                self.arrive(path, turn.joiners);
                return Ok(());
            }
            let movers =
                if self.is_left_decided(&mut path, turn) { only(Left) } else { turn.movers };
            if let Some(test) = self.take_turn(&mut path, movers)? {
                self.split(path, test, movers);
                return Ok(());
            }
        }
    }

    /// A side that goes on alone is often about to pass a test that each way here decides. So its
    /// joins get a point only where else the paths would multiply, or have no end.
    fn needs_point(&mut self, path: &mut Path, turn: Turn) -> bool {
        let heads_loop = |side| {
            self.alignment.cursor(side, &path.state).is_some_and(|it| it.loop_headed().is_some())
        };
        let is_due = turn.joiners == BOTH || path.has_split_alone;
        let needs_point =
            |side| turn.joiners[side] && path.is_at_join[side] && (is_due || heads_loop(side));
        let is_at_join =
            self.precision != Precision::Unrolled && Side::BOTH.into_iter().any(needs_point);
        if let Some((_, joins)) =
            path.evaluation.as_mut().filter(|_| is_at_join && turn.joiners == only(Left))
        {
            *joins += 1;
            return *joins > MAX_EVALUATED_JOINS;
        }
        is_at_join
    }

    fn is_left_decided(&mut self, path: &mut Path, turn: Turn) -> bool {
        turn.may_be_decided
            && self.condition(path, Left).is_some_and(|it| self.decide(path, it, &[true, false]))
    }

    /// Lets the `movers` pass their event, or sets them running. Gives a test that is undecided.
    fn take_turn(&mut self, path: &mut Path, movers: Sides) -> Followed<Option<Fact>> {
        let events = Pair::from_fn(|side| {
            self.alignment
                .cursor(side, &path.state)
                .filter(|_| movers[side])
                .and_then(|it| it.event())
        });
        match events.0 {
            [Some(Event::Read), Some(Event::Read)] => self.read(path)?,
            [Some(Event::Write), Some(Event::Write)] => self.write(path)?,
            [Some(Event::Read | Event::Write), _] | [_, Some(Event::Read | Event::Write)] => {
                return impasse(path, Obstacle::Console);
            }
            [Some(Event::Branch), _] | [_, Some(Event::Branch)] => {
                let branchers = Pair::from_fn(|side| events[side] == Some(Event::Branch));
                if let Some(test) = self.undecided_test(path, branchers) {
                    return Ok(Some(test));
                }
                for side in branchers.members() {
                    self.step(path, side)?;
                }
                path.is_running = Pair::from_fn(|side| movers[side] && events[side].is_none());
            }
            [Some(Event::Call), Some(Event::Call)] => self.call_both(path)?,
            [Some(Event::Call), _] => self.call_alone(path, Left)?,
            [_, Some(Event::Call)] => self.call_alone(path, Right)?,
            _ => path.is_running = movers,
        }
        Ok(None)
    }

    /// What the branch that `side` is at depends on.
    fn condition(&mut self, path: &mut Path, side: Side) -> Option<Fact> {
        let cursor = self.alignment.cursor(side, &path.state)?;
        match *cursor.code.terminator(cursor.at.block()) {
            Terminator::Branch(test, [yes, no]) if yes != no => {
                self.cx.executor(side, &mut path.state).condition(test).ok()
            }
            _ => None,
        }
    }

    fn undecided_test(&mut self, path: &mut Path, branchers: Sides) -> Option<Fact> {
        let tests =
            Pair::from_fn(|side| branchers[side].then(|| self.condition(path, side)).flatten());
        self.first_undecided(path, tests)
    }

    /// The first of the `tests` that has to be split on. If both sides make one, no pass has decided
    /// it, and the solver is asked only where paths that cannot be taken would spoil the invariants.
    pub(super) fn first_undecided(
        &mut self,
        path: &mut Path,
        tests: Pair<Option<Fact>>,
    ) -> Option<Fact> {
        let Pair([Some(left), Some(right)]) = tests else {
            let test = tests[Left].or(tests[Right])?;
            let expected = self.alignment.expected_outcomes(&path.state, tests[Left].is_some());
            return (!self.decide(path, test, expected)).then_some(test);
        };
        let outcome = |test, cx: &mut Context| path.state.facts.decide(test, &mut cx.terms);
        match (outcome(left, self.cx), outcome(right, self.cx)) {
            (Some(_), Some(_)) => None,
            (Some(holds), None) => (!self.decide(path, right, &[holds, !holds])).then_some(right),
            (None, Some(holds)) => (!self.decide(path, left, &[holds, !holds])).then_some(left),
            (None, None)
                if self.precision >= Precision::Facts
                    && self.cx.decide(path, left, Effort::LIGHT) =>
            {
                self.first_undecided(path, tests)
            }
            (None, None) => Some(left),
        }
    }

    /// Tries to decide `test`, and tries harder for the `expected` outcomes.
    fn decide(&mut self, path: &mut Path, test: Fact, expected: &[bool]) -> bool {
        let [holds, fails] = [test, self.cx.terms.negate(test)];
        let fact = |&outcome: &bool| if outcome { holds } else { fails };
        let goals: SmallVec<[Fact; 2]> = expected.iter().map(fact).collect();
        self.cx.decide(path, goals[0], Effort::FULL)
            || self.demand_earlier(path, &goals, Effort::LIGHT)
    }

    /// Goes on in both cases of `test`, which the `movers` make.
    fn split(&mut self, mut path: Path, test: Fact, movers: Sides) {
        let segments = [self.add_segment(), self.add_segment()];
        self.end_segment(&mut path, End::Cases(test, segments));
        let [left, right] = Side::BOTH.map(|side| self.alignment.cursor(side, &path.state));
        let choice = left.zip(right).filter(|_| movers == only(Right)).and_then(|(left, right)| {
            let blocks = left.code.cfg().loops().positions(left.loop_headed()?);
            let depth = path.state.machines[Left].callers.len();
            Some(Choice { test: right.at, holds: true, depth, blocks })
        });
        path.evaluation = None;
        path.has_split_alone |= movers != BOTH;
        let cases = [(path.clone(), self.cx.terms.negate(test), false), (path, test, true)];
        for (mut case, fact, holds) in cases {
            case.segment = segments[usize::from(!holds)];
            case.state.facts.insert(fact);
            let is_new = |choice: &Choice| case.partition.iter().all(|it| it.test != choice.test);
            let choice = choice.clone().filter(is_new).map(|choice| Choice { holds, ..choice });
            case.partition.extend(choice);
            self.paths.push_back(case);
        }
    }

    /// Takes a step that needs no split, and leaves a call that has returned.
    pub(super) fn step(&mut self, path: &mut Path, side: Side) -> Followed {
        if self.cx.executor(side, &mut path.state).step().is_err() {
            return impasse(path, Obstacle::Invariant);
        }
        path.record_step(side);
        let machine = &path.state.machines[side];
        if machine.frame.at.is_none() && !machine.callers.is_empty() {
            self.step(path, side)?;
            let depth = path.state.machines[Left].callers.len();
            path.is_at_join[side] = path.evaluation.is_none();
            path.evaluation.take_if(|evaluation| evaluation.0 >= depth);
            return Ok(());
        }
        self.note_arrival(path, side);
        Ok(())
    }

    /// Takes note of the place that `side` has just jumped to.
    pub(super) fn note_arrival(&mut self, path: &mut Path, side: Side) {
        let cursor = self.alignment.cursor(side, &path.state);
        path.is_at_join[side] = cursor.is_some_and(|it| it.is_at_join());
        if side == Left && !path.partition.is_empty() {
            let depth = path.state.machines[Left].callers.len();
            let position = cursor.map_or(usize::MAX, |it| it.code.cfg().position(it.at.block()));
            path.partition.retain(|it| {
                it.depth < depth || it.depth == depth && it.blocks.contains(&position)
            });
        }
    }

    fn read(&mut self, path: &mut Path) -> Followed {
        let value = self.cx.fresh_term();
        for side in Side::BOTH {
            self.cx.executor(side, &mut path.state).read(value).expect("it is at a read");
        }
        path.moves.push(Move::Read(value.newest()));
        (path.has_moved, path.is_at_join, path.is_running) = (BOTH, Pair::default(), BOTH);
        if path.reads.len() < MAX_READS {
            path.reads = [&path.reads[..], &[value.newest()]].concat().into();
        }
        Ok(())
    }

    fn write(&mut self, path: &mut Path) -> Followed {
        let mut after = path.state.clone();
        let [Ok(left), Ok(right)] =
            Side::BOTH.map(|side| self.cx.executor(side, &mut after).write())
        else {
            return impasse(path, Obstacle::Invariant);
        };
        if left.len() != right.len() {
            return impasse(path, Obstacle::Output);
        }
        for items in left.into_iter().zip(right) {
            match items {
                (Printed::Value(a), Printed::Value(b)) => {
                    self.require_equal(path, a, b, Obstacle::Output)?
                }
                (a, b) if a == b => {}
                _ => return impasse(path, Obstacle::Output),
            }
        }
        path.state.machines = after.machines;
        path.moves.push(Move::Write);
        (path.has_moved, path.is_at_join, path.is_running) = (BOTH, Pair::default(), BOTH);
        Ok(())
    }

    fn require_equal(&mut self, path: &mut Path, a: Term, b: Term, obstacle: Obstacle) -> Followed {
        let goal = self.cx.terms.compare(a, Relation::Eq, b);
        if self.demand(path, goal, Effort::FULL) {
            return Ok(());
        }
        let witness = self.cx.terms.compare(a, Relation::Ne, b);
        Err(Box::new(Impasse { witness, ..Impasse::new(path, obstacle) }))
    }

    /// Ends a path on which neither side can go on, or that the claim leaves out.
    fn finish(&mut self, mut path: Path, is_assumed_away: bool) -> Followed {
        let end = match (Side::BOTH.map(|side| path.state.machines[side].failure), self.scope) {
            _ if is_assumed_away => End::Finish,
            ([left, right], _) if left != right => return impasse(&path, Obstacle::Failure),
            ([Some(_), _], _) => End::Finish,
            (_, Some(contract)) => End::Return(self.contracts.leave(contract, &mut path, self.cx)),
            (_, None) => {
                let Some(pairs) = paired_results(self.cx.subjects, &mut self.cx.terms) else {
                    return impasse(&path, Obstacle::Results);
                };
                self.cx.charge(pairs.len());
                for pair in pairs {
                    match Side::BOTH.map(|side| pair[side].term(side, &path.state)) {
                        [Some(a), Some(b)] => {
                            self.require_equal(&mut path, a, b, Obstacle::Results)?
                        }
                        _ => return impasse(&path, Obstacle::Results),
                    }
                }
                End::Finish
            }
        };
        self.end_segment(&mut path, end);
        Ok(())
    }
}
