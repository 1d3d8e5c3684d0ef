//! The call strings that reach each block, and the flow between blocks in their contexts.

use std::fmt;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::FlowGraph;
use whilec_ir::linkage::{Linkage, ProgramGraph};
use whilec_ir::{Block, Body, CallGraph, Lists, Var};

use super::{Lifted, Supergraph};
use crate::dataflow::Analysis;

/// The limit of [`Contexts::new`].
const MAX_SIZE: usize = 1 << 20;

/// A block in a context. They are numbered as if each body were inlined at its first call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::dataflow) struct Node(u32);
entity_impl!(Node, "node");

/// A body in a context: an index into [`Contexts::instances`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Instance(u32);
entity_impl!(Instance, "instance");

/// An edge in execution order.
#[derive(Clone, Copy)]
pub(in crate::dataflow) struct Flow {
    pub(in crate::dataflow) from: Node,
    pub(in crate::dataflow) to: Node,
    /// Every cycle has such an edge.
    pub(in crate::dataflow) closes_loop: bool,
}

/// The blocks of a [`Supergraph`], each with the call strings that reach it.
pub struct Contexts<'g> {
    linkage: &'g Linkage,
    transit: &'g [Var],
    /// Each body with each of its call strings.
    instances: IndexSet<(Body, Vec<Block>), FxBuildHasher>,
    nodes: PrimaryMap<Node, (Instance, Block)>,
    numbers: FxHashMap<(Instance, Block), Node>,
    /// Each call, with what it runs.
    calls: Vec<(Node, Instance)>,
    flow: Vec<Flow>,
    finals: Vec<Node>,
}

/// The call strings are too many, or too long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooManyContexts {
    /// How many had been found.
    pub count: usize,
}

impl fmt::Display for TooManyContexts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the procedures have too many contexts: {} or more", self.count)
    }
}

impl std::error::Error for TooManyContexts {}

impl<'g> Contexts<'g> {
    /// The contexts of `graph` that are made of the last `k` calls.
    ///
    /// Each block counts one in each of its contexts, and one more for each call in that context.
    /// Past 2²⁰ the search stops.
    pub fn new(
        graph: &'g Supergraph<impl ProgramGraph>,
        k: usize,
    ) -> Result<Self, TooManyContexts> {
        Contexts::within(graph, k, MAX_SIZE)
    }

    /// The same, with another limit.
    #[doc(hidden)]
    pub fn within(
        graph: &'g Supergraph<impl ProgramGraph>,
        k: usize,
        max_size: usize,
    ) -> Result<Self, TooManyContexts> {
        let mut contexts = Contexts {
            linkage: graph.linkage(),
            transit: graph.transit(),
            instances: IndexSet::default(),
            nodes: PrimaryMap::new(),
            numbers: FxHashMap::default(),
            calls: Vec::new(),
            flow: Vec::new(),
            finals: Vec::new(),
        };
        contexts.number_nodes(&graph.cfg(), k, max_size)?;
        contexts.link_within_bodies(graph);
        contexts.link_calls();
        Ok(contexts)
    }

    fn number_nodes(
        &mut self,
        cfg: &Cfg,
        k: usize,
        max_size: usize,
    ) -> Result<(), TooManyContexts> {
        let owned = cfg.order().iter().map(|&block| (self.linkage.body_of(block), block));
        let orders = Lists::from_pairs(self.linkage.bodies.len(), &Vec::from_iter(owned));
        self.instances.insert((Body::Main, Vec::new()));
        let mut size = orders[Body::Main].len();
        // The instances that are being numbered, each with its blocks to come.
        let mut open = vec![(Instance::new(0), &orders[Body::Main])];
        while let Some(&mut (instance, ref mut blocks)) = open.last_mut() {
            let Some(&block) = blocks.split_off_first() else {
                open.pop();
                continue;
            };
            let node = self.nodes.push((instance, block));
            self.numbers.insert((instance, block), node);
            let Some(site) = self.linkage.call_at(block) else { continue };

            let mut string = [self.call_string(node), &[block]].concat();
            string.drain(..string.len().saturating_sub(k));
            let cost = orders[site.callee].len().saturating_mul(1 + string.len());
            let (callee, is_new) = self.instances.insert_full((site.callee, string));
            self.calls.push((node, Instance::new(callee)));
            if is_new {
                size = size.saturating_add(cost);
                if size > max_size {
                    return Err(TooManyContexts { count: callee });
                }
                open.push((Instance::new(callee), &orders[site.callee]));
            }
        }
        Ok(())
    }

    fn link_within_bodies(&mut self, graph: &impl FlowGraph) {
        for (from, &(instance, block)) in &self.nodes {
            self.finals.extend(graph.is_final(block).then_some(from));
            if self.linkage.call_at(block).is_none() {
                for &next in graph.successors(block) {
                    let to = self.numbers[&(instance, next)];
                    self.flow.push(Flow { from, to, closes_loop: to <= from });
                }
            }
        }
    }

    /// Recursion makes cycles, and so does a callee that two calls in a row share.
    fn link_calls(&mut self) {
        let mut edges = Vec::new();
        for &(call, callee) in &self.calls {
            let outline = &self.linkage.bodies[self.instances[callee.index()].0];
            edges.push((call, self.numbers[&(callee, outline.entry())]));
            let exit = self.numbers.get(&(callee, outline.exit()));
            edges.extend(exit.map(|&exit| (exit, self.return_of(call))));
        }
        let forward = self.flow.iter().filter(|it| !it.closes_loop).map(|it| (it.from, it.to));
        let dependences: Vec<_> = forward.chain(self.calls()).chain(edges.clone()).collect();
        let cycles = CallGraph::new(self.nodes.keys().collect(), &dependences);
        self.flow.extend(edges.into_iter().map(|(from, to)| Flow {
            from,
            to,
            closes_loop: to <= from && cycles.share_component(from, to),
        }));
    }

    fn return_of(&self, call: Node) -> Node {
        let (instance, block) = self.nodes[call];
        self.numbers[&(instance, Block::new(block.index() + 1))]
    }

    /// The bodies, and the calls between them.
    #[doc(hidden)]
    pub fn linkage(&self) -> &'g Linkage {
        self.linkage
    }

    /// The number of pairs of a block and a context.
    #[doc(hidden)]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The first is where a run starts.
    pub(in crate::dataflow) fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> {
        self.nodes.keys()
    }

    pub(in crate::dataflow) fn block(&self, node: Node) -> Block {
        self.nodes[node].1
    }

    /// The blocks of the calls, with the newest last.
    pub(in crate::dataflow) fn call_string(&self, node: Node) -> &[Block] {
        &self.instances[self.nodes[node].0.index()].1
    }

    /// No edge leads from a call to its return.
    pub(in crate::dataflow) fn flow(&self) -> &[Flow] {
        &self.flow
    }

    /// Each call with its return.
    pub(in crate::dataflow) fn calls(&self) -> impl Iterator<Item = (Node, Node)> {
        self.calls.iter().map(|&(call, _)| (call, self.return_of(call)))
    }

    /// Where a run may finish.
    pub(in crate::dataflow) fn finals(&self) -> &[Node] {
        &self.finals
    }

    pub(in crate::dataflow) fn lift<A: Analysis>(&self, analysis: &'g A) -> Lifted<'g, A> {
        let Contexts { linkage, transit, .. } = *self;
        Lifted { analysis, linkage, transit, boundary: analysis.boundary() }
    }
}
