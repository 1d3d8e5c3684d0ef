//! The order of attempts at a theorem that holds as a whole or not at all: that two programs behave
//! alike, or that a run never ends.

use cranelift_entity::EntityRef;

use super::attempt::{Guessing, Solution};
use super::clauses::{Head, Part};
use super::completion::Completion;
use super::draft::Product;
use super::partition::Partition;
use super::schedule::Schedule;
use super::{Inference, Parts};
use crate::checker::Side::{Left, Right};
use crate::checker::certificate::Certificate;
use crate::search::origin;
use crate::{Obstacle, Unproved};

/// The steps of one attempt.
const CHEAP_STEPS: u64 = 250_000;
const THOROUGH_STEPS: u64 = 1_000_000;
/// How many partitions are tried with the likeliest schedules before any is with the others.
const FIRST_PARTITIONS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Each schedule, with cheap guesses and no cases.
    Quick,
    Thorough,
}

/// The certificate, or else the solution if there was one.
type Attempted = Result<Certificate, Option<Box<Solution>>>;

impl Inference<'_, '_> {
    /// A certificate for the theorem, or else what the first attempt that came to an end lacked.
    pub(crate) fn prove(&mut self, stage: Stage) -> Result<Certificate, Unproved> {
        let schedules = if self.theorem.sides()[Right] {
            Schedule::for_pairs()
        } else {
            vec![Schedule::LOCKSTEP]
        };
        let (mut unproved, mut rounds) = (None, Vec::new());
        for (index, schedule) in schedules.into_iter().enumerate() {
            let guessing =
                if stage == Stage::Quick { Guessing::Cheap } else { Guessing::Polynomial };
            let mut product = Product::new(schedule);
            let solution =
                match self.attempt(&mut product, &Partition::default(), guessing, &mut unproved) {
                    Ok(certificate) => return Ok(certificate),
                    Err(solution) => solution,
                };
            let is_only_one = index == 0 && !product.places.pairs_anything();
            if let Some(it) = solution.filter(|_| stage == Stage::Thorough) {
                let partitions =
                    Partition::candidates(&it.system, &it.fixpoint.invariants, &mut self.cx);
                rounds.push((product, partitions));
            }
            if is_only_one {
                break;
            }
        }
        // Early schedules and early partitions are the likelier, so the table is walked by diagonals.
        let mut order: Vec<(usize, usize)> = rounds
            .iter()
            .enumerate()
            .flat_map(|(row, it)| (0..it.1.len()).map(move |column| (row, column)))
            .collect();
        order.sort_by_key(|&(row, column)| (row + column.saturating_sub(FIRST_PARTITIONS), column));
        for (row, column) in order {
            let (product, partitions) = &mut rounds[row];
            if let Ok(certificate) =
                self.attempt(product, &partitions[column], Guessing::Polynomial, &mut unproved)
            {
                return Ok(certificate);
            }
        }
        Err(unproved.unwrap_or(Obstacle::Budget.into()))
    }

    fn attempt(
        &mut self,
        product: &mut Product,
        partition: &Partition,
        guessing: Guessing,
        unproved: &mut Option<Unproved>,
    ) -> Attempted {
        let steps = if guessing == Guessing::Cheap { CHEAP_STEPS } else { THOROUGH_STEPS };
        let solved = self.within(steps, |this| {
            let system = product.draft(partition, this)?;
            this.solve(system, &Parts::from_iter([Part::Whole]), guessing)
        });
        let mut solution = Box::new(solved.ok_or(None)?);
        let Solution { system, fixpoint, lemmas } = &mut *solution;
        let missing = match fixpoint.unproved.values().next().map(|&it| &system.clauses[it]) {
            Some(clause) => {
                let obstacle =
                    if let Head::Violates(_, it) = clause.head { it } else { Obstacle::Invariant };
                Unproved { obstacle, origin: clause.origin }
            }
            None => {
                let sides = self.theorem.sides();
                let completed = self.within(steps, |this| {
                    Completion {
                        system,
                        invariants: &fixpoint.invariants,
                        lemmas,
                        cx: &mut this.cx,
                    }
                    .run(sides)
                });
                let (obstacle, point) = match completed {
                    Ok(certificate) => return Ok(certificate),
                    Err(gap) => gap,
                };
                let frame = &system.draft.points[point.index()].state.machines[Left].frame;
                Unproved { obstacle, origin: origin(frame, self.cx.subjects[Left].program()) }
            }
        };
        unproved.get_or_insert(missing);
        Err(Some(solution))
    }
}
