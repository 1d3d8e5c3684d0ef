//! Finds where the value of a load comes from, by a search backward along every path to it.
//!
//! The index is rewritten at each join, so `A[i]` finds the `A[i + 1]` of the trip before.

use rustc_hash::FxHashMap;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Array, Block, Location, Op, Operand, Place, Program};

use super::indices::operand_ranges;
use super::symbolic::{Name, Symbolic, SymbolicValues};
use super::{Interval, Summaries};

/// How many statements the search for one load may pass.
const MAX_STEPS: usize = 150;

/// An access to the place of a load, after which `value` is what that place holds.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(crate) at: Location,
    pub(crate) value: Operand,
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

    /// The last access to the place of the load at `load` on each path, if every path has one.
    pub(crate) fn sources(&self, load: Location) -> Option<Vec<Source>> {
        self.search(load, None)
    }

    /// Whether every trip round the loop leaves the value that the next one loads at `load`.
    pub(crate) fn is_carried(&self, load: Location, of: Loop) -> bool {
        self.search(load, Some(of)).is_some()
    }

    /// With `only_from`, the search follows just the paths from that loop's previous trip.
    fn search(&self, load: Location, only_from: Option<Loop>) -> Option<Vec<Source>> {
        let Op::Load(_, place) = self.body.inst(load).op() else { return None };
        let mut search = Search { analysis: self, load, place, steps_left: MAX_STEPS };
        let header = only_from.map(|of| self.cfg.loops().header(of));
        let mut pending =
            vec![(load, Query { index: self.index(place, load)?, is_earlier_trip: false })];
        let (mut asked, mut sources) = (FxHashMap::<Block, Query>::default(), Vec::new());
        while let Some((before, query)) = pending.pop() {
            let block = before.block();
            if let Some(source) = search.scan(before, &query.index).ok()? {
                sources.push(source);
                continue;
            }
            if block == self.body.entry() {
                return None;
            }
            for &from in self.cfg.predecessors(block) {
                if header == Some(block) && !self.cfg.is_back_edge(from, block) {
                    continue;
                }
                let index = self.values.across(&query.index, from, block)?;
                let query = Query {
                    index,
                    is_earlier_trip: query.is_earlier_trip || header == Some(block),
                };
                match asked.insert(from, query.clone()) {
                    None => pending.push((Location::new(from, self.body.insts(from).len()), query)),
                    // One temporary is to carry the value, so a block can hand on only one cell.
                    Some(earlier) if earlier != query => return None,
                    Some(_) => {}
                }
            }
        }
        Some(sources)
    }

    fn index(&self, place: Place, at: Location) -> Option<Symbolic> {
        self.values.of(place.index().unwrap_or(Operand::ZERO), at)
    }
}

/// The cell that is sought at the end of a block.
#[derive(Clone, PartialEq)]
struct Query {
    index: Symbolic,
    is_earlier_trip: bool,
}

/// Something on a path hides what the place holds.
struct Unavailable;

struct Search<'a> {
    analysis: &'a AvailableLoads<'a>,
    load: Location,
    place: Place,
    steps_left: usize,
}

impl Search<'_> {
    /// The last access to the cell at `index` in the block of `before`, if there is one.
    fn scan(&mut self, before: Location, index: &Symbolic) -> Result<Option<Source>, Unavailable> {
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
                    return Ok(Some(Source { at, value: dest.into() }));
                }
                Op::Store(place, value) => match self.is_same(place, at, index) {
                    Some(true) => return Ok(Some(Source { at, value })),
                    verdict => verdict.is_none(),
                },
                Op::NewArray(made, _) => made == array,
                Op::Call(_, callee, _) => {
                    matches!(array, Array::Global(it) if summaries.call(callee).writes.contains(it))
                }
                _ => at == self.load,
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
