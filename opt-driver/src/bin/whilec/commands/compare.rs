//! `whilec compare`

use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;
use whilec::difftest::{self, Difference, Evidence};
use whilec::ir::wording::counted;
use whilec::proof::{self, Claim, Proofs, Unproved, Verdict};
use whilec::{Compiler, Source, Unit, harmless};

use crate::failure::{Failure, Result, Status};
use crate::options::{LoadOptions, PassOptions};
use crate::output;
use crate::proving::{ProveOptions, input_json};

const EXAMPLE: &str = "\
With -O or --passes, B is optimised first.

Example:
  whilec compare mine.while solution.while --observe z";

/// Prove that two programs are the same, or show where they differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    a: PathBuf,
    /// The program to compare it with
    b: PathBuf,
    /// How to print the verdict
    #[arg(long, value_name = "text|json", default_value = "text", hide_possible_values = true)]
    format: Format,
    #[command(flatten)]
    prove: ProveOptions,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    passes: PassOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(crate) fn execute(args: Args) -> Result {
    if args.a == *"-" && args.b == *"-" {
        return Err(Failure::usage("only one of the programs can be on standard input"));
    }
    args.prove.refuse_to_overwrite(&[&args.a, &args.b])?;
    let pipeline = args.passes.pipeline()?;
    let (a, b) = (args.load.parse(&args.a)?, args.load.parse(&args.b)?);
    args.load.apply_observe(&mut [&mut a.unit, &mut b.unit])?;
    let mut names = [a.source.name(), b.source.name()].map(harmless);

    let prover = args.prove.prover();
    let compile =
        |pipeline| Compiler::new(pipeline).validating(false).proving(prover).compile(&b.unit);
    let (compiled, proofs) = match pipeline.map(compile).transpose()? {
        Some(compiled) => {
            names[1].push_str(" (compiled)");
            (Some(Unit::Ir(compiled.program)), compiled.proofs.filter(Proofs::is_complete))
        }
        None => (None, None),
    };
    let second = compiled.as_ref().unwrap_or(&b.unit);
    let (evidence, verdict) = match difftest::compare(&a.unit, second) {
        Err(difference) => (None, Verdict::Refuted(difference)),
        Ok(evidence) => {
            // If the compile is proved, B can stand for its result, and is more like A.
            let second = if proofs.is_some() { &b.unit } else { second };
            (
                Some(evidence),
                proof::decide(prover.claiming(Claim::EquivalentIfAssumed), &a.unit, second),
            )
        }
    };
    args.prove.save_queries(&(proofs.unwrap_or_default().queries() + verdict.queries()))?;

    let is_tested = evidence.as_ref().is_some_and(|it| it.agreed > 0);
    let status = match verdict {
        Verdict::Proved(_) => Status::Done,
        Verdict::Refuted(_) => Status::Different,
        Verdict::Unknown(_) if is_tested && !args.prove.is_wanted() => Status::Done,
        Verdict::Unknown(_) => Status::Undecided,
    };
    let comparison = Comparison { verdict, evidence, names, first: &a.source };
    match args.format {
        Format::Text => output::print_verdict(comparison.text(), status),
        Format::Json => output::print_verdict(format!("{:#}\n", comparison.json()), status),
    }
}

struct Comparison<'a> {
    verdict: Verdict,
    /// What the runs showed, unless it was a difference.
    evidence: Option<Evidence>,
    names: [String; 2],
    first: &'a Source,
}

impl Comparison<'_> {
    fn text(&self) -> String {
        let [a, b] = &self.names;
        let evidence = self.evidence.clone().unwrap_or_default();
        let unproved = match &self.verdict {
            Verdict::Refuted(Difference { input, first, second, .. }) => {
                return format!(
                    "The programs differ.\n  input: {input}\n  {a} {first}\n  {b} {second}\n"
                );
            }
            Verdict::Proved(_) => {
                let scope = match (evidence.left_out, evidence.runs()) {
                    (0, _) => "",
                    (_, 0) => " on which the assumptions hold, but none was found",
                    _ => " on which the assumptions hold",
                };
                return format!("The programs are equivalent.\n  proved for all inputs{scope}\n");
            }
            Verdict::Unknown(unproved) => self.reason(unproved),
        };
        let (verdict, caveat) = match evidence.agreed {
            0 if evidence.runs() == 0 => {
                ("No run was conclusive.", "No input was found on which the assumptions hold.")
            }
            0 => (
                "No run was conclusive.",
                "Each reached a limit, such as fuel, before any difference.",
            ),
            _ => ("No difference was found.", "Agreement on these inputs is evidence, not proof."),
        };
        let agreed = counted(evidence.agreed, "run");
        let Evidence { inconclusive, coverage, .. } = &evidence;
        let left_out = match evidence.left_out {
            0 => String::new(),
            count => format!(", {count} left out by `assume`"),
        };
        format!(
            "{verdict}\n  {agreed} agreed, {inconclusive} inconclusive{left_out}\n  \
             covered {} of {a}\n  covered {} of {b}\n  no proof: {unproved}\n{caveat}\n",
            coverage[0], coverage[1],
        )
    }

    fn reason(&self, Unproved { obstacle, origin, .. }: &Unproved) -> String {
        format!("{}:{}: {obstacle}", self.names[0], self.first.position(origin.span().start()))
    }

    fn json(&self) -> serde_json::Value {
        let mut json = match &self.verdict {
            Verdict::Proved(_) => json!({ "verdict": "proved" }),
            Verdict::Unknown(unproved) => {
                json!({ "verdict": "unknown", "reason": self.reason(unproved) })
            }
            Verdict::Refuted(Difference { input, first, second, .. }) => {
                json!({ "verdict": "refuted", "input": input_json(input), "first": first, "second": second })
            }
        };
        if let Some(Evidence { agreed, inconclusive, left_out, .. }) = self.evidence {
            json["runs"] =
                json!({ "agreed": agreed, "inconclusive": inconclusive, "left_out": left_out });
        }
        json
    }
}
