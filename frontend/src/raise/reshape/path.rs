//! Decides whether a condition holds at the end of a short path, by running the path on symbols.

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{Array, BinOp, Int, Operand, Relation, Var};

use super::facts::{Facts, Symbol, Value};
use crate::raise::action::Action;
use crate::raise::graph::{Graph, Node};
use crate::raise::trees::{Condition, ExprTree, Formula, Operation};

/// The most operators of one expression or condition that are looked into. It bounds the recursion.
const MAX_SIZE: u32 = 48;
/// A sum with more terms, or a coefficient with more bits, is not looked into.
const MAX_TERMS: usize = 6;
const MAX_BITS: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    /// What a variable holds where the path starts or, for a global, after so many calls.
    Start(Var, usize),
    /// An element after so many changes to arrays, and something that is not zero if there is one.
    Element(Array, Value, usize),
    InRange(Array, Value, usize),
    /// Something that equals nothing else.
    Unknown(usize),
    /// An operation whose result is no short sum.
    Operation(Value, BinOp, Value),
}

#[derive(Clone, Default)]
pub(super) struct Path {
    meanings: IndexSet<Meaning, FxBuildHasher>,
    values: FxHashMap<Var, Value>,
    facts: Facts,
    calls: usize,
    array_changes: usize,
}

/// The evaluation of one statement or condition on a path.
struct Evaluation<'a> {
    path: &'a mut Path,
    graph: &'a Graph,
    budget: u32,
    /// The evaluation fails unless these differ from zero, as its divisors must.
    divisors: Vec<Value>,
}

impl Path {
    pub(super) fn run(&mut self, graph: &Graph, action: &Action) {
        match *action {
            Action::Assign(var, tree) if !graph.trees.effects(tree).changes_state => {
                let mut evaluation = self.evaluation(graph);
                let value = evaluation.value(tree);
                evaluation.succeed();
                self.values.insert(var, value);
            }
            _ => self.forget(graph, action),
        }
    }

    /// Allows for `action` to have run any number of times, with other values.
    pub(super) fn forget(&mut self, graph: &Graph, action: &Action) {
        if action.operands().any(|it| graph.trees.effects(it).changes_state) {
            self.forget_memory(graph);
        }
        self.array_changes +=
            usize::from(matches!(action, Action::Store(..) | Action::NewArray(..)));
        if let Some(var) = action.assigned() {
            let value = self.unknown();
            self.values.insert(var, value);
        }
    }

    /// Likewise for `node`, if that is a test.
    pub(super) fn forget_test(&mut self, graph: &Graph, node: &Node) {
        if matches!(node, Node::Test(it) if graph.trees.test_effects(it.condition).changes_state) {
            self.forget_memory(graph);
        }
    }

    fn forget_memory(&mut self, graph: &Graph) {
        self.values.retain(|&var, _| !graph.trees.is_global(var));
        self.calls += 1;
        self.array_changes += 1;
    }

    /// Notes that `condition` was tested, and held.
    pub(super) fn assume(&mut self, graph: &Graph, condition: Condition) {
        if graph.trees.test_effects(condition).changes_state {
            self.forget_memory(graph);
        } else {
            self.evaluation(graph).assume(condition);
        }
    }

    /// Whether a test of `condition` is sure not to fail, and to find that it holds.
    pub(super) fn proves(&mut self, graph: &Graph, condition: Condition) -> bool {
        !graph.trees.test_effects(condition).changes_state
            && self.evaluation(graph).decide(condition) == Truth::Known(true)
    }

    fn evaluation<'a>(&'a mut self, graph: &'a Graph) -> Evaluation<'a> {
        Evaluation { path: self, graph, budget: MAX_SIZE, divisors: Vec::new() }
    }

    fn apply(&mut self, lhs: Value, op: BinOp, rhs: Value) -> Value {
        let sum = match (lhs.as_constant(), op, rhs.as_constant()) {
            (Some(lhs), _, Some(rhs)) => op.eval(&lhs, &rhs, MAX_BITS).ok().map(Value::constant),
            (_, BinOp::Add, _) => Some(&lhs + &rhs),
            (_, BinOp::Sub, _) => Some(&lhs - &rhs),
            (Some(factor), BinOp::Mul, _) => Some(rhs.times(&factor)),
            (_, BinOp::Mul, Some(factor)) => Some(lhs.times(&factor)),
            (_, BinOp::Div | BinOp::Rem, Some(divisor)) if divisor > Int::ZERO => {
                return self.divide(lhs, op, &divisor);
            }
            _ => None,
        };
        let is_short = |sum: &Value| {
            sum.terms().len() <= MAX_TERMS && sum.coefficients().all(|it| it.bits() <= MAX_BITS)
        };
        sum.filter(is_short).unwrap_or_else(|| match op.is_commutative() && rhs < lhs {
            true => self.symbol(Meaning::Operation(rhs, op, lhs)),
            false => self.symbol(Meaning::Operation(lhs, op, rhs)),
        })
    }

