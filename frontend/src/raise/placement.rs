//! Decides which sequence of statements each node of the graph belongs to.
//!
//! A node that only a test leads to starts an arm of that test. Any other joins the sequence of
//! its immediate dominator. Seen from outside, a loop is one node, which has its header's number.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use whilec_ir::cfg::{Cfg, Loop};

use super::graph::{Branch, Graph, NodeId};
use crate::MAX_NESTING;

/// Each sequence is numbered before those nested in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SequenceId(u32);
entity_impl!(SequenceId);

#[derive(Clone, Copy)]
pub(super) enum Role {
    Program,
    Arm,
    /// The body of the loop with this header, and the test of its `while` if it has one.
    Body(NodeId, Option<Branch>),
}

pub(super) struct Sequence {
    pub(super) role: Role,
    /// In reverse postorder, each with its immediate dominator.
    pub(super) members: Vec<(NodeId, NodeId)>,
    /// The number of arms round it within its loop.
    depth: usize,
}

#[derive(Clone, Copy)]
struct Position {
    sequence: SequenceId,
    /// The member of the loop's body, or of the program, that the node is or is nested in.
    top: NodeId,
}

pub(super) struct Placement<'a> {
    pub(super) sequences: PrimaryMap<SequenceId, Sequence>,
    graph: &'a Graph,
    cfg: &'a Cfg,
    program: SequenceId,
    bodies: SecondaryMap<Loop, Option<SequenceId>>,
    positions: SecondaryMap<NodeId, Option<Position>>,
}

impl<'a> Placement<'a> {
    /// Whether each loop has one entry, and the loops alone do not nest too deeply.
    pub(super) fn is_possible(cfg: &Cfg) -> bool {
        let mut depths = SecondaryMap::<Loop, usize>::new();
        cfg.loops().iter().all(|of| {
            depths[of] = 1 + cfg.loops().parent(of).map_or(0, |parent| depths[parent]);
            depths[of] <= MAX_NESTING && cfg.loops().is_natural(of)
        })
    }

    /// Places the nodes so that arms nest at most `max_depth` deep within any one loop.
    pub(super) fn new(graph: &'a Graph, cfg: &'a Cfg, max_depth: usize) -> Placement<'a> {
        let mut sequences = PrimaryMap::new();
        let program =
            sequences.push(Sequence { role: Role::Program, members: Vec::new(), depth: 0 });
        let (bodies, positions) = (SecondaryMap::new(), SecondaryMap::new());
        let mut placement = Placement { sequences, graph, cfg, program, bodies, positions };
        for &id in cfg.order().iter().filter(|&&id| id != graph.end) {
            placement.place(id, max_depth);
        }
        placement
    }

    fn place(&mut self, id: NodeId, max_depth: usize) {
        let loops = self.cfg.loops();
        let headed = loops.headed_by(id);
        let level = headed.map_or_else(|| loops.innermost(id), |of| loops.parent(of));
        let dominator =
            self.cfg.dominators().parent(id).map_or(id, |it| self.representative(level, it));
        let position = self.position_in_arm(dominator, id, level, max_depth);
        let position = position.unwrap_or(Position { sequence: self.root(level), top: id });
        self.positions[id] = Some(position);
        self.sequences[position.sequence].members.push((id, dominator));
        if let Some(of) = headed {
            let role = Role::Body(id, self.graph.exit_test(self.cfg, of, id));
            let body = Sequence { role, members: vec![(id, id)], depth: 0 };
            self.bodies[of] = Some(self.sequences.push(body));
        }
    }

    /// The position of `id` within an arm, if it has one.
    fn position_in_arm(
        &mut self,
        dominator: NodeId,
        id: NodeId,
        level: Option<Loop>,
        max_depth: usize,
    ) -> Option<Position> {
        let above = self.position_at(level, dominator)?;
        let mut sources =
            self.cfg.predecessors(id).iter().filter(|&&it| !self.cfg.is_back_edge(it, id));
        if sources.clone().eq([&dominator]) && self.has_arms(dominator, level) {
            let depth = self.sequences[above.sequence].depth + 1;
            let arm = Sequence { role: Role::Arm, members: Vec::new(), depth };
            return (depth <= max_depth)
                .then(|| Position { sequence: self.sequences.push(arm), ..above });
        }
        // A node comes after all that jump to it, and those may have been moved out of the arm.
        let top_of = |it| {
            self.position_at(level, self.representative(level, it)).map(|position| position.top)
        };
        let stays =
            above.sequence != self.root(level) && sources.all(|&it| top_of(it) == Some(above.top));
        stays.then_some(above)
    }

    /// Whether `id` is an `if` of this level, rather than the test of its loop or an inner loop.
    fn has_arms(&self, id: NodeId, level: Option<Loop>) -> bool {
        self.graph.nodes[id].fork().is_some()
            && self.cfg.loops().headed_by(id).is_none_or(|of| {
                Some(of) == level && self.graph.exit_test(self.cfg, of, id).is_none()
            })
    }

    fn root(&self, level: Option<Loop>) -> SequenceId {
        level.and_then(|of| self.bodies[of]).unwrap_or(self.program)
    }

    fn position_at(&self, level: Option<Loop>, id: NodeId) -> Option<Position> {
        let is_header = level.is_some_and(|of| self.cfg.loops().header(of) == id);
        if is_header {
            Some(Position { sequence: self.root(level), top: id })
        } else {
            self.positions[id]
        }
    }

    /// `id`, or the header of the loop directly in `level` that holds it.
    fn representative(&self, level: Option<Loop>, id: NodeId) -> NodeId {
        let loops = self.cfg.loops();
        let around = std::iter::successors(loops.innermost(id), |&of| loops.parent(of));
        around.take_while(|&of| Some(of) != level).last().map_or(id, |of| loops.header(of))
    }
}
