//! `whilec check`

use std::fmt;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use crate::check::{Warning, check, check_with_inputs, to_json};
use crate::ir::{Diagnostic, Span};
use crate::{Severity, Source, Unit};
use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use serde_json::Value;

use crate::cli::failure::{Failure, Result, Status};
use crate::cli::options::{LoadOptions, read_source};
use crate::cli::output;

const EXAMPLE: &str = "Example:\n  whilec check --deny-warnings homework.while";

/// Warn of likely mistakes, such as a value that is never used
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How to write the warnings
    #[arg(long, value_name = "text|json", default_value = "text", hide_possible_values = true)]
    format: Format,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Also show inputs that fail a divisor or an index
    #[arg(long)]
    may_fail: bool,
    #[command(flatten)]
    load: LoadOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(crate) fn execute(args: Args) -> Result {
    let (mut status, mut objects, mut has_printed) = (Status::Done, Vec::new(), false);
    for file in &args.files {
        match args.check(file, &mut objects) {
            Ok((_, warnings)) if warnings.is_empty() => {}
            Ok((source, warnings)) => {
                status = if args.deny_warnings && status == Status::Done {
                    Status::BadFile
                } else {
                    status
                };
                if let Format::Text = args.format {
                    let gap = if std::mem::replace(&mut has_printed, true) { "\n" } else { "" };
                    let printed =
                        output::print(format_args!("{gap}{}", excerpts(&source, &warnings)));
                    printed.map_err(|it| {
                        if status == Status::Done { it } else { Failure::silent(status) }
                    })?;
                }
            }
            Err(failure) => status = failure.report(),
        }
    }
    let json = match (args.format, &args.files[..]) {
        (Format::Text, _) => None,
        (Format::Json, [_]) => objects.pop(),
        (Format::Json, _) => Some(objects.into()),
    };
    output::print_verdict(json.map(|it| format!("{it:#}\n")).unwrap_or_default(), status)
}

impl Args {
    /// The warnings on one file, which are also added to the JSON `objects`.
    fn check(&self, file: &Path, objects: &mut Vec<Value>) -> Result<(Source, Vec<Warning>)> {
        let is_alone = self.files.len() == 1;
        let language = if is_alone {
            self.load.language_of(file)
        } else {
            self.load.language_among_others(file)
        };
        let mut note = |source: &Source, outcome: std::result::Result<&[Warning], &Diagnostic>| {
            objects.extend(matches!(self.format, Format::Json).then(|| to_json(source, outcome)));
        };
        // In a list, each file has its object.
        let mut note_failure = |failure: Failure| {
            if !is_alone {
                let nothing = Source::new(file.display().to_string(), "", language);
                note(
                    &nothing,
                    Err(&Diagnostic::new(Span::default(), failure.clone().into_message())),
                );
            }
            failure
        };
        let source = read_source(file, language).map_err(&mut note_failure)?;
        let mut unit = match Unit::parse(&source, self.load.bodies()) {
            Ok(unit) => unit,
            Err(error) => {
                note(&source, Err(&error));
                return Err(Failure::at(Status::BadFile, &source, &error));
            }
        };
        self.load.apply_observe(&mut [&mut unit]).map_err(note_failure)?;
        let warnings =
            if self.may_fail { check_with_inputs(&source, &unit) } else { check(&source, &unit) };
        note(&source, Ok(&warnings));
        Ok((source, warnings))
    }
}

fn excerpts(source: &Source, warnings: &[Warning]) -> impl fmt::Display {
    let stdout = io::stdout();
    let coloured = stdout.is_terminal() && AutoStream::choice(&stdout) != ColorChoice::Never;
    fmt::from_fn(move |f| {
        warnings.iter().enumerate().try_for_each(|(index, warning)| {
            let gap = if index == 0 { "" } else { "\n" };
            writeln!(f, "{gap}{}", source.render(Severity::Warning, &warning.diagnostic, coloured))
        })
    })
}