    /// The quotient or remainder by a positive constant, with the bounds of the remainder.
    fn divide(&mut self, dividend: Value, op: BinOp, divisor: &Int) -> Value {
        let bound = Value::constant(divisor.clone());
        let is_natural = self.facts.implies(&dividend, Relation::Ge);
        let result = self.symbol(Meaning::Operation(dividend.clone(), op, bound.clone()));
        let remainder =
            if op == BinOp::Rem { result.clone() } else { &dividend - &result.times(divisor) };
        self.facts.learn(&remainder - &bound, Relation::Lt);
        self.facts.learn(&remainder + &bound, Relation::Gt);
        if is_natural {
            self.facts.learn(remainder, Relation::Ge);
        }
        result
    }

    fn unknown(&mut self) -> Value {
        self.symbol(Meaning::Unknown(self.meanings.len()))
    }

    fn symbol(&mut self, meaning: Meaning) -> Value {
        Value::unknown(Symbol::new(self.meanings.insert_full(meaning).0))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Truth {
    Known(bool),
    Unknown,
    MayFail,
}

impl Evaluation<'_> {
    fn assume(&mut self, condition: Condition) {
        match self.graph.trees[condition.formula] {
            _ if !self.spend() => {}
            Formula::Compare(lhs, relation, rhs) => {
                let difference = &self.value(lhs) - &self.value(rhs);
                self.succeed();
                self.path.facts.learn(difference, condition.relation(relation));
            }
            Formula::And(..) if condition.is_negated => {}
            Formula::And(first, second) => {
                [first, second].into_iter().for_each(|it| self.assume(it))
            }
        }
    }

    fn decide(&mut self, condition: Condition) -> Truth {
        let truth = match self.graph.trees[condition.formula] {
            _ if !self.spend() => Truth::MayFail,
            Formula::Compare(lhs, relation, rhs) => self.compare(lhs, relation, rhs),
            Formula::And(first, second) => match (self.decide(first), self.decide(second)) {
                (Truth::Known(true), second) => second,
                (Truth::Unknown, second @ (Truth::Known(false) | Truth::MayFail)) => second,
                (first, _) => first,
            },
        };
        match truth {
            Truth::Known(holds) => Truth::Known(holds != condition.is_negated),
            _ => truth,
        }
    }

    fn compare(&mut self, lhs: ExprTree, relation: Relation, rhs: ExprTree) -> Truth {
        let difference = &self.value(lhs) - &self.value(rhs);
        if !self.divisors.drain(..).all(|divisor| self.path.facts.implies(&divisor, Relation::Ne)) {
            Truth::MayFail
        } else if self.path.facts.implies(&difference, relation) {
            Truth::Known(true)
        } else if self.path.facts.implies(&difference, relation.negated()) {
            Truth::Known(false)
        } else {
            Truth::Unknown
        }
    }

    fn value(&mut self, tree: ExprTree) -> Value {
        match tree {
            ExprTree::Leaf(Operand::Const(it)) => Value::constant(self.graph.symbols.value(it)),
            ExprTree::Leaf(Operand::Var(var)) => match self.path.values.get(&var) {
                Some(value) => value.clone(),
                None if self.graph.trees.is_global(var) => {
                    self.path.symbol(Meaning::Start(var, self.path.calls))
                }
                None => self.path.symbol(Meaning::Start(var, 0)),
            },
            ExprTree::Operation(_) if !self.spend() => {
                self.divisors.push(self.path.unknown());
                self.path.unknown()
            }
            ExprTree::Operation(id) => match self.graph.trees[id] {
                Operation::Binary(lhs, op, rhs) => {
                    let (lhs, rhs) = (self.value(lhs), self.value(rhs));
                    self.divisors.extend(op.divides().then(|| rhs.clone()));
                    self.path.apply(lhs, op, rhs)
                }
                Operation::Element(array, index) => {
                    let (index, changes) = (self.value(index), self.path.array_changes);
                    self.divisors.push(self.path.symbol(Meaning::InRange(
                        array,
                        index.clone(),
                        changes,
                    )));
                    self.path.symbol(Meaning::Element(array, index, changes))
                }
                Operation::Call(..) | Operation::Input => {
                    unreachable!("what changes the state is not evaluated")
                }
            },
        }
    }

    /// Notes that nothing so far has failed.
    fn succeed(&mut self) {
        let variable = self.divisors.drain(..).filter(|divisor| !divisor.terms().is_empty());
        variable.for_each(|divisor| self.path.facts.learn(divisor, Relation::Ne));
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }
}
