//! Puts the facts and the transfer functions of an analysis into words.

use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;

use cranelift_entity::EntityRef;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, Symbols, Var};
use whilec_passes::dataflow::{Analysis, BitSet, EntityMap, GenKill, Lattice};

use super::budget::Budget;
use super::listing::Listing;
use super::{Fact, KillGen, Refusal, Transfer};

/// An analysis, with what it takes to show it.
pub(super) trait Presentation {
    type Analysis: Analysis<Fact: Hash>;

    fn analysis(&self) -> &Self::Analysis;

    fn fact(&self, fact: &FactOf<Self>, budget: &Budget) -> Result<Fact, Refusal>;

    fn transfer(&self, at: Location, budget: &Budget) -> Result<Transfer, Refusal>;

    /// The most times that a fact can rise. An analysis without one widens, and learns from tests.
    fn height(&self) -> Option<usize>;

    /// The size of the largest fact inside the solver.
    fn fact_bytes(&self) -> usize;
}

pub(super) type FactOf<P> = <<P as Presentation>::Analysis as Analysis>::Fact;

/// A bit-vector analysis.
pub(super) struct SetPresentation<'a, A> {
    analysis: &'a A,
    /// The elements' texts, in reading order.
    texts: Vec<Arc<str>>,
    /// For each element, its place in `texts`.
    ranks: Vec<usize>,
}

impl<'a, A: GenKill> SetPresentation<'a, A> {
    /// `describe` gives an element's key in reading order, and its text.
    pub(super) fn new<K: Ord>(
        analysis: &'a A,
        describe: impl Fn(A::Element) -> (K, String),
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let mut described = Vec::new();
        for index in 0..analysis.universe() {
            let (key, text) = describe(A::Element::new(index));
            budget.charge_text(&text)?;
            described.push((key, index, text));
        }
        described.sort_unstable();
        let mut ranks = vec![0; described.len()];
        for (rank, &(_, index, _)) in described.iter().enumerate() {
            ranks[index] = rank;
        }
        let texts = described.into_iter().map(|(_, _, text)| text.into()).collect();
        Ok(SetPresentation { analysis, texts, ranks })
    }

    fn set(&self, set: &BitSet<A::Element>, budget: &Budget) -> Result<Fact, Refusal> {
        let mut ranks: Vec<usize> = set.iter().map(|element| self.ranks[element.index()]).collect();
        ranks.iter().try_for_each(|&rank| budget.charge_text(&self.texts[rank]))?;
        ranks.sort_unstable();
        Ok(Fact::Set(ranks.into_iter().map(|rank| self.texts[rank].clone()).collect()))
    }
}

impl<A: GenKill<Set: Hash>> Presentation for SetPresentation<'_, A> {
    type Analysis = A;

    fn analysis(&self) -> &A {
        self.analysis
    }

    fn fact(&self, fact: &A::Set, budget: &Budget) -> Result<Fact, Refusal> {
        self.set(fact, budget)
    }

    /// The sets are read off what the analysis does to the full set and to the empty one.
    fn transfer(&self, at: Location, budget: &Budget) -> Result<Transfer, Refusal> {
        let mut killed = BitSet::full(self.analysis.universe());
        let mut spared = killed.clone();
        self.analysis.kill(at, &mut spared);
        killed.subtract(&spared);
        let mut generated = BitSet::empty(self.analysis.universe());
        self.analysis.generate(at, &mut generated);
        let (killed, generated) = (self.set(&killed, budget)?, self.set(&generated, budget)?);
        Ok(Transfer::KillGen(KillGen { killed, generated }))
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
        self.0.iter().map(entry).collect::<Result<_, _>>().map(Fact::Map)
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
