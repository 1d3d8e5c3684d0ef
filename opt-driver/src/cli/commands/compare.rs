//! `whilec compare`

use std::path::PathBuf;

use crate::difftest::{Difference, Evidence};
use crate::ir::wording::counted;
use crate::proof::{self, Comparison, Proofs, Unproved, Verdict};
use crate::{Compiler, Source, Unit, harmless};
use serde_json::json;

use crate::cli::Driver;
use crate::cli::failure::{Failure, Result, Status};
use crate::cli::options::{LoadOptions, PassOptions};
use crate::cli::output;
use crate::cli::proving::{AssumeOption, Format, ProveOptions, input_json};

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
    #[command(flatten)]
    assume: AssumeOption,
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

pub(crate) fn execute(args: Args, driver: &Driver) -> Result {
    if args.a == *"-" && args.b == *"-" {
        return Err(Failure::usage("only one of the programs can be on standard input"));
    }
    args.prove.smt.refuse_to_overwrite(&[&args.a, &args.b])?;
    let pipeline = args.passes.pipeline(driver)?;
    let parse = |path| args.load.parse(path, args.load.language_among_others(path));
    let (a, b) = (parse(&args.a)?, parse(&args.b)?);
    args.load.apply_observe(&mut [&mut a.unit, &mut b.unit])?;
    let first = args.assume.restrict(&a.unit, &b.unit)?;
    let mut names = [a.source.name(), b.source.name()].map(harmless);

    let prover = args.prove.smt.prover();
    let compile =
        |pipeline| Compiler::new(pipeline).validating(false).proving(prover).compile(&b.unit);
    let (compiled, proofs) = match pipeline.map(compile).transpose()? {
        Some(compiled) => {
            names[1].push_str(" (compiled)");
            (Some(Unit::Ir(compiled.program)), compiled.proofs.filter(Proofs::is_complete))
        }
        None => (None, None),
    };
    // If the compile is proved, B can stand for its result, and is more like A.
    let second = compiled.as_ref().filter(|_| proofs.is_none()).unwrap_or(&b.unit);
    let comparison = proof::compare(prover, &first, second);
    let Comparison { verdict, evidence, unfinished, .. } = &comparison;
    args.prove.smt.save_queries(&(proofs.unwrap_or_default().queries() + verdict.queries()))?;

    let is_tested = evidence.as_ref().is_some_and(|it| it.agreed > 0) && unfinished.is_none();
    let status = match verdict {
        Verdict::Proved(_) => Status::Done,
        Verdict::Refuted(_) => Status::Different,
        Verdict::Unknown(_) if is_tested && !args.prove.is_wanted() => Status::Done,
        Verdict::Unknown(_) => Status::Undecided,
    };
    let account = Account { comparison, names, first: &a.source };
    match args.format {
        Format::Text => output::print_verdict(account.text(), status),
        Format::Json => output::print_verdict(format!("{:#}\n", account.json()), status),
    }
}

struct Account<'a> {
    comparison: Comparison,
    names: [String; 2],
    first: &'a Source,
}

impl Account<'_> {
    fn text(&self) -> String {
        let [a, b] = &self.names;
        let Comparison { verdict, evidence, unfinished, .. } = &self.comparison;
        let evidence = evidence.clone().unwrap_or_default();
        let runs = |Difference { input, first, second, .. }: &Difference| {
            format!("  input: {input}\n  {a} {first}\n  {b} {second}\n")
        };
        let unproved = match verdict {
            Verdict::Refuted(difference) => {
                return format!("The programs differ.\n{}", runs(difference));
            }
            Verdict::Proved(_) => {
                let scope = match (self.comparison.assumes, evidence.runs()) {
                    (false, _) => "",
                    (_, 0) => " on which the assumptions hold, but none was found",
                    _ => " on which the assumptions hold",
                };
                return format!("The programs are equivalent.\n  proved for all inputs{scope}\n");
            }
            Verdict::Unknown(unproved) => self.reason(unproved),
        };
        if let Some(unfinished) = unfinished {
            return format!(
                "One program may not end.\n{}  no proof: {unproved}\n",
                runs(unfinished)
            );
        }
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
        let Comparison { verdict, evidence, unfinished, .. } = &self.comparison;
        let (mut json, runs) = match verdict {
            Verdict::Proved(_) => (json!({ "verdict": "proved" }), None),
            Verdict::Refuted(difference) => (json!({ "verdict": "refuted" }), Some(difference)),
            Verdict::Unknown(unproved) => (
                json!({ "verdict": "unknown", "reason": self.reason(unproved) }),
                unfinished.as_ref(),
            ),
        };
        json["assumes"] = self.comparison.assumes.into();
        if let Some(Difference { input, first, second, .. }) = runs {
            json["input"] = input_json(input);
            (json["first"], json["second"]) = (json!(first), json!(second));
        }
        if let Some(Evidence { agreed, inconclusive, left_out, .. }) = evidence {
            json["runs"] =
                json!({ "agreed": agreed, "inconclusive": inconclusive, "left_out": left_out });
        }
        json
    }
}
