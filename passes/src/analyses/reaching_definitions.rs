//! Reaching definitions, and the use-definition chains that are read from them.
//!
//! Definitions are numbered by variable and then in block order. So a kill is a range of bits, and
//! a chain is a range of a fact: the pairs of uses and definitions are never written out.

use std::iter::successors;
use std::sync::Arc;

use cranelift_entity::{EntityRef, entity_impl};
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Lists, Location, Var};

use super::points::{Point, Points};
use crate::dataflow::{BitSet, Direction, GenKill, May};

/// An assignment to a variable, or its start value: the book's `(x,ℓ)` or `(x,?)`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Definition(u32);
entity_impl!(Definition, "def");

/// Finds the definitions that may have given each variable its present value.
pub struct ReachingDefinitions<'g, G> {
    graph: &'g G,
    cfg: Arc<Cfg>,
    points: Points,
    /// For each variable, its start value and then its assignments.
    sites: Lists<Var, (Var, Option<Location>)>,
    made_at: Lists<Point, Definition>,
}

impl<'g, G: FlowGraph> ReachingDefinitions<'g, G> {
    /// The analysis of all variables.
    pub fn new(graph: &'g G) -> Self {
        ReachingDefinitions::tracking(graph, |_| true)
    }

    /// The analysis of those variables that `is_tracked`.
    pub fn tracking(graph: &'g G, is_tracked: impl Fn(Var) -> bool) -> Self {
        let tracked = graph.symbols().vars().filter(|&var| is_tracked(var));
        let mut sites: Vec<_> = tracked.map(|var| (var, (var, None))).collect();
        let points = Points::number(graph, |_, at| {
            graph.for_each_def(at, |var, _| {
                if is_tracked(var) {
                    sites.push((var, (var, Some(at))));
                }
            });
        });
        let sites = Lists::from_pairs(graph.symbols().var_count(), &sites);
        let numbered = sites.values().iter().enumerate();
        let made: Vec<_> = numbered
            .filter_map(|(index, &(_, at))| Some((points.of(at?), Definition::new(index))))
            .collect();
        let made_at = Lists::from_pairs(points.count(), &made);
        ReachingDefinitions { graph, cfg: graph.cfg(), points, sites, made_at }
    }

    /// The variable that `definition` defines.
    #[inline]
    pub fn var(&self, definition: Definition) -> Var {
        self.sites.values()[definition.index()].0
    }

    /// The statement of `definition`. A start value has none.
    #[inline]
    pub fn site(&self, definition: Definition) -> Option<Location> {
        self.sites.values()[definition.index()].1
    }

    /// The definitions that the statement at `at` makes.
    #[inline]
    pub(crate) fn made_at(&self, at: Location) -> &[Definition] {
        &self.made_at[self.points.of(at)]
    }

    /// The use-definition chain of `var`, at a statement that `reaching` flows into.
    #[inline]
    pub fn chain(
        &self,
        var: Var,
        reaching: &BitSet<Definition>,
    ) -> impl Iterator<Item = Definition> {
        reaching.iter_range(self.sites.range(var))
    }

    /// Whether `var` has at `at` the value that it had just after `since`, which dominates `at`.
    ///
    /// A path from the last run of `since` to `at` stays between the two in block order, or within a
    /// loop that holds `at` but not `since`. It is enough that no definition from there reaches `at`.
    pub(crate) fn is_unchanged(
        &self,
        var: Var,
        since: Location,
        at: Location,
        reaching: &BitSet<Definition>,
    ) -> bool {
        let loops = self.cfg.loops();
        let around = successors(loops.innermost(at.block()), |&inner| loops.parent(inner));
        let entered = around.take_while(|&of| !self.cfg.is_in_loop(since.block(), of)).last();
        let end = entered
            .and_then(|of| self.cfg.blocks_of(of).last())
            .map_or(at, |&last| Location::new(last, self.graph.statement_count(last)));
        let first_from = |point: Point| {
            let is_earlier = |at: Location| self.points.of(at) < point;
            let earlier = self.sites[var].partition_point(|(_, at)| at.is_none_or(is_earlier));
            self.sites.range(var).start + earlier
        };
        let start = Point::new(self.points.of(since).index() + 1);
        reaching.iter_range(first_from(start)..first_from(self.points.of(end))).next().is_none()
    }
}

impl<G: FlowGraph> GenKill for ReachingDefinitions<'_, G> {
    type Element = Definition;
    type Set = May<Definition>;

    const FLOW: Direction = Direction::Forward;

    fn universe(&self) -> usize {
        self.sites.values().len()
    }

    fn boundary_set(&self) -> BitSet<Definition> {
        let all = (0..self.universe()).map(Definition::new);
        BitSet::of(self.universe(), all.filter(|&definition| self.site(definition).is_none()))
    }

    #[inline]
    fn kill(&self, at: Location, reaching: &mut BitSet<Definition>) {
        for &definition in self.made_at(at) {
            reaching.remove_range(self.sites.range(self.var(definition)));
        }
    }

    #[inline]
    fn generate(&self, at: Location, reaching: &mut BitSet<Definition>) {
        self.made_at(at).iter().for_each(|&definition| reaching.insert(definition));
    }

    #[inline]
    fn kill_and_generate(&self, at: Location, reaching: &mut BitSet<Definition>) {
        for &definition in self.made_at(at) {
            reaching.replace_range(self.sites.range(self.var(definition)), definition);
        }
    }
}
