//! Makes a certificate of a draft: puts the invariants in, with their lemmas, and finds the ranks.

use cranelift_entity::EntityRef;

use super::clauses::{ClauseId, Invariants, Role, System};
use super::houdini::instance;
use super::lemmas::{Lemmas, Premises};
use crate::Obstacle;
use crate::checker::certificate::{Certificate, End, Move, PointId, Segment, SegmentId};
use crate::checker::facts::Fact;
use crate::checker::lemmas::Lemma;
use crate::search::alignment::Sides;
use crate::search::context::Context;
use crate::search::path::Path;
use crate::search::ranking::{Jump, rank};

pub(super) struct Completion<'c, 'a, 'p> {
    pub(super) system: &'c System,
    pub(super) invariants: &'c Invariants,
    pub(super) lemmas: &'c mut Lemmas,
    pub(super) cx: &'c mut Context<'a, 'p>,
}

/// What a certificate lacks, and the point where it does.
pub(super) type Gap = (Obstacle, PointId);

impl Completion<'_, '_, '_> {
    /// The certificate in which these `sides` make progress.
    pub(super) fn run(mut self, sides: Sides) -> Result<Certificate, Gap> {
        let mut certificate = self.system.draft.clone();
        for (unknown, data) in &self.system.unknowns {
            let state = match data.role {
                Role::Point(point) => &mut certificate.points[point.index()].state,
                Role::Exit(contract) => &mut certificate.contracts[contract.index()].exit,
            };
            self.invariants[unknown].iter().for_each(|&fact| state.facts.insert(fact));
        }
        let (mut jumps, mut absurd) = (Vec::new(), Vec::new());
        for id in self.system.clauses.keys() {
            jumps.extend(self.close(id, &mut certificate, &mut absurd)?);
        }
        for side in sides.members() {
            rank(side, &mut jumps, &mut certificate.points, self.cx)
                .map_err(|it| (Obstacle::Termination, it))?;
        }
        for Jump { path, .. } in jumps {
            certificate.segments[path.segment.index()].moves.extend(path.moves);
        }
        for (segment, lemma) in absurd {
            certificate.segments[segment.index()] =
                Segment { moves: inference(lemma).collect(), end: End::Absurd };
        }
        Ok(certificate)
    }

    /// Adds the lemmas of a clause to its segment, and gives its jump if a run may take that.
    /// Segments that no run can start are added to `absurd`.
    fn close(
        &mut self,
        id: ClauseId,
        certificate: &mut Certificate,
        absurd: &mut Vec<(SegmentId, Lemma)>,
    ) -> Result<Option<Jump>, Gap> {
        let Completion { system, invariants, .. } = *self;
        let clause = &system.clauses[id];
        let Role::Point(source) = system.unknowns[clause.source].role else {
            unreachable!("no path starts at an exit")
        };
        let mut premises = Premises::of(clause, system, invariants, self.cx);
        let segment = &mut certificate.segments[clause.segment.index()];
        if let Some(lemma) = self.lemmas.known(id, Fact::FALSE, &premises) {
            segment.moves.extend(inference(lemma.into_owned()));
            segment.end = End::Absurd;
            return Ok(None);
        }
        let Some(target) = clause.target() else { return Ok(None) };
        for &fact in &invariants[target.of] {
            let goal = instance(target, fact, system, &mut self.cx.terms).unwrap_or(Fact::FALSE);
            _ = self.lemmas.show(id, goal, &premises, self.cx);
            let lemma =
                self.lemmas.known(id, goal, &premises).ok_or((Obstacle::Invariant, source))?;
            segment.moves.extend(inference(lemma.into_owned()));
        }
        let mut path =
            Path::new(certificate.points[source.index()].state.clone(), source, clause.segment);
        premises.facts().for_each(|fact| path.state.facts.insert(fact));
        path.has_moved = clause.has_moved;

        // The steps after a call were taken without its exit, which may contradict them.
        if let (Some(exit), &End::Apply { next, .. }) = (&clause.resumption, &segment.end) {
            premises.extend(exit, invariants, &mut self.cx.terms);
            let mut apart = Lemmas::default();
            _ = apart.show(id, Fact::FALSE, &premises, self.cx);
            absurd
                .extend(apart.known(id, Fact::FALSE, &premises).map(|it| (next, it.into_owned())));
        }
        let Role::Point(point) = system.unknowns[target.of].role else { return Ok(None) };
        Ok(Some(Jump { path, target: point, substitution: target.substitution.clone() }))
    }
}

/// The move for `lemma`, unless its goal is known already.
fn inference(lemma: Lemma) -> impl Iterator<Item = Move> {
    (lemma.premises != [lemma.goal]).then(|| Move::Infer(Box::new(lemma))).into_iter()
}
