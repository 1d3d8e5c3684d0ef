//! `whilec compare`

use std::path::PathBuf;

use whilec::difftest::{self, Difference, Evidence};
use whilec::ir::wording::counted;
use whilec::{Compiler, Unit, harmless};

use crate::failure::{Failure, Result, Status};
use crate::options::{LoadOptions, PassOptions};
use crate::output;

const EXAMPLE: &str = "\
With -O or --passes, B is optimised first.

Example:
  whilec compare mine.while solution.while --observe z";

/// Look for an input on which two programs behave differently
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Args {
    /// While source, IR if it ends in .tac, or - for standard input
    a: PathBuf,
    /// The program to compare it with
    b: PathBuf,
    #[command(flatten)]
    load: LoadOptions,
    #[command(flatten)]
    passes: PassOptions,
}

pub(crate) fn execute(args: Args) -> Result {
    if args.a == *"-" && args.b == *"-" {
        return Err(Failure::usage("only one of the programs can be on standard input"));
    }
    let pipeline = args.passes.pipeline()?;
    let (a, b) = (args.load.parse(&args.a)?, args.load.parse(&args.b)?);
    args.load.apply_observe(&mut [&mut a.unit, &mut b.unit])?;
    let mut names = [a.source.name(), b.source.name()].map(harmless);
    if let Some(pipeline) = pipeline {
        b.unit = Unit::Ir(Compiler::new(pipeline).validating(false).compile(&b.unit)?.program);
        names[1].push_str(" (compiled)");
    }

    let (report, status) = match difftest::compare(&a.unit, &b.unit) {
        Err(difference) => (describe_difference(&difference, &names), Status::Different),
        Ok(evidence) if evidence.agreed == 0 => {
            (describe_evidence(&evidence, &names), Status::Undecided)
        }
        Ok(evidence) => (describe_evidence(&evidence, &names), Status::Done),
    };
    output::print_verdict(report, status)
}

fn describe_difference(difference: &Difference, [a, b]: &[String; 2]) -> String {
    let Difference { input, first, second, .. } = difference;
    format!("The programs differ.\n  input: {input}\n  {a} {first}\n  {b} {second}\n")
}

fn describe_evidence(evidence: &Evidence, [a, b]: &[String; 2]) -> String {
    let (verdict, caveat) = match evidence.agreed {
        0 if evidence.runs() == 0 => {
            ("No run was conclusive.", "No input was found on which the assumptions hold.")
        }
        0 => {
            ("No run was conclusive.", "Each reached a limit, such as fuel, before any difference.")
        }
        _ => ("No difference was found.", "Agreement on these inputs is evidence, not proof."),
    };
    let agreed = counted(evidence.agreed, "run");
    let Evidence { inconclusive, coverage, .. } = evidence;
    let left_out = match evidence.left_out {
        0 => String::new(),
        count => format!(", {count} left out by `assume`"),
    };
    format!(
        "{verdict}\n  {agreed} agreed, {inconclusive} inconclusive{left_out}\n  \
         covered {} of {a}\n  covered {} of {b}\n{caveat}\n",
        coverage[0], coverage[1],
    )
}
