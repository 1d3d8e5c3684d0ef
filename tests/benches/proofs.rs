//! What proofs cost beside `-O`, or with `--mutants N`, what becomes of that many mutants.

use std::path::Path;
use std::time::Instant;

use clap::Parser;
use rayon::prelude::*;
use whilec_tests::mutants::{Fate, try_mutant};
use whilec_tests::table::Table;
use whilec_tests::workload::Shape;
use whilec_tests::{Sample, whilec};

const RUNS: usize = 3;

#[derive(Parser)]
struct Args {
    /// Try this many mutants instead
    #[arg(long)]
    mutants: Option<u64>,
    /// The numbers of statements
    #[arg(long, value_delimiter = ',', default_value = "1000,10000")]
    sizes: Vec<usize>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let args = Args::parse();
    match args.mutants {
        _ if !args.bench => {}
        Some(count) => print_fates(count),
        None => print_times(&args.sizes),
    }
}

fn print_fates(count: u64) {
    let fates: Vec<Fate> = (0..count).into_par_iter().map(try_mutant).collect();
    let mut table = Table::new(["fate", "mutants"]);
    for fate in [Fate::Proved, Fate::Refuted, Fate::RefutedByTesting, Fate::Unknown] {
        table.push(
            format!("{fate:?}"),
            [fates.iter().filter(|&&it| it == fate).count().to_string()],
        );
    }
    println!("{table}");
}

fn print_times(sizes: &[usize]) {
    let mut table = Table::new(["program", "-O, ms", "-O --prove, ms", "ratio"]);
    let mut add = |name: String, path: &Path| {
        let [plain, proved] =
            [&["-O"][..], &["-O", "--prove"]].map(|flags| milliseconds(flags, path));
        table.push(name, [plain, proved, proved / plain].map(|it| format!("{it:.1}")));
    };
    Sample::all_in("examples")
        .iter()
        .for_each(|sample| add(sample.name().to_owned(), &sample.path));
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let path = folder.path().join("workload.while");
    for (shape, &size) in
        Shape::all().iter().flat_map(|it| sizes.iter().map(move |size| (it, size)))
    {
        std::fs::write(&path, shape.generate(size, 1)).expect("the folder is writable");
        add(format!("{shape} {size}"), &path);
    }
    println!("{table}");
}

/// The least time of a few runs. A compile that is not proved has none.
fn milliseconds(flags: &[&str], path: &Path) -> f64 {
    let run = |_| {
        let mut command = whilec();
        let start = Instant::now();
        let output = command.args(flags).arg(path).output().expect("whilec starts");
        output.status.success().then(|| start.elapsed().as_secs_f64() * 1e3)
    };
    (0..RUNS).map_while(run).fold(f64::NAN, f64::min)
}
