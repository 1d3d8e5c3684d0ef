//! Which ways a compound test can come out, and what that says of its comparisons.

use rustc_hash::FxHashMap;
use whilec_ir::Relation;

use crate::Ast;
use crate::ast::{ExprId, Test, TestId};

/// For a test and each of its parts, whether it may be false and whether it may be true.
pub(super) struct Outcomes<'a> {
    ast: &'a Ast,
    test: TestId,
    parts: FxHashMap<TestId, [bool; 2]>,
}

impl<'a> Outcomes<'a> {
    /// The outcomes of `test`, given which comparisons `may_hold`.
    pub(super) fn new(
        ast: &'a Ast,
        test: TestId,
        may_hold: impl Fn(ExprId, Relation, ExprId) -> bool,
    ) -> Self {
        let mut outcomes = Outcomes { ast, test, parts: FxHashMap::default() };
        for part in preorder(ast, test).into_iter().rev() {
            let may_be = |value| match (ast[part], value) {
                (Test::Bool(literal), _) => literal == value,
                (Test::Compare(a, relation, b), _) => may_hold(a, asserted(relation, value), b),
                (Test::Not(inner), _) => outcomes.part_may_be(inner, !value),
                (Test::And(a, b), true) | (Test::Or(a, b), false) => {
                    outcomes.part_may_be(a, value) && outcomes.part_may_be(b, value)
                }
                (Test::And(a, b), false) | (Test::Or(a, b), true) => {
                    outcomes.part_may_be(a, value) || outcomes.part_may_be(b, value)
                }
            };
            outcomes.parts.insert(part, [false, true].map(may_be));
        }
        outcomes
    }

    /// Whether the test may come out as `value`.
    pub(super) fn may_be(&self, value: bool) -> bool {
        self.part_may_be(self.test, value)
    }

    fn part_may_be(&self, part: TestId, value: bool) -> bool {
        self.parts[&part][usize::from(value)]
    }

    /// Visits comparisons that hold whenever the test comes out as `value`.
    pub(super) fn for_each_implied(
        &self,
        value: bool,
        mut visit: impl FnMut(ExprId, Relation, ExprId),
    ) {
        let mut known = vec![(self.test, value)];
        while let Some((part, value)) = known.pop() {
            match (self.ast[part], value) {
                (Test::Bool(_), _) => {}
                (Test::Compare(a, relation, b), _) => visit(a, asserted(relation, value), b),
                (Test::Not(inner), _) => known.push((inner, !value)),
                (Test::And(a, b), true) | (Test::Or(a, b), false) => {
                    known.extend([(b, value), (a, value)]);
                }
                // Either side would do, so one is known only if the other cannot.
                (Test::And(a, b), false) | (Test::Or(a, b), true) => {
                    if !self.part_may_be(a, value) {
                        known.push((b, value));
                    } else if !self.part_may_be(b, value) {
                        known.push((a, value));
                    }
                }
            }
        }
    }
}

/// `test` and its parts, each before its own parts.
fn preorder(ast: &Ast, test: TestId) -> Vec<TestId> {
    let (mut parts, mut pending) = (Vec::new(), vec![test]);
    while let Some(part) = pending.pop() {
        parts.push(part);
        match ast[part] {
            Test::Not(inner) => pending.push(inner),
            Test::And(a, b) | Test::Or(a, b) => pending.extend([b, a]),
            Test::Bool(_) | Test::Compare(..) => {}
        }
    }
    parts
}

/// The relation that holds when a comparison by `relation` comes out as `value`.
fn asserted(relation: Relation, value: bool) -> Relation {
    if value { relation } else { relation.negated() }
}
