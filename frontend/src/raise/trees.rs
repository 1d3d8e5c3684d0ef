//! Expressions and conditions as trees over the operands of the IR. Equal trees have equal ids.

use std::ops::{Index, Not};

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{Array, BinOp, Expr, Global, Operand, Proc, Relation, Var};

use super::effects::Effects;
use crate::MAX_NESTING;

/// The most brackets round one part of an expression, or of a condition. The two add up.
const MAX_BRACKETS: u16 = (MAX_NESTING / 2 - 1) as u16;
/// A search for a variable gives up after so many nodes.
const MAX_SEARCHED: usize = 256;

const ZERO: ExprTree = ExprTree::Leaf(Operand::ZERO);

/// An expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ExprTree {
    Leaf(Operand),
    Operation(OperationId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct OperationId(u32);
entity_impl!(OperationId);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Binary(ExprTree, BinOp, ExprTree),
    Element(Array, ExprTree),
    Call(Proc, Box<[ExprTree]>),
    /// The next integer of the input.
    Input,
}

impl Operation {
    pub(super) fn operands(&self) -> impl DoubleEndedIterator<Item = ExprTree> {
        let (pair, list) = match *self {
            Operation::Binary(lhs, _, rhs) => ([Some(lhs), Some(rhs)], &[][..]),
            Operation::Element(_, index) => ([Some(index), None], &[][..]),
            Operation::Call(_, ref arguments) => ([None; 2], &arguments[..]),
            Operation::Input => ([None; 2], &[][..]),
        };
        pair.into_iter().flatten().chain(list.iter().copied())
    }
}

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
    effects: Effects,
    /// Whether it multiplies two variables, which may double the size of an integer.
    may_be_costly: bool,
    /// An upper bound on how deeply its text nests brackets.
    brackets: u16,
}

pub(super) struct Trees {
    operations: IndexMap<Operation, Summary, FxBuildHasher>,
    formulas: IndexMap<Formula, Summary, FxBuildHasher>,
    /// The variables that stand for globals.
    globals: FxHashMap<Var, Global>,
}

impl Trees {
    pub(super) fn new(globals: FxHashMap<Var, Global>) -> Trees {
        Trees { operations: IndexMap::default(), formulas: IndexMap::default(), globals }
    }

    pub(super) fn global(&self, var: Var) -> Option<Global> {
        self.globals.get(&var).copied()
    }

    pub(super) fn is_global(&self, var: Var) -> bool {
        self.globals.contains_key(&var)
    }

    pub(super) fn operation(&mut self, operation: Operation) -> ExprTree {
        let mut summary = match operation {
            Operation::Binary(lhs, op, rhs) => self.binary_summary(lhs, op, rhs),
            _ => Summary {
                effects: Effects {
                    changes_state: !matches!(operation, Operation::Element(..)),
                    ..Effects::ALL
                },
                may_be_costly: false,
                brackets: 1 + operation
                    .operands()
                    .map(|it| self.summary(it).brackets)
                    .max()
                    .unwrap_or(0),
            },
        };
        for operand in operation.operands().map(|it| self.summary(it)) {
            summary.effects = summary.effects | operand.effects;
            summary.may_be_costly |= operand.may_be_costly;
        }
        ExprTree::Operation(OperationId::new(self.operations.insert_full(operation, summary).0))
    }

    /// The summary of `lhs op rhs`, without the effects and costs of its operands.
    fn binary_summary(&self, lhs: ExprTree, op: BinOp, rhs: ExprTree) -> Summary {
        let is_sum = |op| matches!(op, BinOp::Add | BinOp::Sub);
        let is_constant = |it| matches!(it, ExprTree::Leaf(Operand::Const(_)));
        let may_trap = match rhs {
            // The left operand has no say in it.
            ExprTree::Leaf(rhs) => Expr::new(Operand::ONE, op, rhs).may_trap(),
            ExprTree::Operation(_) => op.divides(),
        };
        let left_is_looser = matches!(self.root(lhs), Some(&Operation::Binary(_, it, _)) if is_sum(it) && !is_sum(op));
        let left = self.summary(lhs).brackets + u16::from(left_is_looser);
        Summary {
            effects: Effects { may_trap, ..Effects::default() },
            may_be_costly: op == BinOp::Mul && !is_constant(lhs) && !is_constant(rhs),
            brackets: left.max(self.summary(rhs).brackets + 1),
        }
    }

    /// The last operation of `tree`, unless that is a leaf.
    pub(super) fn root(&self, tree: ExprTree) -> Option<&Operation> {
        match tree {
            ExprTree::Leaf(_) => None,
            ExprTree::Operation(id) => Some(&self[id]),
        }
    }

    /// The condition that a loop writes as `true`.
    pub(super) fn always(&mut self) -> Condition {
        self.compare(ZERO, Relation::Eq, ZERO)
    }

    pub(super) fn is_always(&self, condition: Condition) -> bool {
        !condition.is_negated
            && self[condition.formula] == Formula::Compare(ZERO, Relation::Eq, ZERO)
    }

    pub(super) fn compare(
        &mut self,
        lhs: ExprTree,
        relation: Relation,
        rhs: ExprTree,
    ) -> Condition {
        let summary =
            Summary { effects: self.effects(lhs) | self.effects(rhs), ..Summary::default() };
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
            effects: self.test_effects(first) | self.test_effects(second),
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
            ExprTree::Leaf(leaf) => {
                let reads_memory = leaf.var().is_some_and(|var| self.is_global(var));
                Summary {
                    effects: Effects { reads_memory, ..Effects::default() },
                    ..Summary::default()
                }
            }
            ExprTree::Operation(operation) => self.operations[operation.index()],
        }
    }

    pub(super) fn effects(&self, tree: ExprTree) -> Effects {
        self.summary(tree).effects
    }

    pub(super) fn may_be_costly(&self, tree: ExprTree) -> bool {
        self.summary(tree).may_be_costly
    }

    pub(super) fn test_effects(&self, condition: Condition) -> Effects {
        self.formulas[condition.formula.index()].effects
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
                Some(ExprTree::Operation(it)) => pending.extend(self[it].operands()),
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

impl Index<OperationId> for Trees {
    type Output = Operation;

    fn index(&self, operation: OperationId) -> &Operation {
        self.operations.get_index(operation.index()).expect("the id is from these trees").0
    }
}

impl Index<FormulaId> for Trees {
    type Output = Formula;

    fn index(&self, formula: FormulaId) -> &Formula {
        self.formulas.get_index(formula.index()).expect("the id is from these trees").0
    }
}
