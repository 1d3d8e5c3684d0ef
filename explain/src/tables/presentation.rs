//! Puts the facts and the transfer functions of an analysis into words.

use std::cell::OnceCell;
use std::hash::Hash;
use std::sync::Arc;

use cranelift_entity::EntityRef;
use whilec_ir::{Block, Location, Var};
use whilec_passes::dataflow::interprocedural::Separable;
use whilec_passes::dataflow::{Analysis, BitSet, GenKill};

use super::budget::Budget;
use super::marking::cell::{self, Reading, Vocabulary};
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

    /// What a student means by `text`. What is out of `scope` is as in the `right` fact.
    fn read(
        &self,
        text: &str,
        right: &FactOf<Self>,
        scope: Scope,
    ) -> Result<Reading<FactOf<Self>>, String>;

    /// The most times that a fact can rise, if that is known.
    fn height(&self) -> Option<usize>;

    /// Whether a fact changes on its way along an edge.
    fn learns_from_tests(&self) -> bool {
        false
    }

    /// Whether it overshoots where a loop closes.
    fn widens(&self) -> bool {
        false
    }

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

impl Member {
    fn is_shown(&self, scope: Scope) -> bool {
        self.vars.as_ref().is_some_and(|vars| vars.iter().all(|&var| scope.contains(var)))
    }
}

/// A bit-vector analysis.
pub(super) struct SetPresentation<'a, A> {
    analysis: &'a A,
    /// The elements, in reading order.
    members: Vec<Member>,
    /// For each element, its place in `members`.
    ranks: Vec<usize>,
    vocabulary: OnceCell<Vocabulary>,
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
        Ok(SetPresentation { analysis, members, ranks, vocabulary: OnceCell::new() })
    }

    fn set(
        &self,
        set: &BitSet<A::Element>,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Fact, Refusal> {
        let is_shown = |&rank: &usize| self.members[rank].is_shown(scope);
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

    fn read(&self, text: &str, right: &A::Set, scope: Scope) -> Result<Reading<A::Set>, String> {
        let member = |index: usize| &self.members[self.ranks[index]];
        let texts = || (0..self.ranks.len()).map(|it| &*member(it).text);
        let vocabulary = self.vocabulary.get_or_init(|| Vocabulary::new(texts()));
        let hidden = right.iter().filter(|it| !member(it.index()).is_shown(scope));
        let (found, strays) = cell::set(text, vocabulary, |it| member(it).is_shown(scope))?;
        let elements = hidden.chain(found.into_iter().map(A::Element::new));
        Ok(Reading { fact: BitSet::of(self.ranks.len(), elements).into(), strays })
    }

    fn height(&self) -> Option<usize> {
        Some(self.analysis.universe())
    }

    fn fact_bytes(&self) -> usize {
        self.analysis.universe().div_ceil(8)
    }
}
