//! Decides whether a condition holds at the end of a short path, by running the path on symbols.

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{BinOp, Int, Operand, Relation, Symbols, Var};

use super::fold::Action;
use super::terms::{Condition, Formula, Term, Terms};

/// The most operators of one expression or condition that are looked into. It bounds the recursion.
const MAX_SIZE: u32 = 48;
const MAX_BITS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Symbol(u32);
entity_impl!(Symbol);

/// `base + offset`. Without a base it is a constant.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Value {
    base: Option<Symbol>,
    offset: Int,
}

/// The truth of a condition. Equal truths come from the same divisions, so if one was found
/// without failing, so is the other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Truth(Option<Symbol>, bool);

impl Truth {
    const TRUE: Truth = Truth(None, true);
    const FALSE: Truth = Truth(None, false);

    fn negated_if(self, negate: bool) -> Truth {
        Truth(self.0, self.1 != negate)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Meaning {
    /// What a variable holds where the path starts.
    Start(Var),
    /// Something that equals nothing else.
    Unknown(usize),
    Operation(Value, BinOp, Value),
    /// `a < b`, where `a` is a base alone.
    Less(Option<Symbol>, Value),
    Equal(Option<Symbol>, Value),
    And(Truth, Truth),
}

pub(super) struct Path<'a> {
    terms: &'a Terms,
    symbols: &'a Symbols,
    meanings: IndexSet<Meaning, FxBuildHasher>,
    values: FxHashMap<Var, Value>,
    facts: Vec<Truth>,
    budget: u32,
}

impl<'a> Path<'a> {
    pub(super) fn new(terms: &'a Terms, symbols: &'a Symbols) -> Path<'a> {
        let (meanings, values) = Default::default();
        Path { terms, symbols, meanings, values, facts: vec![Truth::TRUE], budget: 0 }
    }

    /// Starts the path anew, for code that is not run.
    pub(super) fn forget(&mut self) {
        *self = Path::new(self.terms, self.symbols);
    }

    pub(super) fn run(&mut self, action: &Action) {
        self.budget = MAX_SIZE;
        let (var, value) = match *action {
            Action::Assign(var, term) => (var, self.value(term)),
            Action::Read(var) => (var, Value { base: Some(self.unknown()), offset: Int::ZERO }),
            Action::Write(_) => return,
        };
        self.values.insert(var, value);
    }

    pub(super) fn assume(&mut self, condition: Condition) {
        let mut known = vec![self.truth(condition)];
        while let Some(truth) = known.pop() {
            self.facts.push(truth);
            known.extend(self.conjuncts(truth).into_iter().flatten());
        }
    }

    pub(super) fn holds(&mut self, condition: Condition) -> bool {
        let truth = self.truth(condition);
        self.is_known(truth)
    }

    fn is_known(&self, truth: Truth) -> bool {
        self.facts.contains(&truth)
            || self.conjuncts(truth).is_some_and(|both| both.iter().all(|&it| self.is_known(it)))
    }

    fn conjuncts(&self, truth: Truth) -> Option<[Truth; 2]> {
        match (&self.meanings[truth.0?.index()], truth.1) {
            (&Meaning::And(first, second), true) => Some([first, second]),
            _ => None,
        }
    }

    pub(super) fn truth(&mut self, condition: Condition) -> Truth {
        self.budget = MAX_SIZE;
        self.decide(condition)
    }

    fn decide(&mut self, condition: Condition) -> Truth {
        let truth = match self.terms[condition.formula] {
            _ if !self.spend() => Truth(Some(self.unknown()), true),
            Formula::Compare(lhs, relation, rhs) => {
                let (lhs, rhs) = (self.value(lhs), self.value(rhs));
                self.compare(lhs, relation, rhs)
            }
            Formula::And(first, second) => match (self.decide(first), self.decide(second)) {
                (Truth::TRUE, only) | (only, Truth::TRUE) | (only @ Truth::FALSE, _) => only,
                (first, second) => Truth(Some(self.symbol(Meaning::And(first, second))), true),
            },
        };
        truth.negated_if(condition.is_negated)
    }

    fn compare(&mut self, lhs: Value, relation: Relation, rhs: Value) -> Truth {
        if rhs.base > lhs.base {
            return self.compare(rhs, relation.swapped(), lhs);
        }
        if lhs.base.is_none() {
            return Truth(None, relation.holds(lhs.offset.cmp(&rhs.offset)));
        }
        let bound = |extra| Value { base: rhs.base, offset: &(&rhs.offset - &lhs.offset) + extra };
        let meaning = match relation {
            Relation::Lt | Relation::Ge => Meaning::Less(lhs.base, bound(&Int::ZERO)),
            Relation::Le | Relation::Gt => Meaning::Less(lhs.base, bound(&Int::ONE)),
            Relation::Eq | Relation::Ne => Meaning::Equal(lhs.base, bound(&Int::ZERO)),
        };
        Truth(
            Some(self.symbol(meaning)),
            matches!(relation, Relation::Lt | Relation::Le | Relation::Eq),
        )
    }

    fn value(&mut self, term: Term) -> Value {
        let base = match term {
            Term::Leaf(Operand::Const(constant)) => {
                return Value { base: None, offset: self.symbols.value(constant) };
            }
            Term::Leaf(Operand::Var(var)) => match self.values.get(&var) {
                Some(value) => return value.clone(),
                None => self.symbol(Meaning::Start(var)),
            },
            Term::Operation(_) if !self.spend() => self.unknown(),
            Term::Operation(operation) => {
                let (lhs, op, rhs) = self.terms[operation];
                let (lhs, rhs) = (self.value(lhs), self.value(rhs));
                return self.apply(lhs, op, rhs);
            }
        };
        Value { base: Some(base), offset: Int::ZERO }
    }

    fn apply(&mut self, lhs: Value, op: BinOp, rhs: Value) -> Value {
        if op.is_commutative() && rhs > lhs {
            return self.apply(rhs, op, lhs);
        }
        let moves_offset = lhs.base.is_none() || matches!(op, BinOp::Add | BinOp::Sub);
        if rhs.base.is_none()
            && moves_offset
            && let Ok(offset) = op.eval(&lhs.offset, &rhs.offset, MAX_BITS)
        {
            return Value { base: lhs.base, offset };
        }
        Value { base: Some(self.symbol(Meaning::Operation(lhs, op, rhs))), offset: Int::ZERO }
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    fn unknown(&mut self) -> Symbol {
        self.symbol(Meaning::Unknown(self.meanings.len()))
    }

    fn symbol(&mut self, meaning: Meaning) -> Symbol {
        Symbol::new(self.meanings.insert_full(meaning).0)
    }
}
