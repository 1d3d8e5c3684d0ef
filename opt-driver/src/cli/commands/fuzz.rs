//! `whilec fuzz`

use std::path::{Path, PathBuf};

use crate::difftest::Input;
use crate::fuzz::{self, Fuzzer, Proved, Summary};
use crate::ir::Int;
use crate::ir::wording::counted;
use crate::passes::Level;
use crate::{Language, Source, Unit, certain_warnings};

use crate::cli::Driver;
use crate::cli::failure::{Failure, Result, Status};
use crate::cli::options::{LoadOptions, Loaded, PassOptions};
use crate::cli::start_values::StartValues;
use crate::cli::{output, progress};

const EXAMPLE: &str = "\
Without -O or --passes, it tests -O, -O1 and random orders of the passes.

Example:
  whilec fuzz --seed 7 --count 50000 --passes fold,dce";

/// Test the compiler on random programs, and shrink one that fails
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// Test this program instead, such as a saved failure
    #[arg(conflicts_with_all = ["seed", "count"])]
    file: Option<PathBuf>,
    /// Start values to try on FILE
    #[arg(value_name = "NAME=VALUE")]
    start: Vec<String>,
    /// Integers for FILE to read, such as 3,-1
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(requires = "file")]
    input: Vec<Int>,
    /// Which series of programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    count: u64,
    #[command(flatten)]
    passes: PassOptions,
    /// Also prove each pass, and report the share proved
    #[arg(long)]
    prove: bool,
    /// The folder to save a failure in
    #[arg(long, value_name = "DIR", default_value = ".")]
    save_dir: PathBuf,
    #[command(flatten)]
    load: LoadOptions,
}

pub(crate) fn execute(args: Args, driver: &Driver) -> Result {
    let has_outside = !driver.passes.is_empty();
    let fuzzer = match (args.passes.level(), args.passes.pipeline(driver)?) {
        (Some(Level::O2), _) | (None, None) if has_outside => {
            Fuzzer::for_pipeline(driver.pipeline(Level::O2))
        }
        (Some(level), _) => Fuzzer::for_level(level).checking_warnings(certain_warnings),
        (None, Some(pipeline)) => Fuzzer::for_pipeline(pipeline),
        (None, None) => Fuzzer::new().checking_warnings(certain_warnings),
    }
    .proving(args.prove);
    let (summary, stem) = match &args.file {
        Some(file) => {
            let input = Input::new(StartValues::parse(&args.start)?.0, args.input.iter().cloned());
            let summary = fuzzer.run_on(&as_loaded(args.load.load(file)?), &input);
            let stem = file.file_stem().filter(|&stem| stem != "-").unwrap_or("stdin".as_ref());
            (summary, format!("{}-shrunk", stem.display()))
        }
        None if args.load.is_given() => {
            return Err(Failure::usage("`--observe`, `--bodies` and `--language` need a FILE"));
        }
        None => {
            let summary = run_with_progress(&fuzzer, args.seed, args.count);
            let stem = format!("fuzz-{}-{}", args.seed, summary.programs);
            (summary, stem)
        }
    };
    match &summary.failure {
        None => output::print(describe(&summary)),
        Some(failure) => report(failure, summary.programs, &args, &stem),
    }
}

/// A text that means what `loaded` does without `--observe` and `--bodies`.
fn as_loaded(Loaded { source, unit }: &Loaded) -> Source {
    let text = match unit {
        Unit::While(ast) => ast.to_string(),
        _ => unit.lower().to_string(),
    };
    Source::new(source.name(), text, source.language())
}

fn run_with_progress(fuzzer: &Fuzzer, seed: u64, count: u64) -> Summary {
    let bar = progress::bar(count);
    let summary = fuzzer.run_watched(seed, count, |so_far| bar.set_position(so_far.programs));
    bar.finish_and_clear();
    summary
}

