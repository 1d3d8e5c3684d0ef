//! Decides when the interpreter runs and when machine code does.

use std::ops::ControlFlow;

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashMap;
use whilec_ir::interpret::{AnyBlock, Executable, Machine};
use whilec_ir::run::{Console, Outcome};
use whilec_ir::{Body, Location, Program, Var};

use crate::Compile;
use crate::frame::Frame;
use crate::jit::{Function, Jit};
use crate::region::Region;
use crate::signs;

/// The rounds after which a loop is hot, and the most for which a compiled one is passed over.
const HOT_THRESHOLD: u32 = 1 << 12;
/// The wait for a block at which machine code never starts.
const NEVER: u32 = u32::MAX;
/// How often in a row a loop may fail to repay its entry before it backs off.
const BACKOFF_THRESHOLD: u32 = 16;
/// How often a loop is compiled on a guess at the signs of its variables.
const MAX_SPECULATIONS: u32 = 2;

// What things cost, roughly, in steps of the interpreter.
const COMPILE_COST: u64 = 100_000;
const COMPILE_COST_PER_INSTRUCTION: u64 = 5_000;
const ENTRY_COST: u64 = 24;
const ENTRY_COST_PER_VARIABLE: u64 = 2;

pub(crate) struct Tiers<'p> {
    executable: &'p Executable<'p>,
    compile: Compile,
    /// For each block, the number of jumps to it until it is next considered.
    countdowns: Vec<u32>,
    /// The loops that have been considered, by header.
    loops: FxHashMap<AnyBlock, Loop>,
    // These two are made when first needed, so that a short run pays for neither.
    long_lived: FxHashMap<Body, EntitySet<Var>>,
    jit: Option<Jit>,
    /// The estimated cost of all compilation so far.
    compile_cost: u64,
    frame: Frame,
    pub(crate) usage: Usage,
}

/// How much machine code has run, which nothing else shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// How often the interpreter called it.
    pub entries: u64,
    /// The steps that it took.
    pub steps: u64,
}

struct Loop {
    region: Region,
    function: Option<Function>,
    compilations: u32,
    unprofitable_entries: u32,
}

impl<'p> Tiers<'p> {
    pub(crate) fn new(executable: &'p Executable<'p>, compile: Compile) -> Tiers<'p> {
        let wait = if compile == Compile::Eager { 1 } else { HOT_THRESHOLD };
        Tiers {
            executable,
            compile,
            countdowns: vec![wait; executable.block_count()],
            loops: FxHashMap::default(),
            long_lived: FxHashMap::default(),
            jit: None,
            compile_cost: 0,
            frame: Frame::default(),
            usage: Usage::default(),
        }
    }

    pub(crate) fn run(&mut self, mut machine: Machine, console: &mut dyn Console) -> Outcome {
        loop {
            let countdowns = &mut self.countdowns[..];
            let is_due = move |block: AnyBlock| {
                countdowns[block.index()] -= 1;
                countdowns[block.index()] == 0
            };
            match machine.advance_until(u64::MAX, console, is_due) {
                ControlFlow::Break(ending) => return machine.outcome(ending),
                ControlFlow::Continue(Some(block)) => {
                    self.countdowns[block.index()] =
                        self.try_enter(block, &mut machine).unwrap_or(NEVER);
                }
                ControlFlow::Continue(None) => {}
            }
        }
    }

    /// Runs the loop at `header` as machine code if that is worth while, and says how long to wait
    /// before the next try. Gives nothing if machine code cannot start there.
    fn try_enter(&mut self, header: AnyBlock, machine: &mut Machine) -> Option<u32> {
        let (body, block) = self.executable.locate(header);
        let program = self.executable.program().body(body);
        if !self.loops.contains_key(&header) {
            let find = || program.long_lived_vars(program.blocks());
            let long_lived = self.long_lived.entry(body).or_insert_with(find);
            let region = Region::new(program, block, long_lived)?;
            self.loops.insert(
                header,
                Loop { region, function: None, compilations: 0, unprofitable_entries: 0 },
            );
        }
        let found = self.loops.get_mut(&header)?;
        let Some(initial) = self.frame.fill(&found.region, machine) else {
            return Some(found.backoff_after(0));
        };
        if found.function.is_none() || !found.signs_hold(machine) {
            // Compiling never takes much longer than the run has taken so far.
            let cost = COMPILE_COST + COMPILE_COST_PER_INSTRUCTION * found.region.size as u64;
            if self.compile == Compile::Hot && self.compile_cost + cost > machine.counts().steps {
                return Some(HOT_THRESHOLD);
            }
            self.compile_cost += cost;
            self.jit = self.jit.take().or_else(Jit::new);
            found.speculate_on_signs(program, machine);
            found.function = self.jit.as_mut()?.compile(program, &found.region);
        }
        let exit = self.jit.as_ref()?.call(found.function?, &mut self.frame);
        let work = (self.frame.meter() - initial).counts();
        machine.resume(Location::new(exit, 0), work, self.frame.values(&found.region));
        self.usage.entries += 1;
        self.usage.steps += work.steps;
        Some(found.backoff_after(work.steps))
    }
}

fn is_non_negative(machine: &Machine, var: Var) -> bool {
    machine.word(var).is_some_and(|word| word >= 0)
}

impl Loop {
    fn signs_hold(&self, machine: &Machine) -> bool {
        self.region.non_negative.iter().all(|&var| is_non_negative(machine, var))
    }

    /// Guesses that a variable that has not been negative on entry so far never will be.
    fn speculate_on_signs(&mut self, program: &Program, machine: &Machine) {
        let Loop { region, compilations, .. } = self;
        let may_assume = |var| {
            let has_held = *compilations == 0 || region.non_negative.contains(&var);
            *compilations < MAX_SPECULATIONS && has_held && is_non_negative(machine, var)
        };
        region.non_negative = signs::non_negative_vars(program, region, may_assume);
        *compilations += 1;
    }

    /// The wait after a try in which machine code took `steps` steps. It doubles with each try
    /// that does not pay, so a loop that keeps overflowing runs at the interpreter's speed.
    fn backoff_after(&mut self, steps: u64) -> u32 {
        let cost = ENTRY_COST + ENTRY_COST_PER_VARIABLE * self.region.shared.len() as u64;
        self.unprofitable_entries = if steps >= 2 * cost {
            self.unprofitable_entries.min(BACKOFF_THRESHOLD).saturating_sub(1)
        } else {
            (self.unprofitable_entries + 1).min(BACKOFF_THRESHOLD + HOT_THRESHOLD.ilog2())
        };
        1 << self.unprofitable_entries.saturating_sub(BACKOFF_THRESHOLD)
    }
}
