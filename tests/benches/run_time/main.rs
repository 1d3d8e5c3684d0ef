//! Times `whilec run` beside the same programs in C and in Python.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use clap::Parser;
use whilec_tests::table::{Table, geometric_mean};
use whilec_tests::{root, whilec};

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Times `whilec run` beside the same programs in C and in Python.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench run_time --")]
struct Options {
    /// Run only the comparisons and kernels with these names
    #[arg(value_name = "words|arrays|recursion|interpreters|big-integers|KERNEL")]
    only: Vec<String>,
    /// The number of runs, of which the fastest counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The C compiler
    #[arg(long, default_value = "gcc")]
    cc: String,
    /// The Python interpreter
    #[arg(long, default_value = "python3")]
    python: String,
    /// Given by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

/// One way to run a kernel.
#[derive(Clone, Copy)]
enum Runner {
    Whilec(&'static [&'static str]),
    C,
    Python,
}

const TIERED: Runner = Runner::Whilec(&["-O"]);
const INTERPRETED: Runner = Runner::Whilec(&["-O", "--engine", "ir"]);

/// A table: a column of times for each runner, and the ratio of the first to the second.
struct Comparison {
    name: &'static str,
    /// What is printed above the table.
    note: &'static str,
    runners: &'static [Runner],
    /// Each kernel, and its `n`.
    kernels: &'static [(&'static str, u64)],
}

const COMPARISONS: [Comparison; 5] = [
    Comparison {
        name: "words",
        note: "The ratio is whilec's time over C's. Mandelbrot and triples are mostly multiplication,\n\
               and Cranelift spends three more instructions on the overflow check of each product.",
        runners: &[TIERED, Runner::C],
        kernels: &[
            ("primes", 1_500_000),
            ("collatz", 1_000_000),
            ("gcd", 2500),
            ("digit-sums", 30_000_000),
            ("mandelbrot", 1200),
            ("modular-power", 2_000_000),
            ("triples", 1400),
            ("square-roots", 4_000_000),
        ],
    },
    Comparison {
        name: "arrays",
        note: "The ratio is whilec's time over C's, which checks no index.",
        runners: &[TIERED, Runner::C],
        kernels: &[
            ("sieve", 500_000),
            ("matrix-product", 700),
            ("insertion-sort", 50_000),
            ("edit-distance", 12_000),
            ("coin-change", 100_000),
        ],
    },
    Comparison {
        name: "recursion",
        note: "The ratio is whilec's time over C's.",
        runners: &[TIERED, Runner::C],
        kernels: &[
            ("naive-fibonacci", 42),
            ("ackermann", 12),
            ("hanoi", 27),
            ("queens", 13),
            ("quicksort", 3_000_000),
            ("merge-sort", 2_000_000),
        ],
    },
    Comparison {
        name: "interpreters",
        note: "The ratio is Python's time over the interpreter's.",
        runners: &[Runner::Python, INTERPRETED],
        kernels: &[
            ("primes", 300_000),
            ("collatz", 100_000),
            ("gcd", 1500),
            ("digit-sums", 2_000_000),
            ("mandelbrot", 300),
            ("modular-power", 300_000),
            ("triples", 400),
            ("square-roots", 400_000),
        ],
    },
    Comparison {
        name: "big-integers",
        note: "The ratio is Python's time over that of `run -O`, and printing is included. Every round\n\
               of wide-products overflows a word, so its rounds are counted and it is compiled in vain.",
        runners: &[Runner::Python, TIERED, INTERPRETED],
        kernels: &[("factorial", 20_000), ("fibonacci", 200_000), ("wide-products", 3_000_000)],
    },
];