fn describe(summary: &Summary) -> String {
    let Summary { programs, evidence, passes, round_trips, native_programs, warnings, .. } =
        summary;
    let mut text = format!(
        "{} passed.\n  {}, {} of them conclusive\n  {} through --emit while\n  \
         {} also as machine code\n  {} of `check` held against the runs\n",
        counted(*programs as usize, "program"),
        counted(evidence.runs(), "run"),
        percentage(evidence.agreed as u64, evidence.runs() as u64),
        counted(*round_trips as usize, "round trip"),
        counted(*native_programs as usize, "program"),
        counted(*warnings as usize, "certain warning"),
    );
    let width = passes.iter().map(|activity| activity.pass.len()).max().unwrap_or(0);
    for fuzz::Activity { pass, programs, changed, runs, .. } in passes {
        let share = percentage(*changed, *programs);
        let proofs = proved(*runs, "run").map_or_else(String::new, |it| format!(", {it}"));
        text += &format!("  {pass:width$} changed {share:>6} of {programs}{proofs}\n");
    }
    match proved(summary.compiles, "compile") {
        Some(proofs) => text + &format!("For all inputs, it {proofs}.\n"),
        None => text + "Agreement is evidence, not proof.\n",
    }
}

/// The share is rounded down, so that only all of them make 100%.
fn proved(Proved { tried, proved, .. }: Proved, noun: &str) -> Option<String> {
    let share = percentage((proved * 1000).checked_div(tried)?, 1000);
    Some(format!("proved {proved} of {} ({share})", counted(tried as usize, noun)))
}

fn percentage(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// Prints `failure` and saves it. It is printed first, so that it is not lost if saving fails.
fn report(failure: &fuzz::Failure, number: u64, args: &Args, stem: &str) -> Result {
    let folder = &args.save_dir;
    let extension = if failure.source.language() == Language::Ir { "tac" } else { "while" };
    let path = folder.join(format!("{stem}.{extension}"));
    let (error, program, command) =
        (&failure.error, failure.source.text(), command(failure, &path, args.prove));
    let size = counted(failure.statements, "statement");
    let printed = output::print(format!(
        "Program {number} failed: {error}\n\nShrunk to {size}:\n\n{program}\n\
         To reproduce it:\n  {command}\n"
    ));
    let header = format!("{error}\n{command}");
    let header: String = header.lines().map(|line| format!("// {line}\n")).collect();
    let saved =
        output::create_folder(folder).and_then(|()| output::write(Some(&path), header + program));
    for failure in [printed, saved].into_iter().filter_map(Result::err) {
        failure.report();
    }
    Err(Failure::silent(Status::Different))
}

/// The shell command that finds `failure` again in the file at `path`.
fn command(failure: &fuzz::Failure, path: &Path, proves: bool) -> String {
    let passes: Vec<_> = failure.pipeline.passes().map(|pass| pass.name()).collect();
    let pipeline = match failure.level {
        _ if passes.is_empty() => "-O0".to_owned(),
        Some(Level::O1) => "-O1".to_owned(),
        Some(_) => "-O2".to_owned(),
        None => format!("--passes {}", passes.join(",")),
    };
    // With passes from outside, the command has another name.
    let invoked = std::env::args_os().next().map(PathBuf::from).unwrap_or_default();
    let name = shell_word(&invoked.file_stem().unwrap_or("whilec".as_ref()).to_string_lossy());
    let mut words = vec![
        format!("{name} fuzz{}", if proves { " --prove" } else { "" }),
        pipeline,
        shell_word(&path.to_string_lossy()),
    ];
    words.extend(failure.input.start_values().map(|(name, n)| shell_word(&format!("{name}={n}"))));
    let reads: Vec<_> = failure.input.reads().iter().map(Int::to_string).collect();
    if !reads.is_empty() {
        words.push(format!("--input={}", reads.join(",")));
    }
    words.join(" ")
}

fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "-_./=".contains(c)) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}
