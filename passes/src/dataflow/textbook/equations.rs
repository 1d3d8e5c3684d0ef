//! An analysis of one graph as a system of equations, with one unknown a statement.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Lists, Location};

use super::calls::Calls;
use crate::dataflow::{Analysis, Direction, Edge, Lattice};

/// A reachable statement, in one context. They are numbered in the order given to [`Equations::new`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Statement(u32);
entity_impl!(Statement, "statement");

/// A fact for each statement.
pub type Facts<F> = PrimaryMap<Statement, F>;

/// An edge between statements, in the direction of the analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Link {
    /// Where the fact comes from.
    pub source: Statement,
    /// Where it goes.
    pub target: Statement,
    /// Whether the edge closes a loop.
    pub closes_loop: bool,
}

/// The book's `(L, F, flow, E, ι, f)`. The unknown of a statement is the fact that flows into it:
/// the one before it for a forward analysis, and the one after it for a backward analysis.
pub struct Equations<'a, A: Analysis> {
    analysis: &'a A,
    locations: PrimaryMap<Statement, Location>,
    is_extremal: SecondaryMap<Statement, bool>,
    outgoing: Lists<Statement, Link>,
    incoming: Lists<Statement, Link>,
    pub(super) calls: Option<Calls<'a, A::Fact>>,
}

impl<'a, A: Analysis> Equations<'a, A> {
    /// The equations of the reachable statements of `graph`.
    /// `blocks` lists each block once, in the order in which a reader meets them.
    pub fn new(
        graph: &impl FlowGraph,
        analysis: &'a A,
        blocks: impl IntoIterator<Item = Block>,
    ) -> Self {
        let cfg = graph.cfg();
        let mut locations = PrimaryMap::new();
        let mut firsts = SecondaryMap::<Block, usize>::new();
        for block in blocks.into_iter().filter(|&block| cfg.is_reachable(block)) {
            firsts[block] = locations.len();
            for index in 0..graph.statement_count(block) {
                locations.push(Location::new(block, index));
            }
        }

        let mut links = Vec::new();
        let mut is_extremal = SecondaryMap::new();
        for (statement, at) in &locations {
            let mut link_to = |next, closes_loop| {
                let (source, target) = oriented::<A, _>(statement, Statement::new(next));
                links.push(Link { source, target, closes_loop });
            };
            let is_last = at.index() + 1 == graph.statement_count(at.block());
            if is_last {
                for &next in graph.successors(at.block()) {
                    link_to(firsts[next], cfg.is_back_edge(at.block(), next));
                }
            } else {
                link_to(statement.index() + 1, false);
            }
            is_extremal[statement] = match A::DIRECTION {
                Direction::Forward => *at == Location::new(Block::new(0), 0),
                Direction::Backward => is_last && graph.is_final(at.block()),
            };
        }
        Equations::of_links(analysis, locations, is_extremal, links, None)
    }

    pub(super) fn of_links(
        analysis: &'a A,
        locations: PrimaryMap<Statement, Location>,
        is_extremal: SecondaryMap<Statement, bool>,
        mut links: Vec<Link>,
        calls: Option<Calls<'a, A::Fact>>,
    ) -> Self {
        links.sort_unstable();
        links.dedup();

        let grouped = |key: fn(&Link) -> Statement| {
            let pairs: Vec<_> = links.iter().map(|link| (key(link), *link)).collect();
            Lists::from_pairs(locations.len(), &pairs)
        };
        let (outgoing, incoming) = (grouped(|link| link.source), grouped(|link| link.target));
        Equations { analysis, locations, is_extremal, outgoing, incoming, calls }
    }

    /// The statements, in order.
    pub fn statements(&self) -> impl DoubleEndedIterator<Item = Statement> + ExactSizeIterator {
        self.locations.keys()
    }

    /// Where `statement` is in the graph.
    pub fn location(&self, statement: Statement) -> Location {
        self.locations[statement]
    }

    /// Whether the boundary value flows into `statement`.
    pub fn is_extremal(&self, statement: Statement) -> bool {
        self.is_extremal[statement]
    }