fn main() -> ExitCode {
    let options = Options::parse();
    if options.bench
        && let Err(error) = run(options)
    {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(mut options: Options) -> Fallible {
    // `python3` may be a wrapper script, whose start-up would count against Python.
    let locate = ["-c", "import sys; print(sys.executable, end='')"];
    options.python = output_of(Command::new(&options.python).args(locate))?;
    for tool in [&options.cc, &options.python] {
        let version = output_of(Command::new(tool).arg("--version"))?;
        println!("{}", version.lines().next().unwrap_or(tool));
    }
    println!("Whole processes, in milliseconds; the fastest of {} runs.", options.runs);
    for comparison in &COMPARISONS {
        let is_chosen = |&(kernel, _): &(&str, u64)| {
            let names = &options.only;
            names.is_empty() || names.iter().any(|name| name == kernel || name == comparison.name)
        };
        let kernels: Vec<_> = comparison.kernels.iter().copied().filter(is_chosen).collect();
        if !kernels.is_empty() {
            let table = tabulate(&options, comparison.runners, &kernels)?;
            print!("\n## {}\n\n{}\n\n{table}", comparison.name, comparison.note);
        }
    }
    Ok(())
}

fn tabulate(options: &Options, runners: &[Runner], kernels: &[(&str, u64)]) -> Fallible<Table> {
    let headings: Vec<_> = runners.iter().map(|runner| runner.heading(options)).collect();
    let headings = headings.iter().map(String::as_str);
    let mut table = Table::new(["Kernel", "n"].into_iter().chain(headings).chain(["Ratio"]));
    let mut ratios = Vec::new();
    for &(kernel, n) in kernels {
        let times = measure(options, runners, kernel, n)?;
        let ratio = times[0] / times[1];
        let cells = times.iter().map(|time| format!("{time:.0}"));
        table.push(kernel, [n.to_string()].into_iter().chain(cells).chain([format!("{ratio:.2}")]));
        ratios.push(ratio);
    }
    let blanks = vec![String::new(); 1 + runners.len()];
    table.push(
        "geometric mean",
        blanks.into_iter().chain([format!("{:.2}", geometric_mean(ratios))]),
    );
    Ok(table)
}

/// The best time of each runner in milliseconds. They take turns, and must all print the same.
fn measure(options: &Options, runners: &[Runner], kernel: &str, n: u64) -> Fallible<Vec<f64>> {
    let commands = runners.iter().map(|runner| runner.command(options, kernel, n));
    let mut commands = commands.collect::<Fallible<Vec<_>>>()?;
    let mut times = vec![f64::INFINITY; runners.len()];
    let mut first_output = None;
    for _ in 0..options.runs {
        for (command, time) in commands.iter_mut().zip(&mut times) {
            let start = Instant::now();
            let output = output_of(command)?;
            *time = time.min(start.elapsed().as_secs_f64() * 1000.0);
            if *first_output.get_or_insert_with(|| output.clone()) != output {
                return Err(format!("{command:?} prints another result than the others").into());
            }
        }
    }
    Ok(times)
}

impl Runner {
    fn heading(self, options: &Options) -> String {
        match self {
            Runner::Whilec(flags) => format!("run {}", flags.join(" ")),
            Runner::C => format!("{} -O2", options.cc),
            Runner::Python => "Python".to_owned(),
        }
    }

    /// The command that runs `kernel`. C is compiled first, and that is not timed.
    fn command(self, options: &Options, kernel: &str, n: u64) -> Fallible<Command> {
        let folder = root().join("tests/benches/run_time");
        let source = |extension| folder.join("kernels").join(kernel).with_extension(extension);
        let mut command;
        match self {
            Runner::Whilec(flags) => {
                command = whilec();
                command.arg("run").args(flags).arg(source("while")).arg(format!("n={n}"));
            }
            Runner::C => {
                command = Command::new(compile(&options.cc, &folder.join("main.c"), &source("c"))?);
                command.arg(n.to_string());
            }
            Runner::Python => {
                command = Command::new(&options.python);
                command.arg(folder.join("main.py")).arg(source("py")).arg(n.to_string());
            }
        }
        Ok(command)
    }
}

fn compile(cc: &str, main: &Path, kernel: &Path) -> Fallible<PathBuf> {
    let binary = Path::new(env!("CARGO_TARGET_TMPDIR")).join("kernel");
    output_of(Command::new(cc).arg("-O2").args([main, kernel]).arg("-o").arg(&binary))?;
    Ok(binary)
}

fn output_of(command: &mut Command) -> Fallible<String> {
    let output = command.stderr(Stdio::inherit()).output().map_err(|error| {
        format!("cannot start {:?}: {error}; this needs gcc and python3", command.get_program())
    })?;
    if !output.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
