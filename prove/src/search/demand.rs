//! Strengthens invariants on demand, so that a long program pays only for the facts that it needs.
//!
//! A goal that does not follow from what is known may speak of symbols of an earlier point. Then
//! the goal itself, or what the hints say of those symbols, is shown on each way to that point, and
//! carried down from there. A loop assumes it while its own way back is checked.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::{Array, Location};

use super::algebra::{atoms_within, symbols};
use super::context::Context;
use super::explorer::Explorer;
use super::path::Path;
use super::solver::Effort;
use crate::checker::Side::Left;
use crate::checker::certificate::PointId;
use crate::checker::facts::{Fact, Facts};
use crate::checker::state::{Pair, Variable};
use crate::checker::terms::{AtomData, Symbol};

/// Through how many points a goal is pushed back,
const MAX_DEPTH: usize = 32;
/// and how many steps one demand may take.
const MAX_STEPS: u64 = 40_000;
/// How far into the arguments of a goal symbols are looked for.
const NESTING: usize = 3;
const NEARBY_FACTS: usize = 6;

/// Why a fact was wanted. It means the same when the point is made anew.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    /// For the instruction of the left side here, or for its end.
    Code(Option<Location>),
    Hint(Variable),
}

/// What strengthening needs to know of a point.
pub(super) struct Junction {
    /// The symbols that it brings in.
    pub(super) symbols: RangeInclusive<Symbol>,
    /// The variables that have them.
    pub(super) varying: Vec<Variable>,
    /// The edges that lead to it so far.
    pub(super) incoming: Vec<usize>,
    /// The facts that were added to it, which a way that is found later must keep too.
    pub(super) demanded: Vec<(Fact, Cause)>,
    /// The causes of facts that such a way did not keep.
    pub(super) refused: Vec<Cause>,
}

impl Junction {
    pub(super) fn new(symbols: RangeInclusive<Symbol>) -> Junction {
        let (varying, incoming, demanded, refused) = Default::default();
        Junction { symbols, varying, incoming, demanded, refused }
    }
}

/// The end of the path that is being followed, or of an edge.
#[derive(Clone, Copy)]
enum Way {
    Current,
    Edge(usize),
}

/// How to take a change back.
enum Undo {
    Way(Way, Facts, usize),
    Point(PointId, Facts),
}

impl Explorer<'_, '_, '_, '_> {
    /// Makes `goal` known on `path`, if need be by strengthening the points before it.
    pub(super) fn demand(&mut self, path: &mut Path, goal: Fact, effort: Effort) -> bool {
        self.cx.prove(path, goal, effort) || self.demand_earlier(path, &[goal], effort)
    }

    /// The same, on a way back to `point`, for a fact that this was given for `cause`.
    pub(super) fn demand_again(
        &mut self,
        path: &mut Path,
        goal: Fact,
        point: PointId,
        cause: Cause,
    ) -> bool {
        let mut demand = Demand { pushed_to: vec![point], ..Demand::new(self, path, Effort::FULL) };
        demand.establish(Way::Current, goal, cause, 0)
    }

    /// The same, for any of some `goals` that do not follow from what is known. Where that has failed
    /// once, it is not tried again: invariants only get weaker.
    pub(super) fn demand_earlier(
        &mut self,
        path: &mut Path,
        goals: &[Fact],
        effort: Effort,
    ) -> bool {
        let place = Pair::from_fn(|side| {
            let frame = &path.state.machines[side].frame;
            (frame.body, frame.at)
        });
        if self.hopeless.contains(&place) {
            return false;
        }
        let cause = Cause::Code(place[Left].1);
        let is_shown = goals
            .iter()
            .any(|&it| Demand::new(self, path, effort).look_back(Way::Current, it, cause, 0));
        if !is_shown {
            self.hopeless.insert(place);
        }
        is_shown
    }
}

struct Demand<'d, 'e, 'a, 'p, 'h> {
    explorer: &'d mut Explorer<'e, 'a, 'p, 'h>,
    current: &'d mut Path,
    effort: Effort,
    step_limit: u64,
    /// The points to which the goals that are under way were pushed back.
    pushed_to: Vec<PointId>,
    log: Vec<Undo>,
}

