//! Expressions and conditions as trees over the operands of the IR.

use std::ops::{Index, Not};

use cranelift_entity::{PrimaryMap, entity_impl};
use whilec_ir::{BinOp, Expr, Operand, Relation};

use crate::MAX_NESTING;

/// The most brackets round one part of an expression, or of a condition. The two add up.
const MAX_BRACKETS: u16 = (MAX_NESTING / 2 - 1) as u16;

/// An expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Term {
    Leaf(Operand),
    Operation(Operation),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Operation(u32);
entity_impl!(Operation);

/// A comparison or a conjunction, perhaps negated. `a or b` is `not (not a and not b)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Condition {
    pub(super) formula: FormulaId,
    pub(super) is_negated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FormulaId(u32);
entity_impl!(FormulaId);

#[derive(Clone, Copy)]
pub(super) enum Formula {
    Compare(Term, Relation, Term),
    And(Condition, Condition),
}

impl Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        self.negated_if(true)
    }
}

impl Condition {
    pub(super) fn negated_if(self, negate: bool) -> Condition {
        Condition { is_negated: self.is_negated != negate, ..self }
    }
}

/// What is known of a tree without walking it.
#[derive(Clone, Copy, Default)]
struct Summary {
    may_trap: bool,
    /// An upper bound on how deeply its text nests brackets.
    brackets: u16,
}

#[derive(Default)]
pub(super) struct Terms {
    operations: PrimaryMap<Operation, ((Term, BinOp, Term), Summary)>,
    formulas: PrimaryMap<FormulaId, (Formula, Summary)>,
}

impl Terms {
    pub(super) fn operation(&mut self, lhs: Term, op: BinOp, rhs: Term) -> Term {
        let is_sum = |op| matches!(op, BinOp::Add | BinOp::Sub);
        let may_trap = match rhs {
            // The left operand has no say in it.
            Term::Leaf(rhs) => Expr::new(Operand::ONE, op, rhs).may_trap(),
            Term::Operation(_) => op.divides(),
        };
        let (left, right) = (self.summary(lhs), self.summary(rhs));
        let left_is_looser =
            matches!(lhs, Term::Operation(it) if is_sum(self[it].1) && !is_sum(op));
        let summary = Summary {
            may_trap: left.may_trap || right.may_trap || may_trap,
            brackets: (left.brackets + u16::from(left_is_looser)).max(right.brackets + 1),
        };
        Term::Operation(self.operations.push(((lhs, op, rhs), summary)))
    }

    pub(super) fn compare(&mut self, lhs: Term, relation: Relation, rhs: Term) -> Condition {
        let summary = Summary { may_trap: self.may_trap(lhs) || self.may_trap(rhs), brackets: 0 };
        self.condition(Formula::Compare(lhs, relation, rhs), summary)
    }

    /// `first and second`, unless that would nest too deeply.
    pub(super) fn and(&mut self, first: Condition, second: Condition) -> Option<Condition> {
        let brackets =
            |it: Condition| self.formulas[it.formula].1.brackets + u16::from(it.is_negated);
        let summary = Summary {
            may_trap: self.test_may_trap(first) || self.test_may_trap(second),
            brackets: brackets(first).max(brackets(second)),
        };
        (summary.brackets < MAX_BRACKETS)
            .then(|| self.condition(Formula::And(first, second), summary))
    }

    fn condition(&mut self, formula: Formula, summary: Summary) -> Condition {
        Condition { formula: self.formulas.push((formula, summary)), is_negated: false }
    }

    fn summary(&self, term: Term) -> Summary {
        match term {
            Term::Leaf(_) => Summary::default(),
            Term::Operation(operation) => self.operations[operation].1,
        }
    }

    pub(super) fn may_trap(&self, term: Term) -> bool {
        self.summary(term).may_trap
    }

    pub(super) fn test_may_trap(&self, condition: Condition) -> bool {
        self.formulas[condition.formula].1.may_trap
    }

    /// Whether `term` is shallow enough to become part of another.
    pub(super) fn can_nest(&self, term: Term) -> bool {
        self.summary(term).brackets < MAX_BRACKETS
    }
}

impl Index<Operation> for Terms {
    type Output = (Term, BinOp, Term);

    fn index(&self, operation: Operation) -> &Self::Output {
        &self.operations[operation].0
    }
}

impl Index<FormulaId> for Terms {
    type Output = Formula;

    fn index(&self, formula: FormulaId) -> &Formula {
        &self.formulas[formula].0
    }
}
