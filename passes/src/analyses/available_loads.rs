//! Finds where the value of a load comes from, by a search backward along every path to it.
//!
//! The index is rewritten at each join, so `A[i]` finds the `A[i + 1]` of the trip before.

use rustc_hash::FxHashMap;
use whilec_ir::cfg::{Cfg, Exit, Loop};
use whilec_ir::{Array, Block, Location, Op, Operand, Place, Program};

use super::indices::operand_ranges;
use super::symbolic::{Name, Symbolic, SymbolicValues};
use super::{Interval, Summaries};

/// How many statements the search for one load may pass.
const MAX_STEPS: usize = 150;

/// How many cells one block may hand on for one load.
pub(crate) const MAX_SLOTS: usize = 3;

/// Which of the cells that a block hands on is meant. The load itself reads the first.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) usize);

/// How the value of a load gets to it.
#[derive(Default)]
pub(crate) struct Route {
    pub(crate) sources: Vec<Source>,
    pub(crate) moves: Vec<Move>,
}

/// An access to the place of the load, after which `value` is what that place holds.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(crate) at: Location,
    pub(crate) value: Operand,
    pub(crate) slot: Slot,
}

/// An edge on which the value changes its slot.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) edge: Exit,
    pub(crate) from: Slot,
    pub(crate) to: Slot,
}

pub(crate) struct AvailableLoads<'p> {
    body: &'p Program,
    cfg: &'p Cfg,
    summaries: &'p Summaries,
    values: SymbolicValues<'p>,
    index_ranges: FxHashMap<Location, Interval>,
}

impl<'p> AvailableLoads<'p> {
    /// The analysis of `body`, unless it has no load, or a loop with several entries.
    pub(crate) fn new(body: &'p Program, cfg: &'p Cfg, summaries: &'p Summaries) -> Option<Self> {
        body.all_insts().find(|inst| matches!(inst.op(), Op::Load(..)))?;
        let values = SymbolicValues::new(body, cfg)?;
        Some(AvailableLoads { body, cfg, summaries, values, index_ranges: operand_ranges(body) })
    }

    /// The route to the load at `load`, if every path to it has accessed its place.
    pub(crate) fn route(&self, load: Location) -> Option<Route> {
        self.search(load, None)
    }

    /// Whether every trip round the loop leaves the value that the next one loads at `load`.
    pub(crate) fn is_carried(&self, load: Location, of: Loop) -> bool {
        self.search(load, Some(self.cfg.loops().header(of))).is_some()
    }

    /// Given a `header`, the search follows just the paths from its loop's previous trip.
    fn search(&self, load: Location, header: Option<Block>) -> Option<Route> {
        let Op::Load(_, place) = self.body.inst(load).op() else { return None };
        let mut search = Search {
            analysis: self,
            load,
            place,
            steps_left: MAX_STEPS,
            asked: FxHashMap::default(),
            pending: Vec::new(),
            route: Route::default(),
        };
        let query = Query { index: self.index(place, load)?, trips_back: 0 };
        let found = search.scan(load, &query.index).ok()?;
        search.record(load.block(), query, found, Slot::default());
        while let Some((block, query, slot)) = search.pending.pop() {
            if block == self.body.entry() {
                return None;
            }
            for &from in self.cfg.predecessors(block) {
                if header == Some(block) && !self.cfg.is_back_edge(from, block) {
                    continue;
                }
                let index = self.values.across(&query.index, from, block)?;
                let trips_back = query.trips_back + usize::from(header == Some(block));
                let incoming = search.ask(from, Query { index, trips_back })?;
                let edge = Exit { from, to: block };
                search.route.moves.extend((incoming != slot).then_some(Move {
                    edge,
                    from: incoming,
                    to: slot,
                }));
            }
        }
        Some(search.route)
    }

    fn index(&self, place: Place, at: Location) -> Option<Symbolic> {
        self.values.of(place.index().unwrap_or(Operand::ZERO), at)
    }
}

