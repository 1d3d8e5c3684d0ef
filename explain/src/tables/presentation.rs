//! Puts the facts and the transfer functions of an analysis into words.

use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location, Symbols, Var};
use whilec_passes::dataflow::interprocedural::Separable;
use whilec_passes::dataflow::{Analysis, BitSet, EntityMap, GenKill, Lattice};

use super::budget::Budget;
use super::listing::Listing;
use super::scopes::Scope;
use super::{Fact, KillGen, Refusal, Transfer};

/// An analysis, with what it takes to show it.
pub(super) trait Presentation {
    type Analysis: Analysis<Fact: Hash + Separable>;

    fn analysis(&self) -> &Self::Analysis;

    /// What `fact` says of `scope`.
    fn fact(&self, fact: &FactOf<Self>, scope: Scope, budget: &Budget) -> Result<Fact, Refusal>;

    fn transfer(&self, at: Location, scope: Scope, budget: &Budget) -> Result<Transfer, Refusal>;

    /// The transfer function of a call or a return.
    fn passage(
        &self,
        passage: &Passage<FactOf<Self>>,
        budget: &Budget,
    ) -> Result<Transfer, Refusal>;

    /// The most times that a fact can rise. An analysis without one widens, and learns from tests.
    fn height(&self) -> Option<usize>;

    /// The size of the largest fact inside the solver.
    fn fact_bytes(&self) -> usize;
}

pub(super) type FactOf<P> = <<P as Presentation>::Analysis as Analysis>::Fact;

/// A block at which facts enter a callee, or leave it.
pub(super) struct Passage<'p, F> {
    pub(super) block: Block,
    pub(super) leaves_callee: bool,
    /// The scopes of the facts that flow in and out.
    pub(super) scopes: [Scope<'p>; 2],
    /// The outflow, from the inflow and from the fact that entered the callee.
    pub(super) transfer: &'p dyn Fn(&F, &F) -> F,
}

/// An element of the sets of a bit-vector analysis.
pub(super) struct Member {
    pub(super) text: Arc<str>,
    /// It is shown where all of these are in scope. One that has no list is never shown.
    pub(super) vars: Option<Vec<Var>>,
}

/// A bit-vector analysis.
pub(super) struct SetPresentation<'a, A> {
    analysis: &'a A,
    /// The elements, in reading order.
    members: Vec<Member>,
    /// For each element, its place in `members`.
    ranks: Vec<usize>,
}

impl<'a, A: GenKill> SetPresentation<'a, A> {
    /// `describe` gives an element's key in reading order, and how it is shown.
    pub(super) fn new<K: Ord>(
        analysis: &'a A,
        describe: impl Fn(A::Element) -> (K, Member),
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let mut described = Vec::new();
        for index in 0..analysis.universe() {
            let (key, member) = describe(A::Element::new(index));
            budget.charge_text(&member.text)?;
            described.push(((key, index), member));
        }
        described.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        let mut ranks = vec![0; described.len()];
        for (rank, &((_, index), _)) in described.iter().enumerate() {
            ranks[index] = rank;
        }
        let members = described.into_iter().map(|(_, member)| member).collect();
        Ok(SetPresentation { analysis, members, ranks })
    }

    fn set(
        &self,
        set: &BitSet<A::Element>,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Fact, Refusal> {
        let is_shown = |&rank: &usize| {
            let vars = self.members[rank].vars.as_ref();
            vars.is_some_and(|vars| vars.iter().all(|&var| scope.contains(var)))
        };
        let mut ranks =
            Vec::from_iter(set.iter().map(|it| self.ranks[it.index()]).filter(is_shown));
        ranks.iter().try_for_each(|&rank| budget.charge_text(&self.members[rank].text))?;
        ranks.sort_unstable();
        Ok(Fact::Set(ranks.into_iter().map(|rank| self.members[rank].text.clone()).collect()))
    }
}

impl<A: GenKill<Set: Hash + Separable>> Presentation for SetPresentation<'_, A> {
    type Analysis = A;

    fn analysis(&self) -> &A {
        self.analysis
    }

    fn fact(&self, fact: &A::Set, scope: Scope, budget: &Budget) -> Result<Fact, Refusal> {
        self.set(fact, scope, budget)
    }