impl<'d, 'e, 'a, 'p, 'h> Demand<'d, 'e, 'a, 'p, 'h> {
    fn new(
        explorer: &'d mut Explorer<'e, 'a, 'p, 'h>,
        current: &'d mut Path,
        effort: Effort,
    ) -> Self {
        let step_limit = explorer.cx.spent() + MAX_STEPS;
        Demand { explorer, current, effort, step_limit, pushed_to: Vec::new(), log: Vec::new() }
    }

    fn path(&mut self, way: Way) -> &mut Path {
        match way {
            Way::Current => self.current,
            Way::Edge(index) => &mut self.explorer.graph.edges[index].path,
        }
    }

    /// The path of `way`, to be changed.
    fn logged(&mut self, way: Way) -> &mut Path {
        let path = self.path(way);
        let undo = Undo::Way(way, path.state.facts.clone(), path.moves.len());
        self.log.push(undo);
        self.path(way)
    }

    fn prove(&mut self, way: Way, goal: Fact) -> bool {
        self.logged(way);
        let path = match way {
            Way::Current => &mut *self.current,
            Way::Edge(index) => &mut self.explorer.graph.edges[index].path,
        };
        self.explorer.cx.prove(path, goal, self.effort)
    }

    fn establish(&mut self, way: Way, goal: Fact, cause: Cause, depth: usize) -> bool {
        let points = &self.explorer.certificate.points;
        let is_assumed = self
            .owner(goal.term.newest())
            .is_some_and(|it| points[it.index()].state.facts.contains(goal));
        is_assumed && self.import(way, goal, cause, depth)
            || self.prove(way, goal)
            || self.look_back(way, goal, cause, depth)
    }

    fn look_back(&mut self, way: Way, goal: Fact, cause: Cause, depth: usize) -> bool {
        if depth > MAX_DEPTH
            || self.explorer.cx.spent() > self.step_limit
            || self.explorer.cx.is_exhausted()
        {
            return false;
        }
        for symbol in self.symbols_near(way, goal) {
            let mut has_gained = false;
            for (bound, cause) in self.hinted(symbol) {
                let is_new = !self.path(way).state.facts.contains(bound);
                has_gained |= is_new && self.import(way, bound, cause, depth);
            }
            if has_gained && self.prove(way, goal) {
                return true;
            }
        }
        // A goal that has changed on the way round a loop would do so on every trip.
        let Some(owner) = self.owner(goal.term.newest()).filter(|it| !self.pushed_to.contains(it))
        else {
            return false;
        };
        self.pushed_to.push(owner);
        let is_shown = self.import(way, goal, cause, depth);
        self.pushed_to.pop();
        is_shown
    }

    /// The point that brought `symbol` in.
    fn owner(&self, symbol: Symbol) -> Option<PointId> {
        let junctions = &self.explorer.junctions;
        let index = junctions.partition_point(|it| *it.symbols.end() < symbol);
        junctions.get(index)?.symbols.contains(&symbol).then(|| PointId::new(index))
    }

    /// The symbols of `goal`, and then those of the facts near it, if there are hints to be had.
    fn symbols_near(&mut self, way: Way, goal: Fact) -> IndexSet<Symbol, FxBuildHasher> {
        if self.explorer.guesser.hints.get().is_none() {
            return IndexSet::default();
        }
        let facts = self.path(way).state.facts.clone();
        let Context { solver, terms, .. } = &mut *self.explorer.cx;
        let mut nearby = solver.nearby(goal, &facts, NEARBY_FACTS, terms);
        nearby.sort_by_key(|fact| Reverse(fact.term.newest()));
        let others = nearby.into_iter().flat_map(|fact| atoms_within(fact.term, 1, terms));
        let atoms = atoms_within(goal.term, NESTING, terms).into_iter().chain(others);
        let symbol = |atom| {
            if let AtomData::Symbol(symbol) = *terms.data(atom) { Some(symbol) } else { None }
        };
        atoms.filter_map(symbol).collect()
    }

