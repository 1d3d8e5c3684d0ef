//! `whilec completions`

use clap_complete::Shell;

use crate::cli::failure::Result;
use crate::cli::{Driver, arguments, output};

/// Print a script that makes a shell complete whilec's arguments
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(whilec completions bash)")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn execute(args: Args, driver: &Driver) -> Result {
    // Into memory first, because the generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut arguments::command(driver), "whilec", &mut script);
    output::print(String::from_utf8_lossy(&script))
}