    /// The links that lead to `statement`, in the order of their sources.
    pub fn incoming(&self, statement: Statement) -> &[Link] {
        &self.incoming[statement]
    }

    /// The links that leave `statement`, in the order of their targets.
    pub fn outgoing(&self, statement: Statement) -> &[Link] {
        &self.outgoing[statement]
    }

    /// The statements in order, or for a backward analysis in reverse.
    pub(super) fn in_flow_order(&self) -> Vec<Statement> {
        match A::DIRECTION {
            Direction::Forward => self.statements().collect(),
            Direction::Backward => self.statements().rev().collect(),
        }
    }

    pub(super) fn analysis(&self) -> &'a A {
        self.analysis
    }

    /// Bottom for every statement.
    pub(super) fn bottoms(&self) -> Facts<A::Fact> {
        std::iter::repeat_n(self.analysis.bottom(), self.locations.len()).collect()
    }

    /// The boundary value for the extremal statements, and bottom for the rest.
    pub(super) fn start(&self) -> Facts<A::Fact> {
        let (bottom, boundary) = (self.analysis.bottom(), self.analysis.boundary());
        let start = |it| if self.is_extremal(it) { boundary.clone() } else { bottom.clone() };
        self.statements().map(start).collect()
    }

    /// What arrives over `link` when `outflow` leaves its source, unless the edge is dead.
    pub(super) fn transfer_link(&self, link: Link, mut outflow: A::Fact) -> Option<A::Fact> {
        let (source, target) = (self.locations[link.source], self.locations[link.target]);
        let (from, to) = oriented::<A, _>(source, target);
        let is_within_block = to.index() > 0;
        let is_executable = is_within_block
            || self.analysis.transfer_edge(from.block(), to.block(), &mut outflow)
                == Edge::Executable;
        is_executable.then_some(outflow)
    }

    /// Raises `known` by what `facts` send over `link`, and tells whether that changed it.
    pub(super) fn join_over_link(
        &self,
        link: Link,
        facts: &Facts<A::Fact>,
        known: &mut A::Fact,
    ) -> bool {
        self.send(link, self.outflow(link.source, facts), known)
    }

    /// Raises `known` by what arrives when `outflow` is sent over `link`, and tells the same.
    pub(super) fn send(&self, link: Link, outflow: A::Fact, known: &mut A::Fact) -> bool {
        let block = |statement| self.locations[statement].block();
        match self.transfer_link(link, outflow) {
            Some(fact) if link.closes_loop => {
                self.analysis.widen(block(link.source), block(link.target), known, &fact)
            }
            Some(fact) => known.join(&fact),
            None => false,
        }
    }

    /// Whether some link to `statement` closes a loop.
    pub fn closes_loop(&self, statement: Statement) -> bool {
        self.incoming(statement).iter().any(|link| link.closes_loop)
    }

    /// What flows into `statement` without widening, given the `outflow` of each other one.
    pub fn inflow(&self, statement: Statement, outflow: impl Fn(Statement) -> A::Fact) -> A::Fact {
        let is_extremal = self.is_extremal(statement);
        let mut fact = if is_extremal { self.analysis.boundary() } else { self.analysis.bottom() };
        for &link in self.incoming(statement) {
            if let Some(arriving) = self.transfer_link(link, outflow(link.source)) {
                fact.join(&arriving);
            }
        }
        fact
    }

    /// The right-hand side of the equation of `statement`, under `facts`.
    ///
    /// It starts from the present value, which widening needs. Without widening that changes nothing,
    /// since iteration from bottom only ever rises.
    pub(super) fn evaluate(&self, statement: Statement, facts: &Facts<A::Fact>) -> A::Fact {
        let mut fact = facts[statement].clone();
        if self.is_extremal(statement) {
            fact.join(&self.analysis.boundary());
        }
        for &link in self.incoming(statement) {
            self.join_over_link(link, facts, &mut fact);
        }
        fact
    }
}

/// Turns a pair in execution order into one in the direction of `A`, or back.
pub(super) fn oriented<A: Analysis, T>(first: T, second: T) -> (T, T) {
    match A::DIRECTION {
        Direction::Forward => (first, second),
        Direction::Backward => (second, first),
    }
}