    /// What the hints say of the variables that got `symbol` at its point.
    fn hinted(&mut self, symbol: Symbol) -> Vec<(Fact, Cause)> {
        let Some(point) = self.owner(symbol) else { return Vec::new() };
        let Explorer { cx, guesser, junctions, certificate, .. } = &mut *self.explorer;
        let (state, varying) =
            (&certificate.points[point.index()].state, &junctions[point.index()].varying);
        let frame = &state.machines[Left].frame;
        let Some((hints, at)) = guesser.hints.get().zip(frame.at.filter(|it| it.index() == 0))
        else {
            return Vec::new();
        };
        cx.charge(varying.len() / 8);
        let mut bounds = Vec::new();
        for &variable in varying.iter().filter(|it| (it.side, it.caller) == (Left, None)) {
            if let Array::Local(var) = variable.slot.owner()
                && let Some(term) = state.get(variable).filter(|it| it.newest() == symbol)
            {
                for (relation, bound) in hints.bounds(frame.body, at.block(), var) {
                    let bound = cx.terms.constant(bound);
                    bounds.push((cx.terms.compare(term, relation, bound), Cause::Hint(variable)));
                }
            }
        }
        bounds
    }

    /// Makes `fact` hold at the point of its newest symbol, and from there down to `way`.
    fn import(&mut self, way: Way, fact: Fact, cause: Cause, depth: usize) -> bool {
        let Some(owner) = self.owner(fact.term.newest()) else { return false };
        let mark = self.log.len();
        if self.strengthen(owner, fact, cause, depth) && self.carry(way, fact, cause, owner) {
            return true;
        }
        for undo in self.log.split_off(mark).into_iter().rev() {
            match undo {
                Undo::Way(way, facts, move_count) => {
                    let path = self.path(way);
                    path.state.facts = facts;
                    path.moves.truncate(move_count);
                }
                Undo::Point(point, facts) => {
                    self.explorer.certificate.points[point.index()].state.facts = facts;
                    self.explorer.junctions[point.index()].demanded.pop();
                }
            }
        }
        false
    }

    /// Adds `fact` to the invariant of `point`, unless it is there, and tells whether it was new.
    fn assume(&mut self, point: PointId, fact: Fact, cause: Cause) -> bool {
        let facts = &mut self.explorer.certificate.points[point.index()].state.facts;
        if facts.contains(fact) {
            return false;
        }
        self.log.push(Undo::Point(point, facts.clone()));
        facts.insert(fact);
        self.explorer.junctions[point.index()].demanded.push((fact, cause));
        self.explorer.cx.charge(4);
        true
    }

    fn strengthen(&mut self, point: PointId, fact: Fact, cause: Cause, depth: usize) -> bool {
        let junction = &self.explorer.junctions[point.index()];
        if junction.refused.contains(&cause) || self.explorer.unprovable.contains(&fact) {
            return false;
        }
        let incoming = junction.incoming.clone();
        let holds = !self.assume(point, fact, cause)
            || incoming.into_iter().all(|index| {
                let Explorer { cx, graph, .. } = &mut *self.explorer;
                let (_, substitution) = graph.edges[index].target.as_ref().expect("it leads here");
                let is_small = symbols(fact.term, substitution.oldest(), &cx.terms).is_some();
                let goal = is_small.then(|| substitution.of_fact(fact, &mut cx.terms));
                goal.is_some_and(|it| self.establish(Way::Edge(index), it, cause, depth + 1))
            });
        if !holds {
            self.explorer.unprovable.insert(fact);
        }
        holds
    }

    /// Adds `fact`, which holds at `owner`, to everything between that and the end of `way`.
    fn carry(&mut self, way: Way, fact: Fact, cause: Cause, owner: PointId) -> bool {
        let (mut ways, negated) = (vec![way], self.explorer.cx.terms.negate(fact));
        while let Some(way) = ways.pop() {
            if self.path(way).state.facts.contains(fact) {
                continue;
            }
            if self.path(way).state.facts.contains(negated) {
                return false;
            }
            let path = self.logged(way);
            path.state.facts.insert(fact);
            let source = path.source;
            if source < owner
                || self.explorer.junctions[source.index()].refused.contains(&cause)
                    && source > owner
            {
                return false;
            }
            if self.assume(source, fact, cause) {
                ways.extend(
                    self.explorer.junctions[source.index()]
                        .incoming
                        .iter()
                        .map(|&it| Way::Edge(it)),
                );
            }
        }
        true
    }
}
