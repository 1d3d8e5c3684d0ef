//! Interval analysis, which learns from branches and widens at loops.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Block, Int, Location, Program, Relation, UseCounts, Var};

use super::Interval;
use super::dependences::forget_dependents;
use super::linear_bounds::solve_for;
use crate::dataflow::{Analysis, Direction, Edge, EntityMap, Lattice};

/// For how many variables of a compound term a test is solved,
const MAX_SOLVED: usize = 6;
/// and back through how many operations of the IR.
const MAX_UNDONE: usize = 3;

/// The interval of every variable.
pub type Ranges = EntityMap<Var, Interval>;

/// Finds bounds on the values of variables.
pub struct RangeAnalysis<'g, G> {
    graph: &'g G,
    /// If there are any, the range of a transient variable is forgotten once it has been read.
    use_counts: Option<Arc<UseCounts>>,
}

impl<'g> RangeAnalysis<'g, Program> {
    /// The same ranges for the variables that are still needed, at less cost.
    pub(crate) fn sparse(program: &'g Program) -> Self {
        RangeAnalysis { graph: program, use_counts: Some(program.use_counts()) }
    }
}

impl<'g, G: FlowGraph> RangeAnalysis<'g, G> {
    /// The analysis in which every variable may start with any value, but for the locals of a
    /// procedure.
    pub fn new(graph: &'g G) -> Self {
        RangeAnalysis { graph, use_counts: None }
    }

    /// What `ranges` say of `term`.
    #[inline]
    pub fn evaluate(&self, term: G::Term, ranges: &Ranges) -> Interval {
        self.graph.evaluate(term, &IntervalAlgebra(ranges))
    }

    /// The values of `lhs` for which `lhs relation rhs` may hold.
    #[inline]
    fn narrowed(
        &self,
        lhs: G::Term,
        relation: Relation,
        rhs: G::Term,
        ranges: &Ranges,
    ) -> Interval {
        self.evaluate(lhs, ranges).satisfying(relation, self.evaluate(rhs, ranges))
    }

    /// Narrows `ranges` to the states in which `lhs relation rhs` holds before the statement `at`, as
    /// far as `lhs` goes.
    fn assume(
        &self,
        (lhs, relation, rhs): (G::Term, Relation, G::Term),
        at: Location,
        ranges: &mut Ranges,
    ) -> Edge {
        let narrowed = self.narrowed(lhs, relation, rhs, ranges);
        if let Some(var) = self.graph.as_var(lhs) {
            ranges.set(var, narrowed);
        }
        let is_possible = self.confine(lhs, narrowed, at, 0, ranges) && !narrowed.is_empty();
        if is_possible { Edge::Executable } else { Edge::Dead }
    }

    /// Narrows the variables that `term` is made of, and tells whether it can be in `target`. In the
    /// IR they may be behind temporaries, of which `undone` have been looked through.
    fn confine(
        &self,
        term: G::Term,
        target: Interval,
        at: Location,
        undone: usize,
        ranges: &mut Ranges,
    ) -> bool {
        let confine_operands = |var, range, ranges: &mut Ranges| {
            let may_tell = undone < MAX_UNDONE && range != Interval::ALL;
            let definition = may_tell.then(|| self.graph.recent_definition(var, at)).flatten();
            definition.is_none_or(|term| self.confine(term, range, at, undone + 1, ranges))
        };
        if let Some(var) = self.graph.as_var(term) {
            return confine_operands(var, target, ranges);
        }
        let (mut vars, mut is_possible) = (SmallVec::<[Var; MAX_SOLVED]>::new(), true);
        self.graph.for_each_var(term, |var| {
            vars.extend((vars.len() < MAX_SOLVED && !vars.contains(&var)).then_some(var));
        });
        for var in vars {
            let range = solve_for(self.graph, var, (term, target), ranges);
            ranges.set(var, range);
            is_possible &= confine_operands(var, range, ranges) && !range.is_empty();
        }
        is_possible
    }

