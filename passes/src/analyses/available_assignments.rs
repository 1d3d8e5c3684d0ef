//! Which variables hold the value of an expression: available assignments `x = e`.

use cranelift_entity::{EntityRef, entity_impl};
use whilec_ir::{Lists, Location, Program, Var};

use super::kill_sets::KillSets;
use super::{Expression, Expressions};
use crate::dataflow::{BitSet, Direction, GenKill, Must};

/// The claim that a certain variable holds a certain expression. They are numbered by expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Assignment(u32);
entity_impl!(Assignment, "assignment");

pub(crate) struct AvailableAssignments<'e> {
    program: &'e Program,
    expressions: &'e Expressions<'e, Program>,
    /// For each expression, the variables that it is ever assigned to, sorted.
    candidates: Lists<Expression, Var>,
    kills: KillSets<Assignment>,
}

impl<'e> AvailableAssignments<'e> {
    /// The analysis of the `wanted` ones of `expressions`.
    pub(crate) fn new(
        program: &'e Program,
        expressions: &'e Expressions<'e, Program>,
        wanted: &BitSet<Expression>,
    ) -> Self {
        let mut pairs = Vec::new();
        for (at, inst) in program.cfg().order().iter().flat_map(|&block| program.located(block)) {
            pairs.extend(expressions.at(at).filter(|&it| wanted.contains(it)).zip(inst.def()));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let mut mentions = Vec::new();
        for (index, &(expression, holder)) in pairs.iter().enumerate() {
            let vars = expressions.expr(expression).vars().chain([holder]);
            mentions.extend(vars.map(|var| (var, Assignment::new(index))));
        }
        let kills = KillSets::new(program.symbols().var_count(), pairs.len(), &mentions);
        let candidates = Lists::from_pairs(expressions.count(), &pairs);
        AvailableAssignments { program, expressions, candidates, kills }
    }

    /// One of `available` that is about `expression`: that of `preferred`, if it is among them.
    pub(crate) fn find(
        &self,
        expression: Expression,
        preferred: Var,
        available: &BitSet<Assignment>,
    ) -> Option<Assignment> {
        let own = self.assignment(expression, preferred).filter(|&it| available.contains(it));
        own.or_else(|| available.iter_range(self.candidates.range(expression)).next())
    }

    /// The variable that `assignment` is about.
    pub(crate) fn var(&self, assignment: Assignment) -> Var {
        self.candidates.values()[assignment.index()]
    }

    /// What the instruction at `at` makes true.
    #[inline]
    pub(crate) fn made_at(&self, at: Location) -> Option<Assignment> {
        let expression = self.expressions.at(at)?;
        let assignment = self.assignment(expression, self.program.inst(at).def()?)?;
        (!self.expressions.is_killed_at(expression, at)).then_some(assignment)
    }

    fn assignment(&self, expression: Expression, holder: Var) -> Option<Assignment> {
        let offset = self.candidates[expression].binary_search(&holder).ok()?;
        Some(Assignment::new(self.candidates.range(expression).start + offset))
    }
}

impl GenKill for AvailableAssignments<'_> {
    type Element = Assignment;
    type Set = Must<Assignment>;

    const FLOW: Direction = Direction::Forward;

    fn universe(&self) -> usize {
        self.candidates.values().len()
    }

    #[inline]
    fn kill(&self, at: Location, available: &mut BitSet<Assignment>) {
        if let Some(var) = self.program.get(at).and_then(|inst| inst.def()) {
            self.kills.kill(var, available);
        }
    }

    #[inline]
    fn generate(&self, at: Location, available: &mut BitSet<Assignment>) {
        if let Some(assignment) = self.made_at(at) {
            available.insert(assignment);
        }
    }
}
