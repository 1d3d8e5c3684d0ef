//! `whilec report`

use std::path::PathBuf;

use crate::Unit;
use crate::passes::Level;
use crate::report::{Options, render};

use crate::cli::Driver;
use crate::cli::failure::Result;
use crate::cli::options::{LoadOptions, PassOptions, ValidateOption};
use crate::cli::output::{self, Choice, FileFormat};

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

pub(crate) fn execute(args: Args, driver: &Driver) -> Result {
    output::refuse_to_overwrite(&args.file, args.output.as_deref())?;
    let mut options = Options {
        pipeline: args.passes.pipeline(driver)?.unwrap_or_else(|| driver.pipeline(Level::O2)),
        validates: !args.validate.no_validate,
        proves: !args.validate.no_validate,
        live_at_end: Vec::new(),
        analyses: driver.analyses.clone(),
    };

    let loaded = args.load.load(&args.file)?;
    if let (Some(_), Unit::While(ast)) = (&args.load.observe, &loaded.unit) {
        options.live_at_end = ast.observed().to_vec();
    }
    output::write(args.output.as_deref(), render(&loaded.source, &loaded.unit, &options)?)?;
    FileFormat::Html.warn_if_misnamed(args.output.as_deref(), Choice::Default);
    Ok(())
}
