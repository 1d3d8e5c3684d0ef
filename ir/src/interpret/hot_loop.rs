//! The loop that takes nearly all steps: those that need only the words in the registers.

use std::hint::cold_path;

use cranelift_entity::EntityRef;

use super::Machine;
use super::code::{Address, AnyBlock, Binary, Branch, Bytecode, Code, WINDOW};
use super::registers::Words;
use crate::run::Counts;
use crate::{BinOp, Relation};

/// The steps after which a run is long enough to repay padding its registers.
const LONG_RUN: u64 = 1 << 15;

/// Why [`Machine::step_on_words`] came back.
pub(super) enum Pause {
    /// It took some steps, and has too few left for another window.
    Spent,
    /// It jumped to a block at which the caller wants to stop.
    Reached(AnyBlock),
    /// The next step needs [`Machine::step_in_general`].
    Stuck,
}

impl Machine<'_> {
    /// Takes up to `allowed` steps, which is at least one.
    #[inline]
    pub(super) fn step_on_words(
        &mut self,
        mut allowed: u64,
        stop: &mut impl FnMut(AnyBlock) -> bool,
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

/// Runs a window of operations at a time, for as long as there is fuel for a whole one.
///
/// The window is unrolled, so each place in it has a dispatch of its own for the processor to
/// predict. A jump to the next place or to the first stays in the window, and so the operations
/// after it need not wait for its target to be loaded.
#[inline(never)]
fn run(
    code: &Code,
    words: &mut (impl Words + ?Sized),
    next: &mut Address,
    counts: &mut Counts,
    allowed: u64,
    stop: &mut impl FnMut(AnyBlock) -> bool,
) -> Pause {
    let (ops, blocks) = (&code.ops[..], &code.blocks[..]);
    let (mut first, mut left, mut tally) = (next.index(), allowed, Tally::default());
    let (pause, address) = 'code: loop {
        let window = &ops[first..first + WINDOW];
        'window: loop {
            if left < WINDOW as u64 {
                break 'code (if left == allowed { Pause::Stuck } else { Pause::Spent }, first);
            }
            macro_rules! take_steps {
                ($($place:literal)*) => {$(
                    match step(&window[$place], words, &mut tally) {
                        Some(Flow::Next) => {}
                        Some(Flow::Jump(target)) => {
                            let (target, left_after) = (target.index(), left - ($place + 1));
                            if let Some(&block) = blocks.get(target) && stop(block) {
                                left = left_after;
                                break 'code (Pause::Reached(block), target);
                            }
                            if target != first + $place + 1 {
                                left = left_after;
                                if target == first {
                                    continue 'window;
                                }
                                first = target;
                                continue 'code;
                            }
                        }
                        None => {
                            left -= $place;
                            break 'code (Pause::Stuck, first + $place);
                        }
                    }
                )*};
            }
            take_steps!(0 1 2 3 4 5 6 7);
            (first, left) = (first + WINDOW, left - WINDOW as u64);
            continue 'code;
        }
    };
    *next = Address::new(address);
    counts.steps += allowed - left;
    counts.copies += tally.copies;
    counts.operations += allowed - left - tally.copies - tally.gotos;
    pause
}

/// The steps that are not operations.
#[derive(Default)]
struct Tally {
    copies: u64,
    gotos: u64,
}

enum Flow {
    Next,
    Jump(Address),
}

/// Does `op`, or nothing at all if that takes more than words.
#[inline(always)]
fn step(op: &Bytecode, words: &mut (impl Words + ?Sized), tally: &mut Tally) -> Option<Flow> {
    match *op {
        Bytecode::Copy { dest, source } => {
            words.set(dest, words.get(source)?)?;
            tally.copies += 1;
        }
        Bytecode::Move { dest, source } => words.set(dest, words.get(source)?)?,
        Bytecode::Add(slots) => compute(words, BinOp::Add, slots)?,
        Bytecode::Sub(slots) => compute(words, BinOp::Sub, slots)?,
        Bytecode::Mul(slots) => compute(words, BinOp::Mul, slots)?,
        Bytecode::Div(slots) => compute(words, BinOp::Div, slots)?,
        Bytecode::Rem(slots) => compute(words, BinOp::Rem, slots)?,
        Bytecode::Goto(target) => {
            tally.gotos += 1;
            return Some(Flow::Jump(target));
        }
        Bytecode::IfLess(ref branch) => return choose(words, Relation::Lt, branch).map(Flow::Jump),
        Bytecode::IfEqual(ref branch) => {
            return choose(words, Relation::Eq, branch).map(Flow::Jump);
        }
        Bytecode::Read(_)
        | Bytecode::Write
        | Bytecode::Load(_)
        | Bytecode::Store(_)
        | Bytecode::NewArray { .. }
        | Bytecode::Call(_)
        | Bytecode::Check { .. }
        | Bytecode::Return => return None,
    }
    Some(Flow::Next)
}

#[inline(always)]
fn compute(words: &mut (impl Words + ?Sized), op: BinOp, slots: Binary) -> Option<()> {
    words.set(slots.dest, op.eval_words(words.get(slots.lhs)?, words.get(slots.rhs)?)?)
}

#[inline(always)]
fn choose(words: &(impl Words + ?Sized), relation: Relation, branch: &Branch) -> Option<Address> {
    if relation.holds(words.get(branch.lhs)?.cmp(&words.get(branch.rhs)?)) {
        return Some(branch.yes);
    }
    // This keeps the choice a branch, which the processor predicts, and not a select that it awaits.
    cold_path();
    Some(branch.no)
}
