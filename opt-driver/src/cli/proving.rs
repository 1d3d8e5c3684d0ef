//! The options that ask for a proof, and what is said of one.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::difftest::Input;
use crate::ir::Diagnostic;
use crate::ir::wording::counted;
use crate::proof::{Proofs, Prover, assuming};
use crate::{Severity, Source, Unit};
use clap::ValueEnum;

use crate::cli::failure::{Failure, Result, Status};
use crate::cli::{messages, output};

/// How to print a verdict.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub(crate) struct ProveOptions {
    /// Exit with 4 unless it is proved for all inputs
    #[arg(long)]
    prove: bool,
    #[command(flatten)]
    pub(crate) smt: SmtOption,
}

impl ProveOptions {
    pub(crate) fn is_wanted(&self) -> bool {
        self.prove || self.smt.smt.is_some()
    }
}

#[derive(clap::Args)]
pub(crate) struct SmtOption {
    /// Prove, and write the arithmetic as SMT-LIB 2 queries
    #[arg(long, value_name = "FILE")]
    smt: Option<PathBuf>,
}

impl SmtOption {
    pub(crate) fn prover(&self) -> Prover {
        Prover::new().keeping_queries(self.smt.is_some())
    }

    pub(crate) fn refuse_to_overwrite(&self, inputs: &[&Path]) -> Result {
        inputs.iter().try_for_each(|input| output::refuse_to_overwrite(input, self.smt.as_deref()))
    }

    pub(crate) fn save_queries(&self, queries: &str) -> Result {
        self.smt.as_deref().map_or(Ok(()), |path| output::write(Some(path), queries))
    }
}

#[derive(clap::Args)]
pub(crate) struct AssumeOption {
    /// Only start values that pass it, as in 'n >= 0'
    #[arg(long, value_name = "TEST", allow_hyphen_values = true)]
    assume: Vec<String>,
}

impl AssumeOption {
    /// `first`, which is to be compared with `second`, after the assumptions.
    pub(crate) fn restrict<'u>(&self, first: &'u Unit, second: &Unit) -> Result<Cow<'u, Unit>> {
        self.assume.iter().try_fold(Cow::Borrowed(first), |first, test| {
            assuming(test, &first, second)
                .map(Cow::Owned)
                .map_err(|error| Failure::usage(format!("cannot assume `{test}`: {error}")))
        })
    }
}

/// Says that a compile of `source` is proved, or else fails with each run of a pass that is not.
pub(crate) fn require_complete(proofs: &Proofs, source: &Source) -> Result {
    for (pass, unproved) in proofs.unknown() {
        let message = format!("the pass `{pass}` is neither proved nor refuted");
        let diagnostic = Diagnostic::new(unproved.origin.span(), message)
            .with_caption(unproved.obstacle.to_string());
        messages::say(&messages::excerpt(source, Severity::Error, &diagnostic));
    }
    if !proofs.is_complete() {
        let help = "no input shows a difference; without `--prove`, the result is only tested";
        messages::say(&messages::help(help));
        return Err(Failure::silent(Status::Undecided));
    }
    if let changes @ 1.. = proofs.verdicts.len() {
        messages::say(&format!(
            "proved for all inputs: {} that changed the program",
            counted(changes, "pass run")
        ));
    }
    Ok(())
}

/// Integers are texts, since they may be of any size.
pub(crate) fn input_json(input: &Input) -> serde_json::Value {
    let start =
        input.start_values().map(|(name, value)| (name.to_owned(), value.to_string().into()));
    let read: Vec<String> = input.reads().iter().map(ToString::to_string).collect();
    serde_json::json!({ "start": serde_json::Map::from_iter(start), "read": read })
}
