//! A draft of a certificate, and the Horn clauses that its missing invariants must satisfy.

use std::collections::BTreeSet;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use whilec_ir::Origin;

use super::draft::PlaceId;
use super::names::is_of_state;
use crate::Obstacle;
use crate::checker::certificate::{Certificate, ContractId, PointId, SegmentId};
use crate::checker::facts::Fact;
use crate::checker::state::{Failure, Pair, Substitution};
use crate::checker::terms::{Symbol, Term, Terms};
use crate::search::algebra::{is_linear, unknowns};
use crate::search::context::Context;

/// An invariant that is to be found. The first is that of the start, and says nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Unknown(u32);
entity_impl!(Unknown, "invariant");

impl Unknown {
    pub(super) const START: Unknown = Unknown(0);
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClauseId(u32);
entity_impl!(ClauseId, "clause");

/// The facts of each invariant.
pub(super) type Invariants = SecondaryMap<Unknown, Vec<Fact>>;

/// Where in the certificate an invariant belongs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Point(PointId),
    Exit(ContractId),
}

pub(super) struct UnknownData {
    pub(super) role: Role,
    /// The start has none, and an exit has that of its entry.
    pub(super) place: Option<PlaceId>,
    /// What holds because of the way in which paths are told apart.
    pub(super) given: Vec<Fact>,
    /// The symbols and start values that matter from there on.
    pub(super) dimensions: Vec<Term>,
    /// The clauses that have it in their body, and those that have it as their head.
    pub(super) users: Vec<ClauseId>,
    pub(super) incoming: Vec<ClauseId>,
}

impl UnknownData {
    pub(super) fn new(role: Role, place: Option<PlaceId>, given: Vec<Fact>) -> UnknownData {
        let (dimensions, users, incoming) = Default::default();
        UnknownData { role, place, given, dimensions, users, incoming }
    }
}

/// An invariant, said of the terms of a path.
#[derive(Clone)]
pub(super) struct Instance {
    pub(super) of: Unknown,
    pub(super) substitution: Substitution,
    /// The image of each dimension.
    pub(super) arguments: Vec<Term>,
}

impl Instance {
    pub(super) fn new(of: Unknown, substitution: Substitution) -> Instance {
        Instance { of, substitution, arguments: Vec::new() }
    }
}

/// A part of a theorem that can be proved without the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Whole,
    Check(Failure, Origin),
}

#[derive(Clone)]
pub(super) enum Head {
    Holds(Instance),
    /// No run may come here.
    Violates(Part, Obstacle),
}

/// One path from a point: if its invariant, those of the calls and the facts hold, so does the head.
pub(super) struct Clause {
    pub(super) source: Unknown,
    /// The exits of the contracts that it has applied.
    pub(super) calls: Vec<Instance>,
    pub(super) facts: Vec<Fact>,
    pub(super) head: Head,
    /// If the head is the entry of a contract, its exit.
    pub(super) resumption: Option<Instance>,
    /// The segment that it ends in.
    pub(super) segment: SegmentId,
    pub(super) has_moved: Pair<bool>,
    pub(super) reads: Vec<Symbol>,
    pub(super) step_count: u64,
    /// Where the left side is at its end.
    pub(super) origin: Origin,
}

impl Clause {
    pub(super) fn target(&self) -> Option<&Instance> {
        if let Head::Holds(instance) = &self.head { Some(instance) } else { None }
    }

    pub(super) fn violated(&self) -> Option<Part> {
        if let Head::Violates(part, _) = self.head { Some(part) } else { None }
    }
}

#[derive(Default)]
pub(super) struct System {
    /// It lacks the invariants, their lemmas and the ranks.
    pub(super) draft: Certificate,
    pub(super) unknowns: PrimaryMap<Unknown, UnknownData>,
    pub(super) clauses: PrimaryMap<ClauseId, Clause>,
    /// The tests that assertions make before their last comparison.
    pub(super) assertion_tests: Vec<(Unknown, Fact)>,
}

impl System {
    /// Links the clauses with their invariants, and finds the dimensions and the arguments.
    pub(super) fn finish(&mut self, cx: &mut Context) -> Option<()> {
        for (id, clause) in &self.clauses {
            let used = clause.calls.iter().map(|it| it.of).chain([clause.source]);
            used.for_each(|it| self.unknowns[it].users.push(id));
            clause.target().into_iter().for_each(|it| self.unknowns[it.of].incoming.push(id));
        }
        let dimensions = self.dimensions(cx)?;
        for (unknown, data) in &mut self.unknowns {
            data.dimensions = dimensions[unknown].iter().copied().collect();
        }
        for Clause { calls, head, resumption, .. } in self.clauses.values_mut() {
            let head = if let Head::Holds(it) = head { Some(it) } else { None };
            for it in calls.iter_mut().chain(head).chain(resumption) {
                let image = |&dimension| it.substitution.of(dimension, &mut cx.terms);
                it.arguments = dimensions[it.of].iter().map(image).collect();
            }
        }
        Some(())
    }

    pub(super) fn is_linear(&self, terms: &Terms) -> bool {
        self.clauses.values().all(|clause| {
            let arguments = clause.target().into_iter().flat_map(|it| &it.arguments).copied();
            clause.facts.iter().map(|it| it.term).chain(arguments).all(|it| is_linear(it, terms))
        })
    }

    /// What some test depends on, there or later. This is the analysis of faint variables.
    fn dimensions(&self, cx: &mut Context) -> Option<SecondaryMap<Unknown, BTreeSet<Term>>> {
        let mut found = SecondaryMap::<Unknown, BTreeSet<Term>>::new();
        let mut pending: Vec<(Unknown, Term)> = Vec::new();
        for (unknown, data) in &self.unknowns {
            let given = data.given.iter().map(|it| it.term);
            pending.extend(given.chain(data.dimensions.iter().copied()).map(|it| (unknown, it)));
        }
        for clause in self.clauses.values() {
            pending.extend(clause.facts.iter().map(|fact| (clause.source, fact.term)));
        }
        let mut done = BTreeSet::new();
        while let Some((unknown, term)) = pending.pop() {
            if unknown == Unknown::START || !done.insert((unknown, term)) {
                continue;
            }
            let (atoms, size) = unknowns(term, &cx.terms);
            cx.charge(1 + size);
            if cx.is_exhausted() {
                return None;
            }
            for atom in atoms {
                let dimension = cx.terms.product(&[atom]);
                if is_of_state(dimension) && found[unknown].insert(dimension) {
                    for clause in
                        self.unknowns[unknown].incoming.iter().map(|&it| &self.clauses[it])
                    {
                        let substitution = &clause.target().expect("it leads here").substitution;
                        pending.push((clause.source, substitution.of(dimension, &mut cx.terms)));
                    }
                }
            }
        }
        Some(found)
    }
}
