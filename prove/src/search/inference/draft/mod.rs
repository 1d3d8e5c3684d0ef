//! Follows every path from each point to the next, and writes it down as a segment and a clause.

mod arrivals;
mod endings;
mod places;
mod stops;

use std::collections::VecDeque;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::{Body, Location};

use self::arrivals::Node;
use self::places::Arrival;
pub(super) use self::places::{PlaceId, Places, Sharing};
use self::stops::Stop;
use super::Inference;
use super::clauses::{Clause, Head, Instance, Part, Role, System, Unknown, UnknownData};
use super::names::{FIRST_ON_ENTRY, FIRST_READ, FIRST_TEMPORARY};
use super::partition::Partition;
use super::schedule::Schedule;
use crate::Obstacle;
use crate::checker::Side::{self, Left};
use crate::checker::Theorem;
use crate::checker::certificate::{ContractId, End, Point, PointId, Segment, SegmentId};
use crate::checker::facts::Fact;
use crate::checker::semantics::Stuck;
use crate::checker::state::{Failure, Pair, State};
use crate::checker::terms::Symbol;
use crate::search::origin;
use crate::search::path::Path;
use crate::search::solver::Effort;

/// A path, with what its clause needs.
#[derive(Clone)]
struct Walk {
    path: Path,
    source: Unknown,
    facts: Vec<Fact>,
    calls: Vec<Instance>,
    reads: Vec<Symbol>,
    step_count: u64,
    next_symbol: Symbol,
    /// The sides that wait at a cut.
    held: Pair<Option<Arrival>>,
    extra_trips: Pair<Option<ExtraTrips>>,
}

/// The trips of a loop that the schedule lets a side take without a point.
#[derive(Clone, Copy)]
struct ExtraTrips {
    /// The number of callers, and the header.
    header: (usize, Body, Location),
    count: usize,
    /// What the arrival after them counts as.
    arrival: Arrival,
}

impl Walk {
    fn new(path: Path, source: Unknown) -> Walk {
        let next_symbol = if source == Unknown::START { FIRST_READ } else { FIRST_TEMPORARY };
        let (facts, calls, reads, step_count, held, extra_trips) = Default::default();
        Walk { path, source, facts, calls, reads, step_count, next_symbol, held, extra_trips }
    }

    /// The first of `count` new symbols, none older than `oldest`.
    fn reserve(&mut self, count: u32, oldest: Symbol) -> Option<Symbol> {
        let mut first = self.next_symbol.max(oldest);
        if first == FIRST_ON_ENTRY {
            first = FIRST_TEMPORARY;
        }
        self.next_symbol = Symbol(first.0.checked_add(count).filter(|&it| it < u32::MAX / 2)?);
        Some(first)
    }
}

/// What is left of a walk after something was done on it.
enum Next {
    Continues,
    /// It has to be split on this first.
    Undecided(Fact),
    Ended,
}

/// A schedule, with the places that it has led to.
pub(super) struct Product {
    pub(super) schedule: Schedule,
    pub(super) places: Places,
}

impl Product {
    pub(super) fn new(schedule: Schedule) -> Product {
        Product { schedule, places: Places::default() }
    }

    /// The clauses under `partition`, unless the budget runs out.
    pub(super) fn draft(
        &mut self,
        partition: &Partition,
        inference: &mut Inference,
    ) -> Option<System> {
        loop {
            self.places.is_stale = false;
            let (system, nodes, exits, contexts, walks) = Default::default();
            let Product { schedule, ref mut places } = *self;
            let drafter = Drafter {
                inference,
                schedule,
                places,
                partition,
                system,
                nodes,
                exits,
                contexts,
                walks,
            };
            let mut system = drafter.run()?;
            if !self.places.is_stale {
                return system.finish(&mut inference.cx).map(|()| system);
            }
        }
    }
}

struct Drafter<'d, 'a, 'p> {
    inference: &'d mut Inference<'a, 'p>,
    schedule: Schedule,
    places: &'d mut Places,
    partition: &'d Partition,
    system: System,
    nodes: FxHashMap<Node, Unknown>,
    /// The invariant of the exit of each contract.
    exits: Vec<Unknown>,
    /// The ways from the start that are kept apart, by what they know of the input.
    contexts: FxHashSet<Vec<Fact>>,
    /// The walks that are yet to be followed.
    walks: VecDeque<Walk>,
}

