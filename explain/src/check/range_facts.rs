//! What the ranges of the variables settle for every run of a body: which blocks it may reach, which
//! comparisons have only one result, and which instructions fail.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use whilec_ir::{Array, Block, Check, Location, Op, Place, Proc, Program, Terminator, Test};
use whilec_passes::analyses::{Interval, Ranges};
use whilec_passes::dataflow::sweep;

use super::Subject;
use super::bounds::Bounds;
use super::promotion::Promoted;
use super::starts::GlobalRanges;

#[derive(Default)]
pub(super) struct RangeFacts {
    reached: EntitySet<Block>,
    pub(super) outcomes: FxHashMap<Block, Outcome>,
    pub(super) failures: Vec<(Location, Failure)>,
    /// The calls of the main body, each with the globals that no procedure changes.
    pub(super) main_calls: Vec<(Proc, GlobalRanges)>,
}

/// The only result that a comparison can have.
pub(super) struct Outcome {
    pub(super) holds: bool,
    /// Where its branch leads.
    target: Block,
    /// The ranges of the two operands.
    pub(super) sides: [Interval; 2],
}

/// Why no run gets past an instruction.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    ZeroDivisor,
    NegativeIndex(Interval),
    IndexPastEnd {
        index: Interval,
        size: Interval,
    },
    /// With the ranges of the two operands.
    Assertion(Test, [Interval; 2]),
}

impl RangeFacts {
    pub(super) fn find(subject: &Subject, body: &Promoted, start: &Ranges) -> RangeFacts {
        let program = &*body.program;
        let bounds = Bounds::new(program, start);
        let (mut found, mut visited) = (RangeFacts::default(), EntitySet::new());
        sweep(program, &bounds, |at, ranges| match program.get(at).map(|inst| inst.op()) {
            Some(Op::Call(_, callee, _)) if !program.symbols().is_procedure() => {
                let mut context = GlobalRanges::top();
                let fixed =
                    body.globals.iter().filter(|it| !subject.effects.changed.contains(*it.0));
                fixed.for_each(|(&global, &var)| context.set(global, ranges.get(var)));
                found.main_calls.push((callee, context));
            }
            Some(op) => found.failures.extend(Failure::of(op, &bounds, ranges).map(|it| (at, it))),
            None => {
                visited.insert(at.block());
                let outcome = Outcome::of(program.terminator(at.block()), &bounds, ranges);
                found.outcomes.extend(outcome.map(|outcome| (at.block(), outcome)));
            }
        });
        found.mark_reached(program, &visited);
        found.failures.retain(|(at, _)| found.reached.contains(at.block()));
        found
    }

    /// In a loop that is slow to settle, the solver has `visited` the targets of dead edges too.
    fn mark_reached(&mut self, program: &Program, visited: &EntitySet<Block>) {
        let mut pending = vec![program.entry()];
        while let Some(block) = pending.pop() {
            if visited.contains(block) && self.reached.insert(block) {
                pending.extend(
                    program.successors(block).iter().filter(|&&to| self.is_taken(block, to)),
                );
            }
        }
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
        let holds = bounds.decide(test, ranges)?;
        let sides = bounds.sides(test, ranges);
        Some(Outcome { holds, target: if holds { yes } else { no }, sides })
    }
}

impl Failure {
    fn of(op: Op, bounds: &Bounds, ranges: &Ranges) -> Option<Failure> {
        match op {
            Op::Binary(_, expr) if expr.op.divides() => {
                (bounds.of(expr.rhs, ranges).single() == Some(0)).then_some(Failure::ZeroDivisor)
            }
            Op::Load(_, Place::Cell(array, index)) | Op::Store(Place::Cell(array, index), _) => {
                let size = match array {
                    Array::Local(size) => ranges.get(size),
                    Array::Global(_) => Interval::ALL,
                };
                Failure::of_index(bounds.of(index, ranges), size)
            }
            Op::Check(Check::Assert, test) => (bounds.decide(test, ranges) == Some(false))
                .then(|| Failure::Assertion(test, bounds.sides(test, ranges))),
            _ => None,
        }
    }

    fn of_index(index: Interval, size: Interval) -> Option<Failure> {
        if index.is_empty() || size.is_empty() {
            return None;
        }
        if index.high().is_some_and(|high| high < 0) {
            return Some(Failure::NegativeIndex(index));
        }
        // No run gets past the making of an array of negative size.
        let most_cells = size.high().filter(|&high| high >= 0)?;
        let least_valid = index.low().unwrap_or(0).max(0);
        (least_valid >= most_cells).then_some(Failure::IndexPastEnd { index, size })
    }
}
