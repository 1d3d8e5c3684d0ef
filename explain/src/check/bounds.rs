//! The range analysis, taught that a variable equals itself.
//!
//! The optimiser folds `x - x` and `x = x` before it asks for ranges. A check has to look at the
//! program as it was written.

use std::cmp::Ordering;

use whilec_ir::flow::Term;
use whilec_ir::{BinOp, Block, InstKind, Int, Location, Operand, Program, Test, Var};
use whilec_passes::analyses::{Interval, RangeAnalysis, Ranges};
use whilec_passes::dataflow::{Analysis, Direction, Edge};

pub(super) struct Bounds<'p> {
    program: &'p Program,
    ranges: RangeAnalysis<'p, Program>,
    /// A variable whose assignment ends a path.
    unassigned: Option<Var>,
}

impl<'p> Bounds<'p> {
    pub(super) fn new(program: &'p Program) -> Bounds<'p> {
        Bounds { program, ranges: RangeAnalysis::new(program), unassigned: None }
    }

    /// The analysis that follows no path beyond a block that assigns `var`.
    pub(super) fn until_assigned(program: &'p Program, var: Var) -> Bounds<'p> {
        Bounds { unassigned: Some(var), ..Bounds::new(program) }
    }

    /// What `ranges` say of `operand`.
    pub(super) fn of(&self, operand: Operand, ranges: &Ranges) -> Interval {
        self.ranges.evaluate(Term::Operand(operand), ranges)
    }
}

impl Analysis for Bounds<'_> {
    type Fact = Ranges;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Ranges {
        self.ranges.bottom()
    }

    fn boundary(&self) -> Ranges {
        self.ranges.boundary()
    }

    fn transfer(&self, at: Location, ranges: &mut Ranges) {
        match self.program.get(at).map(|inst| &inst.kind) {
            Some(&InstKind::Binary(dest, expr))
                if expr.op == BinOp::Sub && expr.lhs == expr.rhs =>
            {
                ranges.set(dest, Interval::of(&Int::ZERO));
            }
            _ => self.ranges.transfer(at, ranges),
        }
    }

    fn transfer_edge(&self, from: Block, to: Block, ranges: &mut Ranges) -> Edge {
        let assigns = |var| self.program.insts(from).iter().any(|inst| inst.def() == Some(var));
        let is_contradiction =
            |test: Test| test.lhs == test.rhs && !test.relation.holds(Ordering::Equal);
        if self.unassigned.is_some_and(assigns)
            || self.program.terminator(from).condition_for(to).is_some_and(is_contradiction)
        {
            return Edge::Dead;
        }
        self.ranges.transfer_edge(from, to, ranges)
    }

    fn widen(&self, latch: Block, header: Block, known: &mut Ranges, incoming: &Ranges) -> bool {
        self.ranges.widen(latch, header, known, incoming)
    }
}
