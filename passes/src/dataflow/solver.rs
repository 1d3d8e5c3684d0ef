//! The worklist solver.
//!
//! It goes through the graph once, in reverse postorder. A block outside all loops has its final
//! fact when it is reached; a loop is first iterated until it settles. Final facts are shown to a
//! visitor and dropped, and meanwhile kept only where paths meet.

use std::ops::Range;

use cranelift_entity::EntityRef;
use smallvec::SmallVec;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location, steps};

use super::order::WeakTopologicalOrder;
use super::{Analysis, Direction, Edge, Lattice};

/// The trip round a loop on which an analysis is first asked to [hasten](Analysis::hasten).
const TRIPS_BEFORE_ACCELERATION: u32 = 32;

/// The trip from which a forward analysis also takes a nest a level at a time. By then all but
/// deep nests have settled. Backward facts enter a nest by its back edges, so they start at once.
const TRIPS_BEFORE_LEVELS: u32 = 6;

/// How the solver treats a region that is slow to settle, so that it does not take a trip for each
/// link of a chain or each level of a nest.
#[derive(Clone, Copy, Default)]
struct Acceleration {
    /// The region, if the next fact to come round it is to be hastened.
    slow_region: Option<Loop>,
    /// Whether facts flow along dead edges too. These may come alive one a trip.
    takes_dead_edges: bool,
}

/// Solves `analysis`, and shows `visit` each statement with the fact that flows into it: the one
/// before it for a forward analysis, and the one after it for a backward analysis.
///
/// Statements come in the direction of the analysis, a block at a time. Those that no executable
/// edge reaches are left out.
pub fn sweep<G: FlowGraph, A: Analysis>(
    graph: &G,
    analysis: &A,
    mut visit: impl FnMut(Location, &A::Fact),
) {
    let cfg = graph.cfg();
    let mut solver = Solver::new(graph, &cfg, analysis);
    let mut next = 0;
    while next < solver.order.len() {
        let ranks = match solver.order.region_within(None, next) {
            Some(region) => solver.settle_outermost(region),
            None => next..next + 1,
        };
        next = ranks.end;
        for rank in ranks {
            let Some(mut fact) = solver.inflow[rank].take() else { continue };
            transfer_block(graph, analysis, solver.order.block(rank), &mut fact, &mut visit);
            solver.propagate(rank, fact, |it, to| to >= next || it.has_one_source(to));
        }
    }
}

/// Carries `fact` across `block`, and shows `visit` what flows into each statement.
#[inline]
pub(super) fn transfer_block<G: FlowGraph, A: Analysis>(
    graph: &G,
    analysis: &A,
    block: Block,
    fact: &mut A::Fact,
    visit: &mut impl FnMut(Location, &A::Fact),
) {
    let count = graph.statement_count(block);
    steps::add(count);
    for step in 0..count {
        let at = match A::DIRECTION {
            Direction::Forward => Location::new(block, step),
            Direction::Backward => Location::new(block, count - 1 - step),
        };
        visit(at, fact);
        analysis.transfer(at, fact);
    }
}

struct Solver<'a, G, A: Analysis> {
    graph: &'a G,
    cfg: &'a Cfg,
    analysis: &'a A,
    order: WeakTopologicalOrder<'a>,
    /// By rank, the join of what has flowed into each block, if anything has.
    inflow: Vec<Option<A::Fact>>,
    /// The worklist: by rank, whether the inflow grew since the block's last visit.
    is_pending: Vec<bool>,
    /// The ranks of the headers that the last update reached by going round their loops.
    changed_headers: SmallVec<[usize; 2]>,
    acceleration: Acceleration,
}

impl<'a, G: FlowGraph, A: Analysis> Solver<'a, G, A> {
    fn new(graph: &'a G, cfg: &'a Cfg, analysis: &'a A) -> Self {
        let order = WeakTopologicalOrder::new(graph, cfg, A::DIRECTION);
        let boundary = analysis.boundary();
        let is_boundary = |rank| match A::DIRECTION {
            Direction::Forward => order.block(rank).index() == 0,
            Direction::Backward => graph.is_final(order.block(rank)),
        };
        let is_pending: Vec<bool> = (0..order.len()).map(is_boundary).collect();
        let inflow = is_pending.iter().map(|is| is.then(|| boundary.clone())).collect();
        let (changed_headers, acceleration) = (SmallVec::new(), Acceleration::default());
        Solver { graph, cfg, analysis, order, inflow, is_pending, changed_headers, acceleration }
    }

    /// Settles a loop that is in no other, and gives its ranks.
    fn settle_outermost(&mut self, region: Loop) -> Range<usize> {
        let ranks = self.order.ranks(region);
        self.settle(region, &ranks);
        if A::DIRECTION == Direction::Backward {
            // No exit can be reached from a block that is still without a fact.
            for rank in ranks.clone() {
                if self.inflow[rank].is_none() && !self.order.has_one_source(rank) {
                    self.inflow[rank] = Some(self.analysis.bottom());
                    self.is_pending[rank] = true;
                    self.settle(region, &ranks);
                }
            }
        }
        ranks
    }

