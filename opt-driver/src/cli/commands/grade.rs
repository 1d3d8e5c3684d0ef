//! `whilec grade`

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use rayon::prelude::*;
use serde_json::{Value, json};
use whilec_explain::spreadsheet::to_csv;
use whilec_validate::panics;

use crate::cli::failure::{Failure, Result};
use crate::cli::options::LoadOptions;
use crate::cli::proving::{AssumeOption, input_json};
use crate::cli::{output, progress};
use crate::difftest::{Difference, finished_counts};
use crate::proof::{self, Comparison, Prover, Verdict};
use crate::{Source, Unit, harmless};

const EXAMPLE: &str = "\
A verdict is proved, tested, differs, unfinished or invalid.

Example:
  whilec grade model.while class/*.while --format csv -o grades.csv";

/// A larger file is no answer to an exercise, and would keep the others waiting.
const MAX_BYTES: u64 = 1 << 20;
/// The steps of each attempt at a proof. `compare` takes longer, and so proves a little more.
const PROOF_STEPS: u64 = 400_000;

/// Compare each of a class's programs with a model solution
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// The model solution
    model: PathBuf,
    /// The submissions
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// text (the default), csv or json
    #[arg(long, default_value = "text", hide_possible_values = true, hide_default_value = true)]
    format: Format,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    assume: AssumeOption,
    #[command(flatten)]
    load: LoadOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
}

/// What was found of one submission.
enum Grade {
    Proved,
    /// It agrees on this many runs, and no proof was found.
    Tested(usize),
    Differs(Difference),
    /// No run was conclusive, or it has not ended on this input.
    Unfinished(Option<Difference>),
    Invalid(String),
}

struct Row {
    file: String,
    grade: Grade,
    /// Those of the model and of the submission, on the inputs that both finish on.
    operations: Option<[u64; 2]>,
}

pub(crate) fn execute(args: Args) -> Result {
    let mut inputs = args.files.iter().chain([&args.model]);
    inputs.try_for_each(|it| output::refuse_to_overwrite(it, args.output.as_deref()))?;
    let model = &args.load.load(&args.model)?.unit;
    args.assume.restrict(model, model)?;

    let bar = progress::bar(args.files.len() as u64);
    let row = |path: &PathBuf| {
        let judged =
            panics::catch(|| args.judge(model, path)).map_err(|it| format!("whilec failed: {it}"));
        let (grade, operations) = judged.flatten().unwrap_or_else(|it| (Grade::Invalid(it), None));
        bar.inc(1);
        Row { file: path.display().to_string(), grade, operations }
    };
    let rows: Vec<Row> = args.files.par_iter().with_max_len(1).map(row).collect();
    bar.finish_and_clear();
    let table = match args.format {
        Format::Text => text(&rows),
        Format::Csv => csv(&rows),
        Format::Json => {
            format!("{:#}\n", json!({ "submissions": Vec::from_iter(rows.iter().map(Row::json)) }))
        }
    };
    output::write(args.output.as_deref(), table)
}

impl Args {
    fn judge(
        &self,
        model: &Unit,
        path: &Path,
    ) -> std::result::Result<(Grade, Option<[u64; 2]>), String> {
        let source = self.read(path)?;
        let mut submission = Unit::parse(&source, self.load.bodies())
            .map_err(|it| format!("{}: {}", source.position(it.span.start()), it.message))?;
        let mut model = model.clone();
        self.load
            .apply_observe(&mut [&mut model, &mut submission])
            .map_err(Failure::into_message)?;
        let restricted =
            self.assume.restrict(&model, &submission).map_err(Failure::into_message)?;
        let prover = Prover::new().within(PROOF_STEPS);
        let Comparison { verdict, evidence, unfinished, .. } =
            proof::compare(prover, &restricted, &submission);
        let grade = match (verdict, evidence.map_or(0, |it| it.agreed)) {
            (Verdict::Proved(_), _) => Grade::Proved,
            (Verdict::Refuted(difference), _) => return Ok((Grade::Differs(difference), None)),
            (Verdict::Unknown(_), agreed @ 1..) if unfinished.is_none() => Grade::Tested(agreed),
            (Verdict::Unknown(_), _) => return Ok((Grade::Unfinished(unfinished), None)),
        };
        let counts = finished_counts(&model.lower(), &submission.lower());
        let total = |side: usize| counts.iter().map(|it| it[side].operations).sum();
        Ok((grade, (!counts.is_empty()).then(|| [total(0), total(1)])))
    }

    fn read(&self, path: &Path) -> std::result::Result<Source, String> {
        // Opening a pipe could wait forever.
        if !path.metadata().map_err(|it| it.to_string())?.is_file() {
            return Err("it is not a plain file".to_owned());
        }
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|it| it.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|it| it.to_string())? as u64 > MAX_BYTES {
            return Err(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20));
        }
        let source = Source::read("", &bytes[..], self.load.language_among_others(path));
        let source = source.map_err(|it| it.to_string())?;
        if source.text().trim().is_empty() { Err("it is empty".to_owned()) } else { Ok(source) }
    }
}

impl Row {
    fn verdict(&self) -> &'static str {
        match self.grade {
            Grade::Proved => "proved",
            Grade::Tested(_) => "tested",
            Grade::Differs(_) => "differs",
            Grade::Unfinished(_) => "unfinished",
            Grade::Invalid(_) => "invalid",
        }
    }

    fn difference(&self) -> Option<&Difference> {
        match &self.grade {
            Grade::Differs(it) | Grade::Unfinished(Some(it)) => Some(it),
            _ => None,
        }
    }

    fn detail(&self) -> String {
        match &self.grade {
            Grade::Proved => String::new(),
            Grade::Tested(runs) => format!("runs that agreed: {runs}; there is no proof"),
            Grade::Differs(it) | Grade::Unfinished(Some(it)) => {
                format!("with {}, the model {} and this {}", it.input, it.first, it.second)
            }
            Grade::Unfinished(None) => "no run was conclusive".to_owned(),
            Grade::Invalid(error) => error.clone(),
        }
    }

    fn json(&self) -> Value {
        let mut json =
            json!({ "file": self.file, "verdict": self.verdict(), "detail": self.detail() });
        if let Some(difference) = self.difference() {
            json["input"] = input_json(&difference.input);
        }
        if let Grade::Invalid(error) = &self.grade {
            json["error"] = json!(error);
        }
        json["operations"] = json!(self.operations.map(|it| it[1]));
        json["model_operations"] = json!(self.operations.map(|it| it[0]));
        json
    }
}

fn csv(rows: &[Row]) -> String {
    let header = ["file", "verdict", "operations", "model_operations", "detail"].map(String::from);
    let cells = |row: &Row| {
        let [model, own] = row.operations.map(|it| it.map(|it| it.to_string())).unwrap_or_default();
        vec![row.file.clone(), row.verdict().to_owned(), own, model, row.detail()]
    };
    to_csv([header.to_vec()].into_iter().chain(rows.iter().map(cells)))
}

fn text(rows: &[Row]) -> String {
    let width = rows.iter().map(|row| harmless(&row.file).chars().count()).max().unwrap_or(0);
    let line = |row: &Row| {
        let work = row
            .operations
            .map(|[model, own]| format!("operations: {own}, against the model's {model}"));
        let notes =
            Vec::from_iter(work.into_iter().chain([row.detail()]).filter(|it| !it.is_empty()));
        let line = format!(
            "{:width$}  {:10}  {}",
            harmless(&row.file),
            row.verdict(),
            harmless(&notes.join("; "))
        );
        line.trim_end().to_owned() + "\n"
    };
    let tally = ["proved", "tested", "differs", "unfinished", "invalid"].map(|verdict| {
        format!("{} {verdict}", rows.iter().filter(|row| row.verdict() == verdict).count())
    });
    rows.iter().map(line).chain([tally.join(", ") + "\n"]).collect()
}