/// The cell that is sought at the end of a block.
#[derive(Clone, PartialEq)]
struct Query {
    index: Symbolic,
    trips_back: usize,
}

/// Something on a path hides what the place holds.
struct Unavailable;

struct Search<'a> {
    analysis: &'a AvailableLoads<'a>,
    load: Location,
    place: Place,
    steps_left: usize,
    /// The cell in each slot, at the end of each block.
    asked: FxHashMap<Block, [Option<Query>; MAX_SLOTS]>,
    /// The cells that are needed at the starts of blocks.
    pending: Vec<(Block, Query, Slot)>,
    route: Route,
}

impl Search<'_> {
    /// The slot that holds the cell of `query` at the end of `block`.
    fn ask(&mut self, block: Block, query: Query) -> Option<Slot> {
        let slots = self.asked.entry(block).or_default();
        if slots.iter().flatten().any(|other| other.trips_back != query.trips_back) {
            return None;
        }
        if let Some(known) = slots.iter().position(|it| it.as_ref() == Some(&query)) {
            return Some(Slot(known));
        }
        let end = Location::new(block, self.analysis.body.insts(block).len());
        let found = self.scan(end, &query.index).ok()?;
        // Up to the load, the first slot of its block is taken.
        let passes_load = block == self.load.block() && found.is_none_or(|(at, _)| at < self.load);
        let slots = self.asked.get_mut(&block)?;
        let free = (usize::from(passes_load)..MAX_SLOTS).find(|&it| slots[it].is_none())?;
        slots[free] = Some(query.clone());
        self.record(block, query, found, Slot(free));
        Some(Slot(free))
    }

    fn record(
        &mut self,
        block: Block,
        query: Query,
        found: Option<(Location, Operand)>,
        slot: Slot,
    ) {
        match found {
            Some((at, value)) => self.route.sources.push(Source { at, value, slot }),
            None => self.pending.push((block, query, slot)),
        }
    }

    /// The last access to the cell at `index` in the block of `before`, if any, with its value.
    fn scan(
        &mut self,
        before: Location,
        index: &Symbolic,
    ) -> Result<Option<(Location, Operand)>, Unavailable> {
        let AvailableLoads { body, summaries, .. } = self.analysis;
        let array = self.place.array();
        self.spend()?;
        for at in (0..before.index()).rev().map(|it| Location::new(before.block(), it)) {
            self.spend()?;
            if index.vars().any(|name| name == Name::Result(at)) {
                return Err(Unavailable);
            }
            let is_hidden = match body.inst(at).op() {
                Op::Load(dest, place) if self.is_same(place, at, index) == Some(true) => {
                    return Ok(Some((at, dest.into())));
                }
                Op::Store(place, value) => match self.is_same(place, at, index) {
                    Some(true) => return Ok(Some((at, value))),
                    verdict => verdict.is_none(),
                },
                Op::NewArray(made, _) => made == array,
                Op::Call(_, callee, _) => {
                    matches!(array, Array::Global(it) if summaries.call(callee).writes.contains(it))
                }
                _ => false,
            };
            if is_hidden {
                return Err(Unavailable);
            }
        }
        Ok(None)
    }

    /// Whether the access at `at` to `place` is to the cell at `index`, if that is certain.
    fn is_same(&self, place: Place, at: Location, index: &Symbolic) -> Option<bool> {
        if place.array() != self.place.array() {
            return Some(false);
        }
        let distance = self.analysis.index(place, at).and_then(|it| (&it - index).as_constant());
        distance.map(|distance| distance.is_zero()).or_else(|| {
            let [ours, theirs] = [self.load, at].map(|at| self.analysis.index_ranges.get(&at));
            ours?.meet(*theirs?).is_empty().then_some(false)
        })
    }

    fn spend(&mut self) -> Result<(), Unavailable> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Unavailable)?;
        Ok(())
    }
}
