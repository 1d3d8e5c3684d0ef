//! What one run did, and whether two runs did the same.

use whilec_frontend::harmless;
use whilec_ir::run::{Counts, Ending, ObservedArray};
use whilec_ir::{Check, Symbols};

use super::Input;
use super::results::{self, Results};

/// All that can be seen of a run, as far as it got.
#[derive(Clone, Debug)]
pub(crate) struct Behaviour<'p> {
    pub(super) symbols: &'p Symbols,
    /// The text printed. One `write` with a line end in it is as good as two.
    pub(super) output: String,
    /// The number of bytes at the end of `output` that repeat for ever.
    pub(super) period: usize,
    /// How many integers were read.
    pub(crate) reads: usize,
    pub(crate) ending: Ending,
    pub(super) arrays: Vec<ObservedArray>,
    pub(crate) counts: Counts,
}

/// What two runs on one input tell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Both came to a definite outcome, and it is the same.
    Agree,
    /// They did the same until one was cut off.
    Inconclusive,
    /// What each did where they part, such as "divides by zero".
    Differ([String; 2]),
}

impl Behaviour<'_> {
    /// Whether all of the behaviour is known, and not only how it starts.
    pub(crate) fn is_definite(&self) -> bool {
        self.has_ended() || matches!(self.ending, Ending::Never { .. })
    }

    /// Whether it has finished or failed.
    pub(crate) fn has_ended(&self) -> bool {
        matches!(self.ending, Ending::Finished(_)) || self.ending.failure().is_some()
    }

    /// Whether the input is one that the program is not meant for.
    pub(crate) fn breaks_assumption(&self) -> bool {
        matches!(self.ending, Ending::CheckFailed(Check::Assume, _))
    }

    /// Compares this run with `other`. Both were given `input`.
    pub(crate) fn compare(&self, other: &Behaviour, input: &Input) -> Verdict {
        let runs = [self, other];
        let is_definite = self.is_definite() && other.is_definite();
        let difference = output_difference(runs)
            .or_else(|| is_definite.then(|| ending_difference(runs, input)).flatten())
            .or_else(|| read_difference(runs));
        match difference {
            Some(descriptions) => Verdict::Differ(descriptions),
            None if is_definite => Verdict::Agree,
            None => Verdict::Inconclusive,
        }
    }

    /// The output, continued for ever if it repeats.
    fn printed(&self) -> impl Iterator<Item = u8> {
        let round = &self.output.as_bytes()[self.output.len() - self.period..];
        self.output.bytes().chain(round.iter().copied().cycle())
    }

    fn describe_line(&self, start: usize, number: usize) -> String {
        let mut rest = self.printed().skip(start).peekable();
        if rest.peek().is_none() {
            return format!("prints no line {number}, and {}", self.describe_ending());
        }
        let line: Vec<u8> = rest.take_while(|&byte| byte != b'\n').collect();
        format!("prints `{}` as line {number}", harmless(&String::from_utf8_lossy(&line)))
    }

    /// Two runs end alike if these words are the same.
    pub(crate) fn describe_ending(&self) -> &'static str {
        match self.ending {
            Ending::Finished(_) => "finishes",
            Ending::DivisionByZero(_) => "divides by zero",
            Ending::BadInput(..) => "runs out of input",
            Ending::IndexOutOfRange { .. } => "uses an index out of range",
            Ending::NegativeSize(..) => "gives an array a negative size",
            Ending::CheckFailed(Check::Assert, _) => "fails an assertion",
            Ending::CheckFailed(Check::Assume, _) => "breaks an assumption",
            Ending::Never { .. } => "never ends",
            _ => "is cut off",
        }
    }
}

fn output_difference(runs @ [a, b]: [&Behaviour; 2]) -> Option<[String; 2]> {
    if a.output == b.output && a.period == b.period {
        return None;
    }
    // Two periodic texts that agree for the sum of their periods agree for ever (Fine and Wilf).
    let horizon = a.output.len().max(b.output.len()) + a.period + b.period;
    let common = a.printed().zip(b.printed()).take(horizon).take_while(|(a, b)| a == b).count();
    let is_unknown = |run: &&Behaviour| !run.is_definite() && run.output.len() == common;
    if common == horizon || runs.iter().any(is_unknown) {
        return None;
    }
    let line_ends = a.printed().take(common).enumerate().filter(|&(_, byte)| byte == b'\n');
    let (start, number) = line_ends.fold((0, 1), |(_, number), (end, _)| (end + 1, number + 1));
    Some(runs.map(|run| run.describe_line(start, number)))
}

fn read_difference(runs @ [a, b]: [&Behaviour; 2]) -> Option<[String; 2]> {
    let stops_short = |run: &Behaviour, of: &Behaviour| run.is_definite() && run.reads < of.reads;
    (stops_short(a, b) || stops_short(b, a)).then(|| {
        runs.map(|run| {
            format!("reads {} of the integers, and {}", run.reads, run.describe_ending())
        })
    })
}

fn ending_difference(runs @ [a, b]: [&Behaviour; 2], input: &Input) -> Option<[String; 2]> {
    match (&a.ending, &b.ending) {
        (Ending::Finished(first), Ending::Finished(second)) => results::difference(
            [
                Results { symbols: a.symbols, values: first, arrays: &a.arrays },
                Results { symbols: b.symbols, values: second, arrays: &b.arrays },
            ],
            input,
        ),
        _ => (a.describe_ending() != b.describe_ending())
            .then(|| runs.map(|run| run.describe_ending().to_owned())),
    }
}
