//! What the end of a run tells the user.

use crate::Source;
use crate::ir::run::{Ending, MAX_CELLS, MAX_DEPTH, MAX_RUN_BITS, ObservedArray, Outcome};
use crate::ir::wording::counted;
use crate::ir::{Check, Diagnostic, Int, Origin, Symbols, VarName};

use crate::cli::failure::{Failure, Result, Status};

/// A line for each observed variable and array of a run that finished, sorted by name.
pub(crate) fn result_lines(outcome: &Outcome, symbols: &Symbols) -> impl Iterator<Item = String> {
    let results = match &outcome.ending {
        Ending::Finished(results) => &results[..],
        _ => &[],
    };
    let mut vars = results.iter().map(|(var, value)| (symbols.name(*var), value)).peekable();
    let mut arrays = outcome.arrays.iter().peekable();
    std::iter::from_fn(move || {
        let is_next = |array: &&ObservedArray| {
            vars.peek().is_none_or(|&(name, _)| VarName::Named(&array.name) < name)
        };
        match arrays.next_if(is_next) {
            Some(array) => Some(array.to_string()),
            None => vars.next().map(|(name, value)| format!("{name} = {value}")),
        }
    })
}

/// The failure that `outcome` is, unless the run finished.
pub(crate) fn conclude(outcome: &Outcome, source: &Source) -> Result {
    let at = |status, origin: &Origin, message: &str| {
        Failure::at(status, source, &Diagnostic::new(origin.span(), message))
    };
    let error = |origin, message: &str| at(Status::RunFailed, origin, message);
    let limit = |origin, message: String| at(Status::Undecided, origin, &message);
    Err(match &outcome.ending {
        Ending::Finished(_) => return Ok(()),
        Ending::DivisionByZero(origin) => error(origin, "division by zero"),
        Ending::BadInput(cause, origin) => error(origin, &cause.to_string()),
        Ending::IndexOutOfRange { index, size, origin } => {
            let index = abridged(index);
            error(origin, &format!("index {index} is out of range for an array of size {size}"))
        }
        Ending::NegativeSize(size, origin) => {
            error(origin, &format!("an array cannot have the negative size {}", abridged(size)))
        }
        Ending::CheckFailed(Check::Assert, origin) => error(origin, "assertion failed"),
        Ending::CheckFailed(Check::Assume, origin) => error(origin, "assumption does not hold"),
        Ending::TooLarge(origin) => {
            limit(origin, format!("an integer has outgrown the limit of {MAX_RUN_BITS} bits"))
        }
        Ending::TooDeep(origin) => {
            limit(origin, format!("calls are nested deeper than the limit of {MAX_DEPTH}"))
        }
        Ending::OutOfMemory(origin) => {
            limit(origin, format!("arrays and calls need more than the limit of {MAX_CELLS} cells"))
        }
        Ending::OutOfFuel => {
            let steps = counted(outcome.counts.steps as usize, "step");
            Failure::new(Status::Undecided, format!("out of fuel after {steps}"))
        }
        other => {
            unreachable!("a run with an open console and no cycle detection ended as {other:?}")
        }
    })
}

/// `value`, less the digits that would not fit a message.
fn abridged(value: &Int) -> String {
    const LONGEST: usize = 60;
    let text = value.to_string();
    if text.len() <= LONGEST { text } else { format!("{}…", &text[..LONGEST]) }
}
