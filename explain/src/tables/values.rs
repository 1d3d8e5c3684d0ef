//! Puts into words the analyses that give each variable a value.

use std::cell::OnceCell;
use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location, Var};
use whilec_passes::analyses::{Constant, Interval, Signs};
use whilec_passes::dataflow::interprocedural::Separable;
use whilec_passes::dataflow::{Analysis, EntityMap, Lattice};

use super::budget::Budget;
use super::listing::Listing;
use super::marking::cell::{self, Reading, Vocabulary};
use super::marking::value;
use super::presentation::{Passage, Presentation};
use super::scopes::Scope;
use super::{Fact, Refusal, Transfer};

pub(super) trait Value: Lattice + Default + Display {}

impl<V: Lattice + Default + Display> Value for V {}

/// A fact with a value for each variable, which may also say that no run gets somewhere.
pub(super) trait State<V: Value>: Hash + Separable {
    /// That last fact, if there is one.
    const UNREACHABLE: Option<Self>;

    fn new(values: EntityMap<Var, V>) -> Self;

    fn values(&self) -> Option<&EntityMap<Var, V>>;
}

impl<V: Value + Hash> State<V> for EntityMap<Var, V> {
    const UNREACHABLE: Option<Self> = None;

    fn new(values: Self) -> Self {
        values
    }

    fn values(&self) -> Option<&Self> {
        Some(self)
    }
}

impl<V: Value + Hash> State<V> for Option<EntityMap<Var, V>> {
    const UNREACHABLE: Option<Self> = Some(None);

    fn new(values: EntityMap<Var, V>) -> Self {
        Some(values)
    }

    fn values(&self) -> Option<&EntityMap<Var, V>> {
        self.as_ref()
    }
}

/// What sets one such analysis apart from the others.
pub(super) struct Values<V> {
    /// How often one value can rise. Without a bound, the analysis widens.
    pub(super) height: Option<usize>,
    pub(super) parse: fn(&str) -> Option<V>,
    /// Whether the variables of which nothing is known are left out.
    pub(super) hides_top: bool,
}

impl Values<Constant> {
    pub(super) const CONSTANTS: Self =
        Values { height: Some(2), parse: value::constant, hides_top: false };
}

impl Values<Interval> {
    pub(super) const RANGES: Self =
        Values { height: None, parse: value::interval, hides_top: false };
}

impl Values<Signs> {
    pub(super) const SIGNS: Self =
        Values { height: Some(3), parse: value::signs, hides_top: false };
}

/// The variables of a program, in order of name.
pub(super) struct Variables {
    pub(super) all: Vec<(Var, Arc<str>)>,
    vocabulary: OnceCell<Vocabulary>,
}

impl Variables {
    pub(super) fn of(listing: &impl Listing) -> Variables {
        let symbols = listing.graph().symbols();
        let vars = symbols.sorted_by_name(symbols.vars()).into_iter();
        let all = vars.map(|var| (var, symbols.show(var).into())).collect();
        Variables { all, vocabulary: OnceCell::new() }
    }

    pub(super) fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::new(self.all.iter().map(|it| &*it.1)))
    }

    /// The values of those in `scope` that are `wanted`.
    pub(super) fn fact<V: Value>(
        &self,
        values: &EntityMap<Var, V>,
        is_wanted: impl Fn(Var) -> bool,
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
        let shown = self.all.iter().filter(|(var, _)| is_wanted(*var));
        shown.map(entry).collect::<Result<_, _>>().map(Fact::Map)
    }

    /// `right`, with what `text` says of the variables in `scope`. Nothing is known of one that it
    /// leaves out.
    pub(super) fn read<V: Value>(
        &self,
        text: &str,
        right: &EntityMap<Var, V>,
        scope: Scope,
        parse: fn(&str) -> Option<V>,
    ) -> Result<Reading<EntityMap<Var, V>>, String> {
        let shown =
            Vec::from_iter((0..self.all.len()).filter(|&it| scope.contains(self.all[it].0)));
        let (entries, strays) = cell::map(text, self.vocabulary(), &shown)?;
        let mut fact = right.clone();
        shown.iter().for_each(|&index| fact.set(self.all[index].0, V::default()));
        for (index, written) in entries {
            let (var, name) = &self.all[index];
            let mut known = [right.get(*var), V::default()].into_iter();
            let value = match known.find(|it| cell::is_spelt(&written, &it.to_string())) {
                None if value::is_top(&written) => Some(V::default()),
                value => value.or_else(|| parse(&written)),
            };
            fact.set(*var, value.ok_or_else(|| format!("`{written}` is no value for {name}"))?);
        }
        Ok(Reading { fact, strays })
    }
}

