//! `whilec analyze`

use std::path::{Path, PathBuf};

use crate::tables::{
    AnalysisKind, Format, Marking, Refusal, Request, Sheet, Solver, StartValues, Tables,
};
use crate::{Language, Unit};
use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::cli::Driver;
use crate::cli::failure::{Failure, Result, Status};
use crate::cli::messages;
use crate::cli::options::{LoadOptions, PassOptions, ValidateOption, read_source};
use crate::cli::output::{self, Choice, FileFormat};

/// Print the textbook table of an analysis, with the working
#[derive(clap::Args)]
#[command(after_help = "Example:\n  whilec analyze rd factorial.while --show gen-kill,steps")]
pub(crate) struct Args {
    /// rd (reaching definitions), lv (live variables),
    /// ae (available expressions), vb (very busy expressions),
    /// cp (constants), range (intervals) or sign
    #[arg(index = 1, hide_possible_values = true, ignore_case = true, verbatim_doc_comment)]
    analysis: String,
    /// While source, IR if it ends in .tac, or - for standard input
    #[arg(index = 2)]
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
    /// For range, narrow after widening
    #[arg(long)]
    narrow: bool,
    /// For range and sign, show only what is known
    #[arg(long)]
    hide_unknown: bool,
    /// Leave the cells empty, to hand the table out
    #[arg(long)]
    blank: bool,
    /// Mark the table that a student has filled in
    #[arg(long, value_name = "FILE", conflicts_with_all = ["blank", "fragment"])]
    against: Option<PathBuf>,
    /// LaTeX without a preamble
    #[arg(long)]
    fragment: bool,
    /// text (default), json, markdown, csv, latex or dot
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum FormatName {
    Text,
    Json,
    Markdown,
    Csv,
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

pub(crate) fn execute(mut args: Args, driver: &Driver) -> Result {
    let mut inputs = args.against.iter().chain([&args.file]);
    inputs.try_for_each(|it| output::refuse_to_overwrite(it, args.output.as_deref()))?;
    if args.fragment && *args.format.get_or_insert(FormatName::Latex) != FormatName::Latex {
        return Err(Failure::usage("`--fragment` is for `--format latex`"));
    }
    let pipeline = args.passes.pipeline(driver)?.unwrap_or_default();
    let unit = &args.load.load(&args.file)?.unit;
    let mut request = args.request(driver);
    let sheet = args.against.as_deref().map(|it| args.read_sheet(it, &request)).transpose()?;
    let refuse = |refusal| explain(&refusal, &args);
    let tables = match unit {
        Unit::While(ast) if !args.ir && pipeline.is_empty() => {
            // The book has nothing live at the end, whatever the program observes.
            if args.load.observe.is_some() {
                request.live_at_end = ast.observed().to_vec();
                if request.analysis != AnalysisKind::LiveVariables {
                    messages::warn("on source, `--observe` matters only to `lv`", None);
                }
            }
            match &sheet {
                Some(sheet) => {
                    return args.report(&Marking::of_source(ast, &request, sheet).map_err(refuse)?);
                }
                None => Tables::of_source(ast, &request),
            }
        }
        _ => {
            let program = &args.validate.compile(unit, pipeline, None, |_| {})?.program;
            match &sheet {
                Some(sheet) => {
                    return args.report(&Marking::of_ir(program, &request, sheet).map_err(refuse)?);
                }
                None => Tables::of_ir(program, &request),
            }
        }
    };
    let tables = tables.map(|it| if args.blank { it.blank() } else { it }).map_err(refuse)?;
    output::write(args.output.as_deref(), tables.display(args.format()))?;
    args.file_format().warn_if_misnamed(args.output.as_deref(), Choice::of(args.format));
    Ok(())
}

impl Args {
    fn read_sheet(&self, path: &Path, request: &Request) -> Result<Sheet> {
        if self.solver == Some(Solver::Mop) {
            return Err(Failure::usage(
                "`--against` marks a solution of the equations, which `mop` does not solve",
            ));
        }
        if !matches!(self.format(), Format::Text | Format::Json) {
            return Err(Failure::usage("the marks are written as text or as JSON").with_help(
                "the format of the student's table is told from its content".to_owned(),
            ));
        }
        if path == "-" && self.file == *"-" {
            return Err(Failure::usage("only one of the files can be on standard input"));
        }
        let source = read_source(path, Language::While)?;
        Sheet::parse(source.text(), request.name()).map_err(|it| {
            Failure::new(Status::BadFile, format!("cannot mark {}: {it}", source.name()))
        })
    }

    fn report(&self, marking: &Marking) -> Result {
        let text = match self.format() {
            Format::Json => format!("{:#}\n", marking.to_json()),
            _ => marking.to_string(),
        };
        let status = if marking.is_right() { Status::Done } else { Status::Different };
        match &self.output {
            None => output::print_verdict(text, status),
            Some(path) => {
                output::write(Some(path), text).and_then(|()| output::print_verdict("", status))
            }
        }
    }

    /// What the flags ask for. Those that can have no effect get a warning.
    fn request(&self, driver: &Driver) -> Request {
        let named = driver.requests().find(|it| it.name().eq_ignore_ascii_case(&self.analysis));
        let mut request = named.expect("clap has checked the name");
        (request.narrows, request.hides_unknown) = (self.narrow, self.hide_unknown);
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

        use AnalysisKind::{ConstantPropagation, Outside, Ranges, Signs};
        let limited = [
            (self.entry.is_some(), "`--entry` matters only to `cp`", &[ConstantPropagation][..]),
            (self.narrow, "`--narrow` matters only to `range`", &[Ranges]),
            (
                self.hide_unknown,
                "`--hide-unknown` matters only to `range` and `sign`",
                &[Ranges, Signs],
            ),
        ];
        for (_, message, _) in limited.iter().filter(|it| it.0 && !it.2.contains(&request.analysis))
        {
            messages::warn(message, None);
        }
        if self.format() == Format::Json && std::mem::take(&mut request.hides_unknown) {
            messages::warn("JSON has every variable, in spite of `--hide-unknown`", None);
        }
        if request.kill_gen
            && matches!(request.analysis, ConstantPropagation | Ranges | Signs | Outside)
        {
            let message = format!("`{}` has no kill and gen sets", request.name());
            messages::warn(
                &message,
                Some("`--show equations` gives its transfer functions".into()),
            );
        }
        let terse = match self.format() {
            Format::Dot => Some("a graph"),
            Format::Csv => Some("CSV"),
            _ => self.blank.then_some("a blank table"),
        };
        if let Some(what) = terse.filter(|_| request.equations || request.steps) {
            messages::warn(&format!("{what} has no place for equations or steps"), None);
            (request.equations, request.steps) = (false, false);
        }
        request
    }

    fn file_format(&self) -> FileFormat {
        match self.format {
            None | Some(FormatName::Text) => FileFormat::Text,
            Some(FormatName::Json) => FileFormat::Json,
            Some(FormatName::Markdown) => FileFormat::Markdown,
            Some(FormatName::Csv) => FileFormat::Csv,
            Some(FormatName::Latex) => FileFormat::Latex,
            Some(FormatName::Dot) => FileFormat::Dot,
        }
    }

    fn format(&self) -> Format {
        match self.format {
            None | Some(FormatName::Text) => Format::Text,
            Some(FormatName::Json) => Format::Json,
            Some(FormatName::Markdown) => Format::Markdown,
            Some(FormatName::Csv) => Format::Csv,
            Some(FormatName::Latex) if self.fragment => Format::LatexFragment,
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
