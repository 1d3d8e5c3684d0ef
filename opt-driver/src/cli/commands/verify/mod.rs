//! `whilec verify`

mod json;
mod text;

use std::path::PathBuf;

use crate::proof::{self, CheckKind, Verification};

use crate::cli::failure::{Result, Status};
use crate::cli::options::LoadOptions;
use crate::cli::output;
use crate::cli::proving::{Format, SmtOption};

const EXAMPLE: &str = "\
The status is 0 if all are proved, 5 if one is refuted, and else 4.

Example:
  whilec verify sum.while";

/// Prove that no assertion, divisor or index fails, or show how
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    file: PathBuf,
    /// How to print the verdict
    #[arg(long, value_name = "text|json", default_value = "text", hide_possible_values = true)]
    format: Format,
    #[command(flatten)]
    smt: SmtOption,
    #[command(flatten)]
    load: LoadOptions,
}

pub(crate) fn execute(args: Args) -> Result {
    args.smt.refuse_to_overwrite(&[&args.file])?;
    let loaded = args.load.load(&args.file)?;
    let verification = proof::verify(args.smt.prover(), &loaded.unit);
    args.smt.save_queries(&verification.queries)?;
    let text = match args.format {
        Format::Text => text::write(&verification, &loaded.source),
        Format::Json => format!("{:#}\n", json::write(&verification, &loaded.source)),
    };
    output::print_verdict(text, overall(&verification).1)
}

fn overall(verification: &Verification) -> (&'static str, Status) {
    match verification.refutations().next() {
        Some(_) => ("refuted", Status::Different),
        None if verification.is_complete() => ("proved", Status::Done),
        None => ("unknown", Status::Undecided),
    }
}

fn noun(kind: CheckKind) -> &'static str {
    match kind {
        CheckKind::Assertion => "assertion",
        CheckKind::Divisor => "divisor",
        CheckKind::Index => "index",
        _ => "check",
    }
}
