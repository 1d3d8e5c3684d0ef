//! `whilec completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::Cli;
use crate::failure::Result;
use crate::output;

/// Print a script that makes a shell complete whilec's arguments
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(whilec completions bash)")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn execute(args: Args) -> Result {
    // Into memory first, because the generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "whilec", &mut script);
    output::print(String::from_utf8_lossy(&script))
}
