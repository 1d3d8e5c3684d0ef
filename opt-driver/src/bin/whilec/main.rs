//! The `whilec` command.

mod cli;
mod commands;
mod console;
mod failure;
mod inspect;
mod messages;
mod names;
mod options;
mod outcome;
mod output;
mod proving;
mod start_values;
mod suggest;
mod synonyms;
mod trace;

use std::process::ExitCode;

fn main() -> ExitCode {
    whilec_validate::panics::install_hook();
    match cli::parse(std::env::args_os().collect()).and_then(cli::Cli::execute) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
