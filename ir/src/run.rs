//! What every engine needs to run a program, and what it reports.

use std::collections::VecDeque;

use crate::{BinOp, EvalError, Int, Origin, Var};

/// The most bits that an integer may have in a literal of While, and by default at run time.
pub const MAX_RUN_BITS: usize = 1 << 24;

/// Where `read` takes its integers from, and where `write` prints.
pub trait Console {
    /// The next integer of the input.
    fn read(&mut self) -> Result<Int, InputError>;

    /// Prints `line`, which comes without its line end.
    fn write(&mut self, line: &str) -> Result<(), OutputClosed>;
}

/// A console in memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryConsole {
    /// The integers that have not been read yet.
    pub input: VecDeque<Int>,
    /// The lines printed so far.
    pub lines: Vec<String>,
}

impl MemoryConsole {
    /// A console that offers `input`.
    pub fn new(input: impl IntoIterator<Item = Int>) -> MemoryConsole {
        MemoryConsole { input: input.into_iter().collect(), lines: Vec::new() }
    }
}

impl Console for MemoryConsole {
    fn read(&mut self) -> Result<Int, InputError> {
        self.input.pop_front().ok_or(InputError::Exhausted)
    }

    fn write(&mut self, line: &str) -> Result<(), OutputClosed> {
        self.lines.push(line.to_owned());
        Ok(())
    }
}

/// Why a `read` failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The input is used up.
    #[error("no input is left to read")]
    Exhausted,
    /// The next word of the input is this text.
    #[error("the input `{0}` is not an integer")]
    NotAnInteger(String),
}

/// The console takes no more output, so the run stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputClosed;

/// What bounds a run. The default is that of `whilec run`: no fuel limit, [`MAX_RUN_BITS`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The fuel after which the run stops. A step burns one unit, or more if integers are metered.
    pub fuel: Option<u64>,
    /// The most bits in an integer that is computed or read. A machine word is never too large.
    pub max_bits: usize,
    /// Whether work on big integers burns fuel too, so that fuel bounds time.
    pub meter_big_integers: bool,
    /// Whether to watch for a state that repeats, and end with [`Ending::Never`].
    pub detect_cycles: bool,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            fuel: None,
            max_bits: MAX_RUN_BITS,
            meter_big_integers: false,
            detect_cycles: false,
        }
    }
}

impl Limits {
    /// Whether `value` is small enough to be read. A machine word always is.
    #[inline]
    #[doc(hidden)]
    pub fn admits(&self, value: &Int) -> bool {
        value.to_i64().is_some() || value.bits() <= self.max_bits
    }

    /// The fuel that `work` burns on top of its step, to be paid before the work is done.
    /// It is zero for machine words, and unless big integers are metered.
    #[inline]
    #[doc(hidden)]
    pub fn surcharge(&self, work: Work) -> u64 {
        if !self.meter_big_integers {
            return 0;
        }
        let extra_words = |value: &Int| match value.to_i64() {
            Some(_) => 0,
            None => value.bits() as u64 / 64,
        };
        let schoolbook = |a, b| (extra_words(a) + 1).saturating_mul(extra_words(b) + 1) - 1;
        match work {
            Work::Copy(value) => extra_words(value),
            Work::Compare(a, b) => extra_words(a).min(extra_words(b)),
            Work::Arithmetic(a, BinOp::Add | BinOp::Sub, b) => extra_words(a).max(extra_words(b)),
            Work::Arithmetic(a, _, b) => schoolbook(a, b),
            Work::Print(value) => schoolbook(value, value),
        }
    }
}

/// Something that takes longer when its integers are big; see [`Limits::surcharge`].
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Work<'a> {
    /// Copying a value.
    Copy(&'a Int),
    /// Comparing two values.
    Compare(&'a Int, &'a Int),
    /// Computing `a op b`.
    Arithmetic(&'a Int, BinOp, &'a Int),
    /// Turning a value into decimal digits.
    Print(&'a Int),
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It finished, with these values in the observed variables, sorted by name.
    Finished(Vec<(Var, Int)>),
    /// It divided by zero here.
    DivisionByZero(Origin),
    /// This `read` failed.
    BadInput(InputError, Origin),
    /// It came back to an earlier state without reading, so it would go round for ever.
    Never {
        /// The number of lines in one round: the last `period` lines printed repeat without end.
        period: u64,
    },
    /// It ran out of fuel.
    OutOfFuel,
    /// An integer outgrew the limit here.
    TooLarge(Origin),
    /// The console took no more output.
    OutputClosed,
}

impl Ending {
    /// The ending of a run in which the operation at `origin` failed with `error`.
    #[doc(hidden)]
    pub fn from_eval_error(error: EvalError, origin: Origin) -> Ending {
        match error {
            EvalError::DivisionByZero => Ending::DivisionByZero(origin),
            EvalError::TooLarge => Ending::TooLarge(origin),
        }
    }
}

/// The work that a run did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Arithmetic, tests, reads and writes.
    pub operations: u64,
    /// Assignments of a variable or a constant.
    pub copies: u64,
    /// The fuel burnt.
    pub steps: u64,
}

/// The result of a run, apart from what went to its [`Console`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// The work that it did.
    pub counts: Counts,
}

impl Outcome {
    /// The outcome of a run that did `counts` and ended in `ending`.
    #[doc(hidden)]
    pub fn new(ending: Ending, counts: Counts) -> Outcome {
        Outcome { ending, counts }
    }
}
