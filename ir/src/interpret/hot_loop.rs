//! The loop that takes nearly all steps: those that need neither big integers nor the console.

use std::hint::cold_path;

use cranelift_entity::EntityRef;

use super::Machine;
use super::code::{Address, Binary, Branch, Code, Op};
use super::registers::Words;
use crate::run::Counts;
use crate::{BinOp, Block, Relation};

/// The steps after which a run is long enough to repay padding its registers.
const LONG_RUN: u64 = 1 << 15;

/// Why [`Machine::step_on_words`] came back.
pub(super) enum Pause {
    /// It took all the steps that it was allowed, or that it chose to.
    Spent,
    /// It jumped to a block at which the caller wants to stop.
    Reached(Block),
    /// The next step needs [`Machine::step_in_general`].
    Stuck,
}

impl Machine<'_> {
    /// Takes up to `allowed` steps, which is at least one.
    #[inline]
    pub(super) fn step_on_words(
        &mut self,
        mut allowed: u64,
        stop: &mut impl FnMut(Block) -> bool,
    ) -> Pause {
        let Machine { code, registers, next, counts, .. } = self;
        if counts.steps < LONG_RUN {
            allowed = allowed.min(LONG_RUN);
        } else if let Some(words) = registers.plain_words() {
            return run(code, words, next, counts, allowed, stop);
        }
        run(code, registers.checked_words(), next, counts, allowed, stop)
    }
}

#[inline(never)]
fn run(
    code: &Code,
    words: &mut (impl Words + ?Sized),
    next: &mut Address,
    counts: &mut Counts,
    allowed: u64,
    stop: &mut impl FnMut(Block) -> bool,
) -> Pause {
    let (ops, blocks) = (&code.ops[..], &code.blocks[..]);
    let mut ahead = &ops[next.index()..];
    let (mut left, mut copies, mut gotos) = (allowed, 0, 0);
    let pause = loop {
        macro_rules! attempt {
            ($step:expr) => {
                match $step {
                    Some(result) => result,
                    None => break Pause::Stuck,
                }
            };
        }
        macro_rules! jump {
            ($target:expr) => {{
                let target = Address::index($target);
                ahead = &ops[target..];
                if let Some(&block) = blocks.get(target)
                    && stop(block)
                {
                    left -= 1;
                    break Pause::Reached(block);
                }
            }};
        }
        let (op, rest) = ahead.split_first().expect("the code ends in a terminator");
        macro_rules! proceed {
            ($step:expr) => {{
                attempt!($step);
                ahead = rest;
            }};
        }
        match *op {
            Op::Copy { dest, source } => {
                proceed!(words.get(source).and_then(|word| words.set(dest, word)));
                copies += 1;
            }
            Op::Add(slots) => proceed!(compute(words, BinOp::Add, slots)),
            Op::Sub(slots) => proceed!(compute(words, BinOp::Sub, slots)),
            Op::Mul(slots) => proceed!(compute(words, BinOp::Mul, slots)),
            Op::Div(slots) => proceed!(compute(words, BinOp::Div, slots)),
            Op::Rem(slots) => proceed!(compute(words, BinOp::Rem, slots)),
            Op::Goto(target) => {
                gotos += 1;
                jump!(target);
            }
            Op::IfLess(ref branch) => jump!(attempt!(choose(words, Relation::Lt, branch))),
            Op::IfEqual(ref branch) => jump!(attempt!(choose(words, Relation::Eq, branch))),
            Op::Read(_) | Op::Write | Op::Return => break Pause::Stuck,
        }
        left -= 1;
        if left == 0 {
            break Pause::Spent;
        }
    };
    *next = Address::new(ops.len() - ahead.len());
    counts.steps += allowed - left;
    counts.copies += copies;
    counts.operations += allowed - left - copies - gotos;
    pause
}

#[inline]
fn compute(words: &mut (impl Words + ?Sized), op: BinOp, slots: Binary) -> Option<()> {
    words.set(slots.dest, op.eval_words(words.get(slots.lhs)?, words.get(slots.rhs)?)?)
}

#[inline]
fn choose(words: &(impl Words + ?Sized), relation: Relation, branch: &Branch) -> Option<Address> {
    if relation.holds(words.get(branch.lhs)?.cmp(&words.get(branch.rhs)?)) {
        return Some(branch.yes);
    }
    // This keeps the choice a branch, which the processor predicts, and not a select that it awaits.
    cold_path();
    Some(branch.no)
}
