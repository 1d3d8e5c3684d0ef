//! A program with procedures as a reader sees it, and the contexts in which it is analysed.

use std::sync::Arc;

use whilec_ir::flow::FlowGraph;
use whilec_ir::linkage::{CallSite, Linkage, ProgramGraph, TermOf};
use whilec_ir::{Block, Body, Label, Lists, Location, Span};
use whilec_passes::dataflow::interprocedural::{Contexts, Step, Supergraph, Term};

use super::analyses::{Tabulate, Task};
use super::listing::Listing;
use super::scopes::{Scope, Scopes};
use super::{Refusal, Tables};

/// About what a label in a context takes in the tables, and each call of that context again.
const BYTES_PER_CONTEXT: usize = 256;

/// Analyses `program`, whose graph is that of `listing`.
pub(super) fn analyze_program<T: Tabulate, P: ProgramGraph>(
    program: &P,
    listing: &impl Listing<Graph = P::Graph>,
    task @ Task { request, budget, .. }: &Task,
) -> Result<Tables, Refusal> {
    let (linkage, symbols) = (program.linkage(), program.graph().symbols());
    // At each call, an analysis may make a note for each variable.
    budget.charge::<[u64; 4]>(linkage.calls.len().saturating_mul(symbols.var_count()))?;
    let graph = Supergraph::new(program);
    let contexts = Contexts::within(&graph, request.context, request.max_bytes / BYTES_PER_CONTEXT)
        .map_err(|excess| Refusal::TooManyContexts { k: request.context, count: excess.count })?;
    // The variables that are out of scope are not shown, but they are in each fact.
    let fact_count = contexts.node_count().max(graph.block_count());
    budget.charge::<u8>(fact_count.saturating_mul(symbols.var_count()))?;

    let returns = linkage.calls.iter().map(|site| (site.callee, site.returned()));
    let returns = Lists::from_pairs(linkage.bodies.len(), &Vec::from_iter(returns));
    let procedures = Procedures { contexts, scopes: Scopes::new(linkage, symbols) };
    T::tabulate(&ProgramListing { listing, graph: &graph, procedures, returns }, task)
}

/// What the tables need beyond a graph, if there are procedures.
pub(crate) struct Procedures<'p> {
    pub(super) contexts: Contexts<'p>,
    pub(super) scopes: Scopes,
}

impl Procedures<'_> {
    pub(super) fn linkage(&self) -> &Linkage {
        self.contexts.linkage()
    }

    /// The scopes before and after `block`. Between a call and its return it is the callee's.
    pub(super) fn scopes_round(&self, block: Block) -> [Scope<'_>; 2] {
        let (linkage, callee) = (self.linkage(), |site: &CallSite| site.callee);
        [linkage.return_at(block), linkage.call_at(block)]
            .map(|site| site.map_or_else(|| linkage.body_of(block), callee))
            .map(|body| Scope::Within(body, &self.scopes))
    }

    /// Whether `block` is a call, or the exit of a procedure.
    pub(super) fn leaves_body(&self, block: Block) -> bool {
        let (linkage, body) = (self.linkage(), self.linkage().body_of(block));
        linkage.call_at(block).is_some()
            || body != Body::Main && block == linkage.bodies[body].exit()
    }

    /// The statements that a run executes in `block`.
    pub(super) fn executed(&self, block: Block) -> Vec<Location> {
        let of_call = self.linkage().call_at(block).map(|it| (it, [Step::Pass, Step::Bind]));
        let of_return =
            self.linkage().return_at(block).map(|it| (it, [Step::Yield, Step::Receive]));
        let added = of_call.or(of_return).map(|(site, steps)| steps.map(|step| step.at(site)));
        [Location::new(block, 0)].into_iter().chain(added.into_iter().flatten()).collect()
    }
}

/// A row for each block, of which the statements that the supergraph adds are part.
struct ProgramListing<'p, P, L> {
    listing: &'p L,
    graph: &'p Supergraph<'p, P>,
    procedures: Procedures<'p>,
    /// The blocks that each procedure returns to.
    returns: Lists<Body, Block>,
}

fn start(block: Block) -> Location {
    Location::new(block, 0)
}

impl<'p, P: ProgramGraph, L: Listing<Graph = P::Graph>> Listing for ProgramListing<'p, P, L> {
    type Graph = Supergraph<'p, P>;

    fn graph(&self) -> &Supergraph<'p, P> {
        self.graph
    }

    fn procedures(&self) -> Option<&Procedures<'_>> {
        Some(&self.procedures)
    }

    fn blocks(&self) -> Vec<Block> {
        self.listing.blocks()
    }

    fn label(&self, at: Location) -> Label {
        self.listing.label(start(at.block()))
    }

    fn span(&self, at: Location) -> Span {
        self.listing.span(at)
    }

    fn block_name(&self, block: Block) -> Option<Arc<str>> {
        self.listing.block_name(block)
    }

    fn starts_block(&self, at: Location) -> bool {
        self.listing.starts_block(at)
    }

    fn statement(&self, at: Location) -> String {
        let linkage = self.graph.linkage();
        match linkage.return_at(at.block()) {
            Some(site) => format!("return from {}", linkage.bodies[site.callee].name),
            None => self.listing.statement(at),
        }
    }

    fn term(&self, term: Term<TermOf<P>>) -> String {
        match term {
            Term::Written(term) => self.listing.term(term),
            Term::Copied(var) => self.graph.symbols().show(var),
            Term::Zero => "0".to_owned(),
        }
    }

    fn program(&self) -> Option<String> {
        self.listing.program()
    }

    fn locations(&self) -> impl Iterator<Item = Location> {
        self.listing.locations()
    }

    fn successors(&self, at: Location) -> Vec<Label> {
        let (linkage, label) = (self.graph.linkage(), |block| self.label(start(block)));
        match linkage.call_at(at.block()) {
            Some(site) => vec![label(linkage.bodies[site.callee].entry())],
            None if self.procedures.leaves_body(at.block()) => {
                let returns = &self.returns[linkage.body_of(at.block())];
                let mut labels = Vec::from_iter(returns.iter().copied().map(label));
                labels.sort_unstable();
                labels
            }
            None => self.listing.successors(at),
        }
    }

    fn is_final(&self, at: Location) -> bool {
        self.listing.is_final(at)
    }

    fn is_executed(&self, at: Location) -> bool {
        self.graph.step(at).is_none_or(|(step, _)| step.is_executed())
    }
}
