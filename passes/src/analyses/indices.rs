//! Finds the accesses to arrays that cannot fail.
//!
//! Ranges bound an index by constants, and the relations between values bound it by the size.

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::flow::Term;
use whilec_ir::{Array, Block, Inst, Location, Op, Operand, Place, Program, Relation, Test};

use super::values::{Difference, Laws, Numbering, Relations, Value};
use super::{Interval, RangeAnalysis, Summaries};
use crate::dataflow::sweep;

/// A larger array may end the run at its limit on memory.
const MAX_HARMLESS_SIZE: i64 = 1 << 20;

/// The arrays that `body` makes in one place, and that no call from it touches.
pub(crate) fn private_arrays(body: &Program, summaries: &Summaries) -> FxHashSet<Array> {
    let mut is_made_once = FxHashMap::default();
    let mut callees = FxHashSet::default();
    for op in body.all_insts().map(|inst| inst.op()) {
        callees.extend(op.callee());
        if let Op::NewArray(array, _) = op {
            is_made_once.entry(array).and_modify(|it| *it = false).or_insert(true);
        }
    }
    let by_calls = summaries.mentioned_by(callees, body.symbols());
    let is_private = |array| match array {
        Array::Local(_) => true,
        Array::Global(global) => !body.symbols().is_procedure() && !by_calls.contains(global),
    };
    let arrays = is_made_once.into_iter().filter(|&(array, is_once)| is_once && is_private(array));
    arrays.map(|(array, _)| array).collect()
}

/// The instructions that make, load from or store to these [`private_arrays`], and cannot fail.
pub(crate) fn infallible_accesses(
    body: &Program,
    arrays: &FxHashSet<Array>,
) -> FxHashSet<Location> {
    let ranges = operand_ranges(body);
    let cfg = body.cfg();
    let mut walk = Walk { body, numbering: Numbering::new(body), relations: Relations::default() };
    let mut sizes = FxHashMap::<Array, Size>::default();
    let mut infallible = FxHashSet::default();
    for &block in cfg.order() {
        walk.numbering.enter(body, block);
        walk.relations.enter(body, &cfg, block);
        for (at, inst) in body.located(block) {
            if let Some((array, operand)) = access(inst.op()).filter(|it| arrays.contains(&it.0))
                && let Some(&range) = ranges.get(&at)
            {
                let value = walk.value_of(operand);
                let cannot_fail = if let Op::NewArray(..) = inst.op() {
                    sizes.insert(array, Size { made_in: block, value, range });
                    range.low() >= Some(0) && range.high().is_some_and(|it| it <= MAX_HARMLESS_SIZE)
                } else {
                    let is_made = |size: &&Size| cfg.dominators().dominates(size.made_in, block);
                    sizes.get(&array).filter(is_made).is_some_and(|it| walk.fits(value, range, it))
                };
                infallible.extend(cannot_fail.then_some(at));
            }
            walk.step(inst);
        }
        walk.leave(block);
    }
    infallible
}

/// The array of `op`, with the index or the size.
fn access(op: Op) -> Option<(Array, Operand)> {
    match op {
        Op::Load(_, Place::Cell(array, operand))
        | Op::Store(Place::Cell(array, operand), _)
        | Op::NewArray(array, operand) => Some((array, operand)),
        _ => None,
    }
}

/// The range of the index or the size of each access that a run may reach.
pub(super) fn operand_ranges(body: &Program) -> FxHashMap<Location, Interval> {
    let (analysis, mut found) = (RangeAnalysis::sparse(body), FxHashMap::default());
    sweep(body, &analysis, |at, ranges| {
        if let Some((_, operand)) = body.get(at).and_then(|inst| access(inst.op())) {
            found.insert(at, analysis.evaluate(Term::Operand(operand), ranges));
        }
    });
    found
}

/// What is known of the size of an array.
struct Size {
    made_in: Block,
    value: Value,
    range: Interval,
}

struct Walk<'p> {
    body: &'p Program,
    numbering: Numbering,
    relations: Relations,
}

impl Walk<'_> {
    /// Whether the index with this value and range is one of an array of that `size`.
    fn fits(&self, index: Value, range: Interval, size: &Size) -> bool {
        let holds = |lhs, relation, rhs| {
            let test = Difference::new(lhs, relation, rhs, &self.numbering.values);
            self.relations.decide(test) == Some(true)
        };
        let is_below = range.decide(Relation::Lt, size.range) == Some(true);
        (range.low() >= Some(0) || holds(index, Relation::Ge, Value::ZERO))
            && (is_below || holds(index, Relation::Lt, size.value))
    }

    fn value_of(&mut self, operand: Operand) -> Value {
        self.numbering.value_of(operand, self.body.symbols()).unwrap_or_else(|| {
            let value = self.numbering.values.unknown();
            self.numbering.assign(operand.var().expect("a constant has a value"), value);
            value
        })
    }

    fn difference(&mut self, test: Test) -> Difference {
        let (lhs, rhs) = (self.value_of(test.lhs), self.value_of(test.rhs));
        Difference::new(lhs, test.relation, rhs, &self.numbering.values)
    }

    fn step(&mut self, inst: &Inst) {
        let value = match inst.op() {
            Op::Copy(_, source) => self.value_of(source),
            Op::Binary(_, expr) => {
                let (lhs, rhs) = (self.value_of(expr.lhs), self.value_of(expr.rhs));
                self.numbering.values.apply(lhs, expr.op, rhs, Laws::All)
            }
            Op::Check(_, test) => {
                let test = self.difference(test);
                return self.relations.assume(test);
            }
            _ => self.numbering.values.unknown(),
        };
        inst.def().into_iter().for_each(|dest| self.numbering.assign(dest, value));
    }

    fn leave(&mut self, block: Block) {
        let test = self.body.terminator(block).test().map(|test| self.difference(test));
        self.relations.leave(block, test);
        self.numbering.leave(self.body, block);
    }
}
