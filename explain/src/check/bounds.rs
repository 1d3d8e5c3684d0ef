//! The range analysis, taught that a variable equals itself.
//!
//! The optimiser folds `x - x` and `x = x` before it asks for ranges. A check has to look at the
//! program as it was written.

use std::cmp::Ordering;

use whilec_ir::flow::{FlowGraph, Term};
use whilec_ir::{BinOp, Block, Int, Location, Op, Operand, Program, Test, Var};
use whilec_passes::analyses::{Interval, RangeAnalysis, Ranges};
use whilec_passes::dataflow::{Analysis, Direction, Edge};

pub(super) struct Bounds<'p> {
    program: &'p Program,
    ranges: RangeAnalysis<'p, Program>,
    start: &'p Ranges,
    /// A variable whose assignment ends a path.
    unassigned: Option<Var>,
}

impl<'p> Bounds<'p> {
    pub(super) fn new(program: &'p Program, start: &'p Ranges) -> Bounds<'p> {
        Bounds { program, ranges: RangeAnalysis::new(program), start, unassigned: None }
    }

    /// The analysis that follows no path beyond a block that assigns `var`.
    pub(super) fn until_assigned(self, var: Var) -> Bounds<'p> {
        Bounds { unassigned: Some(var), ..self }
    }

    /// What `ranges` say of `operand`.
    pub(super) fn of(&self, operand: Operand, ranges: &Ranges) -> Interval {
        self.ranges.evaluate(Term::Operand(operand), ranges)
    }

    /// What `ranges` say of the two operands of `test`.
    pub(super) fn sides(&self, test: Test, ranges: &Ranges) -> [Interval; 2] {
        [test.lhs, test.rhs].map(|operand| self.of(operand, ranges))
    }

    /// The result of `test`, if `ranges` allow only one.
    pub(super) fn decide(&self, test: Test, ranges: &Ranges) -> Option<bool> {
        if test.lhs == test.rhs {
            return Some(test.relation.holds(Ordering::Equal));
        }
        let [lhs, rhs] = self.sides(test, ranges);
        lhs.decide(test.relation, rhs)
    }

    /// Whether the index or the assertion at `at` ends every run.
    fn always_fails(&self, at: Location, ranges: &Ranges) -> bool {
        let mut fails = false;
        self.program.for_each_requirement(at, |lhs, relation, rhs| {
            let [lhs, rhs] = [lhs, rhs].map(|side| self.ranges.evaluate(side, ranges));
            fails |= lhs.decide(relation, rhs) == Some(false);
        });
        fails
    }
}

impl Analysis for Bounds<'_> {
    type Fact = Ranges;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Ranges {
        self.ranges.bottom()
    }

    fn boundary(&self) -> Ranges {
        self.start.clone()
    }

    fn transfer(&self, at: Location, ranges: &mut Ranges) {
        match self.program.get(at).map(|inst| inst.op()) {
            Some(Op::Binary(dest, expr)) if expr.op == BinOp::Sub && expr.lhs == expr.rhs => {
                ranges.set(dest, Interval::of(&Int::ZERO));
            }
            // That gets one warning, and the code after it is judged as if it were mended.
            _ if self.always_fails(at, ranges) => {
                self.program.for_each_def(at, |var, _| ranges.set(var, Interval::ALL));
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