impl Drafter<'_, '_, '_> {
    fn run(mut self) -> Option<System> {
        let Inference { cx, theorem, .. } = self.inference;
        let start = theorem.start(cx.subjects, &mut cx.terms);
        let mut walk = self.add_point(start, None, None, Vec::new());
        Side::BOTH.into_iter().for_each(|side| self.note_arrival(&mut walk, side, None));
        self.walks.push_back(walk);
        while let Some(mut walk) = self.walks.pop_front() {
            loop {
                self.inference.cx.charge(2);
                if self.inference.cx.is_exhausted() {
                    return None;
                }
                match self.advance(&mut walk)? {
                    Next::Continues => {}
                    Next::Undecided(test) => self.decide(&mut walk, test),
                    Next::Ended => break,
                }
            }
        }
        Some(self.system)
    }

    /// Takes a step, or else deals with what both sides have stopped for.
    fn advance(&mut self, walk: &mut Walk) -> Option<Next> {
        if self.is_assumed_away(walk) {
            return Some(self.end(walk, End::Finish));
        }
        match Side::BOTH.map(|side| self.stop(walk, side)) {
            [None, _] => Some(self.step(walk, Left)),
            [_, None] => Some(self.step(walk, Side::Right)),
            [Some(left), Some(right)] => self.resolve(walk, Pair([left, right])),
        }
    }

    fn resolve(&mut self, walk: &mut Walk, stops: Pair<Stop>) -> Option<Next> {
        let at = |stop| Pair::from_fn(|side| stops[side] == stop);
        let (at_cut, at_call) = (at(Stop::Cut), at(Stop::Call));
        let is_left_first = self.schedule.is_sequential && at_call[Left];
        if at_cut != Pair::default() && !is_left_first {
            if self.unroll_remainder(walk, at_cut) {
                return Some(Next::Continues);
            }
            let movers = self.movers(walk, at_cut);
            return self.arrive(walk, movers);
        }
        if at_call != Pair::default() {
            return self.call(walk, at_call);
        }
        let sides = self.inference.theorem.sides();
        match stops[Left] {
            Stop::Read if at(Stop::Read) == sides => self.read(walk),
            Stop::Write if at(Stop::Write) == sides => Some(self.write(walk)),
            Stop::End if stops[Side::Right] == Stop::End => self.finish(walk),
            _ => Some(self.violate(walk, Part::Whole, Obstacle::Console)),
        }
    }

    fn step(&mut self, walk: &mut Walk, side: Side) -> Next {
        let machine = &walk.path.state.machines[side];
        let from = machine.frame.at.map(|at| (machine.callers.len(), at));
        self.inference.cx.charge(machine.callers.len() / 8);
        match self.inference.cx.executor(side, &mut walk.path.state).step() {
            Ok(()) => {}
            Err(Stuck::Undecided(test)) => {
                if self.is_in_assertion(walk, side) {
                    self.system.assertion_tests.push((walk.source, test));
                }
                return Next::Undecided(test);
            }
            Err(Stuck::Impossible) => return self.violate(walk, Part::Whole, Obstacle::Invariant),
        }
        walk.path.record_step(side);
        walk.step_count += 1;
        self.note_arrival(walk, side, from);
        Next::Continues
    }

    /// Whether `side` is at a branch that belongs to an assertion.
    fn is_in_assertion(&self, walk: &Walk, side: Side) -> bool {
        let Theorem::Safe(checks) = &self.inference.theorem else { return false };
        self.cursor(walk, side).is_some_and(|it| {
            let assertion = (Failure::Assertion, it.code.origin(it.at));
            it.op().is_none() && checks.contains(&assertion)
        })
    }

    /// Makes the outcome of `test` known. If it may have both, the other case becomes a new walk.
    fn decide(&mut self, walk: &mut Walk, test: Fact) {
        if self.inference.cx.decide(&mut walk.path, test, Effort::LIGHT) {
            return;
        }
        let segments = [self.add_segment(), self.add_segment()];
        self.end(walk, End::Cases(test, segments));
        let (mut other, negated) = (walk.clone(), self.inference.cx.terms.negate(test));
        self.inference.cx.charge(walk.facts.len() / 8);
        for (case, fact, segment) in [(walk, test, segments[0]), (&mut other, negated, segments[1])]
        {
            case.path.segment = segment;
            case.path.state.facts.insert(fact);
            case.facts.push(fact);
        }
        self.walks.push_front(other);
    }

    /// Adds a point with its invariant, and gives the walk that starts there.
    fn add_point(
        &mut self,
        mut state: State,
        scope: Option<ContractId>,
        place: Option<PlaceId>,
        given: Vec<Fact>,
    ) -> Walk {
        given.iter().for_each(|&fact| state.facts.insert(fact));
        let (next, point) = (self.add_segment(), PointId::new(self.system.draft.points.len()));
        self.system.draft.points.push(Point {
            scope,
            state: state.clone(),
            ranks: Pair::default(),
            next,
        });
        let unknown = self.system.unknowns.push(UnknownData::new(Role::Point(point), place, given));
        Walk::new(Path::new(state, point, next), unknown)
    }

    fn scope(&self, walk: &Walk) -> Option<ContractId> {
        self.system.draft.points[walk.path.source.index()].scope
    }

    fn add_segment(&mut self) -> SegmentId {
        self.system.draft.segments.push(Segment { moves: Vec::new(), end: End::Absurd });
        SegmentId::new(self.system.draft.segments.len() - 1)
    }

    /// Writes the segment that `walk` is in.
    fn end(&mut self, walk: &mut Walk, end: End) -> Next {
        let moves = std::mem::take(&mut walk.path.moves);
        self.system.draft.segments[walk.path.segment.index()] = Segment { moves, end };
        Next::Ended
    }

    fn add_clause(&mut self, walk: &Walk, head: Head, resumption: Option<Instance>) {
        let Walk { path, source, facts, calls, reads, step_count, .. } = walk.clone();
        let program = self.inference.cx.subjects[Left].program();
        let frame = &path.state.machines[Left].frame;
        let is_bad_end = matches!(head, Head::Violates(Part::Whole, _));
        let origin = if is_bad_end { origin(frame, program) } else { <_>::default() };
        self.inference
            .cx
            .charge(4 + facts.len() + if is_bad_end { program.size() / 16 } else { 0 });
        let Path { segment, has_moved, .. } = path;
        let clause = Clause {
            source,
            calls,
            facts,
            head,
            resumption,
            segment,
            has_moved,
            reads,
            step_count,
            origin,
        };
        self.system.clauses.push(clause);
    }

    /// Ends a walk that no run may take, if `part` is to hold.
    fn violate(&mut self, walk: &mut Walk, part: Part, obstacle: Obstacle) -> Next {
        self.add_clause(walk, Head::Violates(part, obstacle), None);
        self.end(walk, End::Finish)
    }
}
