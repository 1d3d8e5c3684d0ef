//! What the ranges of the variables settle for every run: which blocks it may reach, which tests
//! have only one result, and which divisors are zero.

use std::cmp::Ordering;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use whilec_ir::cfg::Cfg;
use whilec_ir::{Block, Location, Program, Terminator};
use whilec_passes::analyses::{Interval, Ranges};
use whilec_passes::dataflow::{Analysis, Edge, sweep};

use super::bounds::Bounds;

/// A loop's header is followed once for each way into the loop, if it has at most this many
/// instructions.
const LONGEST_HEADER: usize = 16;

#[derive(Default)]
pub(super) struct Certainties {
    reached: EntitySet<Block>,
    pub(super) outcomes: FxHashMap<Block, Outcome>,
    pub(super) zero_divisions: Vec<Location>,
    first_trips: Vec<FirstTrip>,
}

/// The only result that a comparison can have.
pub(super) struct Outcome {
    pub(super) holds: bool,
    /// Where its branch leads.
    pub(super) target: Block,
    /// The ranges of the two operands.
    pub(super) sides: [Interval; 2],
}

/// A run that enters a loop from `entry` is sure to go from its `header` to `next`.
struct FirstTrip {
    entry: Block,
    header: Block,
    next: Block,
}

impl Certainties {
    pub(super) fn find(program: &Program) -> Certainties {
        let (bounds, cfg) = (Bounds::new(program), program.cfg());
        let mut found = Certainties::default();
        sweep(program, &bounds, |at, ranges| match program.get(at) {
            Some(inst) => {
                let divisor = inst.expr().filter(|expr| expr.op.divides()).map(|expr| expr.rhs);
                if divisor.is_some_and(|divisor| bounds.of(divisor, ranges).single() == Some(0)) {
                    found.zero_divisions.push(at);
                }
            }
            None => {
                let block = at.block();
                found.reached.insert(block);
                let outcome = Outcome::of(program, &bounds, block, ranges);
                found.outcomes.extend(outcome.map(|outcome| (block, outcome)));
                found.first_trips.extend(program.successors(block).iter().filter_map(|&header| {
                    FirstTrip::along(program, &cfg, &bounds, [block, header], ranges)
                }));
            }
        });
        found
    }

    /// Whether some run may get to `block`.
    pub(super) fn is_reached(&self, block: Block) -> bool {
        self.reached.contains(block)
    }

    /// Whether some run may go from `from` to its successor `to`.
    pub(super) fn is_taken(&self, from: Block, to: Block) -> bool {
        self.is_reached(from) && self.outcomes.get(&from).is_none_or(|it| it.target == to)
    }

    /// Takes out the edges that no run takes, and the paths that skip a loop that is sure to run.
    pub(super) fn without_impossible_paths(&self, mut program: Program) -> Program {
        for &FirstTrip { entry, header, next } in &self.first_trips {
            let first_test = program.split_edge(entry, header);
            *program.insts_mut(first_test) = program.insts(header).to_vec();
            program.set_terminator(first_test, Terminator::Goto(next));
        }
        for (&block, outcome) in &self.outcomes {
            program.set_terminator(block, Terminator::Goto(outcome.target));
        }
        program
    }
}

impl Outcome {
    /// That of the test that ends `block`, if `ranges` leave it only one.
    fn of(program: &Program, bounds: &Bounds, block: Block, ranges: &Ranges) -> Option<Outcome> {
        let Terminator::Branch(test, [yes, no]) = *program.terminator(block) else { return None };
        let sides = [test.lhs, test.rhs].map(|operand| bounds.of(operand, ranges));
        let holds = if test.lhs == test.rhs {
            test.relation.holds(Ordering::Equal)
        } else {
            sides[0].decide(test.relation, sides[1])?
        };
        Some(Outcome { holds, target: if holds { yes } else { no }, sides })
    }
}

impl FirstTrip {
    /// What is sure of a run that takes this edge with `ranges`, if the edge enters a loop.
    fn along(
        program: &Program,
        cfg: &Cfg,
        bounds: &Bounds,
        [entry, header]: [Block; 2],
        ranges: &Ranges,
    ) -> Option<FirstTrip> {
        cfg.loops().headed_by(header)?;
        if cfg.is_back_edge(entry, header) || program.insts(header).len() > LONGEST_HEADER {
            return None;
        }
        let mut ranges = ranges.clone();
        if bounds.transfer_edge(entry, header, &mut ranges) == Edge::Dead {
            return None;
        }
        program.located(header).for_each(|(at, _)| bounds.transfer(at, &mut ranges));
        Some(FirstTrip {
            entry,
            header,
            next: Outcome::of(program, bounds, header, &ranges)?.target,
        })
    }
}
