//! The verdicts and times of `verify` and `compare` on `tests/proofs/`, beside those of Z3's Spacer.

use std::io::ErrorKind;
use std::process::Command;
use std::time::{Duration, Instant};

use clap::Parser;
use rayon::prelude::*;
use whilec_tests::assertions::try_assertions;
use whilec_tests::horn::Clauses;
use whilec_tests::run_within;
use whilec_tests::table::Table;
use whilec_tests::tasks::{Answer, Task};

const SPACER_PATIENCE: Duration = Duration::from_secs(10);

/// Judges the tasks of tests/proofs. It needs Z3 (on Debian: apt install z3).
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench verification --")]
struct Options {
    /// The sets of tasks
    #[arg(default_values = ["tasks", "fresh-tasks", "pairs", "fresh-pairs"])]
    sets: Vec<String>,
    /// Verify this many random programs instead, and hold the verdicts against runs
    #[arg(long, value_name = "COUNT")]
    random: Option<u64>,
    /// Given by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

type Timed = (Answer, Duration);

fn main() {
    match Options::parse() {
        Options { bench: false, .. } => {}
        Options { random: Some(count), .. } => print_random(count),
        Options { sets, .. } => sets.iter().for_each(|set| print_set(set)),
    }
}

fn print_random(count: u64) {
    let answers: Vec<Answer> = (0..count).into_par_iter().map(try_assertions).collect();
    let mut table = Table::new(["verdict", "programs"]);
    for answer in [Answer::Proved, Answer::Refuted, Answer::Unknown] {
        table.push(answer, [answers.iter().filter(|&&it| it == answer).count().to_string()]);
    }
    println!("{table}\nNo run contradicts a proof, and every counterexample replays.");
}

fn print_set(set: &str) {
    let tasks = Task::all_in(set);
    let judge = |task: &Task| [Some(timed(|| task.answer())), spacer(task)];
    let results: Vec<[Option<Timed>; 2]> = tasks.par_iter().with_max_len(1).map(judge).collect();
    let mut table = Table::new(["task", "truth", "whilec", "ms", "Spacer", "ms"]);
    for (task, row) in tasks.iter().zip(&results) {
        for (answer, _) in row.iter().flatten() {
            assert!([task.verdict, Answer::Unknown].contains(answer), "{}: {row:?}", task.name);
        }
        let cells = |it: Option<Timed>| {
            it.map(|(answer, time)| [answer.to_string(), time.as_millis().to_string()])
        };
        let cells = row.iter().flat_map(|&it| cells(it).unwrap_or_default());
        table.push(&task.name, [task.verdict.to_string()].into_iter().chain(cells));
    }
    println!("## {set}\n\n{table}");
    for (column, tool) in ["whilec", "Spacer"].into_iter().enumerate() {
        let all: Vec<Timed> = results.iter().filter_map(|row| row[column]).collect();
        let mut times: Vec<_> = all.iter().map(|it| it.1).collect();
        times.sort();
        if let (Some(median), Some(most)) = (times.get(times.len() / 2), times.last()) {
            let (decided, total) = (all.iter().filter(|it| it.0 != Answer::Unknown), all.len());
            let decided = decided.count();
            println!("{tool} decides {decided} of {total}; median {median:.0?}, most {most:.1?}\n");
        }
    }
}

fn timed(answer: impl FnOnce() -> Answer) -> Timed {
    let start = Instant::now();
    (answer(), start.elapsed())
}

/// What Spacer says, unless the task is a pair.
fn spacer(task: &Task) -> Option<Timed> {
    let clauses = Clauses(&task.program()?.lower()).to_string();
    let mut z3 = Command::new("z3");
    z3.args(["-in", "fp.engine=spacer"]);
    Some(timed(|| match run_within(&mut z3, &clauses, SPACER_PATIENCE) {
        Ok(output) => match String::from_utf8_lossy(&output.stdout).trim() {
            "sat" => Answer::Proved,
            "unsat" => Answer::Refuted,
            "unknown" => Answer::Unknown,
            other => panic!("Z3 says of {}: {other}", task.name),
        },
        Err(error) if error.kind() == ErrorKind::TimedOut => Answer::Unknown,
        Err(error) => panic!("cannot run z3 (on Debian: apt install z3): {error}"),
    }))
}
