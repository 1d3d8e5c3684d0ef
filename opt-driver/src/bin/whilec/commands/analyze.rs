//! `whilec analyze`

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use whilec::Unit;
use whilec::tables::{AnalysisKind, Format, Refusal, Request, Solver, StartValues, Tables};

use crate::failure::{Failure, Result, Status};
use crate::messages;
use crate::options::{LoadOptions, PassOptions, ValidateOption};
use crate::output::{self, Choice, FileFormat};

/// Print the textbook table of an analysis, with the working
#[derive(clap::Args)]
#[command(after_help = "Example:\n  whilec analyze rd factorial.while --show gen-kill,steps")]
pub(crate) struct Args {
    /// rd (reaching definitions), lv (live variables),
    /// ae (available expressions), vb (very busy expressions),
    /// cp (constants) or range (intervals)
    #[arg(value_parser = one_of(AnalysisKind::ALL, AnalysisKind::name))]
    #[arg(hide_possible_values = true, ignore_case = true, verbatim_doc_comment)]
    analysis: AnalysisKind,
    /// While source, IR if it ends in .tac, or - for standard input
    file: PathBuf,
    /// The working to print: gen-kill, equations, steps
    #[arg(long, value_name = "PART,...", value_delimiter = ',', hide_possible_values = true)]
    show: Vec<Working>,
    /// worklist, round-robin, kleene or mop (all paths)
    #[arg(long, value_parser = one_of(Solver::ALL, Solver::name), hide_possible_values = true)]
    solver: Option<Solver>,
    /// For cp, every variable's value at the start
    #[arg(long, value_name = "undef|nac", hide_possible_values = true, ignore_case = true)]
    entry: Option<Entry>,
    /// With procedures, tell calls apart by the last K
    /// call labels: 1 by default, and 0 for none
    #[arg(long, value_name = "K", verbatim_doc_comment)]
    context: Option<usize>,
    /// text (the default), json, markdown, latex or dot
    #[arg(long, hide_possible_values = true)]
    format: Option<FormatName>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Analyse the IR by instruction; any pass implies it
    #[arg(long)]
    ir: bool,
    #[command(flatten)]
    passes: PassOptions,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    validate: ValidateOption,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Working {
    GenKill,
    Equations,
    Steps,
}

#[derive(Clone, Copy, ValueEnum)]
enum Entry {
    Undef,
    Nac,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Text,
    Json,
    Markdown,
    Latex,
    Dot,
}

/// Parses the `name` of one of `choices`.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|&choice| PossibleValue::new(name(choice)));
    PossibleValuesParser::new(names).map(move |word| {
        let chosen = choices.iter().find(|&&choice| name(choice).eq_ignore_ascii_case(&word));
        *chosen.expect("clap has checked the word")
    })
}

pub(crate) fn execute(args: Args) -> Result {
    output::refuse_to_overwrite(&args.file, args.output.as_deref())?;
    let pipeline = args.passes.pipeline()?.unwrap_or_default();
    let unit = &args.load.load(&args.file)?.unit;
    let mut request = args.request();
    let tables = match unit {
        Unit::While(ast) if !args.ir && pipeline.is_empty() => {
            // The book has nothing live at the end, whatever the program observes.
            if args.load.observe.is_some() {
                request.live_at_end = ast.observed().to_vec();
                if args.analysis != AnalysisKind::LiveVariables {
                    messages::warn("on source, `--observe` matters only to `lv`", None);
                }
            }
            Tables::of_source(ast, &request)
        }
        _ => Tables::of_ir(&args.validate.compile(unit, pipeline, None, |_| {})?.program, &request),
    };
    let tables = tables.map_err(|refusal| explain(&refusal, &args))?;
    output::write(args.output.as_deref(), tables.display(args.format()))?;
    args.file_format().warn_if_misnamed(args.output.as_deref(), Choice::of(args.format));
    Ok(())
}

impl Args {
    /// What the flags ask for. Those that can have no effect get a warning.
    fn request(&self) -> Request {
        let mut request = Request::new(self.analysis);
        request.solver = self.solver;
        request.context = self.context.unwrap_or(request.context);
        request.kill_gen = self.show.contains(&Working::GenKill);
        request.equations = self.show.contains(&Working::Equations);
        request.steps = self.show.contains(&Working::Steps);
        request.start_values = match self.entry {
            None => StartValues::InputsNac,
            Some(Entry::Undef) => StartValues::Undef,
            Some(Entry::Nac) => StartValues::Nac,
        };

        let is_constants = self.analysis == AnalysisKind::ConstantPropagation;
        if self.entry.is_some() && !is_constants {
            messages::warn("`--entry` matters only to `cp`", None);
        }
        if request.kill_gen && (is_constants || self.analysis == AnalysisKind::Ranges) {
            let message = format!("`{}` has no kill and gen sets", self.analysis.name());
            messages::warn(
                &message,
                Some("`--show equations` gives its transfer functions".into()),
            );
        }
        if self.format() == Format::Dot && (request.equations || request.steps) {
            messages::warn("a graph has no place for equations or steps", None);
            (request.equations, request.steps) = (false, false);
        }
        request
    }

    fn file_format(&self) -> FileFormat {
        match self.format {
            None | Some(FormatName::Text) => FileFormat::Text,
            Some(FormatName::Json) => FileFormat::Json,
            Some(FormatName::Markdown) => FileFormat::Markdown,
            Some(FormatName::Latex) => FileFormat::Latex,
            Some(FormatName::Dot) => FileFormat::Dot,
        }
    }

    fn format(&self) -> Format {
        match self.format {
            None | Some(FormatName::Text) => Format::Text,
            Some(FormatName::Json) => Format::Json,
            Some(FormatName::Markdown) => Format::Markdown,
            Some(FormatName::Latex) => Format::Latex,
            Some(FormatName::Dot) => Format::Dot,
        }
    }
}

fn explain(refusal: &Refusal, args: &Args) -> Failure {
    let help = match refusal {
        Refusal::TooManyFacts { .. } => {
            "each test can double the number of facts, and a loop can bring a new value on every \
             trip; the other solvers join facts as they go"
        }
        Refusal::TooManySteps { .. }
            if args.solver.is_some() || args.show.contains(&Working::Steps) =>
        {
            "without `--solver` and `--show steps`, a fast solver is used"
        }
        Refusal::TooManyContexts { k: 1.., .. } => {
            "each further call in a string can multiply their number; give `--context` a smaller K"
        }
        _ if args.context > Some(1) => {
            "give `--context` a smaller K, or analyse a part of the program"
        }
        _ if args.show.is_empty() => {
            "they grow as statements times facts; analyse a part of the program"
        }
        _ => "leave out `--show`, or analyse a part of the program",
    };
    Failure::new(Status::Undecided, refusal.to_string()).with_help(help.to_owned())
}
