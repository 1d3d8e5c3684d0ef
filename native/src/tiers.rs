//! Decides when the interpreter runs and when machine code does.

use std::ops::{AddAssign, ControlFlow};
use std::rc::Rc;

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashMap;
use whilec_ir::interpret::{AnyBlock, Executable, Machine};
use whilec_ir::run::{Console, Limits, Outcome};
use whilec_ir::{Body, Var};

use crate::Compile;
use crate::engine::{Engine, Function, Refusal};
use crate::interval::Interval;
use crate::ranges::Ranges;
use crate::region::{Region, Start};

/// The rounds or calls after which a region is hot, and the most for which a compiled one is passed
/// over.
const HOT_THRESHOLD: u32 = 1 << 12;
/// The wait for a block at which machine code never starts.
const NEVER: u32 = u32::MAX;
/// How often in a row a region may fail to repay its entry before it backs off.
const BACKOFF_THRESHOLD: u32 = 16;

// What things cost, roughly, in steps of the interpreter.
const COMPILE_COST: u64 = 100_000;
const COMPILE_COST_PER_INSTRUCTION: u64 = 5_000;
const ENTRY_COST: u64 = 24;
const ENTRY_COST_PER_WORD: u64 = 2;
const COST_PER_UNWOUND_CALL: u64 = 2;

pub(crate) struct Tiers<'p> {
    executable: &'p Executable<'p>,
    limits: &'p Limits,
    compile: Compile,
    /// For each block, the number of jumps and calls to it until it is next considered.
    countdowns: Vec<u32>,
    /// The regions that have been considered, unless they cannot be compiled.
    candidates: FxHashMap<(AnyBlock, Arrival), Option<Candidate<'p>>>,
    // These two are made when first needed, so that a short run pays for neither.
    long_lived: FxHashMap<Body, EntitySet<Var>>,
    engine: Option<Engine<'p>>,
    has_seen_big_integer_in_memory: bool,
    /// The estimated cost of all compilation so far.
    compile_cost: u64,
    /// The live variables at the entry that is being tried, by their indices in the frame.
    inputs: Vec<(usize, i64)>,
    pub(crate) usage: Usage,
}

/// How much machine code has run, which nothing else shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// How often the interpreter called it.
    pub entries: u64,
    /// The steps that it took.
    pub steps: u64,
    /// The calls that it began to run, and left to the interpreter to finish.
    pub unwound_calls: u64,
}

impl AddAssign for Usage {
    fn add_assign(&mut self, other: Usage) {
        self.entries += other.entries;
        self.steps += other.steps;
        self.unwound_calls += other.unwound_calls;
    }
}

/// How the interpreter has come to a block. The first of a procedure may head a loop too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Arrival {
    Call,
    Jump,
}

struct Candidate<'p> {
    region: Rc<Region<'p>>,
    function: Option<Function>,
    /// The range that the code assumes on entry for each shared variable.
    guards: Vec<Interval>,
    speculations: u32,
    unprofitable_entries: u32,
}