    /// Where a growing bound of `var` may stop: at a change of sign, or next to a literal that the
    /// test at either end of the loop compares it with.
    fn thresholds(&self, var: Var, ends: [Block; 2]) -> SmallVec<[i64; 8]> {
        let nothing_known = Ranges::top();
        let mut thresholds: SmallVec<[i64; 8]> = smallvec![0];
        for block in ends {
            let Some(&target) = self.graph.successors(block).first() else { continue };
            self.graph.for_each_condition(block, target, |lhs, _, rhs| {
                for (ours, theirs) in [(lhs, rhs), (rhs, lhs)] {
                    if self.graph.as_var(ours) == Some(var)
                        && let Some(limit) = self.evaluate(theirs, &nothing_known).single()
                    {
                        thresholds.extend([limit - 1, limit, limit + 1]);
                    }
                }
            });
        }
        thresholds.sort_unstable();
        thresholds
    }
}

impl<G: FlowGraph> Analysis for RangeAnalysis<'_, G> {
    type Fact = Ranges;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Ranges {
        Ranges::filled(self.graph.symbols().var_count(), &Interval::EMPTY)
    }

    fn boundary(&self) -> Ranges {
        let mut ranges = Ranges::top();
        self.graph.symbols().zeroed().for_each(|var| ranges.set(var, Interval::of(&Int::ZERO)));
        ranges
    }

    #[inline]
    fn transfer(&self, at: Location, ranges: &mut Ranges) {
        self.graph.for_each_requirement(at, |lhs, relation, rhs| {
            self.assume((lhs, relation, rhs), at, ranges);
            self.assume((rhs, relation.swapped(), lhs), at, ranges);
        });
        self.graph.for_each_def(at, |var, term| {
            let range = term.map_or(Interval::ALL, |term| self.evaluate(term, ranges));
            if let Some(divisor) = self.graph.divisor(at) {
                ranges.set(divisor, ranges.get(divisor).without_zero());
            }
            match &self.use_counts {
                Some(counts) if counts.is_transient(var) => ranges.set_transient(var, range),
                _ => ranges.set(var, range),
            }
        });
    }

    fn transfer_edge(&self, from: Block, to: Block, ranges: &mut Ranges) -> Edge {
        let may_hold = |lhs, relation, rhs| !self.narrowed(lhs, relation, rhs, ranges).is_empty();
        if !self.graph.is_feasible(from, to, may_hold) {
            return Edge::Dead;
        }
        let (mut edge, at) =
            (Edge::Executable, Location::new(from, self.graph.statement_count(from) - 1));
        self.graph.for_each_condition(from, to, |lhs, relation, rhs| {
            if self.assume((lhs, relation, rhs), at, ranges) == Edge::Dead
                || self.assume((rhs, relation.swapped(), lhs), at, ranges) == Edge::Dead
            {
                edge = Edge::Dead;
            }
        });
        edge
    }

    fn widen(&self, latch: Block, header: Block, known: &mut Ranges, incoming: &Ranges) -> bool {
        let earlier = known.clone();
        if !known.join(incoming) {
            return false;
        }
        known.clone().for_each_difference(&earlier, |var, range| {
            if !earlier.get(var).is_empty() {
                let thresholds = self.thresholds(var, [latch, header]);
                known.set(var, range.widened(earlier.get(var), &thresholds));
            }
        });
        true
    }

    fn narrow(&self, known: &Ranges, lower: &Ranges) -> Ranges {
        let mut narrowed = known.clone();
        lower.for_each_difference(known, |var, &it| narrowed.set(var, known.get(var).narrowed(it)));
        narrowed
    }

    fn hasten(&self, blocks: &[Block], earlier: &Ranges, ranges: &mut Ranges) {
        forget_dependents(self.graph, blocks, earlier, ranges);
    }
}

struct IntervalAlgebra<'r>(&'r Ranges);

impl Algebra for IntervalAlgebra<'_> {
    type Value = Interval;

    #[inline]
    fn constant(&self, value: Int) -> Interval {
        Interval::of(&value)
    }

    #[inline]
    fn variable(&self, var: Var) -> Interval {
        self.0.get(var)
    }

    #[inline]
    fn binary(&self, lhs: Interval, op: BinOp, rhs: Interval) -> Interval {
        lhs.apply(op, rhs)
    }
}
