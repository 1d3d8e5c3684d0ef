//! Induction-variable elimination: takes the steps of redundant counters out of loops.
//!
//! Needs: counters of the form `i = i + step`, as `update-in-place` leaves them.
//! Leaves: for a counter that another one tracks, tests of that other in the loop, and a formula for
//! its own value at each exit. A counter that is read only to be scaled or shifted is replaced by one
//! that counts in that scale.

use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Exit, Exits, Loop};
use whilec_ir::{BinOp, Expr, InstKind, Int, Location, Program, Test, Var};

use super::edit::{Edits, FormulaBuilder, LoopEdits, mark_rewritten};
use crate::analyses::loops::counters::{Counter, Counters};
use crate::analyses::speculation::{Size, may_speculate};
use crate::{Pass, Remarks};

/// Each counter costs a few operations for each test on entry, and a few instructions at each exit.
const MAX_COUNTERS: usize = 5;
const MAX_TESTS: usize = 2;
const MAX_EXITS: usize = 4;

pub(crate) struct MergeCounters;

impl Pass for MergeCounters {
    fn name(&self) -> &str {
        "merge-counters"
    }

    fn description(&self) -> &str {
        "let one counter of a loop do the work of the others"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        if cfg.loops().is_empty() {
            return;
        }
        let exits = Exits::new(program, &cfg);
        let counters = Counters::new(program, &cfg);
        let mut merges = Vec::new();
        for of in cfg.loops().iter().filter(|&of| cfg.loops().is_natural(of)) {
            if let Some(exits) = exits.of(of).filter(|exits| exits.len() <= MAX_EXITS) {
                merges.extend(
                    plan(program, &counters, of).into_iter().map(|merge| (of, exits, merge)),
                );
            }
        }
        let (edits, loop_edits) = Default::default();
        let mut rewriter = Rewriter { program, cfg: &cfg, remarks, edits, loop_edits };
        for (of, exits, merge) in merges {
            match merge {
                Merge::Congruent { of: leader, counter } => {
                    rewriter.copy_congruent(&counter, leader)
                }
                Merge::Eliminate { kept, counter } => {
                    rewriter.eliminate(of, exits, &counter, &kept)
                }
                Merge::Rescale { counter, at, value } => {
                    rewriter.rescale(of, exits, &counter, at, &value)
                }
            }
        }
        let Rewriter { edits, loop_edits, .. } = rewriter;
        edits.apply(program);
        loop_edits.apply(program, &cfg);
    }
}

enum Merge {
    /// The counter always steps to the value that this variable has just stepped to.
    Congruent { counter: Counter, of: Var },
    /// The counter can be worked out from one that is kept.
    Eliminate { counter: Counter, kept: Box<Counter> },
    /// The counter is read only by the instruction `at`, whose `value` is linear in it.
    Rescale { counter: Counter, at: Location, value: Box<Polynomial> },
}

fn plan(program: &Program, analysis: &Counters, of: Loop) -> Vec<Merge> {
    let all = analysis.of(of);
    if all.len() > MAX_COUNTERS {
        return Vec::new();
    }
    let (mut counters, mut merges) = (Vec::<Counter>::new(), Vec::new());
    for counter in all {
        match counters.iter_mut().find(|it| it.start == counter.start && it.step == counter.step) {
            Some(leader) => {
                leader.other_uses.push(counter.at);
                merges.push(Merge::Congruent { counter, of: leader.var });
            }
            None => counters.push(counter),
        }
    }
    let can_eliminate = |counter: &Counter, kept: &Counter| {
        counter.var != kept.var
            && counter.other_uses.is_empty()
            && counter.tests.len() <= MAX_TESTS
            && (counter.tests.is_empty() || scale(counter, kept).is_some())
    };
    // Among equals, keep one that is tested: moving its tests would cost more than it saves.
    let merit = |kept: &&Counter| {
        (counters.iter().filter(|it| can_eliminate(it, kept)).count(), kept.tests.len())
    };
    if let Some(kept) = counters.iter().filter(|it| is_cheap_multiplier(&it.step)).max_by_key(merit)
    {
        let eliminated = counters.iter().filter(|counter| can_eliminate(counter, kept)).cloned();
        merges.extend(
            eliminated.map(|counter| Merge::Eliminate { counter, kept: Box::new(kept.clone()) }),
        );
    }
    if merges.is_empty() {
        merges
            .extend(counters.into_iter().filter_map(|it| plan_rescale(program, analysis, of, it)));
    }
    merges
}

fn plan_rescale(
    program: &Program,
    analysis: &Counters,
    of: Loop,
    counter: Counter,
) -> Option<Merge> {
    let [at] = *counter.other_uses else { return None };
    let Expr { op, lhs, rhs } = program.get(at)?.expr()?;
    let other = if lhs == counter.var.into() { rhs } else { lhs };
    let value = Polynomial::of(lhs, program.symbols())
        .apply(op, &Polynomial::of(rhs, program.symbols()))?;
    let factor = value.divide_by_var(counter.var).0.as_constant()?;
    let is_possible = analysis.definitions().is_invariant(other, of)
        && !factor.is_zero()
        && is_cheap_multiplier(&counter.step.times(&factor))
        && counter.tests.len() <= MAX_TESTS;
    is_possible.then_some(Merge::Rescale { counter, at, value: Box::new(value) })
}

