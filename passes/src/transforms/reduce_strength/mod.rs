//! Strength reduction, with replacement of the tests: an index such as `k * n + j` gets a counter of
//! its own, and `k` goes if nothing else reads it.
//!
//! Needs: induction expressions, liveness. Works best on rotated loops, after `licm` and `dce`.
//! Leaves: in each small innermost loop where that saves operations, one step at the top of the trip
//! for each induction expression that is needed. One that lags behind another is a copy of what that
//! was.

mod plan;

use std::iter::successors;

use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{
    BinOp, Executions, Expr, Inst, InstKind, Location, Program, Terminator, Test, Var,
};

use self::plan::Plan;
use super::edit::{Edits, FormulaBuilder, LoopEdits};
use crate::analyses::live_into;
use crate::analyses::loops::bounds::HeaderBounds;
use crate::analyses::loops::occurrences::Occurrences;
use crate::analyses::loops::structure::{exits, small_innermost_loops};
use crate::analyses::speculation::costly_terms;
use crate::{Pass, Remarks};

/// The most operations that an entry to a loop may cost, for each that a trip saves,
const MAX_COST_PER_GAIN: usize = 4;
/// and in all.
const MAX_COST: usize = 16;

pub(crate) struct ReduceStrength;

impl Pass for ReduceStrength {
    fn name(&self) -> &str {
        "reduce-strength"
    }

    fn description(&self) -> &str {
        "step the indices of a loop in place of computing them from its counter"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        let (mut edits, mut loop_edits) = (Edits::default(), LoopEdits::default());
        for (of, plan, formulas) in plans(program, &cfg) {
            let origin =
                program.origin(plan.readings.first().map_or_else(|| plan.unneeded[0], |it| it.0));
            let mut rewrite = Rewrite::new(program, &cfg, of, &plan, &formulas);
            let cost = rewrite.on_entry.iter().filter_map(Inst::expr).count();
            if cost > MAX_COST.min(MAX_COST_PER_GAIN * plan.gain) {
                remarks.missed(origin, || {
                    format!("not stepped: starting would take {cost} operations")
                });
                continue;
            }
            remarks.changed("loops reduced", origin, || {
                format!("counters for the indices save {} of each trip's operations", plan.gain)
            });
            loop_edits.on_entry(of, std::mem::take(&mut rewrite.on_entry));
            rewrite.record(program, &plan, &mut edits);
        }
        edits.apply(program);
        loop_edits.apply(program, &cfg);
    }
}

/// What is computed before a loop, in terms of the values on entry.
struct Formulas {
    /// For each counter: its value on the trip before the first, and its step.
    counters: Vec<[Polynomial; 2]>,
    limits: Vec<Polynomial>,
}

fn plans(program: &Program, cfg: &Cfg) -> Vec<(Loop, Plan, Formulas)> {
    let loops: Vec<Loop> = small_innermost_loops(program, cfg).map(|(of, _)| of).collect();
    if loops.is_empty() {
        return Vec::new();
    }
    let live =
        live_into(program, loops.iter().flat_map(|&of| exits(program, cfg, of)).map(|it| it.to));
    let definitions = Occurrences::definitions(program, cfg, |_| true);
    let bounds = HeaderBounds::new(program, cfg);
    let plan_for = |of: Loop| {
        let is_live = |var| exits(program, cfg, of).any(|exit| live[&exit.to].contains(var));
        let plan = Plan::new(program, cfg, of, is_live)?;
        let on_entry = |value: &Polynomial| {
            let value = value.substitute(|var| definitions.value_on_entry(program, var, of));
            let is_cheap = costly_terms(&value, |var| bounds.size(var.into(), of)).next().is_none();
            is_cheap.then_some(value)
        };
        let counters = plan
            .counters
            .iter()
            .map(|it| Some([on_entry(&(&it.value - &it.step))?, on_entry(&it.step)?]));
        let formulas = Formulas {
            counters: counters.collect::<Option<_>>()?,
            limits: plan.tests.iter().map(|test| on_entry(&test.limit)).collect::<Option<_>>()?,
        };
        Some((of, plan, formulas))
    };
    loops.iter().copied().filter_map(plan_for).collect()
}

/// The new code of one loop.
struct Rewrite {
    on_entry: Vec<Inst>,
    top: Location,
    steps: Vec<Inst>,
    /// For each counter, the variables with its value now, a trip ago, and so on.
    histories: Vec<Vec<Var>>,
    tests: Vec<Test>,
}

impl Rewrite {
    fn new(
        program: &mut Program,
        cfg: &Cfg,
        of: Loop,
        plan: &Plan,
        formulas: &Formulas,
    ) -> Rewrite {
        let top = Location::new(cfg.loops().header(of), 0);
        let origin = program.origin(top).restricted_to(Executions::Generated);
        let mut code = FormulaBuilder::new(program.symbols_mut(), origin);
        let (mut steps, mut histories) = (Vec::new(), Vec::new());
        for (index, [start, step]) in formulas.counters.iter().enumerate() {
            let readings = plan.readings.iter().filter(|(_, it)| it.counter == index);
            let max_lag = readings.map(|(_, it)| it.lag).max().unwrap_or(0);
            let history = start_history(&mut code, start, step, max_lag);
            steps.extend(history.windows(2).rev().map(|it| InstKind::Copy(it[1], it[0].into())));
            steps.push(advance(&mut code, history[0], step));
            histories.push(history);
        }
        let tests = plan.tests.iter().zip(&formulas.limits).map(|(test, limit)| {
            Test::new(histories[test.counter][0], test.relation, code.keep(limit))
        });
        let tests = tests.collect();
        let steps = steps.into_iter().map(|kind| Inst::new(kind, origin)).collect();
        Rewrite { on_entry: code.finish(), top, steps, histories, tests }
    }

    fn record(self, program: &Program, plan: &Plan, edits: &mut Edits) {
        self.steps.into_iter().for_each(|step| edits.insert_before(self.top, step));
        for &(at, reading) in &plan.readings {
            let dest = program.inst(at).def().expect("an operation assigns");
            let source = self.histories[reading.counter][reading.lag];
            edits.replace(at, InstKind::Copy(dest, source.into()));
        }
        plan.unneeded.iter().for_each(|&at| edits.remove(at));
        for (old, test) in plan.tests.iter().zip(self.tests) {
            let targets = program.successors(old.block).try_into().expect("a test has two targets");
            edits.set_terminator(old.block, Terminator::Branch(test, targets));
        }
    }
}

/// The variables for a counter and its last `max_lag` values, as they stand before the first trip.
fn start_history(
    code: &mut FormulaBuilder,
    start: &Polynomial,
    step: &Polynomial,
    max_lag: usize,
) -> Vec<Var> {
    let values = successors(Some(start.clone()), |value| Some(value - step));
    let mut history: Vec<Var> = values.take(max_lag.max(1)).map(|it| code.keep(&it)).collect();
    // The oldest is overwritten before it is read.
    history.resize_with(max_lag + 1, || code.new_temp());
    history
}

/// The instruction that moves `counter` by `step`.
fn advance(code: &mut FormulaBuilder, counter: Var, step: &Polynomial) -> InstKind {
    let is_negative = step.positive_part().is_zero();
    let (op, amount) = if is_negative { (BinOp::Sub, &-step) } else { (BinOp::Add, step) };
    InstKind::Binary(counter, Expr::new(counter, op, code.keep(amount)))
}