pub(super) struct ValuePresentation<'l, L, A, V> {
    listing: &'l L,
    analysis: A,
    values: Values<V>,
    variables: Variables,
}

impl<'l, L: Listing, A, V> ValuePresentation<'l, L, A, V> {
    pub(super) fn new(listing: &'l L, analysis: A, values: Values<V>) -> Self {
        ValuePresentation { listing, analysis, values, variables: Variables::of(listing) }
    }
}

impl<L: Listing, A: Analysis<Fact: State<V>>, V: Value> Presentation
    for ValuePresentation<'_, L, A, V>
{
    type Analysis = A;

    fn analysis(&self) -> &A {
        &self.analysis
    }

    fn fact(&self, state: &A::Fact, scope: Scope, budget: &Budget) -> Result<Fact, Refusal> {
        let Some(values) = state.values() else { return Ok(Fact::Unreachable) };
        let is_hidden = |var| self.values.hides_top && values.get(var) == V::default();
        self.variables.fact(values, |var| scope.contains(var) && !is_hidden(var), budget)
    }

    fn transfer(&self, at: Location, _: Scope, _: &Budget) -> Result<Transfer, Refusal> {
        let graph = self.listing.graph();
        let divisor =
            graph.divisor(at).filter(|_| self.widens()).map(|it| graph.symbols().show(it));
        let mut updates = assignments(self.listing, at, V::default());
        if let Some(name) = divisor.filter(|name| updates.iter().all(|(var, _)| var != name)) {
            updates.push((name.clone(), format!("{name} except 0")));
        }
        Ok(Transfer::Updates(updates))
    }

    fn passage(&self, passage: &Passage<A::Fact>, _: &Budget) -> Result<Transfer, Refusal> {
        Ok(bindings(self.listing, passage.block, V::default()))
    }

    fn read(&self, text: &str, right: &A::Fact, scope: Scope) -> Result<Reading<A::Fact>, String> {
        if let Some(fact) = A::Fact::UNREACHABLE.filter(|_| cell::is_unreachable(text)) {
            return Ok(Reading { fact, strays: Vec::new() });
        }
        let right = right.values().cloned().unwrap_or_else(EntityMap::top);
        let Reading { fact, strays } =
            self.variables.read(text, &right, scope, self.values.parse)?;
        Ok(Reading { fact: A::Fact::new(fact), strays })
    }

    fn height(&self) -> Option<usize> {
        let below = usize::from(A::Fact::UNREACHABLE.is_some());
        self.values.height.map(|each| each * self.variables.all.len() + below)
    }

    fn learns_from_tests(&self) -> bool {
        A::Fact::UNREACHABLE.is_some()
    }

    fn widens(&self) -> bool {
        self.values.height.is_none()
    }

    fn fact_bytes(&self) -> usize {
        self.variables.all.len() * size_of::<V>()
    }
}

/// The variables that the statement at `at` assigns, each with its term, or `unknown` for a `read`.
fn assignments(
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
fn bindings(listing: &impl Listing, block: Block, unknown: impl Display) -> Transfer {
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