    /// Goes round `region` until none of its blocks is pending. Facts flow within `outermost`.
    fn settle(&mut self, region: Loop, outermost: &Range<usize>) {
        let ranks = self.order.ranks(region);
        let outer_acceleration = self.acceleration;
        self.acceleration.slow_region = None;
        for trip in 1.. {
            if self.first_pending(ranks.clone()).is_none() {
                break;
            }
            self.accelerate_if_slow(region, trip);
            if A::DIRECTION == Direction::Backward || trip >= TRIPS_BEFORE_LEVELS {
                for level in self.order.levels(region) {
                    self.update_pending(region, level, outermost);
                }
            }
            self.update_pending(region, ranks.clone(), outermost);
        }
        self.acceleration = outer_acceleration;
    }

    /// Goes once through `ranks` of `region`, and settles the regions among them.
    fn update_pending(&mut self, region: Loop, mut ranks: Range<usize>, outermost: &Range<usize>) {
        while let Some(rank) = self.first_pending(ranks.clone()) {
            if let Some(inner) = self.order.region_within(Some(region), rank) {
                self.settle(inner, outermost);
                ranks.start = self.order.ranks(inner).end;
                continue;
            }
            self.update(rank, outermost);
            // A header is redone at once, so that its news gets out of the loop on this trip. Those
            // that it changes in turn wait, or each level of a nest would redo all the outer ones.
            for header in std::mem::take(&mut self.changed_headers) {
                self.update(header, outermost);
            }
            self.changed_headers.clear();
            ranks.start = rank + 1;
        }
    }

    #[inline]
    fn first_pending(&self, ranks: Range<usize>) -> Option<usize> {
        ranks.inspect(|_| steps::add(1)).find(|&rank| self.is_pending[rank])
    }

    fn accelerate_if_slow(&mut self, region: Loop, trips: u32) {
        self.acceleration.slow_region =
            (trips >= TRIPS_BEFORE_ACCELERATION && trips.is_power_of_two()).then_some(region);
        if trips == 2 * TRIPS_BEFORE_ACCELERATION {
            self.acceleration.takes_dead_edges = true;
            for rank in self.order.ranks(region) {
                self.is_pending[rank] = self.inflow[rank].is_some();
            }
        }
    }

    fn update(&mut self, rank: usize, targets: &Range<usize>) {
        self.is_pending[rank] = false;
        let stored = &mut self.inflow[rank];
        let fact = if self.order.has_one_source(rank) { stored.take() } else { stored.clone() };
        let mut fact = fact.expect("a pending block has a fact");
        let block = self.order.block(rank);
        transfer_block(self.graph, self.analysis, block, &mut fact, &mut |_, _| {});
        self.propagate(rank, fact, |_, to| targets.contains(&to));
    }

    /// Sends the outflow of the block at `rank` to those neighbours whose ranks are wanted.
    fn propagate(
        &mut self,
        rank: usize,
        fact: A::Fact,
        is_wanted: impl Fn(&WeakTopologicalOrder, usize) -> bool,
    ) {
        let block = self.order.block(rank);
        let neighbours = match A::DIRECTION {
            Direction::Forward => self.graph.successors(block),
            Direction::Backward => self.cfg.predecessors(block),
        };
        for (&target, fact) in neighbours.iter().zip(std::iter::repeat_n(fact, neighbours.len())) {
            if is_wanted(&self.order, self.order.rank(target)) {
                self.flow_along_edge(block, target, fact);
            }
        }
    }

    fn flow_along_edge(&mut self, source: Block, target: Block, mut fact: A::Fact) {
        let (from, to) = match A::DIRECTION {
            Direction::Forward => (source, target),
            Direction::Backward => (target, source),
        };
        if self.analysis.transfer_edge(from, to, &mut fact) == Edge::Dead
            && !self.acceleration.takes_dead_edges
        {
            return;
        }
        let rank = self.order.rank(target);
        let is_back_edge = rank <= self.order.rank(source);
        let grew = match &mut self.inflow[rank] {
            Some(known) if is_back_edge => {
                let earlier = self.acceleration.slow_region.map(|region| (region, known.clone()));
                let grew = self.analysis.widen(source, target, known, &fact);
                if let Some((region, earlier)) = earlier.filter(|_| grew) {
                    self.analysis.hasten(self.cfg.blocks_of(region), &earlier, known);
                    self.acceleration.slow_region = None;
                }
                grew
            }
            Some(known) if !self.order.has_one_source(rank) => known.join(&fact),
            replaced => {
                *replaced = Some(fact);
                true
            }
        };
        self.is_pending[rank] |= grew;
        if A::DIRECTION == Direction::Forward && grew && is_back_edge && target != source {
            self.changed_headers.push(rank);
        }
    }
}
