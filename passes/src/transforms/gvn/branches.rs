//! Value numbering of tests. Each is brought to the form `base relation limit`, so that tests of
//! one quantity can be compared however they are spelt. Tests of different quantities are chained
//! through the relations between values.

use std::iter::successors;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use whilec_ir::cfg::Cfg;
use whilec_ir::{BinOp, Block, Int, Location, Operand, Program, Relation, Terminator, Test};

use super::leaders::Leaders;
use super::operations::LazyOperand;
use crate::analyses::Interval;
use crate::analyses::values::{Difference, Laws, Relations, Value, Values};
use crate::{Claim, Remarks};

/// How many earlier tests of the same quantity are consulted.
const MAX_EARLIER_TESTS: usize = 8;

#[derive(Clone, Copy)]
struct Comparison {
    /// A sum without a constant. Its first term is positive, unless that is too large for a node.
    base: Value,
    relation: Relation,
    limit: i64,
}

impl Comparison {
    fn new(lhs: Value, relation: Relation, rhs: Value, values: &mut Values) -> Option<Comparison> {
        let difference = values.apply(lhs, BinOp::Sub, rhs, Laws::All);
        let (difference, relation) = match values.terms(values.split(difference).0).first() {
            Some(&(_, ..0)) => (values.sum(&-&values.linear(difference))?, relation.swapped()),
            _ => (difference, relation),
        };
        let (base, offset) = values.split(difference);
        Some(Comparison { base, relation, limit: offset.checked_neg()? })
    }

    /// The same comparison with the limit zero, if there is one.
    fn with_zero(self) -> Option<Relation> {
        match (self.relation, self.limit) {
            (relation, 0) => Some(relation),
            (Relation::Lt, 1) => Some(Relation::Le),
            (Relation::Ge, 1) => Some(Relation::Gt),
            (Relation::Le, -1) => Some(Relation::Lt),
            (Relation::Gt, -1) => Some(Relation::Ge),
            _ => None,
        }
    }
}

/// The tests passed so far, linked by base from the latest back.
#[derive(Default)]
pub(super) struct Comparisons {
    latest: SecondaryMap<Value, PackedOption<Block>>,
    made_in: SecondaryMap<Block, Option<(Comparison, PackedOption<Block>)>>,
    relations: Relations,
}

impl Comparisons {
    /// Moves to the start of `block`, the next in order.
    pub(super) fn enter(&mut self, program: &Program, cfg: &Cfg, block: Block) {
        self.relations.enter(program, cfg, block);
    }

    /// Removes the check of `test` at `at` if it must pass, and otherwise learns from it.
    pub(super) fn rewrite_check(
        &mut self,
        program: &Program,
        at: Location,
        test: Test,
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) {
        let [lhs, rhs] = [test.lhs, test.rhs].map(|it| leaders.value_of(program, it, at));
        let difference = Difference::new(lhs, test.relation, rhs, &leaders.numbering.values);
        if self.relations.decide(difference) == Some(true) {
            let (origin, claim) = (program.origin(at), Claim::Outcome(test, true));
            remarks.proved("checks removed", origin, None, claim, program.symbols(), || {
                " here".into()
            });
            return leaders.edits.remove(at);
        }
        [lhs, rhs].into_iter().for_each(|value| leaders.read(value));
        self.relations.assume(difference);
    }

