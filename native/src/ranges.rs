//! Bounds the variables of a region, so that fewer operations need a check.
//!
//! Nothing wraps round, since machine code stops at an overflow. So bounds that are checked once,
//! on entry, hold throughout, where C has to allow for a negative value at every division.

use rustc_hash::FxHashMap;
use whilec_ir::{BinOp, Block, Op, Operand, Place, Relation, Terminator, Test, Var};

use crate::interval::Interval;
use crate::region::Region;

/// The trips through a region after which the analysis gives up on its loops.
const MAX_TRIPS: usize = 32;

/// The interval of each shared variable at the start of each block that machine code can reach.
pub(crate) struct Ranges(FxHashMap<Block, Vec<Interval>>);

impl Ranges {
    /// The ranges in `region`, if its shared variables lie in `on_entry` when it is entered.
    pub(crate) fn new(region: &Region, on_entry: Vec<Interval>) -> Ranges {
        let mut ranges = Ranges(FxHashMap::default());
        ranges.0.insert(region.entry(), on_entry);
        for trip in 0.. {
            let mut needs_trip = false;
            for &block in &region.blocks {
                let Some(mut facts) = ranges.at_start(region, block) else { continue };
                region.program.insts(block).iter().for_each(|inst| facts.apply(inst.op()));
                let terminator = region.program.terminator(block);
                for (index, &target) in terminator.successors().iter().enumerate() {
                    let mut facts = facts.clone();
                    if let Terminator::Branch(test, _) = *terminator {
                        facts.assume([test, test.negated()][index]);
                    }
                    let has_grown = ranges.join(target, facts, trip < MAX_TRIPS);
                    needs_trip |= has_grown && region.cfg.is_back_edge(block, target);
                }
            }
            if !needs_trip {
                break;
            }
        }
        ranges
    }

    pub(crate) fn at_start<'r>(&self, region: &'r Region, block: Block) -> Option<Facts<'r>> {
        Some(Facts { region, shared: self.0.get(&block)?.clone(), others: FxHashMap::default() })
    }

    /// Lets `facts` flow to `target`, and tells whether that was news.
    fn join(&mut self, target: Block, facts: Facts, is_patient: bool) -> bool {
        let is_header = facts.region.is_header(target);
        let Some(known) = self.0.get_mut(&target) else {
            self.0.insert(target, facts.shared);
            return true;
        };
        let mut has_grown = false;
        for (known, new) in known.iter_mut().zip(facts.shared) {
            let joined = match (is_header, is_patient) {
                (false, _) => known.hull(new),
                (true, true) => known.widen(new),
                (true, false) => Interval::ALL,
            };
            has_grown |= joined != *known;
            *known = joined;
        }
        has_grown
    }
}

/// The interval of each variable at one place.
#[derive(Clone)]
pub(crate) struct Facts<'r> {
    region: &'r Region<'r>,
    shared: Vec<Interval>,
    others: FxHashMap<Var, Interval>,
}

impl Facts<'_> {
    pub(crate) fn of(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Const(constant) => {
                let word = self.region.program.symbols().value(constant).to_i64();
                Interval::point(word.expect("a region's constants are words"))
            }
            Operand::Var(var) => match self.region.shared.get_index_of(&var) {
                Some(index) => self.shared[index],
                None => self.others[&var],
            },
        }
    }

    /// Moves past `op`, which has not exited.
    pub(crate) fn apply(&mut self, op: Op) {
        if let Op::Load(_, Place::Cell(_, index)) | Op::Store(Place::Cell(_, index), _) = op {
            self.narrow(index, Relation::Eq, self.region.indices);
        }
        match op {
            Op::Copy(dest, source) => self.set(dest, self.of(source)),
            Op::Binary(dest, expr) => {
                self.set(dest, self.of(expr.lhs).compute(expr.op, self.of(expr.rhs)));
                if expr.op == BinOp::Mul && expr.lhs == expr.rhs {
                    self.narrow(dest.into(), Relation::Eq, Interval::NON_NEGATIVE);
                }
            }
            Op::Load(dest, _) | Op::Call(Some(dest), ..) => self.set(dest, Interval::ALL),
            Op::Check(_, test) => self.assume(test),
            _ => {}
        }
    }

    fn assume(&mut self, test: Test) {
        for Test { lhs, relation, rhs } in [test, test.swapped()] {
            self.narrow(lhs, relation, self.of(rhs));
        }
    }

    fn narrow(&mut self, operand: Operand, relation: Relation, other: Interval) {
        if let Operand::Var(var) = operand {
            self.set(var, self.of(operand).satisfying(relation, other));
        }
    }

    fn set(&mut self, var: Var, range: Interval) {
        match self.region.shared.get_index_of(&var) {
            Some(index) => self.shared[index] = range,
            None => _ = self.others.insert(var, range),
        }
    }
}
