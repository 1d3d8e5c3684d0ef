//! Changes a graph, and keeps track of predecessors meanwhile.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use whilec_ir::cfg::{Cfg, Loop};

use crate::raise::graph::{Graph, Node, NodeId};

pub(super) struct Editor<'g> {
    pub(super) graph: &'g mut Graph,
    /// The shape before any change. It guides the choice of a rewrite, but none is right because of it.
    pub(super) cfg: Arc<Cfg>,
    /// The jumps made since then, by their targets.
    new_predecessors: SecondaryMap<NodeId, SmallVec<[NodeId; 2]>>,
    has_changed: bool,
}

impl<'g> Editor<'g> {
    pub(super) fn new(graph: &'g mut Graph) -> Editor<'g> {
        Editor {
            cfg: graph.cfg(),
            graph,
            new_predecessors: SecondaryMap::new(),
            has_changed: false,
        }
    }

    pub(super) fn has_changed(&self) -> bool {
        self.has_changed
    }

    /// The nodes that jump to `id` now, some perhaps twice or no longer reachable.
    pub(super) fn predecessors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let old = if self.cfg.is_reachable(id) { self.cfg.predecessors(id) } else { &[] };
        let all = old.iter().chain(&self.new_predecessors[id]).copied();
        all.filter(move |&from| self.graph.nodes[from].successors().contains(&id))
    }

    pub(super) fn sole_predecessor(&self, id: NodeId) -> Option<NodeId> {
        let mut predecessors = self.predecessors(id);
        predecessors.next().filter(|_| predecessors.next().is_none())
    }

    /// The nodes that jump to `id`, unless it has gained one, in which case `cfg` is no guide.
    pub(super) fn settled_predecessors(&self, id: NodeId) -> Option<Vec<NodeId>> {
        self.new_predecessors[id].is_empty().then(|| self.predecessors(id).collect())
    }

    /// The nodes that lead to the header of a loop: those from outside, and its latches.
    pub(super) fn entries_and_latches(&self, of: Loop) -> Option<(Vec<NodeId>, Vec<NodeId>)> {
        let predecessors = self.settled_predecessors(self.cfg.loops().header(of))?;
        Some(predecessors.into_iter().partition(|&from| !self.cfg.is_in_loop(from, of)))
    }

    /// The loop whose body `id`, or the loop that it heads, is a statement of.
    pub(super) fn level(&self, id: NodeId) -> Option<Loop> {
        let loops = self.cfg.loops();
        loops.headed_by(id).map_or_else(|| loops.innermost(id), |of| loops.parent(of))
    }

    pub(super) fn add(&mut self, node: Node) -> NodeId {
        let id = self.graph.nodes.push(Node::End);
        self.replace(id, node);
        id
    }

    pub(super) fn replace(&mut self, id: NodeId, node: Node) {
        let old = std::mem::replace(&mut self.graph.nodes[id], node);
        for &next in self.graph.nodes[id].successors() {
            if !old.successors().contains(&next) {
                self.new_predecessors[next].push(id);
            }
        }
        self.has_changed = true;
    }

    /// Makes `from` jump to `new` in place of `old`.
    pub(super) fn redirect(&mut self, from: NodeId, old: NodeId, new: NodeId) {
        self.graph.nodes[from].retarget(|next| if next == old { new } else { next });
        self.new_predecessors[new].push(from);
        self.has_changed = true;
    }
}
