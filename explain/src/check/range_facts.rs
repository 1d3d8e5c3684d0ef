//! What the ranges of the variables settle for every run: which blocks it may reach, which
//! comparisons have only one result, and which divisors are zero.

use std::cmp::Ordering;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use whilec_ir::{Block, Location, Program, Terminator};
use whilec_passes::analyses::{Interval, Ranges};
use whilec_passes::dataflow::sweep;

use super::bounds::Bounds;

#[derive(Default)]
pub(super) struct RangeFacts {
    reached: EntitySet<Block>,
    pub(super) outcomes: FxHashMap<Block, Outcome>,
    pub(super) zero_divisions: Vec<Location>,
}

/// The only result that a comparison can have.
pub(super) struct Outcome {
    pub(super) holds: bool,
    /// Where its branch leads.
    target: Block,
    /// The ranges of the two operands.
    pub(super) sides: [Interval; 2],
}

impl RangeFacts {
    pub(super) fn find(program: &Program) -> RangeFacts {
        let bounds = Bounds::new(program);
        let mut found = RangeFacts::default();
        sweep(program, &bounds, |at, ranges| match program.get(at) {
            Some(inst) => {
                let divisor = inst.expr().filter(|expr| expr.op.divides()).map(|expr| expr.rhs);
                if divisor.is_some_and(|divisor| bounds.of(divisor, ranges).single() == Some(0)) {
                    found.zero_divisions.push(at);
                }
            }
            None => {
                found.reached.insert(at.block());
                let outcome = Outcome::of(program.terminator(at.block()), &bounds, ranges);
                found.outcomes.extend(outcome.map(|outcome| (at.block(), outcome)));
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
}

impl Outcome {
    fn of(terminator: &Terminator, bounds: &Bounds, ranges: &Ranges) -> Option<Outcome> {
        let Terminator::Branch(test, [yes, no]) = *terminator else { return None };
        let sides = [test.lhs, test.rhs].map(|operand| bounds.of(operand, ranges));
        let holds = if test.lhs == test.rhs {
            test.relation.holds(Ordering::Equal)
        } else {
            sides[0].decide(test.relation, sides[1])?
        };
        Some(Outcome { holds, target: if holds { yes } else { no }, sides })
    }
}
