//! The shape of the command line.

use std::ffi::OsString;
use std::path::Path;

use clap::builder::PossibleValuesParser;
use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::cli::commands::{
    analyze, check, compare, compile, completions, fuzz, grade, report, run, verify,
};
use crate::cli::failure::{Failure, Result};
use crate::cli::{Driver, suggest, synonyms};

const USAGE: &str = "\
whilec [OPTIONS] <FILE>   Compile While, a .tac file, or - for stdin
       whilec <COMMAND> ...";

/// An optimising compiler for the While language that checks its own results
#[derive(Parser)]
#[command(name = "whilec", bin_name = "whilec", version, after_help = compile::EXAMPLE)]
#[command(override_usage = USAGE)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, args_override_self = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compile: compile::Args,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Analyze(analyze::Args),
    Check(check::Args),
    Report(report::Args),
    Verify(verify::Args),
    Compare(compare::Args),
    Grade(grade::Args),
    Fuzz(fuzz::Args),
    Completions(completions::Args),
}

impl Cli {
    pub(crate) fn execute(self, driver: &Driver) -> Result {
        match self.command {
            None => compile::execute(self.compile, driver),
            Some(Command::Run(args)) => run::execute(args, driver),
            Some(Command::Analyze(args)) => analyze::execute(args, driver),
            Some(Command::Check(args)) => check::execute(args),
            Some(Command::Report(args)) => report::execute(args, driver),
            Some(Command::Verify(args)) => verify::execute(args),
            Some(Command::Compare(args)) => compare::execute(args, driver),
            Some(Command::Grade(args)) => grade::execute(args),
            Some(Command::Fuzz(args)) => fuzz::execute(args, driver),
            Some(Command::Completions(args)) => completions::execute(args, driver),
        }
    }
}

/// All commands and flags, with the analyses that `driver` knows.
pub(crate) fn command(driver: &Driver) -> clap::Command {
    let names = PossibleValuesParser::new(driver.requests().map(|it| it.name()));
    let analyze = |it: clap::Command| it.mut_arg("analysis", |arg| arg.value_parser(names));
    Cli::command().mut_subcommand("analyze", analyze)
}

/// Parses the program's arguments. For `--help`, and for most wrong usage, it prints and exits.
pub(crate) fn parse(mut args: Vec<OsString>, driver: &Driver) -> Result<Cli> {
    refuse_misspelt_level(&args)?;
    args.iter_mut().take_while(|arg| *arg != "--").for_each(attach_level);
    refuse_misspelt_command(&args)?;
    put_command_first(&mut args);
    let cli = command(driver).try_get_matches_from(args).and_then(|it| Cli::from_arg_matches(&it));
    cli.map_err(|error| match cfg!(target_family = "wasm") {
        true => Failure::usage(
            error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "),
        ),
        false => with_suggested_value(error).exit(),
    })
}

/// clap suggests the value that looks most alike, which for `tex` is `text`.
fn with_suggested_value(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidValue)
        && let Some(ContextValue::Strings(valid)) = error.get(ContextKind::ValidValue)
    {
        let valid: Vec<_> = valid.iter().map(String::as_str).collect();
        match suggest::value(word, &valid).map(str::to_owned) {
            Some(value) => error.insert(ContextKind::SuggestedValue, ContextValue::String(value)),
            None => error.remove(ContextKind::SuggestedValue),
        };
    }
    error
}

/// `-o2` would write unoptimised IR to a file called `2`, and `-O 2` would look for that file.
fn refuse_misspelt_level(args: &[OsString]) -> Result {
    for level in ["0", "1", "2"] {
        let is_apart = |pair: &[OsString]| pair == ["-O", level] && !Path::new(level).exists();
        let typo = if args.contains(&format!("-o{level}").into()) {
            format!("-o{level}")
        } else if args.windows(2).any(is_apart) {
            format!("-O {level}")
        } else {
            continue;
        };
        let failure = Failure::usage(format!("`{typo}` is not a level of optimisation"));
        return Err(failure.with_help(format!("write `-O{level}`")));
    }
    Ok(())
}

/// Spells `-O1` as `-O=1`. Only with the sign does clap leave the file in `-O FILE` alone.
fn attach_level(arg: &mut OsString) {
    if let Some(level) = arg.to_str().and_then(|arg| arg.strip_prefix("-O"))
        && !level.is_empty()
        && !level.starts_with('=')
    {
        *arg = format!("-O={level}").into();
    }
}

/// The index of the first argument that is not a level.
fn command_index(args: &[OsString]) -> usize {
    let is_level = |arg: &&OsString| arg.as_encoded_bytes().starts_with(b"-O");
    1 + args.iter().skip(1).take_while(is_level).count()
}

/// Reads `whilec -O run FILE` as `whilec run -O FILE`.
fn put_command_first(args: &mut [OsString]) {
    let place = command_index(args);
    if args.get(place).and_then(|arg| arg.to_str()).is_some_and(Command::has_subcommand) {
        args[1..=place].rotate_right(1);
    }
}

/// A first word that is no file and nearly a command would otherwise be reported as a missing file.
fn refuse_misspelt_command(args: &[OsString]) -> Result {
    let Some(word) = args.get(command_index(args)).and_then(|word| word.to_str()) else {
        return Ok(());
    };
    if !word.chars().all(char::is_alphabetic)
        || Command::has_subcommand(word)
        || Path::new(word).exists()
    {
        return Ok(());
    }
    let cli = Cli::command();
    let commands: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).collect();
    let Some(help) = suggest::did_you_mean_or_synonym(word, &commands, synonyms::COMMANDS) else {
        return Ok(());
    };
    Err(Failure::usage(format!("there is no command or file called `{word}`")).with_help(help))
}
