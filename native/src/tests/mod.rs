mod calls;
mod intervals;
mod loops;
mod memory;
mod random;

use whilec_ir::parse;
use whilec_ir::run::MemoryConsole;

use super::*;

const EDGES: [i64; 17] = [
    0,
    1,
    -1,
    2,
    -2,
    3,
    -7,
    10,
    4096,
    (1 << 31) + 1,
    (1 << 32) - 1,
    1 << 32,
    3_037_000_500,
    -(1 << 62),
    i64::MAX,
    -i64::MAX,
    i64::MIN,
];

/// Checks that both engines do the same, and tells what machine code did of it.
fn check_within(text: &str, input: &[Int], limits: &Limits, compile: Compile) -> (Outcome, Usage) {
    let program = parse(text).unwrap_or_else(|error| panic!("{text}\n{error:?}"));
    let executable = Executable::new(&program);
    let mut consoles = [(); 2].map(|()| MemoryConsole::new(input.iter().cloned()));
    let expected = executable.run(&[], &mut consoles[0], limits);
    let (outcome, usage) = run_with_usage(&executable, &[], &mut consoles[1], limits, compile);
    assert_eq!((&outcome, &consoles[1]), (&expected, &consoles[0]), "{text}\n{limits:?}");
    (outcome, usage)
}

fn check(text: &str, input: &[Int], fuel: u64, compile: Compile) -> (Outcome, Usage) {
    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits) = (Some(fuel), 300);
    check_within(text, input, &limits, compile)
}

/// Like [`check`], and machine code must take at least `percent` of the steps.
#[track_caller]
fn check_mostly_native(text: &str, percent: u64, compile: Compile) -> (Outcome, Usage) {
    let (outcome, usage) = check_within(text, &[], &Limits::default(), compile);
    let steps = outcome.counts.steps;
    assert!(!is_supported() || 100 * usage.steps >= percent * steps, "{usage:?} of {steps}");
    (outcome, usage)
}

/// The observed values of a run that has finished.
#[track_caller]
fn results(outcome: &Outcome) -> Vec<String> {
    let whilec_ir::run::Ending::Finished(values) = &outcome.ending else {
        panic!("the run ends as {:?}", outcome.ending)
    };
    values.iter().map(|(_, value)| value.to_string()).collect()
}

/// The text of the instruction at which a run has failed.
#[track_caller]
fn failure<'t>(outcome: &Outcome, text: &'t str) -> &'t str {
    &text[outcome.ending.failure().expect("the run fails").span().range()]
}

/// The other tests expect machine code only where it is supported.
#[test]
fn support_needs_checked_arithmetic() {
    let expected =
        cfg!(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "s390x"));
    assert_eq!(is_supported(), expected);
    assert!(!jit::has_checked_arithmetic("riscv64"));
}
