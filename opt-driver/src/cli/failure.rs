//! Why a command stops early, and the status that tells it.

use std::io;

use crate::difftest::Miscompilation;
use crate::ir::Diagnostic;
use crate::{Severity, Source, harmless};

use crate::cli::messages;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    /// A file cannot be read or written, or is not a valid program.
    BadFile = 1,
    Usage = 2,
    /// The program failed at run time.
    RunFailed = 3,
    /// A run reached a limit, no run of a comparison was conclusive, or a proof was not found.
    Undecided = 4,
    /// Two programs differ, or a pass broke the program.
    Different = 5,
}

/// An early end of a command.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    status: Status,
    /// What is still to be said, laid out and ready to print.
    text: Option<String>,
}

impl Failure {
    pub(crate) fn new(status: Status, message: impl AsRef<str>) -> Failure {
        Failure { status, text: Some(messages::error(&harmless(message.as_ref()))) }
    }

    pub(crate) fn usage(message: impl AsRef<str>) -> Failure {
        Failure::new(Status::Usage, message)
    }

    /// A failure at a place in `source`.
    pub(crate) fn at(status: Status, source: &Source, diagnostic: &Diagnostic) -> Failure {
        Failure { status, text: Some(messages::excerpt(source, Severity::Error, diagnostic)) }
    }

    /// An end with nothing more to say.
    pub(crate) fn silent(status: Status) -> Failure {
        Failure { status, text: None }
    }

    /// A failure to write to `target`. A reader that closes its pipe has merely seen enough.
    pub(crate) fn writing(target: &str, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::silent(Status::Done),
            _ => Failure::new(Status::BadFile, format!("cannot write {target}: {error}")),
        }
    }

    /// Adds a way out, if there is one.
    pub(crate) fn with_help(mut self, help: impl Into<Option<String>>) -> Failure {
        if let (Some(text), Some(help)) = (&mut self.text, help.into()) {
            text.push('\n');
            text.push_str(&messages::help(&help));
        }
        self
    }

    /// Its first line, for a row of a table.
    pub(crate) fn into_message(self) -> String {
        let text = anstream::adapter::strip_str(&self.text.unwrap_or_default()).to_string();
        text.lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
    }

    pub(crate) fn report(self) -> Status {
        if let Some(text) = &self.text {
            messages::say(text);
        }
        self.status
    }
}

impl From<Miscompilation> for Failure {
    fn from(error: Miscompilation) -> Failure {
        let text = Some(messages::error(&error.to_string()));
        Failure { status: Status::Different, text }.with_help(
            "this is a fault in the compiler; `whilec fuzz FILE` can shrink the program".to_owned(),
        )
    }
}
