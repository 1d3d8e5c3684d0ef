//! `whilec run`

use std::path::PathBuf;

use crate::check::inputs;
use crate::frontend::semantics;
use crate::ir::interpret::Executable;
use crate::ir::run::{Console, Limits, Outcome};
use crate::ir::{Int, Program, Var};
use crate::passes::Pipeline;
use crate::tables::Derivation;
use crate::{Step, Unit};
use clap::ValueEnum;
#[cfg(feature = "native")]
use whilec_native::Compile;

use crate::cli::Driver;
use crate::cli::console::StandardConsole;
use crate::cli::failure::{Failure, Result};
use crate::cli::options::{LoadOptions, Loaded, PassOptions, ValidateOption};
use crate::cli::outcome::{conclude, result_lines};
use crate::cli::start_values::{StartValues, warn_of_unset};
use crate::cli::{messages, trace};

/// Run a program, and print its output and results
#[derive(clap::Args)]
#[command(after_help = "Example:\n  whilec run -O factorial.while x=25")]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    file: PathBuf,
    /// Start values, such as x=5; other variables start at 0
    #[arg(value_name = "NAME=VALUE")]
    start: Vec<String>,
    /// Read these integers, such as 3,-1
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, value_parser = integers)]
    input: Option<Integers>,
    #[command(flatten)]
    passes: PassOptions,
    /// source, ir or native; by default the fastest
    #[arg(long, value_name = "ENGINE", hide_possible_values = true)]
    engine: Option<Engine>,
    /// Print each step of the operational semantics
    #[arg(long)]
    trace: bool,
    /// How to write that trace
    #[arg(long, value_name = "text|latex", hide_possible_values = true, requires = "trace")]
    format: Option<TraceFormat>,
    /// LaTeX without a preamble
    #[arg(long, requires = "trace")]
    fragment: bool,
    /// Count the operations and the copies that are run
    #[arg(long)]
    count: bool,
    /// Count the steps that ran as machine code, which the tests cannot see otherwise.
    #[arg(long, hide = true)]
    count_native: bool,
    /// Stop after this many steps
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    fuel: Option<u64>,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    validate: ValidateOption,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Engine {
    Source,
    Ir,
    Native,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TraceFormat {
    Text,
    Latex,
}

#[derive(Clone)]
struct Integers(Vec<Int>);

fn integers(list: &str) -> std::result::Result<Integers, String> {
    let words = list.split(|it: char| it == ',' || it.is_whitespace()).filter(|it| !it.is_empty());
    let integer = |word: &str| word.parse().map_err(|_| format!("`{word}` is not an integer"));
    words.map(integer).collect::<std::result::Result<_, _>>().map(Integers)
}

pub(crate) fn execute(mut args: Args, driver: &Driver) -> Result {
    if args.trace && *args.engine.get_or_insert(Engine::Source) != Engine::Source {
        return Err(Failure::usage("`--trace` needs the source engine"));
    }
    if args.fragment && *args.format.get_or_insert(TraceFormat::Latex) != TraceFormat::Latex {
        return Err(Failure::usage("`--fragment` is for `--format latex`"));
    }
    let start = StartValues::parse(&args.start)?;
    let pipeline = choose_pipeline(&args, driver)?;
    let loaded @ Loaded { unit, .. } = args.load.load(&args.file)?;
    let ast = match (args.engine, unit) {
        (Some(Engine::Source), Unit::While(ast)) => Some(ast),
        _ if args.trace => {
            return Err(Failure::usage("`--trace` follows While source, and this program is IR"));
        }
        (Some(Engine::Source), _) => {
            return Err(Failure::usage("the source engine runs While, and this program is IR")
                .with_help("use `--engine ir`".to_owned()));
        }
        _ => None,
    };
    if args.engine == Some(Engine::Native) && !has_native_engine() {
        messages::warn("there is no native engine for this build, so the IR is interpreted", None);
    }
    let start = start.bind(unit);
    let compiled = args.validate.compile(unit, pipeline, None, |step| {
        if let Step::Lowered(program) = step {
            warn_of_unset(unit, inputs(program), &start);
        }
    })?;

    let mut limits = Limits::default();
    limits.fuel = args.fuel;
    let mut console = StandardConsole::new(args.input.as_ref().map(|it| &it.0[..]));
    let outcome = match ast {
        Some(ast) if args.trace => {
            let latex = args.format == Some(TraceFormat::Latex);
            trace::run(
                ast,
                &start,
                &mut console,
                &limits,
                latex.then(|| Derivation::new(args.fragment)),
            )
        }
        Some(ast) => semantics::run(ast, &start, &mut console, &limits),
        None => run_ir(&args, &compiled.program, &start, &mut console, &limits),
    };
    // A derivation has the results in its last state. Closing the console reports a failure to write.
    if args.format != Some(TraceFormat::Latex) {
        let _ = result_lines(&outcome, unit.symbols()).try_for_each(|line| console.write(&line));
    }
    console.close()?;
    if args.count {
        let counts = outcome.counts;
        messages::say(&format!("operations: {}\ncopies: {}", counts.operations, counts.copies));
    }
    conclude(&outcome, &loaded.source)
}

fn choose_pipeline(args: &Args, driver: &Driver) -> Result<Pipeline> {
    let pipeline = args.passes.pipeline(driver)?.unwrap_or_default();
    if args.engine == Some(Engine::Source) && !pipeline.is_empty() {
        messages::warn("no pass is run: the source engine runs the program as it is written", None);
        return Ok(Pipeline::new());
    }
    Ok(pipeline)
}

fn has_native_engine() -> bool {
    cfg_select! {
        feature = "native" => whilec_native::is_supported(),
        _ => false,
    }
}

fn run_ir(
    args: &Args,
    program: &Program,
    start: &[(Var, Int)],
    console: &mut dyn Console,
    limits: &Limits,
) -> Outcome {
    let executable = Executable::new(program);
    #[cfg(feature = "native")]
    if args.engine != Some(Engine::Ir) {
        let compile = if args.engine.is_some() { Compile::Eager } else { Compile::Hot };
        let (outcome, usage) =
            whilec_native::run_with_usage(&executable, start, console, limits, compile);
        args.report_native_steps(usage.steps);
        return outcome;
    }
    args.report_native_steps(0);
    executable.run(start, console, limits)
}

impl Args {
    fn report_native_steps(&self, steps: u64) {
        if self.count_native {
            messages::say(&format!("native steps: {steps}"));
        }
    }
}
