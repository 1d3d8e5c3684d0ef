//! Counters, or basic induction variables: variables that each trip round a loop moves by one step.

use std::cell::OnceCell;

use cranelift_entity::SecondaryMap;
use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{BinOp, Expr, InstKind, Location, Operand, Program, Test, Var};

use super::occurrences::Occurrences;
use super::structure::{LatchDominators, own_blocks};

/// A variable whose only definition in a loop is `i = i + step` or `i = i - step`, on every trip.
#[derive(Clone)]
pub(crate) struct Counter {
    pub(crate) var: Var,
    /// The place of that definition.
    pub(crate) at: Location,
    pub(crate) step: Polynomial,
    /// The value on entry: a constant, or else the variable itself.
    pub(crate) start: Polynomial,
    /// Its comparisons with an invariant, turned so that the counter is on the left.
    pub(crate) tests: Vec<(Location, Test)>,
    /// Its reads in the loop, but for those and its own step.
    pub(crate) other_uses: Vec<Location>,
}

/// Finds the counters of the natural loops.
pub(crate) struct Counters<'p> {
    program: &'p Program,
    cfg: &'p Cfg,
    is_stepped: SecondaryMap<Var, bool>,
    uses: Occurrences<'p>,
    definitions: OnceCell<Occurrences<'p>>,
}

impl<'p> Counters<'p> {
    pub(crate) fn new(program: &'p Program, cfg: &'p Cfg) -> Counters<'p> {
        let mut is_stepped = SecondaryMap::<Var, bool>::new();
        for block in cfg.loops().iter().flat_map(|of| own_blocks(cfg, of)) {
            for (var, ..) in program.insts(block).iter().filter_map(|inst| as_step(&inst.kind)) {
                is_stepped[var] = true;
            }
        }
        let uses = Occurrences::uses(program, cfg, |var| is_stepped[var]);
        Counters { program, cfg, is_stepped, uses, definitions: OnceCell::new() }
    }

    pub(crate) fn definitions(&self) -> &Occurrences<'p> {
        let find = || Occurrences::definitions(self.program, self.cfg, |var| self.is_stepped[var]);
        self.definitions.get_or_init(find)
    }

    /// The counters of a natural loop, in the order of their steps.
    /// A lone one that is only tested is left out: the loop cannot do with less.
    pub(crate) fn of(&self, of: Loop) -> Vec<Counter> {
        let on_every_trip = LatchDominators::new(self.cfg, of);
        let blocks = own_blocks(self.cfg, of).filter(|&block| on_every_trip.contains(block));
        let insts = blocks.flat_map(|block| self.program.located(block));
        let steps: Vec<_> =
            insts.filter_map(|(at, inst)| Some((at, as_step(&inst.kind)?))).collect();
        if let [(at, (var, ..))] = *steps
            && self
                .uses
                .in_loop(var, of)
                .iter()
                .all(|&it| it == at || self.program.get(it).is_none())
        {
            return Vec::new();
        }
        steps.into_iter().filter_map(|(at, step)| self.counter(of, at, step)).collect()
    }

    fn counter(
        &self,
        of: Loop,
        at: Location,
        (var, op, step): (Var, BinOp, Operand),
    ) -> Option<Counter> {
        let (program, definitions) = (self.program, self.definitions());
        if definitions.in_loop(var, of).len() > 1 || !definitions.is_invariant(step, of) {
            return None;
        }
        let step = Polynomial::default().apply(op, &Polynomial::of(step, program.symbols()))?;
        let start = definitions.value_on_entry(program, var, of);
        let mut counter =
            Counter { var, at, step, start, tests: Vec::new(), other_uses: Vec::new() };
        for &used in self.uses.in_loop(var, of).iter().filter(|&&used| used != at) {
            let test =
                program.terminator(used.block()).test().filter(|_| program.get(used).is_none());
            match test.map(|test| if test.lhs == var.into() { test } else { test.swapped() }) {
                Some(test) if definitions.is_invariant(test.rhs, of) => {
                    counter.tests.push((used, test))
                }
                _ => counter.other_uses.push(used),
            }
        }
        Some(counter)
    }
}

/// The variable, operator and amount of `i = i + a`, `i = a + i` or `i = i - a`.
fn as_step(kind: &InstKind) -> Option<(Var, BinOp, Operand)> {
    let InstKind::Binary(var, Expr { op, lhs, rhs }) = *kind else { return None };
    let amount = match op {
        BinOp::Add | BinOp::Sub if lhs == var.into() => rhs,
        BinOp::Add if rhs == var.into() => lhs,
        _ => return None,
    };
    (amount != Operand::ZERO).then_some((var, op, amount))
}
