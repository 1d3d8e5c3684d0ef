//! Expressions and conditions as trees over the operands of the IR. Equal trees have equal ids.

use std::ops::{Index, Not};

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use whilec_ir::{BinOp, Expr, Operand, Relation, Var};

use crate::MAX_NESTING;

/// The most brackets round one part of an expression, or of a condition. The two add up.
const MAX_BRACKETS: u16 = (MAX_NESTING / 2 - 1) as u16;
/// A search for a variable gives up after so many nodes.
const MAX_SEARCHED: usize = 256;

/// An expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ExprTree {
    Leaf(Operand),
    Operation(Operation),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Operation(u32);
entity_impl!(Operation);

/// A comparison or a conjunction, perhaps negated. `a or b` is `not (not a and not b)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Condition {
    pub(super) formula: FormulaId,
    pub(super) is_negated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FormulaId(u32);
entity_impl!(FormulaId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Formula {
    Compare(ExprTree, Relation, ExprTree),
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

    /// The relation that this condition states, if its formula is a comparison with `relation`.
    pub(super) fn relation(self, relation: Relation) -> Relation {
        if self.is_negated { relation.negated() } else { relation }
    }
}

/// What is known of a tree without walking it.
#[derive(Clone, Copy, Default)]
struct Summary {
    may_trap: bool,
    /// Whether it multiplies two variables, which may double the size of an integer.
    may_be_costly: bool,
    /// An upper bound on how deeply its text nests brackets.
    brackets: u16,
}

#[derive(Default)]
pub(super) struct Trees {
    operations: IndexMap<(ExprTree, BinOp, ExprTree), Summary, FxBuildHasher>,
    formulas: IndexMap<Formula, Summary, FxBuildHasher>,
}

impl Trees {
    pub(super) fn operation(&mut self, lhs: ExprTree, op: BinOp, rhs: ExprTree) -> ExprTree {
        let is_sum = |op| matches!(op, BinOp::Add | BinOp::Sub);
        let may_trap = match rhs {
            // The left operand has no say in it.
            ExprTree::Leaf(rhs) => Expr::new(Operand::ONE, op, rhs).may_trap(),
            ExprTree::Operation(_) => op.divides(),
        };
        let (left, right) = (self.summary(lhs), self.summary(rhs));
        let left_is_looser =
            matches!(lhs, ExprTree::Operation(it) if is_sum(self[it].1) && !is_sum(op));
        let is_constant = |it| matches!(it, ExprTree::Leaf(Operand::Const(_)));
        let is_product = op == BinOp::Mul && !is_constant(lhs) && !is_constant(rhs);
        let summary = Summary {
            may_trap: left.may_trap || right.may_trap || may_trap,
            may_be_costly: left.may_be_costly || right.may_be_costly || is_product,
            brackets: (left.brackets + u16::from(left_is_looser)).max(right.brackets + 1),
        };
        ExprTree::Operation(Operation::new(self.operations.insert_full((lhs, op, rhs), summary).0))
    }

    pub(super) fn compare(
        &mut self,
        lhs: ExprTree,
        relation: Relation,
        rhs: ExprTree,
    ) -> Condition {
        let summary =
            Summary { may_trap: self.may_trap(lhs) || self.may_trap(rhs), ..Summary::default() };
        // A comparison and its opposite share a formula.
        let is_negated = matches!(relation, Relation::Ge | Relation::Gt | Relation::Ne);
        let relation = if is_negated { relation.negated() } else { relation };
        self.condition(Formula::Compare(lhs, relation, rhs), summary).negated_if(is_negated)
    }

    /// `first and second`, unless that would nest too deeply.
    pub(super) fn and(&mut self, first: Condition, second: Condition) -> Option<Condition> {
        let brackets =
            |it: Condition| self.formulas[it.formula.index()].brackets + u16::from(it.is_negated);
        let summary = Summary {
            may_trap: self.test_may_trap(first) || self.test_may_trap(second),
            brackets: brackets(first).max(brackets(second)),
            ..Summary::default()
        };
        (summary.brackets < MAX_BRACKETS)
            .then(|| self.condition(Formula::And(first, second), summary))
    }

    fn condition(&mut self, formula: Formula, summary: Summary) -> Condition {
        Condition {
            formula: FormulaId::new(self.formulas.insert_full(formula, summary).0),
            is_negated: false,
        }
    }

    fn summary(&self, tree: ExprTree) -> Summary {
        match tree {
            ExprTree::Leaf(_) => Summary::default(),
            ExprTree::Operation(operation) => self.operations[operation.index()],
        }
    }

    pub(super) fn may_trap(&self, tree: ExprTree) -> bool {
        self.summary(tree).may_trap
    }

    pub(super) fn may_be_costly(&self, tree: ExprTree) -> bool {
        self.summary(tree).may_be_costly
    }

    pub(super) fn test_may_trap(&self, condition: Condition) -> bool {
        self.formulas[condition.formula.index()].may_trap
    }

    /// The two sides of each comparison in `condition`, from left to right.
    pub(super) fn comparisons(
        &self,
        condition: Condition,
    ) -> impl Iterator<Item = (ExprTree, ExprTree)> {
        let mut pending = vec![condition];
        std::iter::from_fn(move || {
            loop {
                match self[pending.pop()?.formula] {
                    Formula::Compare(lhs, _, rhs) => return Some((lhs, rhs)),
                    Formula::And(first, second) => pending.extend([second, first]),
                }
            }
        })
    }

    /// Whether `var` is in `tree`, or that is too large to search.
    pub(super) fn may_read(&self, tree: ExprTree, var: Var) -> bool {
        let mut pending = vec![tree];
        for _ in 0..MAX_SEARCHED {
            match pending.pop() {
                None => return false,
                Some(ExprTree::Leaf(leaf)) if leaf == var.into() => return true,
                Some(ExprTree::Leaf(_)) => {}
                Some(ExprTree::Operation(it)) => pending.extend([self[it].0, self[it].2]),
            }
        }
        true
    }

    pub(super) fn test_may_read(&self, condition: Condition, var: Var) -> bool {
        let mut sides = self.comparisons(condition).flat_map(|(lhs, rhs)| [lhs, rhs]).enumerate();
        sides.any(|(index, side)| index > MAX_SEARCHED || self.may_read(side, var))
    }

    /// Whether `tree` is shallow enough to become part of another.
    pub(super) fn can_nest(&self, tree: ExprTree) -> bool {
        self.summary(tree).brackets < MAX_BRACKETS
    }
}

impl Index<Operation> for Trees {
    type Output = (ExprTree, BinOp, ExprTree);

    fn index(&self, operation: Operation) -> &Self::Output {
        self.operations.get_index(operation.index()).expect("the id is from these trees").0
    }
}

impl Index<FormulaId> for Trees {
    type Output = Formula;

    fn index(&self, formula: FormulaId) -> &Formula {
        self.formulas.get_index(formula.index()).expect("the id is from these trees").0
    }
}
