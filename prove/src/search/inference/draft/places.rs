//! The places that have points, and the shape of the state at each.

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{Body, Location};

use crate::checker::facts::{Fact, Facts};
use crate::checker::state::{Failure, Pair, State, Substitution, Variable};
use crate::checker::terms::{Term, Terms};
use crate::checker::trie::Trie;
use crate::search::alignment::Sides;
use crate::search::inference::names::{Names, Time, as_symbol, is_rigid};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PlaceId(u32);
entity_impl!(PlaceId, "place");

/// How a side has come to a cut.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Arrival {
    Forward,
    Back,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) frames: Pair<Vec<(Body, Option<Location>)>>,
    pub(super) failures: Pair<Option<Failure>>,
    pub(super) kind: Kind,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The entry of a contract for these sides.
    Entry(Sides),
    Cut {
        /// The entry of the contract that it is in.
        scope: Option<PlaceId>,
        movers: Sides,
        /// The sides that stay at a cut.
        held: Pair<Option<Arrival>>,
        /// What the way from the start has found out about the input.
        context: Vec<Fact>,
    },
}

/// Which terms of a state are kept at a point, if they are the same on all ways there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Only that a variable still has its value on entry, so that facts say all else.
    Unchanged,
    /// Rigid terms, and which variables are equal. Tests of both sides then often have one term.
    Terms,
}

/// The state at each place, without facts. One only gets more general.
#[derive(Default)]
pub(crate) struct Places {
    shapes: IndexMap<Place, Shape, FxBuildHasher>,
    /// Whether one has changed since it was used.
    pub(super) is_stale: bool,
}

struct Shape {
    state: State,
    variables: Vec<Variable>,
}

/// What fitting a state takes besides the state.
pub(super) struct Fitting<'f> {
    pub(super) live: Vec<Variable>,
    pub(super) sharing: Sharing,
    pub(super) names: &'f mut Names,
    pub(super) terms: &'f mut Terms,
}

impl Places {
    pub(super) fn place(&self, id: PlaceId) -> &Place {
        self.shapes.get_index(id.index()).expect("places are kept").0
    }

    pub(crate) fn state(&self, id: PlaceId) -> &State {
        &self.shapes[id.index()].state
    }

    pub(crate) fn is_entry(&self, id: PlaceId) -> bool {
        matches!(self.place(id).kind, Kind::Entry(_))
    }

    /// Whether both sides go on from some place, so that another schedule may make a difference.
    pub(crate) fn pairs_anything(&self) -> bool {
        self.shapes.keys().any(|place| {
            let (Kind::Entry(sides) | Kind::Cut { movers: sides, .. }) = place.kind;
            sides == Pair([true, true])
        })
    }

    /// The place of `state`, whose shape is made to fit, and the substitution that does it.
    pub(super) fn fit(
        &mut self,
        state: &State,
        kind: Kind,
        fitting: Fitting,
    ) -> Option<(PlaceId, Substitution)> {
        let Fitting { live, sharing, names, terms } = fitting;
        let time = if let Kind::Entry(_) = kind { Time::OnEntry } else { Time::Current };
        let frames =
            Pair::from_fn(|it| state.machines[it].frames().map(|it| (it.body, it.at)).collect());
        let place =
            Place { frames, failures: Pair::from_fn(|it| state.machines[it].failure), kind };
        let known = self.shapes.get(&place);

        let mut shape = Shape { state: blank(state), variables: Vec::new() };
        let (mut substitution, mut classes) = (Substitution::default(), FxHashMap::default());
        for variable in live {
            let term = state.get(variable).expect("a live variable has a term");
            let Some(old) = known.map_or(Some(term), |it| it.state.get(variable)) else { continue };
            let is_kept = old == term
                && match (time, sharing) {
                    (Time::OnEntry, _) => false,
                    (_, Sharing::Terms) => is_rigid(term),
                    (_, Sharing::Unchanged) => {
                        names.meaning(term, terms) == Some((variable, Time::OnEntry))
                    }
                };
            let mut new = term;
            if !is_kept {
                let leader = if sharing == Sharing::Terms {
                    *classes.entry((old, term)).or_insert(variable)
                } else {
                    variable
                };
                new = terms.symbol(names.symbol(leader, time)?);
                substitution.insert(as_symbol(new, terms)?, term);
            }
            shape.state.set(variable, Some(new));
            shape.variables.push(variable);
        }
        let has_changed =
            |old: &Shape| old.variables.iter().any(|&it| old.state.get(it) != shape.state.get(it));
        self.is_stale |= known.is_some_and(has_changed);
        Some((PlaceId::new(self.shapes.insert_full(place, shape).0), substitution))
    }

    /// The terms of the variables at `id`.
    pub(super) fn terms(&self, id: PlaceId) -> impl Iterator<Item = Term> {
        let Shape { state, variables } = &self.shapes[id.index()];
        variables.iter().filter_map(|&it| state.get(it))
    }
}

/// The frames of `state`, with nothing known.
pub(super) fn blank(state: &State) -> State {
    let mut machines = state.machines.clone();
    for machine in &mut machines.0 {
        machine.globals = Trie::Empty;
        machine
            .callers
            .iter_mut()
            .chain([&mut machine.frame])
            .for_each(|it| it.locals = Trie::Empty);
    }
    State { machines, facts: Facts::default() }
}
