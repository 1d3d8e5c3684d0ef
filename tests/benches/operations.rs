//! Counts the operations that whilec and LLVM leave in the realistic programs.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use whilec::Compiler;
use whilec::ir::Inst;
use whilec::passes::{Level, Pipeline};
use whilec_tests::llvm::{self, Llvm, Module};
use whilec_tests::table::{Table, geometric_mean};
use whilec_tests::{Sample, load};

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Unrolling and vectorising trade size for speed, which whilec does not try to do.
const LLVM_FLAGS: [&str; 4] =
    ["-O2", "-disable-loop-unrolling", "-vectorize-loops=false", "-vectorize-slp=false"];

const NOTES: &str = "\
LLVM's arithmetic, icmp, select, switch, calls, loads and stores count; its phis, casts, branches
and getelementptr are free, and it checks no index. A new array is one call. A memset that it makes
out of a loop counts one store for each cell, and a memcpy a load and a store.
That favours it on arrays: it keeps the sum in `A[base + i]` inside a free getelementptr, has one
operation for an absolute value, and drops an unused load that whilec must keep in case it fails.
The passes were tuned on these programs, so expect less on others.";

/// Counts the operations that whilec and LLVM leave in the programs of tests/programs.
///
/// The counts do not depend on speed, so a debug build will do: give cargo `--profile dev`.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench operations --")]
struct Options {
    /// Measure only the programs whose names contain one of these
    names: Vec<String>,
    /// Write what whilec and LLVM made of each program into this folder
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Given by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

/// The operations of one run at `-O0`, `-O1` and `-O`, and after LLVM.
type Operations = [u64; 4];

fn main() -> ExitCode {
    let options = Options::parse();
    if options.bench
        && let Err(error) = run(&options)
    {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(options: &Options) -> Fallible {
    let llvm = Llvm::find()?;
    let mut samples = Sample::all_in("tests/programs");
    if !options.names.is_empty() {
        samples.retain(|sample| options.names.iter().any(|name| sample.name().contains(name)));
    }
    if samples.is_empty() {
        return Err("no program in tests/programs has such a name".into());
    }

    println!("Operations run. {} is run with {}.\n", llvm.version, LLVM_FLAGS.join(" "));
    let (scalar, others): (Vec<_>, Vec<_>) = samples.into_iter().partition(is_scalar);
    for (title, group) in [("Scalar programs", scalar), ("With calls or arrays", others)] {
        if !group.is_empty() {
            println!("## {title} ({})\n\n{}", group.len(), tabulate(&group, &llvm, options)?);
        }
    }
    println!("{NOTES}");
    Ok(())
}

fn is_scalar(sample: &Sample) -> bool {
    let program = load(&sample.path).1.lower();
    let mut ops = program.all_insts().map(Inst::op);
    ops.all(|op| op.callee().is_none() && op.array().is_none())
}

fn tabulate(samples: &[Sample], llvm: &Llvm, options: &Options) -> Fallible<Table> {
    let mut table = Table::new(["Program", "-O0", "-O1", "-O", "LLVM", "-O / LLVM"]);
    let mut rows = Vec::new();
    for sample in samples {
        let row = measure(sample, llvm, options.keep.as_deref())
            .map_err(|error| format!("{}: {error}", sample.name()))?;
        let ratio = format!("{:.2}", row[2] as f64 / row[3] as f64);
        table.push(sample.name(), row.iter().map(u64::to_string).chain([ratio]));
        rows.push(row);
    }
    let means = [(0, 0), (1, 0), (2, 0), (3, 0), (2, 3)].map(|(above, below)| {
        let ratios = rows.iter().map(|row| row[above] as f64 / row[below] as f64);
        format!("{:.3}", geometric_mean(ratios))
    });
    table.push("geometric mean, -O0 = 1", means);
    Ok(table)
}

fn measure(sample: &Sample, llvm: &Llvm, keep: Option<&Path>) -> Fallible<Operations> {
    let (_, unit) = load(&sample.path);
    let save = |suffix: &str, text: &str| {
        let Some(folder) = keep else { return Ok(()) };
        fs::create_dir_all(folder)?;
        fs::write(folder.join(sample.name()).with_extension(suffix), text)
    };
    let check = |who: &str, output: &str| {
        let is_right = output == sample.output();
        is_right.then_some(()).ok_or_else(|| format!("after {who} it prints:\n{output}"))
    };
    let ours = |level| -> Fallible<u64> {
        let program = Compiler::new(Pipeline::standard(level)).compile(&unit)?.program;
        save(&format!("{level:?}.tac"), &program.to_string())?;
        let (output, counts) = sample.interpret(&program);
        check(&format!("-{level:?}"), &output)?;
        Ok(counts.operations)
    };

    let module = Module(&unit.lower()).to_string();
    let module =
        String::from_utf8(llvm::pipe(llvm.tool("opt").args(LLVM_FLAGS).arg("-S"), &module)?)?;
    save("ll", &module)?;
    let theirs = llvm::count_operations(llvm, &module, &sample.input())?;
    check("LLVM", &theirs.output)?;
    Ok([ours(Level::O0)?, ours(Level::O1)?, ours(Level::O2)?, theirs.operations])
}
