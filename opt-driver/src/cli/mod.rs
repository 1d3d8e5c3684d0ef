//! The command line, with one file a command.

mod arguments;
mod commands;
mod console;
mod failure;
mod inspect;
mod messages;
mod names;
mod options;
mod outcome;
mod output;
mod progress;
mod proving;
mod start_values;
mod streams;
mod suggest;
mod synonyms;
mod trace;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;

use self::failure::Status;
use crate::passes::{self, Level, Pass, Pipeline};
use crate::tables::{AnalysisKind, OutsideAnalysis, Request, Tabulated};
#[cfg(target_family = "wasm")]
pub use streams::Captured;

/// whilec's whole command line, with any passes and analyses of your own.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     whilec::Driver::new().run()
/// }
/// ```
#[derive(Clone, Debug, Default)]
pub struct Driver {
    passes: Vec<Arc<dyn Pass>>,
    analyses: Vec<OutsideAnalysis>,
}

impl Driver {
    /// The `whilec` command as it is.
    pub fn new() -> Driver {
        Driver::default()
    }

    /// Makes `pass` known to `--passes`, and has `-O` run it last. It hides a built-in pass of its name.
    #[must_use]
    pub fn with_pass(mut self, pass: impl Pass + 'static) -> Driver {
        self.passes.push(Arc::new(pass));
        self
    }

    /// Makes `A` known to `analyze` and `report`.
    #[must_use]
    pub fn with_analysis<A: Tabulated>(mut self) -> Driver {
        self.analyses.push(OutsideAnalysis::of::<A>());
        self
    }

    /// Does what the arguments of the process say. It is meant to be all of `main`, and installs
    /// a panic hook, so that a pass which panics is named.
    pub fn run(&self) -> ExitCode {
        whilec_validate::panics::install_hook();
        ExitCode::from(self.execute(std::env::args_os().collect()) as u8)
    }

    /// Runs the command with these `args` on the standard input `input`, where there are no streams.
    #[cfg(target_family = "wasm")]
    #[doc(hidden)]
    pub fn capture(&self, args: Vec<String>, input: &str) -> Captured {
        let args = ["whilec".to_owned()].into_iter().chain(args).map(OsString::from).collect();
        streams::capture(input, || self.execute(args) as u8)
    }

    fn execute(&self, args: Vec<OsString>) -> Status {
        let done = arguments::parse(args, self).and_then(|cli| cli.execute(self));
        done.map_or_else(failure::Failure::report, |()| Status::Done)
    }

    /// Those from outside come first.
    fn all_passes(&self) -> Vec<Arc<dyn Pass>> {
        let is_shown = |it: &Arc<dyn Pass>| self.passes.iter().all(|own| own.name() != it.name());
        self.passes
            .iter()
            .cloned()
            .chain(passes::all_passes().into_iter().filter(is_shown))
            .collect()
    }

    fn pipeline(&self, level: Level) -> Pipeline {
        let outside = self.passes.iter().filter(|_| level == Level::O2).cloned();
        outside.fold(Pipeline::standard(level), Pipeline::then_shared)
    }

    /// A plain request for each analysis. Those from outside come first.
    fn requests(&self) -> impl Iterator<Item = Request> {
        let outside = self.analyses.iter().map(|&it| Request::outside(it));
        outside.chain(AnalysisKind::ALL.iter().map(|&kind| Request::new(kind)))
    }
}
