//! What an interprocedural analysis needs to know of a program, besides its flow graph.

use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};

use crate::flow::FlowGraph;
use crate::{Block, Body, Var};

/// All bodies of a program side by side, with one statement in each block.
///
/// A call is two blocks. The first evaluates the arguments and flows straight to the second, its
/// return, which does nothing. Neither tells of parameters, results or what the callee does. Only
/// the main body has final blocks.
pub trait ProgramGraph {
    /// The kind of graph.
    type Graph: FlowGraph;

    /// The blocks of all bodies.
    fn graph(&self) -> &Self::Graph;

    /// The bodies, and the calls between them.
    fn linkage(&self) -> &Linkage;

    /// The arguments for the `val` parameters at the block `call`. Those that are no terms are none.
    fn arguments(&self, call: Block) -> impl Iterator<Item = Option<TermOf<Self>>>;

    /// At least the globals that a call of `callee` may change.
    fn changed_by(&self, callee: Body) -> impl Iterator<Item = Var>;
}

/// The terms of a [`ProgramGraph`].
pub type TermOf<P> = <<P as ProgramGraph>::Graph as FlowGraph>::Term;

/// The bodies of a [`ProgramGraph`], and the calls between them.
#[derive(Debug, Default)]
pub struct Linkage {
    /// In the order of their blocks, so the main body is the first.
    pub bodies: PrimaryMap<Body, Outline>,
    /// In the order of their blocks.
    pub calls: Vec<CallSite>,
    /// The locals that the program has no name for, such as the value of a call.
    pub anonymous: EntitySet<Var>,
}

/// A body, as its callers see it.
#[derive(Debug, Default)]
pub struct Outline {
    /// What a procedure is called.
    pub name: Box<str>,
    /// The numbers of its blocks. The first is the entry, and the last of a procedure is the exit.
    pub blocks: Range<usize>,
    /// The variables that each call has for itself. Those that no body has are global.
    pub locals: Vec<Var>,
    /// The locals that get the arguments.
    pub parameters: Vec<Var>,
    /// The locals that start at 0.
    pub zeroed: Vec<Var>,
    /// The locals that start with a value of which nothing is known.
    pub unknown: Vec<Var>,
    /// The locals that are copied out on return.
    pub results: Vec<Var>,
}

/// A call of one body from another.
#[derive(Debug)]
pub struct CallSite {
    /// The block that makes the call. Its return is the next.
    pub call: Block,
    /// The body that it stands in.
    pub caller: Body,
    /// The body that it runs.
    pub callee: Body,
    /// The variables that get the results, from left to right. If there are none, they are dropped.
    pub targets: Vec<Var>,
    /// Whether a run may pass by without making it, as on the right of an `and`.
    pub may_be_skipped: bool,
}

impl Linkage {
    /// The body that `block` is in.
    pub fn body_of(&self, block: Block) -> Body {
        let bodies = self.bodies.values().as_slice();
        Body::new(bodies.partition_point(|body| body.blocks.end <= block.index()))
    }

    /// The call that `block` makes, if any.
    pub fn call_at(&self, block: Block) -> Option<&CallSite> {
        Some(&self.calls[self.calls.binary_search_by_key(&block, |site| site.call).ok()?])
    }

    /// The call that returns at `block`, if any.
    pub fn return_at(&self, block: Block) -> Option<&CallSite> {
        self.call_at(Block::new(block.index().checked_sub(1)?))
    }
}

impl Outline {
    /// The block that runs first.
    pub fn entry(&self) -> Block {
        Block::new(self.blocks.start)
    }

    /// The block of a procedure that runs last.
    pub fn exit(&self) -> Block {
        Block::new(self.blocks.end - 1)
    }
}

impl CallSite {
    /// The block in which the caller goes on.
    pub fn returned(&self) -> Block {
        Block::new(self.call.index() + 1)
    }
}
