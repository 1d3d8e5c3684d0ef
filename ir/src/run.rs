//! What every engine needs to run a program, and what it reports.

use std::collections::VecDeque;
use std::fmt;

use crate::{BinOp, Check, EvalError, Int, Origin, Var};

/// The most bits that an integer may have in a literal of While, and by default at run time.
pub const MAX_RUN_BITS: usize = 1 << 24;

/// The most calls that may be under way at once, by default.
pub const MAX_DEPTH: usize = 4_000_000;

/// The most cells that may be in use at once, by default: see [`Limits::max_cells`].
pub const MAX_CELLS: usize = 50_000_000;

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

/// What bounds a run. The default is that of `whilec run`: no fuel limit, [`MAX_RUN_BITS`],
/// [`MAX_DEPTH`] and [`MAX_CELLS`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The fuel after which the run stops. A step burns one unit, or more if integers are metered.
    pub fuel: Option<u64>,
    /// The most bits in an integer that is computed or read. A machine word is never too large.
    pub max_bits: usize,
    /// The most calls that may be under way at once.
    pub max_depth: usize,
    /// The most cells in use at once: those of arrays, and the variables of calls that wait for a
    /// recursive call. A big integer among them takes more than one.
    pub max_cells: usize,
    /// Whether work on big integers and large arrays burns fuel too, so that fuel bounds time.
    pub meter_big_integers: bool,
    /// Whether to watch for a state that repeats, and end with [`Ending::Never`].
    pub detect_cycles: bool,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            fuel: None,
            max_bits: MAX_RUN_BITS,
            max_depth: MAX_DEPTH,
            max_cells: MAX_CELLS,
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
            Work::Clear(cells) => cells as u64 / CELLS_A_STEP,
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
    /// Setting this many cells to zero.
    Clear(usize),
}

/// Clearing, copying or comparing this many cells costs about as much as one step.
#[doc(hidden)]
pub const CELLS_A_STEP: u64 = 16;

/// The cells that `value` takes in memory beyond the one that holds it; see [`Limits::max_cells`].
#[inline]
#[doc(hidden)]
pub fn extra_cells(value: &Int) -> usize {
    // A big integer has a header, and an entry in a table.
    const OVERHEAD: usize = 12;
    value.to_i64().map_or_else(|| OVERHEAD + value.bits() / 64, |_| 0)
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
    /// It used an index that the array lacks.
    IndexOutOfRange {
        /// The index.
        index: Int,
        /// The number of cells in the array.
        size: usize,
        /// The load or store.
        origin: Origin,
    },
    /// It tried to make an array of this size here.
    NegativeSize(Int, Origin),
    /// This assertion or assumption was false.
    CheckFailed(Check, Origin),
    /// It came back to an earlier state without reading, so it would go round for ever.
    Never {
        /// The number of lines in one round: the last `period` lines printed repeat without end.
        period: u64,
    },
    /// It ran out of fuel.
    OutOfFuel,
    /// An integer outgrew the limit here.
    TooLarge(Origin),
    /// This call went past [`Limits::max_depth`].
    TooDeep(Origin),
    /// The cells in use went past [`Limits::max_cells`] here.
    OutOfMemory(Origin),
    /// The console took no more output.
    OutputClosed,
}

impl Ending {
    /// Where the run failed, if this is a run-time error. Unlike a limit, that is behaviour.
    pub fn failure(&self) -> Option<Origin> {
        match *self {
            Ending::DivisionByZero(origin)
            | Ending::BadInput(_, origin)
            | Ending::IndexOutOfRange { origin, .. }
            | Ending::NegativeSize(_, origin)
            | Ending::CheckFailed(_, origin) => Some(origin),
            Ending::Finished(_)
            | Ending::Never { .. }
            | Ending::OutOfFuel
            | Ending::TooLarge(_)
            | Ending::TooDeep(_)
            | Ending::OutOfMemory(_)
            | Ending::OutputClosed => None,
        }
    }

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
    /// Arithmetic, tests, reads, writes, calls, loads, stores and new arrays.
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
    /// The observed arrays, sorted by name, if it finished.
    pub arrays: Vec<ObservedArray>,
}

/// The final cells of an observed array.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ObservedArray {
    /// What it is called.
    pub name: String,
    /// Its cells.
    pub cells: Vec<Int>,
}

impl ObservedArray {
    /// The array `name` with these cells.
    #[doc(hidden)]
    pub fn new(name: impl Into<String>, cells: Vec<Int>) -> ObservedArray {
        ObservedArray { name: name.into(), cells }
    }
}

/// As a result is printed: `A = [1, 2, 3]`.
impl fmt::Display for ObservedArray {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} = [", self.name)?;
        for (index, cell) in self.cells.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            cell.fmt(f)?;
        }
        f.write_str("]")
    }
}

impl Outcome {
    /// The outcome of a run that did `counts` and ended in `ending`.
    #[doc(hidden)]
    pub fn new(ending: Ending, counts: Counts) -> Outcome {
        Outcome { ending, counts, arrays: Vec::new() }
    }
}
