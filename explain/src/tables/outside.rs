//! Tables for an analysis from another crate.

use std::fmt::{self, Display};
use std::hash::Hash;
use std::marker::PhantomData;

use whilec_ir::flow::FlowGraph;
use whilec_ir::{Location, Var};
use whilec_passes::dataflow::interprocedural::Separable;
use whilec_passes::dataflow::{Analysis, BitSet, EntityMap, Lattice, May, Must, SetLattice};

use self::sealed::{Sealed, View};
use super::analyses::{Tabulate, Task};
use super::budget::Budget;
use super::listing::Listing;
use super::marking::cell::{self, Reading};
use super::presentation::{Passage, Presentation};
use super::scopes::Scope;
use super::tabulate::tabulate;
use super::values::Variables;
use super::{Fact, Refusal, Subject, Tables, Transfer};

/// An analysis that works on any flow graph, and so on source, on IR and across calls.
pub trait Tabulated {
    /// The name that `analyze` knows it by.
    const NAME: &'static str;
    /// Its name in full, such as "Live variables".
    const TITLE: &'static str;

    /// What is known at a point.
    type Fact: VariableFact;

    /// The analysis of `graph`.
    fn on<G: FlowGraph>(graph: &G) -> impl Analysis<Fact = Self::Fact>;
}

/// A fact that the tables can show: [`May`] or [`Must`] of variables, or an [`EntityMap`] from them.
pub trait VariableFact: Hash + Separable + Sealed {}

impl<F: Hash + Separable + Sealed> VariableFact for F {}

/// A [`Tabulated`] analysis, as a value.
#[derive(Clone, Copy)]
pub struct OutsideAnalysis {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) tabulate: fn(Subject, &Task) -> Result<Tables, Refusal>,
}

impl OutsideAnalysis {
    /// The one that is `A`.
    pub fn of<A: Tabulated>() -> OutsideAnalysis {
        OutsideAnalysis { name: A::NAME, title: A::TITLE, tabulate: Tables::by::<Outside<A>> }
    }
}

impl fmt::Debug for OutsideAnalysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

struct Outside<A>(PhantomData<A>);

impl<A: Tabulated> Tabulate for Outside<A> {
    fn tabulate(listing: &impl Listing, task: &Task) -> Result<Tables, Refusal> {
        let (analysis, variables) = (A::on(listing.graph()), Variables::of(listing));
        tabulate(listing, &OutsidePresentation { analysis, variables }, task)
    }
}

struct OutsidePresentation<A> {
    analysis: A,
    variables: Variables,
}

impl<A: Analysis<Fact: VariableFact>> Presentation for OutsidePresentation<A> {
    type Analysis = A;

    fn analysis(&self) -> &A {
        &self.analysis
    }

    fn fact(&self, fact: &A::Fact, scope: Scope, budget: &Budget) -> Result<Fact, Refusal> {
        fact.show(&View { variables: &self.variables, scope, budget })
    }

    fn transfer(&self, _: Location, _: Scope, _: &Budget) -> Result<Transfer, Refusal> {
        Ok(Transfer::Opaque)
    }

    fn passage(&self, _: &Passage<A::Fact>, _: &Budget) -> Result<Transfer, Refusal> {
        Ok(Transfer::Opaque)
    }

    fn read(&self, text: &str, right: &A::Fact, scope: Scope) -> Result<Reading<A::Fact>, String> {
        let view = View { variables: &self.variables, scope, budget: &Budget::new(usize::MAX) };
        right.read(text, &view).map(|(fact, strays)| Reading { fact, strays })
    }

    fn height(&self) -> Option<usize> {
        None
    }

    fn fact_bytes(&self) -> usize {
        self.variables.all.len() * size_of::<usize>()
    }
}

#[allow(unreachable_pub, reason = "a public trait has these for its bound")]
mod sealed {
    use super::{Budget, Fact, Refusal, Scope, Variables};

    pub struct View<'v> {
        pub(super) variables: &'v Variables,
        pub(super) scope: Scope<'v>,
        pub(super) budget: &'v Budget,
    }

    pub trait Sealed: Sized {
        fn show(&self, view: &View) -> Result<Fact, Refusal>;

        /// This fact with what `text` says in its place, and the parts of that which mean nothing.
        fn read(&self, text: &str, view: &View) -> Result<(Self, Vec<String>), String>;
    }
}

impl<V: Lattice + Default + Display> Sealed for EntityMap<Var, V> {
    fn show(&self, view: &View) -> Result<Fact, Refusal> {
        view.variables.fact(self, |var| view.scope.contains(var), view.budget)
    }

    fn read(&self, text: &str, view: &View) -> Result<(Self, Vec<String>), String> {
        view.variables.read(text, self, view.scope, |_| None).map(|it| (it.fact, it.strays))
    }
}

impl Sealed for May<Var> {
    fn show(&self, view: &View) -> Result<Fact, Refusal> {
        view.show_set(self)
    }

    fn read(&self, text: &str, view: &View) -> Result<(Self, Vec<String>), String> {
        view.read_set(text, self)
    }
}

impl Sealed for Must<Var> {
    fn show(&self, view: &View) -> Result<Fact, Refusal> {
        view.show_set(self)
    }

    fn read(&self, text: &str, view: &View) -> Result<(Self, Vec<String>), String> {
        view.read_set(text, self)
    }
}

impl View<'_> {
    fn show_set(&self, set: &BitSet<Var>) -> Result<Fact, Refusal> {
        let members = self.variables.all.iter();
        let members = members.filter(|it| set.contains(it.0) && self.scope.contains(it.0));
        let texts = members.map(|(_, name)| self.budget.charge_text(name).map(|()| name.clone()));
        texts.collect::<Result<_, _>>().map(Fact::Set)
    }

    fn read_set<S: SetLattice<Var>>(
        &self,
        text: &str,
        right: &S,
    ) -> Result<(S, Vec<String>), String> {
        let var = |index: usize| self.variables.all[index].0;
        let (found, strays) =
            cell::set(text, self.variables.vocabulary(), |it| self.scope.contains(var(it)))?;
        let hidden = right.iter().filter(|&it| !self.scope.contains(it));
        let elements = hidden.chain(found.into_iter().map(var));
        Ok((BitSet::of(self.variables.all.len(), elements).into(), strays))
    }
}
