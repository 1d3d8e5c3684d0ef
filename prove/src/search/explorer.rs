//! One attempt at a certificate: the main bodies, and then each contract that they need.

use std::collections::VecDeque;
use std::rc::Rc;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::{Body, Location, Origin};

use super::Precision;
use super::alignment::Alignment;
use super::context::Context;
use super::contracts::Contracts;
use super::demand::Junction;
use super::graph::Graph;
use super::guesses::Guesser;
use super::path::Path;
use crate::Obstacle;
use crate::checker::certificate::{
    Certificate, ContractId, End, Point, PointId, Segment, SegmentId,
};
use crate::checker::facts::{Fact, Facts};
use crate::checker::state::{Pair, Slot, State};
use crate::checker::terms::{Symbol, Term};
use crate::checker::{Claim, Side};

/// The steps that are still taken after an impasse, since a loop's invariant may yet be weakened.
const GRACE: u64 = 20_000;
/// How many paths that end badly are kept when loops are unrolled.
const MAX_IMPASSES: usize = 12;

/// A path on which the programs could not be shown to agree.
pub(super) struct Impasse {
    pub(super) obstacle: Obstacle,
    pub(super) state: State,
    pub(super) source: PointId,
    pub(super) reads: Rc<[Symbol]>,
    /// What would make them differ.
    pub(super) witness: Fact,
}

impl Impasse {
    pub(super) fn new(path: &Path, obstacle: Obstacle) -> Impasse {
        let (state, reads) = (path.state.clone(), Rc::clone(&path.reads));
        Impasse { obstacle, state, source: path.source, reads, witness: Fact::TRUE }
    }
}

pub(super) struct Explorer<'e, 'a, 'p, 'h> {
    pub(super) cx: &'e mut Context<'a, 'p>,
    pub(super) alignment: &'e mut Alignment<'p>,
    pub(super) guesser: &'e mut Guesser<'h>,
    pub(super) claim: Claim,
    pub(super) precision: Precision,
    pub(super) contracts: Contracts,
    pub(super) certificate: Certificate,
    pub(super) scope: Option<ContractId>,
    pub(super) graph: Graph,
    /// One for each point.
    pub(super) junctions: Vec<Junction>,
    /// The facts that were demanded in vain.
    pub(super) unprovable: FxHashSet<Fact>,
    /// The places where a demand was in vain.
    pub(super) hopeless: FxHashSet<Pair<(Body, Option<Location>)>>,
    /// The paths that are yet to be followed.
    pub(super) paths: VecDeque<Path>,
    /// What one side has computed, by origin and destination, that the other has not yet.
    pub(super) computed: FxHashMap<(Origin, Slot), (Side, Term)>,
    pub(super) impasse: Option<Impasse>,
}

impl<'e, 'a, 'p, 'h> Explorer<'e, 'a, 'p, 'h> {
    pub(super) fn new(
        cx: &'e mut Context<'a, 'p>,
        alignment: &'e mut Alignment<'p>,
        guesser: &'e mut Guesser<'h>,
        claim: Claim,
        precision: Precision,
    ) -> Self {
        let contracts = Contracts::new(precision);
        let (certificate, scope, graph, junctions, unprovable, hopeless, paths, computed, impasse) =
            Default::default();
        Explorer {
            cx,
            alignment,
            guesser,
            claim,
            precision,
            contracts,
            certificate,
            scope,
            graph,
            junctions,
            unprovable,
            hopeless,
            paths,
            computed,
            impasse,
        }
    }

    /// A certificate, or at least one path on which there was none.
    pub(super) fn run(mut self) -> Result<Certificate, Vec<Impasse>> {
        let machines = Pair::from_fn(|side| self.cx.subjects[side].start(&mut self.cx.terms));
        let start = State { machines, facts: Facts::default() };
        loop {
            self.contracts.start_round();
            (self.certificate, self.junctions, self.scope) = Default::default();
            let mut impasses = self.explore(start.clone());
            while let id = ContractId::new(self.certificate.contracts.len())
                && let Some(entry) = self.contracts.entry(id).cloned()
                && (impasses.is_empty() || !self.cx.is_exhausted())
            {
                let point = PointId::new(self.certificate.points.len());
                self.certificate.contracts.push(self.contracts.contract(id, point));
                self.scope = Some(id);
                impasses.extend(self.explore(entry));
            }
            if !impasses.is_empty() && (!self.contracts.is_stale || self.cx.is_exhausted()) {
                return Err(impasses);
            }
            if !self.contracts.is_stale {
                return Ok(self.certificate);
            }
        }
    }

    /// Follows every path of the scope from `state`.
    fn explore(&mut self, state: State) -> Vec<Impasse> {
        let point = PointId::new(self.certificate.points.len());
        let unused = self.cx.fresh();
        let mut path =
            Path::new(state.clone(), point, self.add_point(state, Junction::new(unused..=unused)));
        Side::BOTH.into_iter().for_each(|side| self.note_arrival(&mut path, side));
        (self.graph, self.paths) = (Graph::default(), VecDeque::from([path]));
        self.computed.clear();
        self.hopeless.clear();
        if self.precision == Precision::Unrolled {
            return self.explore_breadth_first();
        }
        let mut deadline = None;
        loop {
            match self.paths.pop_back() {
                Some(path) => {
                    _ = self.follow(path).map_err(|it| _ = self.impasse.get_or_insert(*it))
                }
                None if self.visit_next() => {}
                None => break,
            }
            deadline = self.impasse.as_ref().map(|_| deadline.unwrap_or(self.cx.spent() + GRACE));
            if deadline.is_some_and(|it| self.cx.spent() > it || self.cx.is_exhausted()) {
                break;
            }
        }
        self.impasse.take().or_else(|| self.close_graph().err().map(|it| *it)).into_iter().collect()
    }

    /// Without points, the shortest paths come first, and one that ends badly stops no other.
    fn explore_breadth_first(&mut self) -> Vec<Impasse> {
        let mut impasses = Vec::new();
        while let Some(path) = self.paths.pop_front() {
            impasses.extend(self.follow(path).err().map(|it| *it));
            if impasses.len() >= MAX_IMPASSES || self.cx.is_exhausted() && !impasses.is_empty() {
                break;
            }
        }
        impasses
    }

    /// Adds a point, and gives the segment that starts there.
    pub(super) fn add_point(&mut self, state: State, junction: Junction) -> SegmentId {
        self.junctions.push(junction);
        let next = self.add_segment();
        self.certificate.points.push(Point {
            scope: self.scope,
            state,
            ranks: Pair::default(),
            next,
        });
        next
    }

    /// Adds a segment that is yet to be written.
    pub(super) fn add_segment(&mut self) -> SegmentId {
        self.certificate.segments.push(Segment { moves: Vec::new(), end: End::Absurd });
        SegmentId::new(self.certificate.segments.len() - 1)
    }

    /// Writes the segment that `path` is in.
    pub(super) fn end_segment(&mut self, path: &mut Path, end: End) {
        let moves = std::mem::take(&mut path.moves);
        self.certificate.segments[path.segment.index()] = Segment { moves, end };
    }
}
