//! `whilec check`

use std::fmt;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use whilec::check::{Warning, check, check_with_inputs, to_json};
use whilec::{Severity, Source, Unit};

use crate::failure::{Failure, Result, Status};
use crate::options::{LoadOptions, read_source};
use crate::output;

const EXAMPLE: &str = "Example:\n  whilec check --deny-warnings homework.while";

/// Warn of likely mistakes, such as a value that is never used
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    file: PathBuf,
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
    let source = read_source(&args.file)?;
    let mut unit = Unit::parse(&source, args.load.bodies()).map_err(|error| {
        if let Format::Json = args.format {
            // The error is reported below whether or not anyone reads this.
            let _ = output::print(to_json(&source, Err(&error)));
        }
        Failure::at(Status::BadFile, &source, &error)
    })?;
    args.load.apply_observe(&mut [&mut unit])?;

    let warnings =
        if args.may_fail { check_with_inputs(&source, &unit) } else { check(&source, &unit) };
    let is_denied = args.deny_warnings && !warnings.is_empty();
    let status = if is_denied { Status::BadFile } else { Status::Done };
    match args.format {
        Format::Text => output::print_verdict(excerpts(&source, &warnings), status),
        Format::Json => output::print_verdict(to_json(&source, Ok(&warnings)), status),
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
