//! Builds the graph of points of one scope. A point is made once all known ways to it have arrived.
//! If a later way does not keep its invariant, all that was found from it is undone.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntityRef;
use smallvec::SmallVec;
use whilec_ir::Location;

use super::algebra::symbols;
use super::alignment::Sides;
use super::demand::Junction;
use super::execution::{Followed, impasse};
use super::explorer::{Explorer, Impasse};
use super::invariants::{Generaliser, Invariant, Weakening};
use super::path::Path;
use super::ranking::{Jump, rank};
use crate::Obstacle;
use crate::checker::Side::{self, Left, Right};
use crate::checker::certificate::{End, PointId, Segment};
use crate::checker::facts::Fact;
use crate::checker::state::{Failure, Frame, Substitution};

/// How far each frame of a side has come: the position of its block, and its index there.
type Progress = SmallVec<[(u32, u32); 1]>;

/// Where a point is. In this order, ways lead forward unless they close a loop.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    right: Progress,
    left: Progress,
    failures: [Option<Failure>; 2],
    partition: Vec<(Location, bool)>,
}

struct Node {
    place: Place,
    /// The sides that go on from it.
    sides: Sides,
    /// The edges that arrived before its point was made.
    arrivals: Vec<usize>,
    weakening: Weakening,
    point: Option<(PointId, Invariant, Mark)>,
}

/// How much had been found at some time.
#[derive(Clone, Copy)]
struct Mark {
    edges: usize,
    points: usize,
    segments: usize,
    visited: usize,
}

pub(super) struct Edge {
    pub(super) path: Path,
    /// The node among whose arrivals it is.
    node: Option<usize>,
    pub(super) target: Option<(PointId, Substitution)>,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    by_place: BTreeMap<Place, usize>,
    /// The nodes that have arrivals and no point.
    pending: BTreeSet<(Place, usize)>,
    /// The nodes that have a point, in the order in which they got it.
    visited: Vec<usize>,
    pub(super) edges: Vec<Edge>,
}

