//! `whilec report`

use std::path::PathBuf;

use whilec::Unit;
use whilec::report::{Options, render};

use crate::failure::Result;
use crate::options::{LoadOptions, PassOptions, ValidateOption};
use crate::output::{self, Choice, FileFormat};

const EXAMPLE: &str = "\
Without -O or --passes, the page shows every optimisation.

Example:
  whilec report factorial.while -o factorial.html";

/// Write a web page that shows each pass and each analysis
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    file: PathBuf,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    passes: PassOptions,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    validate: ValidateOption,
}

pub(crate) fn execute(args: Args) -> Result {
    output::refuse_to_overwrite(&args.file, args.output.as_deref())?;
    let mut options = Options::default();
    options.pipeline = args.passes.pipeline()?.unwrap_or(options.pipeline);
    (options.validates, options.proves) = (!args.validate.no_validate, !args.validate.no_validate);

    let loaded = args.load.load(&args.file)?;
    if let (Some(_), Unit::While(ast)) = (&args.load.observe, &loaded.unit) {
        options.live_at_end = ast.observed().to_vec();
    }
    output::write(args.output.as_deref(), render(&loaded.source, &loaded.unit, &options)?)?;
    FileFormat::Html.warn_if_misnamed(args.output.as_deref(), Choice::Default);
    Ok(())
}
