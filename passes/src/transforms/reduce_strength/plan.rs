//! Chooses the counters that are to give the induction expressions of a loop.

use rustc_hash::FxHashSet;
use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, InstKind, Location, Program, Relation, Var};

use crate::analyses::loops::induction::{Induction, InductionTest, Inductions};

/// For how many trips a counter's value is kept, for the expressions that lag behind it.
const MAX_LAG: usize = 2;

/// The value that the counter with this index had `lag` trips ago.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) counter: usize,
    pub(super) lag: usize,
}

/// The test that a counter makes in place of an induction expression.
pub(super) struct CounterTest {
    pub(super) block: Block,
    pub(super) counter: usize,
    pub(super) relation: Relation,
    /// In terms of the values on entry.
    pub(super) limit: Polynomial,
}

pub(super) struct Plan {
    pub(super) counters: Vec<Induction>,
    /// The operations that become copies.
    pub(super) readings: Vec<(Location, Reading)>,
    /// The instructions that only served those, or the tests.
    pub(super) unneeded: Vec<Location>,
    pub(super) tests: Vec<CounterTest>,
    /// How many operations each trip saves.
    pub(super) gain: usize,
}

impl Plan {
    /// The plan for a loop after which the variables `live_out` are needed, if it saves anything.
    pub(super) fn new(
        program: &Program,
        cfg: &Cfg,
        of: Loop,
        live_out: impl Fn(Var) -> bool,
    ) -> Option<Plan> {
        let Inductions { operations, mut tests } = Inductions::of(program, cfg, of);
        let blocks = cfg.blocks_of(of);
        loop {
            let needed = needed_variables(program, blocks, &operations, &tests, &live_out);
            let is_needed = |at| program.inst(at).def().is_some_and(|dest| needed.contains(&dest));
            let roots: Vec<_> = operations.iter().filter(|(at, _)| is_needed(*at)).collect();
            let counters = leading(roots.iter().map(|(_, induction)| induction));
            // A test that stays needs its variable, which may call for one more counter.
            let count = tests.len();
            tests.retain(|test| {
                !needed.contains(&test.var) && on_counter(test, &counters).is_some()
            });
            if tests.len() < count {
                continue;
            }
            let is_replaceable = |at| {
                is_operation(&operations, at) || matches!(program.inst(at).kind, InstKind::Copy(..))
            };
            let all = blocks.iter().flat_map(|&block| program.located(block)).map(|(at, _)| at);
            return Some(Plan {
                gain: operations.len().checked_sub(counters.len()).filter(|&gain| gain > 0)?,
                readings: roots
                    .iter()
                    .map(|(at, it)| Some((*at, reading(it, &counters)?)))
                    .collect::<Option<_>>()?,
                unneeded: all.filter(|&at| is_replaceable(at) && !is_needed(at)).collect(),
                tests: tests.iter().filter_map(|test| on_counter(test, &counters)).collect(),
                counters,
            });
        }
    }
}

fn is_operation(operations: &[(Location, Induction)], at: Location) -> bool {
    operations.iter().any(|(it, _)| *it == at)
}

/// The variables that are still read once the `operations` and `tests` read counters.
fn needed_variables(
    program: &Program,
    blocks: &[Block],
    operations: &[(Location, Induction)],
    tests: &[InductionTest],
    live_out: impl Fn(Var) -> bool,
) -> FxHashSet<Var> {
    let (mut needed, mut copies) = (FxHashSet::default(), Vec::new());
    for &block in blocks {
        for (at, inst) in program.located(block) {
            needed.extend(inst.def().filter(|&dest| live_out(dest)));
            match inst.kind {
                InstKind::Copy(dest, source) => copies.extend(source.var().map(|it| (dest, it))),
                _ if is_operation(operations, at) => {}
                _ => inst.for_each_use(|var| _ = needed.insert(var)),
            }
        }
        if tests.iter().all(|test| test.block != block) {
            program.for_each_terminator_use(block, |var| _ = needed.insert(var));
        }
    }
    while let Some(index) = copies.iter().position(|(dest, _)| needed.contains(dest)) {
        needed.insert(copies.swap_remove(index).1);
    }
    needed
}

/// Those of `inductions` that do not lag behind another, each once.
fn leading<'i>(inductions: impl Iterator<Item = &'i Induction>) -> Vec<Induction> {
    let mut leaders = Vec::<Induction>::new();
    for induction in inductions {
        if reading(induction, &leaders).is_none() {
            leaders.retain(|it| lag(it, induction).is_none());
            leaders.push(induction.clone());
        }
    }
    leaders
}

fn reading(induction: &Induction, counters: &[Induction]) -> Option<Reading> {
    let mut counters = counters.iter().enumerate();
    counters.find_map(|(counter, it)| Some(Reading { counter, lag: lag(induction, it)? }))
}

/// How many trips ago `leader` had the value that `follower` has now.
fn lag(follower: &Induction, leader: &Induction) -> Option<usize> {
    let distance = &leader.value - &follower.value;
    (0..=MAX_LAG).find(|&trips| distance == leader.step.times(&(trips as i64).into()))
}

/// `test`, made on one of `counters` that moves a whole number of times as fast.
fn on_counter(test: &InductionTest, counters: &[Induction]) -> Option<CounterTest> {
    let own = test.induction.step.as_constant()?;
    let scale_of = |counter: &Induction| counter.step.divided_exactly(&own)?.as_constant();
    let scales = counters.iter().enumerate().filter_map(|(index, it)| Some((index, scale_of(it)?)));
    let (counter, scale) = scales.min_by_key(|(_, scale)| scale.bits())?;
    let relation = if scale.is_negative() { test.relation.swapped() } else { test.relation };
    let limit = &counters[counter].value + &(&test.limit - &test.induction.value).times(&scale);
    Some(CounterTest { block: test.block, counter, relation, limit })
}