    /// Decides or simplifies the terminator at `at`, if it is a branch.
    pub(super) fn rewrite(
        &mut self,
        program: &mut Program,
        at: Location,
        leaders: &mut Leaders,
        remarks: &mut Remarks,
    ) {
        let block = at.block();
        let Terminator::Branch(test, targets) = *program.terminator(block) else {
            return self.relations.leave(block, None);
        };
        let operands = [test.lhs, test.rhs].map(|it| (it, leaders.value_of(program, it, at)));
        let [(_, lhs), (_, rhs)] = operands;
        let values = &mut leaders.numbering.values;
        let difference = Difference::new(lhs, test.relation, rhs, values);
        self.relations.leave(block, Some(difference));
        let Some(comparison) = Comparison::new(lhs, test.relation, rhs, values) else { return };
        let by_chain = || Some((self.relations.decide(difference)?, None));
        if let Some((holds, earlier)) =
            self.decide(program, comparison, block, leaders).or_else(by_chain)
        {
            let from = earlier.map(|block| program.terminator_origin(block));
            let (origin, claim) = (program.origin(at), Claim::Outcome(test, holds));
            remarks.proved("branches decided", origin, from, claim, program.symbols(), || {
                " here".into()
            });
            let target = targets[usize::from(!holds)];
            return leaders.edits.set_terminator(block, Terminator::Goto(target));
        }
        let previous = std::mem::replace(&mut self.latest[comparison.base], block.into());
        self.made_in[block] = Some((comparison, previous));
        if let Some(shorter) = simplify_test(program, comparison, operands, at, leaders) {
            let symbols = program.symbols();
            remarks.changed("tests simplified", program.origin(at), || {
                format!("{} says the same as {}", symbols.show(test), symbols.show(shorter))
            });
            leaders.edits.set_terminator(block, Terminator::Branch(shorter, targets));
        }
    }

    /// The outcome of `comparison` in `block`, and the earlier test that settles it, if any does.
    fn decide(
        &self,
        program: &Program,
        Comparison { base, relation, limit }: Comparison,
        block: Block,
        leaders: &Leaders,
    ) -> Option<(bool, Option<Block>)> {
        if base == Value::ZERO {
            return Some((relation.holds(0.cmp(&limit)), None));
        }
        let cfg = &leaders.cfg;
        let chain = successors(self.latest[base].expand(), |&it| self.made_in[it]?.1.expand());
        // The interval of `base - limit`.
        let mut excess = Interval::ALL;
        for earlier in chain.take(MAX_EARLIER_TESTS) {
            let (known, _) = self.made_in[earlier]?;
            let &[yes, no] = program.successors(earlier) else { continue };
            let leads_here = |arm| {
                yes != no
                    && cfg.sole_entry(arm) == Some(earlier)
                    && cfg.dominators().dominates(arm, block)
            };
            let true_relation = match (leads_here(yes), leads_here(no)) {
                (true, _) => known.relation,
                (_, true) => known.relation.negated(),
                _ => continue,
            };
            let bound = &Int::from(known.limit) - &Int::from(limit);
            excess = excess.satisfying(true_relation, Interval::of(&bound));
            if let Some(holds) = excess.decide(relation, Interval::of(&Int::ZERO)) {
                return Some((holds, Some(earlier)));
            }
        }
        None
    }
}

/// A test for `comparison` that no longer needs the operation behind one of its `operands`.
fn simplify_test(
    program: &mut Program,
    comparison: Comparison,
    operands: [(Operand, Value); 2],
    at: Location,
    leaders: &mut Leaders,
) -> Option<Test> {
    let Comparison { base, relation, limit } = comparison;
    let freed = |it: (Operand, Value)| Some((it.1, leaders.dying_definition(program, it, at)?));
    let (freed, made_at) = operands.into_iter().find_map(freed)?;
    let part = |value| LazyOperand::of(value, at, leaders).filter(|_| value != freed);
    let (lhs, relation, rhs) = match leaders.numbering.values.terms(base)[..] {
        [(x, 1)] if !leaders.has(x, at) && made_at.block() == at.block() => {
            let (remainder, _) = leaders.remainder(program, x, at)?;
            leaders.discard(freed);
            return Some(Test::new(remainder, relation, program.symbols_mut().constant(limit)));
        }
        [(x, 1)] => (part(x)?, relation, LazyOperand::Constant(limit)),
        [(x, multiple)] if limit == 0 => {
            let relation = if multiple < 0 { relation.swapped() } else { relation };
            (part(x)?, relation, LazyOperand::Constant(0))
        }
        [(x, 1), (y, -1)] => (part(x)?, comparison.with_zero()?, part(y)?),
        _ => return None,
    };
    Some(Test::new(lhs.operand(program, at, leaders), relation, rhs.operand(program, at, leaders)))
}
