//! Random programs with assertions, as a trial of the verifier against the operational semantics.

use fastrand::Rng;
use whilec::difftest::Input;
use whilec::frontend::semantics;
use whilec::ir::Int;
use whilec::ir::run::{Limits, MemoryConsole};
use whilec::proof::{Check, CheckKind, CheckVerdict, Prover, verify};
use whilec::{Unit, fuzz};

use crate::mutants::MAX_SIZE;
use crate::parse;
use crate::tasks::Answer;

const VARIABLES: [&str; 3] = ["x", "y", "z"];
/// The runs that a loop's assertion must pass to be taken, so that many are true or nearly so.
const SCREENING_RUNS: usize = 2;
/// The runs that are held against each proof, and their fuel.
const RUNS: usize = 20;
const FUEL: u64 = 3_000;
/// For one seed in so many, the prover is also asked about the checks that are known to fail.
const BLIND_TRIALS: u64 = 100;

/// Verifies the program with this seed, and holds each verdict against runs of the source.
///
/// # Panics
/// If a run fails at a check that is proved, or a counterexample does not fail at its own.
pub fn try_assertions(seed: u64) -> Answer {
    let mut rng = Rng::with_seed(seed);
    let generate = if rng.bool() { screened_loop } else { fuzzed };
    let text = std::iter::repeat_with(|| generate(&mut rng)).flatten().next();
    let text = text.expect("the series is endless");
    let unit = parse(&text);
    let verification = verify(Prover::new(), &unit);
    let failures = (0..RUNS).filter_map(|_| failure(&unit, &input(&unit, &mut rng), Some(FUEL)));
    let failures: Vec<Check> = failures.collect();
    for judgement in &verification.judgements {
        let is_sound = match &judgement.verdict {
            CheckVerdict::Proved => !failures.contains(&judgement.check),
            CheckVerdict::Refuted(input) => failure(&unit, input, None) == Some(judgement.check),
            _ => true,
        };
        assert!(is_sound, "seed {seed}: a run contradicts {judgement:?}\n{text}");
    }
    // `verify` does not try to prove what a run has refuted, which would hide an unsound checker.
    if seed.is_multiple_of(BLIND_TRIALS) {
        let refuted: Vec<Check> = verification.refutations().map(|it| it.0).collect();
        let safety = Prover::new().prove_safe(&unit.lower(), &refuted, &mut |_| None);
        assert!(safety.proofs.is_empty(), "seed {seed}: a failing check is proved\n{text}");
    }
    Answer::of(&verification)
}

/// The check at which the run of `unit` on `input` fails, under the operational semantics.
pub fn failure(unit: &Unit, input: &Input, fuel: Option<u64>) -> Option<Check> {
    let Unit::While(ast) = unit else { panic!("IR has no operational semantics") };
    let bind = |(name, value): (&str, &Int)| Some((ast.symbols().lookup(name)?, value.clone()));
    let start: Vec<_> = input.start_values().filter_map(bind).collect();
    let mut limits = Limits::default();
    (limits.fuel, limits.meter_big_integers) = (fuel, true);
    let mut console = MemoryConsole::new(input.reads().iter().cloned());
    Check::failed_in(&semantics::run(ast, &start, &mut console, &limits).ending)
}

fn input(unit: &Unit, rng: &mut Rng) -> Input {
    let size = rng.choice([2, 12, 60]).unwrap_or_default();
    let mut value = || Int::from(rng.i64(-size / 2..=size));
    let start: Vec<_> = unit.symbols().named_vars().map(|(_, name)| (name, value())).collect();
    Input::new(start, (0..60).map(|_| value()))
}

/// One of the fuzzer's programs, if it is small While with an assertion.
fn fuzzed(rng: &mut Rng) -> Option<String> {
    let source = fuzz::generate(rng.u64(..));
    let text = source.text();
    let is_candidate = source.language() == whilec::Language::While && text.contains("assert");
    let program = is_candidate.then(|| parse(text).lower())?;
    let has_assertion = Check::all_in(&program).iter().any(|it| it.kind == CheckKind::Assertion);
    (has_assertion && program.total_size() <= MAX_SIZE).then(|| text.to_owned())
}

/// A loop with an assertion in it or after it, unless the first few runs fail at that.
fn screened_loop(rng: &mut Rng) -> Option<String> {
    let start = VARIABLES.map(|var| match rng.u8(..4) {
        0 => format!("assume {var} >= {};", rng.i8(-1..3)),
        _ => format!("{var} := {};", rng.i8(-1..3)),
    });
    let test = match rng.u8(..3) {
        0 => "unknown()".to_owned(),
        1 => "x < n".to_owned(),
        _ => format!("x < {}", rng.u8(1..40)),
    };
    let body = format!("x := x + {}; {}; {}", rng.u8(1..3), statement(rng), update(rng));
    let (assertion, start) = (format!("assert {}", comparison(rng)), start.join(" "));
    let text = match rng.u8(..3) {
        0 => format!("{start} while {test} do ({body}; {assertion})"),
        _ => format!("{start} while {test} do ({body}); {assertion}"),
    };
    let unit = parse(&text);
    let passes = |_| failure(&unit, &input(&unit, rng), Some(FUEL)).is_none();
    (0..SCREENING_RUNS).all(passes).then_some(text)
}

fn statement(rng: &mut Rng) -> String {
    match rng.u8(..4) {
        0 => format!("if unknown() then ({}) else ({})", update(rng), update(rng)),
        1 => format!("if x > {} then ({})", rng.u8(..20), update(rng)),
        _ => update(rng),
    }
}

fn update(rng: &mut Rng) -> String {
    let (target, step) = (VARIABLES[rng.usize(1..3)], rng.i8(-2..4));
    match rng.u8(..6) {
        0 => format!("{target} := x + {step}"),
        _ => format!("{target} := {target} + {step}"),
    }
}

fn comparison(rng: &mut Rng) -> String {
    let first = rng.usize(..3);
    let [a, b, c] = [0, 1, 2].map(|it| VARIABLES[(first + it) % 3]);
    let (relation, constant) = (["<=", ">=", "=", "!="][rng.usize(..4)], rng.i8(-3..4));
    match rng.u8(..4) {
        0 => format!("{a} {relation} {constant}"),
        1 => format!("{a} % {} {relation} {}", rng.u8(2..4), rng.u8(..2)),
        2 => format!("{a} + {b} {relation} {c} + {constant}"),
        _ => format!("{a} {relation} {} * {b} + {constant}", rng.u8(1..4)),
    }
}
