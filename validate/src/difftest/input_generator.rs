//! Chooses inputs that are likely to reach a program's branches.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use whilec_ir::{Int, Op, Operand, Program, Test};

use super::Input;
use crate::random::{below, pick};

const MAX_CONSTANTS: usize = 4096;
/// How many integers an ample input has beyond one for each `read`, for those in loops.
const SPARE_READS: usize = 24;

/// An endless, seeded series of inputs.
pub(crate) struct InputGenerator {
    /// Every variable gets a value, not only the inputs: a wrong pass can make an input of any.
    names: Vec<Arc<str>>,
    constants: Vec<Int>,
    read_count: usize,
    rng: Rng,
    drawn: usize,
}

/// What the integers of one input are like.
#[derive(Clone, Copy)]
enum Distribution {
    Positive,
    Small,
    Zero,
    Equal,
    Constants,
    Edges,
    Mixed,
}

/// How many integers there are to read.
#[derive(Clone, Copy)]
enum ReadCount {
    Ample,
    Short,
    Exhausted,
}

/// The first inputs. A large program gets no further than a few, so the most telling come first.
const FIRST_INPUTS: [(Distribution, ReadCount); 10] = [
    (Distribution::Positive, ReadCount::Ample),
    (Distribution::Small, ReadCount::Ample),
    (Distribution::Constants, ReadCount::Ample),
    (Distribution::Zero, ReadCount::Ample),
    (Distribution::Mixed, ReadCount::Short),
    (Distribution::Equal, ReadCount::Ample),
    (Distribution::Edges, ReadCount::Ample),
    (Distribution::Small, ReadCount::Exhausted),
    (Distribution::Positive, ReadCount::Ample),
    (Distribution::Mixed, ReadCount::Ample),
];

impl InputGenerator {
    /// Inputs that suit all of `programs`.
    pub(crate) fn new(programs: &[&Program], seed: u64) -> InputGenerator {
        let mut names = Vec::new();
        for (index, program) in programs.iter().enumerate() {
            let is_new = |name: &&str| {
                programs[..index].iter().all(|earlier| earlier.symbols().lookup(name).is_none())
            };
            let arrays = program.named_arrays();
            let own_names = program.symbols().named_vars().map(|(_, name)| name);
            let integers = own_names.filter(|name| !arrays.contains_key(name));
            names.extend(integers.filter(is_new).map(Arc::from));
        }
        let constants = programs.iter().flat_map(|program| constants_of(program)).collect();
        let read_count = programs.iter().map(|program| count_reads(program)).max().unwrap_or(0);
        InputGenerator { names, constants, read_count, rng: Rng::with_seed(seed), drawn: 0 }
    }

    /// Whether there is only one input: no variable and nothing to read.
    pub(crate) fn is_trivial(&self) -> bool {
        self.names.is_empty() && self.read_count == 0
    }

    /// The next input of the series.
    pub(crate) fn draw(&mut self) -> Input {
        let (distribution, reads) = FIRST_INPUTS.get(self.drawn).copied().unwrap_or_else(|| {
            let (distribution, _) = *pick(&mut self.rng, &FIRST_INPUTS);
            let (_, reads) = *pick(&mut self.rng, &FIRST_INPUTS);
            (
                if matches!(distribution, Distribution::Zero) {
                    Distribution::Mixed
                } else {
                    distribution
                },
                reads,
            )
        });
        self.drawn += 1;
        let read_count = match reads {
            ReadCount::Ample if self.read_count > 0 => self.read_count + SPARE_READS,
            ReadCount::Short => below(&mut self.rng, self.read_count + 1),
            ReadCount::Ample | ReadCount::Exhausted => 0,
        };
        let mut input = Input {
            start: self.names.iter().map(|name| (Arc::clone(name), Int::ZERO)).collect(),
            reads: vec![Int::ZERO; read_count],
        };
        let common = self.value(Distribution::Small, &Int::ZERO);
        input.values_mut().for_each(|value| *value = self.value(distribution, &common));
        input
    }

    /// One of `seeds` with a single value changed, to get past one more test.
    pub(crate) fn mutate(&mut self, seeds: &[Input]) -> Input {
        let mut input = seeds[below(&mut self.rng, seeds.len())].clone();
        // The spare reads at the end are seldom reached.
        let reach = input.value_count().min(self.names.len() + 2 * self.read_count);
        let mut values: Vec<_> = input.values_mut().take(reach).collect();
        if !values.is_empty() {
            let other = values[below(&mut self.rng, reach)].clone();
            let kind = if self.rng.bool() { Distribution::Constants } else { Distribution::Mixed };
            *values[below(&mut self.rng, reach)] = self.value(kind, &other);
        }
        input
    }

    fn value(&mut self, distribution: Distribution, common: &Int) -> Int {
        match distribution {
            Distribution::Positive => Int::from(self.rng.i64(1..=9)),
            Distribution::Small => Int::from(self.rng.i64(-6..=12)),
            Distribution::Zero => Int::ZERO,
            Distribution::Equal => common.clone(),
            Distribution::Constants if self.constants.is_empty() => {
                Int::from(self.rng.i64(-30..=100))
            }
            Distribution::Constants => {
                let constant = pick(&mut self.rng, &self.constants).clone();
                self.near(&constant)
            }
            Distribution::Edges => {
                let half = Int::from(1_i64 << *pick(&mut self.rng, &[30, 31, 62, 62]));
                let edge = &half * &Int::from(*pick(&mut self.rng, &[2, -2, 2, -2, 4]));
                self.near(&edge)
            }
            Distribution::Mixed => match self.rng.u8(..10) {
                0 => Int::ZERO,
                1 => self.near(common),
                2 => self.value(Distribution::Edges, common),
                3 => Int::from(self.rng.i64(-100..=100)),
                4..=6 => self.value(Distribution::Constants, common),
                _ => self.value(Distribution::Small, common),
            },
        }
    }

    fn near(&mut self, value: &Int) -> Int {
        value + &Int::from(*pick(&mut self.rng, &[-1, 0, 0, 1]))
    }
}

/// The constants of `program`; if there are too many, first those that it tests against.
fn constants_of(program: &Program) -> impl Iterator<Item = Int> {
    let mut found = BTreeSet::new();
    let mut note = |body: &Program, operand: Operand| {
        if found.len() < MAX_CONSTANTS {
            found.extend(operand.constant().map(|constant| body.symbols().value(constant)));
        }
    };
    for (_, body) in program.bodies() {
        let tests = body.blocks().filter_map(|block| body.terminator(block).test());
        tests.flat_map(|Test { lhs, rhs, .. }| [lhs, rhs]).for_each(|operand| note(body, operand));
    }
    for (_, body) in program.bodies() {
        body.all_insts().for_each(|inst| inst.for_each_operand(|operand| note(body, operand)));
    }
    found.into_iter()
}

fn count_reads(program: &Program) -> usize {
    let insts = program.bodies().flat_map(|(_, body)| body.all_insts());
    insts.filter(|inst| matches!(inst.op(), Op::Read(_))).count()
}
