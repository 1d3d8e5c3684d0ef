//! Programs whose comments describe one run of them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::str::SplitWhitespace;

use whilec::ir::interpret::Executable;
use whilec::ir::run::{Console, Counts, Ending, InputError, Limits, OutputClosed};
use whilec::ir::{Int, Program};

use crate::{run_with_input, whilec};

/// Many times the steps that any sample needs.
const FUEL: u64 = 5_000_000;

/// A `.while` or `.tac` file, and the run that its comments describe.
///
/// ```text
/// // start: x=5 y=-1
/// // input: 12 18
/// // output: one line that `whilec run` prints
/// ```
#[derive(Debug)]
pub struct Sample {
    /// Where the file is.
    pub path: PathBuf,
    /// The program.
    pub text: String,
}

impl Sample {
    /// Reads the file at `path`.
    pub fn read(path: &Path) -> Sample {
        let text = fs::read_to_string(path)
            .unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()));
        Sample { path: path.to_owned(), text }
    }

    /// Every program in `folder`, which is relative to the root of the repository, sorted by name.
    pub fn all_in(folder: &str) -> Vec<Sample> {
        let entries = fs::read_dir(crate::root().join(folder)).expect("the folder exists");
        let mut paths: Vec<_> =
            entries.map(|entry| entry.expect("it is readable").path()).collect();
        paths.retain(|path| path.extension().is_some_and(|it| it == "while" || it == "tac"));
        paths.sort();
        assert!(!paths.is_empty(), "{folder} holds no program");
        paths.iter().map(|path| Sample::read(path)).collect()
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        self.path.file_name().and_then(|name| name.to_str()).expect("the name is text")
    }

    /// The start values, each as `x=5`.
    pub fn start_values(&self) -> impl Iterator<Item = &str> {
        self.comments("// start:").flat_map(str::split_whitespace)
    }

    /// The standard input.
    pub fn input(&self) -> String {
        self.comments("// input:").flat_map(|line| [line, "\n"]).collect()
    }

    /// What the run must print.
    pub fn output(&self) -> String {
        self.comments("// output:").flat_map(|line| [line, "\n"]).collect()
    }

    /// Does the run with `whilec run` and these `flags`.
    pub fn run(&self, flags: &[&str]) -> Output {
        let mut command = whilec();
        command.arg("run").args(flags).arg(&self.path).args(self.start_values());
        run_with_input(&mut command, &self.input()).expect("whilec starts")
    }

    /// Does the run on the IR interpreter, with `program` in place of the file's own.
    /// Gives what `whilec run` would print, with a failure as the last line, and the work done.
    pub fn interpret(&self, program: &Program) -> (String, Counts) {
        let symbols = program.symbols();
        let bind = |assignment: &str| {
            let (name, value) = assignment.split_once('=')?;
            Some((symbols.lookup(name)?, value.parse().ok()?))
        };
        let start: Option<Vec<_>> = self.start_values().map(bind).collect();
        let start = start.expect("each start value is a variable, `=` and an integer");
        let input = self.input();
        let mut console = Transcript { input: input.split_whitespace(), output: String::new() };
        let mut limits = Limits::default();
        limits.fuel = Some(FUEL);
        limits.detect_cycles = true;
        let outcome = Executable::new(program).run(&start, &mut console, &limits);
        let ending = match outcome.ending {
            Ending::Finished(results) => {
                let integers =
                    results.iter().map(|(var, it)| format!("{} = {it}\n", symbols.name(*var)));
                let arrays = outcome.arrays.iter().map(|array| format!("{array}\n"));
                // A space comes before any letter or digit, so this sorts by name.
                let mut lines: Vec<_> = integers.chain(arrays).collect();
                lines.sort();
                lines.concat()
            }
            Ending::DivisionByZero(_) => "(divides by zero)\n".to_owned(),
            Ending::BadInput(error, _) => format!("({error})\n"),
            Ending::Never { .. } | Ending::OutOfFuel => "(does not end)\n".to_owned(),
            Ending::CheckFailed(check, _) => format!("(`{}` fails)\n", check.keyword()),
            other => panic!("{} ends in {other:?}", self.name()),
        };
        (console.output + &ending, outcome.counts)
    }

    fn comments(&self, prefix: &'static str) -> impl Iterator<Item = &str> {
        self.text.lines().filter_map(move |line| line.strip_prefix(prefix)).map(str::trim)
    }
}

struct Transcript<'a> {
    input: SplitWhitespace<'a>,
    output: String,
}

impl Console for Transcript<'_> {
    fn read(&mut self) -> Result<Int, InputError> {
        let word = self.input.next().ok_or(InputError::Exhausted)?;
        word.parse().map_err(|_| InputError::NotAnInteger(word.to_owned()))
    }

    fn write(&mut self, line: &str) -> Result<(), OutputClosed> {
        self.output.extend([line, "\n"]);
        Ok(())
    }
}
