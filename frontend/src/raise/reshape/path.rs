//! Decides whether a condition holds at the end of a short path, by running the path on symbols.

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::algebra::Linear;
use whilec_ir::{BinOp, Int, Operand, Relation, Var};

use crate::raise::fold::Action;
use crate::raise::graph::Graph;
use crate::raise::trees::{Condition, ExprTree, Formula};

/// The most operators of one expression or condition that are looked into. It bounds the recursion.
const MAX_SIZE: u32 = 48;
/// A sum with more terms, or a coefficient with more bits, is not looked into.
const MAX_TERMS: usize = 6;
const MAX_BITS: usize = 256;
/// A proof combines at most so many inequalities, of the last so many on the path.
const MAX_PREMISES: usize = 3;
const MAX_FACTS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Symbol(u32);
entity_impl!(Symbol);

type Value = Linear<Symbol>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    /// What a variable holds where the path starts.
    Start(Var),
    /// Something that equals nothing else.
    Unknown(usize),
    /// An operation whose result is no short sum.
    Operation(Value, BinOp, Value),
}

#[derive(Clone)]
pub(super) struct Path {
    meanings: IndexSet<Meaning, FxBuildHasher>,
    values: FxHashMap<Var, Value>,
    nonnegative: Vec<Value>,
    nonzero: Vec<Value>,
}

/// The evaluation of one statement or condition on a path.
struct Evaluation<'a> {
    path: &'a mut Path,
    graph: &'a Graph,
    budget: u32,
    /// What has been divided by. The evaluation fails unless these differ from zero.
    divisors: Vec<Value>,
}

impl Path {
    pub(super) fn new() -> Path {
        let (meanings, values, nonnegative, nonzero) = Default::default();
        Path { meanings, values, nonnegative, nonzero }
    }

    pub(super) fn run(&mut self, graph: &Graph, action: &Action) {
        match *action {
            Action::Assign(var, tree) => {
                let mut evaluation = self.evaluation(graph);
                let value = evaluation.value(tree);
                evaluation.succeed();
                self.values.insert(var, value);
            }
            _ => self.forget(action),
        }
    }

    /// Allows for `action` to have run any number of times, with other values.
    pub(super) fn forget(&mut self, action: &Action) {
        if let Some(var) = action.assigned() {
            let value = self.unknown();
            self.values.insert(var, value);
        }
    }

    /// Notes that `condition` was tested, and held.
    pub(super) fn assume(&mut self, graph: &Graph, condition: Condition) {
        self.evaluation(graph).assume(condition);
    }

    /// Whether a test of `condition` is sure not to fail, and to find that it holds.
    pub(super) fn proves(&mut self, graph: &Graph, condition: Condition) -> bool {
        self.evaluation(graph).decide(condition) == Truth::Known(true)
    }

    fn evaluation<'a>(&'a mut self, graph: &'a Graph) -> Evaluation<'a> {
        Evaluation { path: self, graph, budget: MAX_SIZE, divisors: Vec::new() }
    }

    /// Notes that `difference relation 0`.
    fn learn(&mut self, difference: Value, relation: Relation) {
        match relation {
            Relation::Ge => self.nonnegative.push(difference),
            Relation::Le => self.nonnegative.push(-&difference),
            Relation::Gt => self.nonnegative.push(less_one(&difference)),
            Relation::Lt => self.nonnegative.push(less_one(&-&difference)),
            Relation::Eq => self.nonnegative.extend([-&difference, difference]),
            Relation::Ne => {
                for side in [-&difference, difference] {
                    if self.implies(&side, Relation::Ge) {
                        self.learn(side.clone(), Relation::Gt);
                    }
                    self.nonzero.push(side);
                }
            }
        }
    }

    /// Whether `difference relation 0` follows from what is known.
    fn implies(&self, difference: &Value, relation: Relation) -> bool {
        let implies = |relation| self.implies(difference, relation);
        match relation {
            Relation::Lt => self.refutes(difference, MAX_PREMISES),
            Relation::Gt => self.refutes(&-difference, MAX_PREMISES),
            Relation::Le => self.refutes(&less_one(difference), MAX_PREMISES),
            Relation::Ge => self.refutes(&less_one(&-difference), MAX_PREMISES),
            Relation::Eq => implies(Relation::Le) && implies(Relation::Ge),
            Relation::Ne => {
                self.nonzero.contains(difference) || implies(Relation::Lt) || implies(Relation::Gt)
            }
        }
    }

    /// Whether `claim >= 0` is impossible, by Fourier-Motzkin elimination of the newest symbol.
    fn refutes(&self, claim: &Value, premises: usize) -> bool {
        let Some((symbol, own)) = claim.terms().last() else {
            return claim.constant_term().is_negative();
        };
        let magnitude = |it: &Int| if it.is_negative() { -it } else { it.clone() };
        let refutes_with = |fact: &Value| {
            fact.terms().iter().any(|(other, factor)| {
                other == symbol && factor.is_negative() != own.is_negative() && {
                    let sum = &claim.times(&magnitude(factor)) + &fact.times(&magnitude(own));
                    self.refutes(&sum, premises - 1)
                }
            })
        };
        premises > 0 && self.nonnegative.iter().rev().take(MAX_FACTS).any(refutes_with)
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
        let (bound, is_natural) =
            (Value::constant(divisor.clone()), self.implies(&dividend, Relation::Ge));
        let result = self.symbol(Meaning::Operation(dividend.clone(), op, bound.clone()));
        let remainder =
            if op == BinOp::Rem { result.clone() } else { &dividend - &result.times(divisor) };
        self.learn(&remainder - &bound, Relation::Lt);
        self.learn(
            if is_natural { remainder } else { less_one(&(&remainder + &bound)) },
            Relation::Ge,
        );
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
                self.path.learn(difference, condition.relation(relation));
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
        if !self.divisors.drain(..).all(|divisor| self.path.implies(&divisor, Relation::Ne)) {
            Truth::MayFail
        } else if self.path.implies(&difference, relation) {
            Truth::Known(true)
        } else if self.path.implies(&difference, relation.negated()) {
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
                None => self.path.symbol(Meaning::Start(var)),
            },
            ExprTree::Operation(_) if !self.spend() => {
                self.divisors.push(self.path.unknown());
                self.path.unknown()
            }
            ExprTree::Operation(operation) => {
                let (lhs, op, rhs) = self.graph.trees[operation];
                let (lhs, rhs) = (self.value(lhs), self.value(rhs));
                self.divisors.extend(op.divides().then(|| rhs.clone()));
                self.path.apply(lhs, op, rhs)
            }
        }
    }

    /// Notes that nothing so far has failed.
    fn succeed(&mut self) {
        let variable = self.divisors.drain(..).filter(|divisor| !divisor.terms().is_empty());
        variable.for_each(|divisor| self.path.learn(divisor, Relation::Ne));
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }
}

fn less_one(value: &Value) -> Value {
    value - &Value::constant(Int::ONE)
}
