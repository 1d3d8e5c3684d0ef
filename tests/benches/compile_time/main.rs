//! Times whilec beside LLVM's `opt` on large generated programs.

mod measure;

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use whilec_tests::llvm::{self, Llvm, Module};
use whilec_tests::table::Table;
use whilec_tests::workload::Shape;
use whilec_tests::{load, whilec};

use measure::{Cost, Ratio};

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Times whilec beside LLVM's `opt` on large generated programs.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compile_time --")]
struct Options {
    /// The kinds of program [default: all]
    #[arg(long, value_delimiter = ',')]
    shapes: Vec<Shape>,
    /// The numbers of statements
    #[arg(long, value_delimiter = ',', default_value = "10000,100000,1000000")]
    sizes: Vec<usize>,
    /// The largest size that LLVM is given; 0 leaves LLVM out
    #[arg(long, value_name = "SIZE", default_value_t = 100_000)]
    llvm_up_to: usize,
    /// The time after which LLVM is stopped; whilec, which gets larger programs, has ten times that
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    timeout: u64,
    /// Where the programs are written, and left
    #[arg(long, default_value = env!("CARGO_TARGET_TMPDIR"))]
    folder: PathBuf,
    /// Write the programs, and measure nothing
    #[arg(long)]
    generate_only: bool,
    /// Given by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

/// A column of the results: a heading, and the flags that it stands for.
type Setting = (&'static str, &'static [&'static str]);

const O0: Setting = ("-O0", &["-O0"]);
const O1_UNCHECKED: Setting = ("-O1 unchecked", &["-O1", "--no-validate"]);
const O2_UNCHECKED: Setting = ("-O unchecked", &["-O", "--no-validate"]);
const O2: Setting = ("-O", &["-O"]);
const OURS: [Setting; 4] = [O0, O1_UNCHECKED, O2_UNCHECKED, O2];

const FIVE_PASSES: Setting = ("five passes", &["-passes=mem2reg,sccp,early-cse,adce,simplifycfg"]);
const LLVM_O2: Setting = ("opt -O2", &["-O2"]);
const LLVMS: [Setting; 2] = [FIVE_PASSES, LLVM_O2];

/// Each pair is a numerator and a denominator.
const RATIOS: [(Setting, Setting); 5] =
    [(O1_UNCHECKED, O0), (O2, O0), (O2, O2_UNCHECKED), (FIVE_PASSES, O1_UNCHECKED), (LLVM_O2, O2)];

/// Small programs for the start-up time, one of which never ends.
const SMALL_PROGRAMS: [(&str, &str); 3] = [
    ("factorial", include_str!("../../../examples/factorial.while")),
    ("primes", include_str!("../../../examples/primes.while")),
    ("endless", "x := 0; while true do x := x + 1"),
];

const NOTES: &str = "\
-O0 parses, lowers and prints, which is the floor. A `>` marks a command that was stopped.

-O1 aims at ten times the speed of the five passes. Against it, whilec parses text where LLVM loads
bitcode, and repeats its passes until nothing changes, which takes three or four rounds, where LLVM
runs each once. LLVM's time depends much on the details: the five passes are ten times quicker on
some other one-block programs than on `straight`.

Ten times the statements should cost at most 15 times the time. It is more than ten, because the
trees of facts get taller and leave the cache; `live` and `deep` are at the edge.";

struct Benchmark {
    options: Options,
    llvm: Option<Llvm>,
    costs: HashMap<(Shape, usize, Setting), Cost>,
}

fn main() -> ExitCode {
    let options = Options::parse();
    if options.bench
        && let Err(error) = Benchmark::new(options).and_then(Benchmark::run)
    {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

impl Benchmark {
    fn new(mut options: Options) -> Fallible<Benchmark> {
        if options.shapes.is_empty() {
            options.shapes = Shape::all().to_vec();
        }
        fs::create_dir_all(&options.folder)?;
        let llvm = (options.llvm_up_to > 0).then(Llvm::find).transpose();
        let llvm = llvm.map_err(|advice| format!("{advice}, or pass --llvm-up-to 0"))?;
        Ok(Benchmark { options, llvm, costs: HashMap::new() })
    }

    fn run(mut self) -> Fallible {
        let (shapes, sizes) = (self.options.shapes.clone(), self.options.sizes.clone());
        if self.options.generate_only {
            for (&shape, &size) in shapes.iter().flat_map(|it| std::iter::repeat(it).zip(&sizes)) {
                println!("{}", self.generate(shape, size)?.display());
            }
            return Ok(());
        }
        println!(
            "Whole processes, in milliseconds (and peak MiB). \"Unchecked\" is --no-validate."
        );
        if let Some(llvm) = &self.llvm {
            println!("{} reads and writes bitcode, with -disable-verify.", llvm.version);
            println!("Its five passes are {}.", FIVE_PASSES.1[0]);
        }
        println!("\n## Shapes\n");
        shapes.iter().for_each(|shape| println!("- {shape}: {}", shape.description()));
        println!("\n## Start-up\n\n{}", self.start_up()?);
        for &size in &sizes {
            shapes.iter().try_for_each(|&shape| self.measure(shape, size))?;
            println!("## {size} statements\n\n{}\n{}", self.times(size), self.ratios(size));
        }
        if sizes.len() > 1 {
            println!("## Growth of the time of -O\n\n{}", self.growth());
        }
        println!("## Notes\n\n{NOTES}");
        Ok(())
    }

    fn llvm_for(&self, size: usize) -> Option<&Llvm> {
        self.llvm.as_ref().filter(|_| size <= self.options.llvm_up_to)
    }

    /// Writes a program, and its bitcode beside it if LLVM will need that.
    fn generate(&self, shape: Shape, size: usize) -> Fallible<PathBuf> {
        let path = self.options.folder.join(format!("{shape}-{size}.while"));
        fs::write(&path, shape.generate(size, 1))?;
        if let Some(llvm) = self.llvm_for(size) {
            let module = Module(&load(&path).1.lower()).to_string();
            let bitcode = llvm::pipe(llvm.tool("llvm-as").args(["-o", "-"]), &module)?;
            fs::write(path.with_extension("bc"), bitcode)?;
        }
        Ok(path)
    }

    fn measure(&mut self, shape: Shape, size: usize) -> Fallible {
        eprintln!("measuring {shape} at {size} statements");
        let path = self.generate(shape, size)?;
        for setting in OURS {
            self.costs.insert((shape, size, setting), self.time_whilec(setting, &path)?);
        }
        for setting in LLVMS {
            if let Some(llvm) = self.llvm_for(size) {
                let cost = self.time_opt(llvm, setting, &path.with_extension("bc"))?;
                self.costs.insert((shape, size, setting), cost);
            }
        }
        Ok(())
    }

    fn time_whilec(&self, (_, flags): Setting, file: &Path) -> Result<Cost, String> {
        Cost::of(whilec().args(flags).arg(file), Duration::from_secs(10 * self.options.timeout))
    }

    fn time_opt(&self, llvm: &Llvm, (_, flags): Setting, file: &Path) -> Result<Cost, String> {
        let mut opt = llvm.tool("opt");
        opt.args(["-disable-verify", "-o", "-"]).args(flags).arg(file);
        Cost::of(&mut opt, Duration::from_secs(self.options.timeout))
    }

    fn start_up(&self) -> Fallible<Table> {
        let mut table = Table::new(["Command", "Time"]);
        for (name, text) in SMALL_PROGRAMS {
            let path = self.options.folder.join(format!("{name}.while"));
            fs::write(&path, text)?;
            let cost = self.time_whilec(O2, &path)?;
            table.push(format!("whilec -O {name}.while"), [cost.to_string()]);
        }
        if let Some(llvm) = &self.llvm {
            let path = self.options.folder.join("empty.ll");
            fs::write(&path, "")?;
            table.push("opt empty.ll", [self.time_opt(llvm, ("", &[]), &path)?.to_string()]);
        }
        Ok(table)
    }

    fn cost(&self, shape: Shape, size: usize, setting: Setting) -> Option<Cost> {
        self.costs.get(&(shape, size, setting)).copied()
    }

    fn times(&self, size: usize) -> Table {
        let settings = || OURS.into_iter().chain(LLVMS);
        let mut table = Table::new(["Shape"].into_iter().chain(settings().map(|(name, _)| name)));
        for &shape in &self.options.shapes {
            table.push(shape, settings().map(|setting| cell(self.cost(shape, size, setting))));
        }
        table
    }

    fn ratios(&self, size: usize) -> Table {
        let column = |(above, below): (Setting, Setting)| {
            (format!("{} / {}", above.0, below.0), (size, above), (size, below))
        };
        self.ratio_table(&RATIOS.map(column))
    }

    fn growth(&self) -> Table {
        let column =
            |&[small, large]: &[usize; 2]| (format!("{large} / {small}"), (large, O2), (small, O2));
        self.ratio_table(&self.options.sizes.array_windows().map(column).collect::<Vec<_>>())
    }

    fn ratio_table(&self, columns: &[RatioColumn]) -> Table {
        let ratio = |shape, (_, above, below): &RatioColumn| {
            self.cost(shape, above.0, above.1)?.over(self.cost(shape, below.0, below.1)?)
        };
        let shapes = &self.options.shapes;
        let mut table = Table::new(["Shape"].into_iter().chain(columns.iter().map(|it| &*it.0)));
        for &shape in shapes {
            table.push(shape, columns.iter().map(|column| cell(ratio(shape, column))));
        }
        let mean = |column| cell(Ratio::mean(shapes.iter().map(|&shape| ratio(shape, column))));
        table.push("geometric mean", columns.iter().map(mean));
        table
    }
}

/// A heading, and the size and setting of a numerator and of a denominator.
type RatioColumn = (String, (usize, Setting), (usize, Setting));

fn cell(figure: Option<impl ToString>) -> String {
    figure.map_or_else(|| "-".to_owned(), |figure| figure.to_string())
}
