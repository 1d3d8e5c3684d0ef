//! What the tests on every path to a point say of the differences between values.
//!
//! Each test gives difference constraints, `x - y <= c`. They are the edges of a graph, in which the
//! shortest path from one value to another bounds their difference.

use std::iter::successors;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use smallvec::{SmallVec, smallvec};
use whilec_ir::cfg::Cfg;
use whilec_ir::{Block, Program, Relation};

use super::{Value, Values};

/// How many of the latest constraints a question consults,
const MAX_CONSTRAINTS: usize = 12;
/// and how many of them it is sure to chain.
const MAX_CHAIN: usize = 4;

/// `lhs - rhs relation limit`, where neither value is an offset.
#[derive(Clone, Copy)]
pub(crate) struct Difference {
    lhs: Value,
    rhs: Value,
    relation: Relation,
    limit: i128,
}

impl Difference {
    /// The test `lhs relation rhs`.
    pub(crate) fn new(lhs: Value, relation: Relation, rhs: Value, values: &Values) -> Difference {
        let ((lhs, lhs_offset), (rhs, rhs_offset)) = (values.split(lhs), values.split(rhs));
        Difference { lhs, rhs, relation, limit: i128::from(rhs_offset) - i128::from(lhs_offset) }
    }

    fn negated(self) -> Difference {
        Difference { relation: self.relation.negated(), ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Constraint(u32);
entity_impl!(Constraint);

/// `lhs - rhs <= bound`.
struct ConstraintData {
    lhs: Value,
    rhs: Value,
    bound: i128,
    /// The latest other constraint that holds wherever this does.
    previous: PackedOption<Constraint>,
}

/// The constraints that hold, during one walk through the blocks in order.
#[derive(Default)]
pub(crate) struct Relations {
    constraints: PrimaryMap<Constraint, ConstraintData>,
    latest: PackedOption<Constraint>,
    /// The latest constraint at the end of each block, and the test that ends it.
    ends: SecondaryMap<Block, (PackedOption<Constraint>, Option<Difference>)>,
}

impl Relations {
    /// Moves to the start of `block`, the next in order.
    pub(crate) fn enter(&mut self, program: &Program, cfg: &Cfg, block: Block) {
        let Some(dominator) = cfg.dominators().parent(block) else { return };
        let (latest, test) = self.ends[dominator];
        self.latest = latest;
        if let (Some(test), &[yes, no]) = (test, program.successors(dominator))
            && yes != no
            && cfg.sole_entry(block) == Some(dominator)
        {
            self.assume(if block == yes { test } else { test.negated() });
        }
    }

    /// Moves past the end of `block`, which may be a `test`.
    pub(crate) fn leave(&mut self, block: Block, test: Option<Difference>) {
        self.ends[block] = (self.latest, test);
    }

    /// Notes that `test` holds from here on.
    pub(crate) fn assume(&mut self, Difference { lhs, rhs, relation, limit }: Difference) {
        let (high, low) = match relation {
            Relation::Lt => (Some(limit - 1), None),
            Relation::Le => (Some(limit), None),
            Relation::Eq => (Some(limit), Some(limit)),
            Relation::Ge => (None, Some(limit)),
            Relation::Gt => (None, Some(limit + 1)),
            Relation::Ne => (None, None),
        };
        let edges = [high.map(|high| (lhs, rhs, high)), low.map(|low| (rhs, lhs, -low))];
        for (lhs, rhs, bound) in edges.into_iter().flatten() {
            let previous = self.latest;
            self.latest =
                self.constraints.push(ConstraintData { lhs, rhs, bound, previous }).into();
        }
    }

    /// The outcome that `test` must have here, if the constraints settle it.
    pub(crate) fn decide(
        &self,
        Difference { lhs, rhs, relation, limit }: Difference,
    ) -> Option<bool> {
        let (high, low) = (self.upper_bound(lhs, rhs), self.upper_bound(rhs, lhs).map(|it| -it));
        let is_possible =
            |it: &i128| high.is_none_or(|high| *it <= high) && low.is_none_or(|low| low <= *it);
        // The outcome changes only at the limit, so these stand for every possible difference.
        let samples = [limit - 1, limit, limit + 1].into_iter().chain(high).chain(low);
        let mut outcomes = samples.filter(is_possible).map(|it| relation.holds(it.cmp(&limit)));
        outcomes.next().filter(|&first| outcomes.all(|other| other == first))
    }

    /// A bound on `lhs - rhs`, by Bellman and Ford.
    fn upper_bound(&self, lhs: Value, rhs: Value) -> Option<i128> {
        let mut distances: SmallVec<[(Value, i128); MAX_CONSTRAINTS + 1]> = smallvec![(lhs, 0)];
        for _ in 0..MAX_CHAIN {
            let reached = distances.len();
            for edge in self.recent() {
                let Some(&(_, start)) = distances.iter().find(|it| it.0 == edge.lhs) else {
                    continue;
                };
                match distances.iter_mut().find(|it| it.0 == edge.rhs) {
                    Some((_, known)) => *known = (*known).min(start + edge.bound),
                    None => distances.push((edge.rhs, start + edge.bound)),
                }
            }
            if distances.len() == reached {
                break;
            }
        }
        distances.iter().find(|it| it.0 == rhs).map(|it| it.1)
    }

    fn recent(&self) -> impl Iterator<Item = &ConstraintData> {
        let data = |it: PackedOption<Constraint>| it.expand().map(|it| &self.constraints[it]);
        successors(data(self.latest), move |it| data(it.previous)).take(MAX_CONSTRAINTS)
    }
}
