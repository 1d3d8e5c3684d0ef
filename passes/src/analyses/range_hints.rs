//! The ranges at joins, as hints for the prover.

use rustc_hash::FxHashMap;
use whilec_ir::{Block, Body, Hints, Int, Program, Relation, Var};

use super::{RangeAnalysis, Ranges};
use crate::dataflow::sweep;

struct RangeHints(FxHashMap<(Body, Block), Ranges>);

/// The hints of a pass that relies on the ranges in `program`.
pub(crate) fn range_hints(program: &Program) -> Option<Box<dyn Hints>> {
    let mut at_joins = FxHashMap::default();
    for (name, body) in program.bodies() {
        let cfg = body.cfg();
        sweep(body, &RangeAnalysis::new(body), |at, ranges| {
            if at.index() == 0 && cfg.sole_predecessor(at.block()).is_none() {
                at_joins.insert((name, at.block()), ranges.clone());
            }
        });
    }
    Some(Box::new(RangeHints(at_joins)))
}

impl Hints for RangeHints {
    fn bounds(&self, body: Body, block: Block, var: Var) -> Vec<(Relation, Int)> {
        let Some(range) = self.0.get(&(body, block)).map(|ranges| ranges.get(var)) else {
            return Vec::new();
        };
        let gap = (!range.may_be_zero()).then_some(0);
        let bounds =
            [(Relation::Ge, range.low()), (Relation::Le, range.high()), (Relation::Ne, gap)];
        bounds.into_iter().filter_map(|(relation, bound)| Some((relation, bound?.into()))).collect()
    }
}