/// Whether `step` is a constant by which the formulas at the entry and exits may multiply anything.
fn is_cheap_multiplier(step: &Polynomial) -> bool {
    step.as_constant().is_some_and(|step| may_speculate([Size::of(&step), Size::UNBOUNDED]))
}

/// How many times as fast as `counter` the other one moves, if that is a whole number.
fn scale(counter: &Counter, other: &Counter) -> Option<Int> {
    let (own, others) = (counter.step.as_constant()?, other.step.as_constant()?);
    others.checked_rem(&own).filter(Int::is_zero).and(others.checked_div(&own))
}

struct Rewriter<'a> {
    program: &'a mut Program,
    cfg: &'a Cfg,
    remarks: &'a mut Remarks,
    edits: Edits,
    loop_edits: LoopEdits,
}

impl Rewriter<'_> {
    fn copy_congruent(&mut self, counter: &Counter, leader: Var) {
        self.edits.replace(counter.at, InstKind::Copy(counter.var, leader.into()));
        self.remark(counter, |name| {
            format!("{} starts and steps like {}", name(counter.var), name(leader))
        });
    }

    fn eliminate(&mut self, of: Loop, exits: &[Exit], counter: &Counter, kept: &Counter) {
        self.edits.remove(counter.at);
        self.express_in_terms_of(of, exits, counter, kept);
        self.remark(counter, |name| {
            format!("{} moves in step with {}", name(counter.var), name(kept.var))
        });
    }

    /// Starts a new counter that always holds `value`, and eliminates `counter` in its favour.
    fn rescale(
        &mut self,
        of: Loop,
        exits: &[Exit],
        counter: &Counter,
        at: Location,
        value: &Polynomial,
    ) {
        let start = value.replace(counter.var, &counter.start);
        let step = &value.divide_by_var(counter.var).0 * &counter.step;
        let origin = self.program.origin(at);
        let mut code = FormulaBuilder::new(self.program.symbols_mut(), origin);
        let (first, amount) = (code.polynomial(&start), code.polynomial(&step));
        let var = code.save(first);
        self.loop_edits.on_entry(of, code.finish());

        let reader = self.program.inst(at).clone();
        self.edits.replace(counter.at, InstKind::Binary(var, Expr::new(var, BinOp::Add, amount)));
        self.edits
            .replace(at, InstKind::Copy(reader.def().expect("it is an operation"), var.into()));
        let scaled = Counter { var, step, start, ..counter.clone() };
        self.express_in_terms_of(of, exits, counter, &scaled);
        self.remarks.changed("counters rescaled", origin, || {
            let (symbols, expr) =
                (self.program.symbols(), reader.expr().expect("it is an operation"));
            format!(
                "the loop counts {} in place of {}",
                symbols.show(expr),
                symbols.show(counter.var)
            )
        });
    }

    /// Makes the tests of `counter`, which now keeps its value on entry, and its value at the exits
    /// come from `kept`.
    fn express_in_terms_of(&mut self, of: Loop, exits: &[Exit], counter: &Counter, kept: &Counter) {
        let origin = self.program.origin(counter.at);
        let mut code = FormulaBuilder::new(self.program.symbols_mut(), origin);
        let is_changing = kept.start == Polynomial::var(kept.var);
        let start = if is_changing {
            Polynomial::var(code.save(kept.var.into()))
        } else {
            kept.start.clone()
        };
        self.loop_edits.on_entry(of, code.finish());

        // What `kept` holds at the end of `block` when `counter` still has its first value.
        let base_at = |block| {
            let has_stepped =
                |it: &Counter| self.cfg.position(it.at.block()) <= self.cfg.position(block);
            let lead = i64::from(has_stepped(kept)) - i64::from(has_stepped(counter));
            &start + &(&kept.step * &Polynomial::constant(lead))
        };
        for &(at, test) in &counter.tests {
            let scale = scale(counter, kept).expect("a tested counter has a whole scale");
            let relation =
                if scale.is_negative() { test.relation.swapped() } else { test.relation };
            let distance = &Polynomial::of(test.rhs, self.program.symbols()) - &counter.start;
            let bound = &base_at(at.block()) + &(&distance * &Polynomial::constant(scale));
            let mut code = FormulaBuilder::new(self.program.symbols_mut(), origin);
            let test = Test::new(kept.var, relation, code.polynomial(&bound));
            self.loop_edits.on_entry(of, code.finish());
            *self.program.test_mut(at.block()).expect("a test ends its block") = test;
            mark_rewritten(self.program, at);
        }
        let step = kept.step.as_constant().expect("a kept counter has a constant step");
        for &exit in exits {
            let distance = &Polynomial::var(kept.var) - &base_at(exit.from);
            let numerator = &(&counter.start * &kept.step) + &(&counter.step * &distance);
            let mut code = FormulaBuilder::new(self.program.symbols_mut(), origin);
            let value = code.exact_quotient(&numerator, &step);
            code.assign(counter.var, value);
            self.loop_edits.on_exit(exit, code.finish());
        }
    }

    fn remark(&mut self, counter: &Counter, why: impl FnOnce(&dyn Fn(Var) -> String) -> String) {
        let symbols = self.program.symbols();
        self.remarks.changed("counters merged", self.program.origin(counter.at), || {
            why(&|var| symbols.show(var))
        });
    }
}