impl<'p> Tiers<'p> {
    pub(crate) fn new(
        executable: &'p Executable<'p>,
        limits: &'p Limits,
        compile: Compile,
    ) -> Tiers<'p> {
        let wait = if compile == Compile::Eager { 1 } else { HOT_THRESHOLD };
        Tiers {
            executable,
            limits,
            compile,
            countdowns: vec![wait; executable.block_count()],
            candidates: FxHashMap::default(),
            long_lived: FxHashMap::default(),
            engine: None,
            has_seen_big_integer_in_memory: false,
            compile_cost: 0,
            inputs: Vec::new(),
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
                    let mut wait = None;
                    if machine.has_just_called() {
                        wait = self.try_enter(block, Arrival::Call, &mut machine);
                    }
                    wait = wait.or_else(|| self.try_enter(block, Arrival::Jump, &mut machine));
                    self.countdowns[block.index()] = wait.unwrap_or(NEVER);
                }
                ControlFlow::Continue(None) => {}
            }
        }
    }

    /// Runs machine code from `block` if that is worth while, and says how long to wait before the
    /// next try. Gives nothing if machine code cannot start there.
    fn try_enter(
        &mut self,
        block: AnyBlock,
        arrival: Arrival,
        machine: &mut Machine,
    ) -> Option<u32> {
        let consider = || {
            let start = match (self.executable.locate(block), arrival) {
                ((Body::Procedure(procedure), _), Arrival::Call) => Start::Call(procedure),
                ((body, header), _) => Start::Loop(body, header),
            };
            let program = self.executable.program().body(start.body());
            let find = || program.long_lived_vars(program.blocks());
            let long_lived = self.long_lived.entry(start.body()).or_insert_with(find);
            Region::new(self.executable, self.limits, start, long_lived).map(Candidate::new)
        };
        let candidate =
            self.candidates.entry((block, arrival)).or_insert_with(consider).as_mut()?;
        if candidate.take_inputs(machine, &mut self.inputs).is_none() {
            return Some(candidate.backoff(false));
        }
        if candidate.function.is_none() || !candidate.admits(&self.inputs) {
            // Compiling never takes much longer than the run has taken so far.
            let cost = COMPILE_COST + COMPILE_COST_PER_INSTRUCTION * candidate.region.size as u64;
            if self.compile == Compile::Hot && self.compile_cost + cost > machine.counts().steps {
                return Some(HOT_THRESHOLD);
            }
            self.compile_cost += cost;
            let new =
                || Engine::new(self.executable, self.limits, self.has_seen_big_integer_in_memory);
            self.engine = self.engine.take().or_else(new);
            let engine = self.engine.as_mut()?;
            let ranges = candidate.speculate(&self.inputs);
            candidate.function = engine.compile(&candidate.region, &ranges);
        }
        let engine = self.engine.as_mut()?;
        match engine.run(candidate.function?, &self.inputs, machine) {
            Ok(usage) => {
                self.usage += usage;
                let cost = ENTRY_COST
                    + ENTRY_COST_PER_WORD * engine.words_moved(&candidate.region) as u64
                    + COST_PER_UNWOUND_CALL * usage.unwound_calls;
                Some(candidate.backoff(usage.steps >= 2 * cost))
            }
            Err(Refusal::NotNow) => Some(candidate.backoff(false)),
            Err(Refusal::BigIntegerInMemory) => {
                self.has_seen_big_integer_in_memory = true;
                self.engine = None;
                self.candidates.clear();
                self.try_enter(block, arrival, machine)
            }
        }
    }
}

impl<'p> Candidate<'p> {
    fn new(region: Region<'p>) -> Candidate<'p> {
        Candidate {
            guards: vec![Interval::SMALL; region.shared.len()],
            region: Rc::new(region),
            function: None,
            speculations: 0,
            unprofitable_entries: 0,
        }
    }

    /// Copies the live variables from `machine`. Gives nothing if a variable is no word.
    fn take_inputs(&self, machine: &Machine, inputs: &mut Vec<(usize, i64)>) -> Option<()> {
        inputs.clear();
        for &(index, var) in &self.region.inputs {
            inputs.push((index, machine.word(var)?));
        }
        self.region.overwritten.iter().try_for_each(|&var| machine.word(var).map(drop))
    }

    fn admits(&self, inputs: &[(usize, i64)]) -> bool {
        inputs.iter().all(|&(index, word)| self.guards[index].contains(word))
    }

    /// Guesses that later entries to a loop will be like those so far. Each wrong guess makes the
    /// next more careful: the third is only of signs, and the fourth is none. A procedure gets no
    /// guess, since its callers check nothing.
    fn speculate(&mut self, inputs: &[(usize, i64)]) -> Ranges {
        let region = &*self.region;
        for &(index, word) in inputs {
            let seen = self.guards[index].widen(Interval::point(word));
            let is_parameter = region.program.symbols().is_parameter(region.shared[index]);
            self.guards[index] = match (region.start, self.speculations) {
                (Start::Call(_), _) if !is_parameter => Interval::point(0),
                (Start::Loop(..), 0 | 1) => seen,
                (Start::Loop(..), 2) if seen.min >= 0 => Interval::NON_NEGATIVE,
                _ => Interval::ALL,
            };
        }
        self.speculations += 1;
        let ranges = Ranges::new(region, self.guards.clone());
        // The loop's own rounds may have made the code more general.
        let on_entry = ranges.at_start(region, region.entry()).expect("the entry is reached");
        self.guards = region.shared.iter().map(|&var| on_entry.of(var.into())).collect();
        ranges
    }

    /// The wait after a try. It doubles with each try that has not paid, so a region that keeps
    /// overflowing runs at the interpreter's speed.
    fn backoff(&mut self, has_paid: bool) -> u32 {
        self.unprofitable_entries = if has_paid {
            self.unprofitable_entries.min(BACKOFF_THRESHOLD).saturating_sub(1)
        } else {
            (self.unprofitable_entries + 1).min(BACKOFF_THRESHOLD + HOT_THRESHOLD.ilog2())
        };
        1 << self.unprofitable_entries.saturating_sub(BACKOFF_THRESHOLD)
    }
}
