//! What can be seen of a walk: its reads, its writes and its end.

use cranelift_entity::EntityRef;
use whilec_ir::Relation;

use super::{Drafter, Next, Walk};
use crate::Obstacle;
use crate::checker::Side::{self, Left};
use crate::checker::certificate::{ContractId, End, Move};
use crate::checker::results::paired_results;
use crate::checker::semantics::Printed;
use crate::checker::state::{Failure, Substitution};
use crate::checker::terms::Term;
use crate::checker::{Claim, Theorem};
use crate::search::inference::Inference;
use crate::search::inference::clauses::{Head, Instance, Part};
use crate::search::inference::names::FIRST_READ;

impl Drafter<'_, '_, '_> {
    pub(super) fn read(&mut self, walk: &mut Walk) -> Option<Next> {
        let has_input_left = self.has_input_left(walk);
        let Inference { cx, theorem, .. } = self.inference;
        let symbol = walk.reserve(1, FIRST_READ)?;
        let value = match theorem.reads() {
            None => cx.terms.symbol(symbol),
            Some(reads) if has_input_left => cx.terms.constant(reads[walk.reads.len()].clone()),
            Some(_) => return Some(self.violate(walk, Part::Whole, Obstacle::Console)),
        };
        for side in theorem.sides().members() {
            cx.executor(side, &mut walk.path.state).read(value).ok()?;
        }
        walk.reads.push(symbol);
        Some(self.record(walk, Move::Read(symbol)))
    }

    pub(super) fn write(&mut self, walk: &mut Walk) -> Next {
        let Inference { cx, theorem, .. } = self.inference;
        let mut after = walk.path.state.clone();
        let lines = theorem.sides().members().map(|side| cx.executor(side, &mut after).write());
        let Ok(lines) = lines.collect::<Result<Vec<_>, _>>() else {
            return self.violate(walk, Part::Whole, Obstacle::Invariant);
        };
        if let [left, right] = &lines[..] {
            if left.len() != right.len() {
                return self.violate(walk, Part::Whole, Obstacle::Output);
            }
            for items in left.iter().zip(right) {
                let values = match items {
                    (&Printed::Value(a), &Printed::Value(b)) => Some([a, b]),
                    (a, b) => (a == b).then_some([Term::ZERO; 2]),
                };
                if let Some(next) = self.unless_equal(walk, values, Obstacle::Output) {
                    return next;
                }
            }
        }
        walk.path.state.machines = after.machines;
        self.record(walk, Move::Write)
    }

    /// Takes note of a move that all sides have made.
    fn record(&mut self, walk: &mut Walk, made: Move) -> Next {
        walk.path.moves.push(made);
        walk.path.has_moved = self.inference.theorem.sides();
        walk.step_count += 1;
        Side::BOTH.into_iter().for_each(|side| self.note_arrival(walk, side, None));
        Next::Continues
    }

    /// What becomes of `walk`, unless there are two `values` that are known to be equal.
    fn unless_equal(
        &mut self,
        walk: &mut Walk,
        values: Option<[Term; 2]>,
        obstacle: Obstacle,
    ) -> Option<Next> {
        let terms = &mut self.inference.cx.terms;
        let equation = values.map(|[a, b]| terms.compare(a, Relation::Eq, b));
        match equation.map(|it| walk.path.state.facts.decide(it, terms).ok_or(it)) {
            Some(Ok(true)) => None,
            Some(Err(equation)) => Some(Next::Undecided(equation)),
            Some(Ok(false)) | None => Some(self.violate(walk, Part::Whole, obstacle)),
        }
    }

    pub(super) fn is_assumed_away(&self, walk: &Walk) -> bool {
        matches!(self.inference.theorem, Theorem::Alike(Claim::EquivalentIfAssumed))
            && walk.path.state.machines[Left].failure == Some(Failure::Assumption)
    }

    /// Ends a walk on which neither side can go on.
    pub(super) fn finish(&mut self, walk: &mut Walk) -> Option<Next> {
        let failures = Side::BOTH.map(|side| walk.path.state.machines[side].failure);
        Some(match (&self.inference.theorem, failures, self.scope(walk)) {
            (_, [None, None], Some(contract)) => self.leave(walk, contract)?,
            (Theorem::Endless(_), ..) => self.violate(walk, Part::Whole, Obstacle::Invariant),
            (Theorem::Safe(checks), [Some(failure), _], _) => {
                let at = walk.path.state.machines[Left].frame.at?;
                let origin = self.inference.cx.code(Left, &walk.path.state).origin(at);
                match checks.contains(&(failure, origin)) {
                    true => self.violate(walk, Part::Check(failure, origin), Obstacle::Invariant),
                    false => self.end(walk, End::Finish),
                }
            }
            (Theorem::Alike(_), [None, None], _) => self.compare_results(walk),
            (_, [left, right], _) if left == right => self.end(walk, End::Finish),
            _ => self.violate(walk, Part::Whole, Obstacle::Failure),
        })
    }

    fn compare_results(&mut self, walk: &mut Walk) -> Next {
        let cx = &mut self.inference.cx;
        let Some(pairs) = paired_results(cx.subjects, &mut cx.terms) else {
            return self.violate(walk, Part::Whole, Obstacle::Results);
        };
        cx.charge(pairs.len());
        for pair in pairs {
            let [a, b] = Side::BOTH.map(|side| pair[side].term(side, &walk.path.state));
            if let Some(next) = self.unless_equal(walk, a.zip(b).map(Into::into), Obstacle::Results)
            {
                return next;
            }
        }
        self.end(walk, End::Finish)
    }

    fn leave(&mut self, walk: &mut Walk, id: ContractId) -> Option<Next> {
        let (contract, mut outputs) =
            (&self.system.draft.contracts[id.index()], Substitution::default());
        for variable in contract.sides.members().flat_map(|it| self.outputs(it, &contract.exit)) {
            outputs.insert(contract.exit.get(variable)?.newest(), walk.path.state.get(variable)?);
        }
        self.add_clause(
            walk,
            Head::Holds(Instance::new(self.exits[id.index()], outputs.clone())),
            None,
        );
        Some(self.end(walk, End::Return(outputs)))
    }
}
