//! Limits on the size of the tables and on the work behind them.
//!
//! A table grows as statements times facts, and a textbook solver faster still. So everything is charged
//! to a budget as it is made, and a program that is too large is refused soon.

use std::cell::Cell;

use thiserror::Error;
use whilec_ir::Label;

use super::Solver;

/// The most distinct facts that the meet over all paths collects.
const MAX_PATH_FACTS: usize = 100_000;
/// It collects fewer of wide facts, so that they take no more than this.
const MAX_BYTES_KEPT: usize = 250_000_000;
/// The most equations or links that an iterative solver evaluates.
const MAX_EVALUATIONS: usize = 5_000_000;
/// It evaluates fewer on wide facts, so that it goes through no more than this.
const MAX_BYTES_TOUCHED: usize = 2_000_000_000;

/// Why there are no tables.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// They would not fit.
    #[error("the tables would take more than {} MiB", .max_bytes.div_ceil(1 << 20))]
    TooLarge {
        /// The limit.
        max_bytes: usize,
    },
    /// An iterative solver would take too long.
    #[error("the {} solver needs more than {limit} evaluations", .solver.name())]
    #[non_exhaustive]
    TooManySteps {
        /// The solver.
        solver: Solver,
        /// The limit for this program.
        limit: usize,
    },
    /// The meet over all paths has too much to collect.
    #[error(
        "the paths bring more than {limit} distinct facts to the labels, \
         {count} of them to label {label}"
    )]
    #[non_exhaustive]
    TooManyFacts {
        /// The limit for this program.
        limit: usize,
        /// The statement that most facts reach.
        label: Label,
        /// How many had reached it.
        count: usize,
    },
    /// The call strings are too many, or too long.
    #[error("call strings of length {k} give too many contexts: {count} or more")]
    #[non_exhaustive]
    TooManyContexts {
        /// The length that was asked for.
        k: usize,
        /// How many contexts had been found.
        count: usize,
    },
    /// The request names no analysis.
    #[error("an analysis from outside needs `Request::outside`")]
    NoAnalysis,
}

/// The memory that the tables may still take.
pub(super) struct Budget {
    max_bytes: usize,
    spent: Cell<usize>,
}

impl Budget {
    pub(super) fn new(max_bytes: usize) -> Budget {
        Budget { max_bytes, spent: Cell::new(0) }
    }

    /// Charges for `count` values of `T`.
    pub(super) fn charge<T>(&self, count: usize) -> Result<(), Refusal> {
        self.spent.set(self.spent.get().saturating_add(count.saturating_mul(size_of::<T>())));
        if self.spent.get() > self.max_bytes {
            return Err(Refusal::TooLarge { max_bytes: self.max_bytes });
        }
        Ok(())
    }

    /// Charges for `text` and a handle to it. Shared texts count each time, since each is printed.
    pub(super) fn charge_text(&self, text: &str) -> Result<(), Refusal> {
        self.charge::<u8>(size_of::<&str>() + text.len())
    }
}

/// The most steps for `solver`, if each may go through `step_bytes`.
pub(super) fn step_limit(solver: Solver, step_bytes: usize) -> usize {
    let (steps, bytes) = match solver {
        Solver::Mop => (MAX_PATH_FACTS, MAX_BYTES_KEPT),
        _ => (MAX_EVALUATIONS, MAX_BYTES_TOUCHED),
    };
    steps.min(bytes / step_bytes.max(1))
}