impl<'a, 'p, 'h> Explorer<'_, 'a, 'p, 'h> {
    fn place(&self, path: &Path) -> Place {
        let [left, right] = Side::BOTH.map(|side| {
            let program = self.cx.subjects[side].program();
            let progress = |frame: &Frame| {
                let position = |at: Location| program.body(frame.body).cfg().position(at.block());
                frame.at.map_or((u32::MAX, 0), |at| (position(at) as u32, at.index() as u32))
            };
            path.state.machines[side].frames().map(progress).collect()
        });
        let failures = [Left, Right].map(|side| path.state.machines[side].failure);
        let partition = path.partition.iter().map(|it| (it.test, it.holds)).collect();
        Place { right, left, failures, partition }
    }

    /// Ends `path` at the point for its place, from which these `sides` go on.
    pub(super) fn arrive(&mut self, mut path: Path, sides: Sides) {
        let place = self.place(&path);
        let Graph { nodes, by_place, pending, edges, .. } = &mut self.graph;
        let index = *by_place.entry(place).or_insert_with_key(|place| {
            let (place, weakening) = (place.clone(), Weakening::default());
            nodes.push(Node { place, sides, arrivals: Vec::new(), weakening, point: None });
            nodes.len() - 1
        });
        let Node { place, sides, arrivals, weakening, point } = &mut nodes[index];
        let Some((point, invariant, mark)) = point else {
            pending.insert((place.clone(), index));
            arrivals.push(edges.len());
            return edges.push(Edge { path, node: Some(index), target: None });
        };
        let (alignment, guesser, precision) =
            (&*self.alignment, &mut *self.guesser, self.precision);
        let mut generaliser =
            Generaliser { cx: self.cx, alignment, guesser, precision, sides: *sides, weakening };
        let (point, mark) = (*point, *mark);
        let fit = generaliser.fit(invariant, &mut path, true);
        match fit.filter(|it| self.keeps_demanded(&mut path, it, point, index)) {
            Some(substitution) => {
                self.junctions[point.index()].incoming.push(self.graph.edges.len());
                self.graph.edges.push(Edge {
                    path,
                    node: None,
                    target: Some((point, substitution)),
                });
            }
            None => {
                self.undo(mark);
            }
        }
    }

    /// Whether `path` keeps the facts that were added to `point`, which may grow meanwhile.
    fn keeps_demanded(
        &mut self,
        path: &mut Path,
        substitution: &Substitution,
        point: PointId,
        node: usize,
    ) -> bool {
        let mut done = 0;
        while let Some(&(fact, cause)) = self.junctions[point.index()].demanded.get(done) {
            let is_small = symbols(fact.term, substitution.oldest(), &self.cx.terms).is_some();
            let goal =
                if is_small { substitution.of_fact(fact, &mut self.cx.terms) } else { Fact::FALSE };
            if !self.demand_again(path, goal, point, cause) {
                self.graph.nodes[node].weakening.refused.push(cause);
                return false;
            }
            done += 1;
        }
        true
    }

    fn undo(&mut self, mark: Mark) {
        let Graph { nodes, pending, visited, edges, .. } = &mut self.graph;
        let mut affected = visited.split_off(mark.visited);
        affected.iter().for_each(|&index| nodes[index].point = None);
        self.junctions.truncate(mark.points);
        for Edge { node, target, .. } in edges.drain(mark.edges..) {
            if let Some(index) = node {
                nodes[index].arrivals.pop();
                affected.push(index);
            } else if let Some(junction) =
                target.and_then(|it| self.junctions.get_mut(it.0.index()))
            {
                junction.incoming.pop();
            }
        }
        for index in affected {
            let entry = (nodes[index].place.clone(), index);
            _ = if nodes[index].arrivals.is_empty() {
                pending.remove(&entry)
            } else {
                pending.insert(entry)
            };
        }
        self.certificate.points.truncate(mark.points);
        self.certificate.segments.truncate(mark.segments);
        self.paths.clear();
        self.impasse.take_if(|impasse| impasse.source.index() >= mark.points);
    }

    /// Makes the point of the first node that waits for one, if any does, and starts a path there.
    pub(super) fn visit_next(&mut self) -> bool {
        let Some((_, index)) = self.graph.pending.pop_first() else { return false };
        let Graph { nodes, visited, edges, .. } = &mut self.graph;
        let (points, segments) = (self.certificate.points.len(), self.certificate.segments.len());
        let mark = Mark { edges: edges.len(), points, segments, visited: visited.len() };
        visited.push(index);
        let Node { sides, arrivals, weakening, .. } = &mut nodes[index];
        let (sides, mut arrivals, mut weakening) =
            (*sides, arrivals.clone(), std::mem::take(weakening));
        let state = &edges[arrivals[0]].path.state;
        let heads_loop =
            |side| self.alignment.cursor(side, state).is_some_and(|it| it.loop_headed().is_some());
        let is_loop = Side::BOTH.into_iter().any(|side| sides[side] && heads_loop(side));

        // The invariant of a loop speaks of the values on entry, so the ways in are joined first.
        if is_loop && arrivals.len() > 1 {
            let Some((path, _)) = self.join(&arrivals, sides, &mut Weakening::default(), false)
            else {
                return true;
            };
            arrivals = vec![self.graph.edges.len()];
            self.graph.edges.push(Edge { path, node: None, target: None });
        }
        if let Some((mut path, invariant)) = self.join(&arrivals, sides, &mut weakening, is_loop) {
            self.graph.nodes[index].point = Some((path.source, invariant, mark));
            Side::BOTH.into_iter().for_each(|side| path.is_at_join[side] &= !sides[side]);
            self.computed.clear();
            self.paths.push_back(path);
        }
        self.graph.nodes[index].weakening = weakening;
        true
    }

    /// Makes a point that the edges with these indices lead to, and the path that starts there.
    fn join(
        &mut self,
        arrivals: &[usize],
        sides: Sides,
        weakening: &mut Weakening,
        is_loop: bool,
    ) -> Option<(Path, Invariant)> {
        let point = PointId::new(self.certificate.points.len());
        let (mut edges, mut rest, mut skipped) = (Vec::new(), &mut self.graph.edges[..], 0);
        for &index in arrivals {
            let (edge, later) =
                rest[index - skipped..].split_first_mut().expect("they are in order");
            (rest, skipped) = (later, index + 1);
            edges.push(edge);
        }
        let (alignment, guesser, precision) =
            (&*self.alignment, &mut *self.guesser, self.precision);
        let mut generaliser =
            Generaliser { cx: self.cx, alignment, guesser, precision, sides, weakening };
        let mut paths: Vec<&mut Path> = edges.iter_mut().map(|edge| &mut edge.path).collect();
        let invariant = generaliser.generalise(&mut paths, is_loop);
        for edge in edges {
            let Some(substitution) = generaliser.fit(&invariant, &mut edge.path, false) else {
                self.impasse.get_or_insert(Impasse::new(&edge.path, Obstacle::Invariant));
                return None;
            };
            edge.target = Some((point, substitution));
        }
        let (varying, incoming, refused) =
            (invariant.varying(), arrivals.to_vec(), weakening.refused.clone());
        let junction =
            Junction { varying, incoming, refused, ..Junction::new(invariant.symbols()) };
        let segment = self.add_point(invariant.state.clone(), junction);
        let first = &self.graph.edges[arrivals[0]].path;
        Some((first.continued(invariant.state.clone(), point, segment), invariant))
    }

    /// Ranks the points of the scope, and writes the segments that end at them.
    pub(super) fn close_graph(&mut self) -> Followed {
        let jump = |Edge { path, target, .. }| {
            let (target, substitution) = target.expect("every node was visited");
            Jump { path, target, substitution }
        };
        let mut jumps: Vec<Jump> =
            std::mem::take(&mut self.graph).edges.into_iter().map(jump).collect();
        for side in Side::BOTH {
            if let Err(point) = rank(side, &mut jumps, &mut self.certificate.points, self.cx) {
                let back = jumps.iter().rfind(|it| it.target == point).expect("it is on a cycle");
                return impasse(&back.path, Obstacle::Termination);
            }
        }
        for Jump { path, target, substitution } in jumps {
            let end = End::Jump(target, substitution);
            self.certificate.segments[path.segment.index()] = Segment { moves: path.moves, end };
        }
        Ok(())
    }
}
