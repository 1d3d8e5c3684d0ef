//! What differential testing reports.

use std::fmt;

use super::{Input, Verdict};

/// What speaks for two programs being equivalent. It is evidence, not proof.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The number of inputs on which both came to the same definite outcome.
    pub agreed: usize,
    /// The number of inputs on which they did the same until one reached a limit, such as fuel.
    pub inconclusive: usize,
    /// The number of inputs that a comparison left out, because an `assume` of the first program
    /// was false.
    pub left_out: usize,
    /// How much the runs reached: of each program in a comparison, of the result in a validation.
    pub coverage: Vec<Coverage>,
    /// A few of the inconclusive inputs of a comparison, on which just one of the programs ended.
    pub(crate) lopsided: Vec<Input>,
}

impl Evidence {
    /// The number of inputs on which both were run.
    pub fn runs(&self) -> usize {
        self.agreed + self.inconclusive
    }

    /// Counts `verdict`, or gives back what the programs did if they differ.
    pub(crate) fn count(&mut self, verdict: Verdict) -> Result<(), [String; 2]> {
        match verdict {
            Verdict::Agree => self.agreed += 1,
            Verdict::Inconclusive => self.inconclusive += 1,
            Verdict::Differ(descriptions) => return Err(descriptions),
        }
        Ok(())
    }
}

/// How many of a program's blocks some run has entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The number of blocks entered.
    pub reached: usize,
    /// The number of blocks.
    pub total: usize,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of {} blocks", self.reached, self.total)
    }
}

/// An input on which two programs certainly behave differently.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("with {input}, the first {first} and the second {second}")]
#[non_exhaustive]
pub struct Difference {
    /// The input.
    pub input: Input,
    /// What the first program does, such as "divides by zero".
    pub first: String,
    /// What the second does instead, such as "finishes with x = 1".
    pub second: String,
    /// If it rests on a proof that one never ends, the [queries](crate::proof::Proof::queries) of that.
    pub(crate) queries: String,
}

impl Difference {
    pub(crate) fn new(input: Input, [first, second]: [String; 2]) -> Difference {
        Difference { input, first, second, queries: String::new() }
    }
}

/// The part of the compiler that is at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Culprit {
    /// The parser of While, or the printer or parser of the IR.
    Syntax,
    /// Lowering, or else one of the two interpreters.
    Lowering,
    /// The pass with this name.
    Pass(String),
    /// A pass that behaved when the pipeline was run again to find it.
    ErraticPass,
    /// The way back from the IR to While.
    Raising,
    /// The engine that runs machine code.
    NativeEngine,
    /// The warnings of `whilec check`.
    Check,
}

impl fmt::Display for Culprit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Culprit::Syntax => f.write_str("printing or parsing"),
            Culprit::Lowering => f.write_str("lowering"),
            Culprit::Pass(name) => write!(f, "the pass `{name}`"),
            Culprit::ErraticPass => f.write_str("a pass that acts differently from run to run"),
            Culprit::Raising => f.write_str("`--emit while`"),
            Culprit::NativeEngine => f.write_str("the native engine"),
            Culprit::Check => f.write_str("`whilec check`"),
        }
    }
}

/// What went wrong. It displays as the rest of a sentence that starts with the [`Culprit`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The behaviour changed. The first program of the difference is the one before.
    Behaviour(Difference),
    /// The result is not a valid program, for this reason.
    Invalid(String),
    /// There was a panic with this message.
    Panic(String),
    /// The pass changed the program and reported no change.
    UnreportedChange,
    /// The pass, alone or against another, keeps reporting changes.
    NoFixedPoint,
    /// A run that finishes does more operations after the pass. The difference tells how many.
    MoreWork(Difference),
    /// A warning that claims to hold for every run does not.
    #[non_exhaustive]
    FalseWarning {
        /// Its line, column and message.
        warning: String,
        /// The input of a run that refutes it.
        input: Input,
    },
    /// A remark is not true of the source.
    #[non_exhaustive]
    FalseRemark {
        /// Its message.
        remark: String,
        /// The input of a run that refutes it.
        input: Input,
    },
}

impl Fault {
    /// The runs that show the fault, if it takes a run to see it.
    pub fn difference(&self) -> Option<&Difference> {
        match self {
            Fault::Behaviour(difference) | Fault::MoreWork(difference) => Some(difference),
            _ => None,
        }
    }

    /// The input that shows the fault, if it takes one.
    pub(crate) fn input(&self) -> Option<&Input> {
        match self {
            Fault::FalseWarning { input, .. } | Fault::FalseRemark { input, .. } => Some(input),
            _ => self.difference().map(|difference| &difference.input),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::Behaviour(_) => f.write_str("broke the program"),
            Fault::Invalid(reason) => write!(f, "left no valid program: {reason}"),
            Fault::Panic(message) => write!(f, "panicked: {message}"),
            Fault::UnreportedChange => f.write_str("changed the program and reported no change"),
            Fault::NoFixedPoint => f.write_str("never stops reporting changes"),
            Fault::MoreWork(_) => f.write_str("made the program do more operations"),
            Fault::FalseRemark { remark, input } => {
                write!(f, "made a false remark\n   input: {input}\n  remark: {remark}")
            }
            Fault::FalseWarning { warning, input } => {
                write!(
                    f,
                    "gave a warning that a run refutes\n    input: {input}\n  warning: {warning}"
                )
            }
        }?;
        let Some(Difference { input, first, second, .. }) = self.difference() else {
            return Ok(());
        };
        write!(f, "\n   input: {input}\n  before: it {first}\n   after: it {second}")
    }
}

/// A fault of the compiler, and the part that has it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{culprit} {fault}")]
#[non_exhaustive]
pub struct Miscompilation {
    /// The first part of the compiler that went wrong.
    pub culprit: Culprit,
    /// How it went wrong.
    pub fault: Box<Fault>,
}

impl Miscompilation {
    pub(crate) fn new(culprit: Culprit, fault: Fault) -> Miscompilation {
        Miscompilation { culprit, fault: Box::new(fault) }
    }
}
