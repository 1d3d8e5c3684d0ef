//! `whilec [-O] FILE`

use std::path::PathBuf;

use crate::Language;
use clap::ValueEnum;

use crate::cli::Driver;
use crate::cli::failure::{Failure, Result, Status};
use crate::cli::inspect::{InspectOptions, Inspector};
use crate::cli::messages;
use crate::cli::options::{LoadOptions, PassOptions, ValidateOption};
use crate::cli::output::{self, Choice, FileFormat};
use crate::cli::proving::{self, ProveOptions};

pub(crate) const EXAMPLE: &str = "Example: whilec -O --emit while factorial.while";

#[derive(clap::Args)]
pub(crate) struct Args {
    // The line of usage describes it, so that the help fits a screen.
    #[arg(required_unless_present = "list_passes", hide = true)]
    file: Option<PathBuf>,
    /// Taken only to be refused with a better message than clap's.
    #[arg(hide = true)]
    surplus: Vec<String>,
    #[command(flatten)]
    passes: PassOptions,
    /// Describe the passes
    #[arg(long)]
    list_passes: bool,
    /// What to write: ir (the default), while or dot
    #[arg(long, value_name = "FORM", hide_possible_values = true)]
    emit: Option<Emit>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    validate: ValidateOption,
    #[command(flatten)]
    prove: ProveOptions,
    #[command(flatten)]
    inspect: InspectOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    Ir,
    While,
    Dot,
}

impl Emit {
    fn file_format(self) -> FileFormat {
        match self {
            Emit::Ir => FileFormat::Ir,
            Emit::While => FileFormat::While,
            Emit::Dot => FileFormat::Dot,
        }
    }
}

pub(crate) fn execute(args: Args, driver: &Driver) -> Result {
    refuse_surplus(&args.surplus)?;
    let Some(file) = args.file.filter(|_| !args.list_passes) else { return list_passes(driver) };
    let (emit, target) = (args.emit.unwrap_or(Emit::Ir), args.output.as_deref());
    if !matches!(
        (args.load.language_of(&file), emit),
        (Language::Ir, Emit::Ir) | (Language::While, Emit::While)
    ) {
        output::refuse_to_overwrite(&file, target)?;
    }
    args.prove.smt.refuse_to_overwrite(&[&file])?;
    let mut pipeline = args.passes.pipeline(driver)?.unwrap_or_default();
    args.inspect.check(&pipeline, driver)?;
    if args.prove.is_wanted() && pipeline.is_empty() {
        let help = "add `-O` or `--passes`".to_owned();
        messages::warn("no pass runs, so there is nothing to prove", Some(help));
    }
    if args.inspect.remarks {
        pipeline = pipeline.explained();
    }

    let loaded = args.load.load(&file)?;
    let mut inspector = Inspector::new(&args.inspect, &loaded.source);
    let prover = args.prove.is_wanted().then(|| args.prove.smt.prover());
    let compiled =
        args.validate.compile(&loaded.unit, pipeline, prover, |step| inspector.watch(step))?;
    inspector.finish(compiled)?;
    if let Some(proofs) = &compiled.proofs {
        args.prove.smt.save_queries(&proofs.queries())?;
        proving::require_complete(proofs, &loaded.source)?;
    }

    let program = &compiled.program;
    match emit {
        Emit::Ir => output::write(target, program),
        Emit::While => {
            let raised = crate::frontend::raise(program)
                .map_err(|diagnostic| Failure::at(Status::BadFile, &loaded.source, &diagnostic))?;
            output::write(target, raised)
        }
        Emit::Dot => output::write(target, crate::ir::dot::Graph::new(program)),
    }?;
    emit.file_format().warn_if_misnamed(target, Choice::of(args.emit));
    Ok(())
}

fn refuse_surplus(words: &[String]) -> Result {
    let Some(word) = words.first() else { return Ok(()) };
    let help = if word.contains('=') {
        "start values are for `whilec run`"
    } else {
        "whilec compiles one file at a time, and a command such as `run` comes first"
    };
    Err(Failure::usage(format!("unexpected argument `{word}`")).with_help(help.to_owned()))
}

fn list_passes(driver: &Driver) -> Result {
    let passes = driver.all_passes();
    let width = passes.iter().map(|pass| pass.name().len()).max().unwrap_or(0);
    let lines =
        passes.iter().map(|pass| format!("{:width$}  {}\n", pass.name(), pass.description()));
    output::print(lines.collect::<String>())
}