    /// The sets are read off what the analysis does to the full set and to the empty one.
    fn transfer(&self, at: Location, scope: Scope, budget: &Budget) -> Result<Transfer, Refusal> {
        let mut killed = BitSet::full(self.analysis.universe());
        let mut spared = killed.clone();
        self.analysis.kill(at, &mut spared);
        killed.subtract(&spared);
        let mut generated = BitSet::empty(self.analysis.universe());
        self.analysis.generate(at, &mut generated);
        Ok(Transfer::KillGen(KillGen {
            killed: self.set(&killed, scope, budget)?,
            generated: self.set(&generated, scope, budget)?,
            kept: None,
        }))
    }

    fn passage(&self, passage: &Passage<A::Set>, budget: &Budget) -> Result<Transfer, Refusal> {
        let universe = self.analysis.universe();
        let [empty, full] = [BitSet::empty(universe), BitSet::full(universe)].map(A::Set::from);
        let generated = (passage.transfer)(&empty, &empty);
        let mut killed = full.clone();
        killed.subtract(&(passage.transfer)(&full, &empty));
        let mut kept = (passage.transfer)(&empty, &full);
        kept.subtract(&generated);
        let [before, after] = passage.scopes;
        Ok(Transfer::KillGen(KillGen {
            killed: self.set(&killed, before, budget)?,
            generated: self.set(&generated, after, budget)?,
            kept: passage.leaves_callee.then(|| self.set(&kept, after, budget)).transpose()?,
        }))
    }

    fn height(&self) -> Option<usize> {
        Some(self.analysis.universe())
    }

    fn fact_bytes(&self) -> usize {
        self.analysis.universe().div_ceil(8)
    }
}

/// The variables of a program, for the analyses that give each a value.
pub(super) struct Variables(Vec<(Var, Arc<str>)>);

impl Variables {
    pub(super) fn new(symbols: &Symbols) -> Variables {
        let vars = symbols.sorted_by_name(symbols.vars());
        Variables(vars.into_iter().map(|var| (var, symbols.show(var).into())).collect())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn fact<V: Lattice + Default + Display>(
        &self,
        values: &EntityMap<Var, V>,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Fact, Refusal> {
        // Most neighbours are alike, being unknown, so they share one text.
        let mut last: (V, Arc<str>) = (V::default(), V::default().to_string().into());
        let entry = |(var, name): &(Var, Arc<str>)| {
            let value = values.get(*var);
            if value != last.0 {
                last.1 = value.to_string().into();
                last.0 = value;
            }
            budget.charge_text(name)?;
            budget.charge_text(&last.1)?;
            Ok((name.clone(), last.1.clone()))
        };
        let shown = self.0.iter().filter(|(var, _)| scope.contains(*var));
        shown.map(entry).collect::<Result<_, _>>().map(Fact::Map)
    }
}

/// The variables that the statement at `at` assigns, each with its term, or `unknown` for a `read`.
pub(super) fn assignments(
    listing: &impl Listing,
    at: Location,
    unknown: impl Display,
) -> Vec<(String, String)> {
    let mut updates = Vec::new();
    listing.graph().for_each_def(at, |var, term| {
        let value = term.map_or_else(|| unknown.to_string(), |term| listing.term(term));
        updates.push((listing.graph().symbols().show(var), value));
    });
    updates
}

/// What the call or return `block` assigns. The variables that only carry a value from one of its
/// statements to the next are left out.
pub(super) fn bindings(listing: &impl Listing, block: Block, unknown: impl Display) -> Transfer {
    let graph = listing.graph();
    let (mut in_transit, mut bindings) = (FxHashMap::default(), Vec::new());
    let statements = listing.procedures().map(|it| it.executed(block)).unwrap_or_default();
    if let [_, sending, receiving] = statements[..] {
        let text =
            |term: Option<_>| term.map_or_else(|| unknown.to_string(), |it| listing.term(it));
        graph.for_each_def(sending, |var, term| drop(in_transit.insert(var, text(term))));
        graph.for_each_def(receiving, |var, term| {
            let sent = term.and_then(|it| in_transit.remove(&graph.as_var(it)?));
            bindings.push((graph.symbols().show(var), sent.unwrap_or_else(|| text(term))));
        });
    }
    Transfer::Bindings { updates: assignments(listing, Location::new(block, 0), unknown), bindings }
}
