use std::fmt::Write;

use whilec_ir::run::{Ending, MemoryConsole};
use whilec_ir::{BinOp, Relation, parse};

use super::*;

/// Checks that both engines do the same, and tells what machine code did of it.
fn check(text: &str, input: &[Int], fuel: u64, compile: Compile) -> (Outcome, Usage) {
    let program = parse(text).unwrap();
    let executable = Executable::new(&program);
    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits) = (Some(fuel), 300);
    let mut consoles = [(); 2].map(|()| MemoryConsole::new(input.iter().cloned()));
    let expected = executable.run(&[], &mut consoles[0], &limits);
    let (outcome, usage) = run_with_usage(&executable, &[], &mut consoles[1], &limits, compile);
    assert_eq!((&outcome, &consoles[1]), (&expected, &consoles[0]), "{text}\nfuel {fuel}");
    (outcome, usage)
}

/// The other tests expect machine code only where it is supported.
#[test]
fn support_needs_checked_arithmetic() {
    let expected =
        cfg!(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "s390x"));
    assert_eq!(is_supported(), expected);
    assert!(!jit::has_checked_arithmetic("riscv64"));
}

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

/// Runs `body` with each pair in `a` and `b`, and prints `c`. Pairs with the same signs go
/// together, since the code depends on them.
fn check_on_edges(body: &str, pairs: &[[i64; 2]]) {
    for signs in [[false, false], [false, true], [true, false], [true, true]] {
        let pairs: Vec<_> =
            pairs.iter().filter(|pair| pair.map(i64::is_negative) == signs).collect();
        let input: Vec<_> = pairs.iter().copied().flatten().map(|&word| Int::from(word)).collect();
        let (outcome, usage) = check(&harness(body), &input, u64::MAX, Compile::Eager);
        let ran = if matches!(outcome.ending, Ending::DivisionByZero(_)) { 1 } else { pairs.len() };
        assert!(!is_supported() || usage.steps >= 100 * ran as u64, "{body}: {usage:?}");
    }
}

/// A loop round `body` that is long enough to be entered for each pair of the input.
fn harness(body: &str) -> String {
    format!(
        "next: read a\nread b\nc = 0\nn = 0\ngoto pad
         pad: n = n + 1\nif n < 50 goto pad else body
         body: {body}
         again: n = n + 1\nif n < 52 goto pad else show
         show: write c\ngoto next"
    )
}

#[test]
fn arithmetic_on_variables_is_exact() {
    let pairs = EDGES.into_iter().flat_map(|a| EDGES.map(|b| [a, b]));
    for op in BinOp::ALL {
        let pairs: Vec<_> = pairs.clone().filter(|&[_, b]| b != 0 || !op.divides()).collect();
        check_on_edges(&format!("c = a {op} b\ngoto again"), &pairs);
    }
}

#[test]
fn arithmetic_with_constants_is_exact() {
    let pairs = EDGES.map(|a| [a, 0]);
    for (op, constant) in BinOp::ALL.into_iter().flat_map(|op| EDGES.map(|it| (op, it))) {
        check_on_edges(&format!("c = a {op} {constant}\ngoto again"), &pairs);
        check_on_edges(&format!("c = {constant} {op} a\ngoto again"), &pairs[1..]);
    }
}

#[test]
fn tests_of_remainders_keep_their_sign() {
    for relation in Relation::ALL {
        for (divisor, other) in [(2, 0), (2, 1), (4096, 0), (1, 0), (6, 0), (i64::MIN, 0)] {
            let body = format!(
                "c = 0\nt = a % {divisor}\nif t {relation} {other} goto yes else again
                 yes: c = 1\ngoto again"
            );
            check_on_edges(&body, &EDGES.map(|a| [a, 0]));
        }
    }
}

const COUNT_UP: &str = "a: n = n + 1\nm = n\nif n < 3000000 goto a else b\nb: return m";

#[test]
fn a_long_loop_runs_as_machine_code_with_exact_counts() {
    let (outcome, usage) = check(COUNT_UP, &[], u64::MAX, Compile::Hot);
    assert_eq!(outcome.counts.steps, 9_000_001);
    assert!(!is_supported() || usage.steps > 8_800_000);
}

#[test]
fn a_short_run_compiles_nothing() {
    assert_eq!(check(COUNT_UP, &[], 50_000, Compile::Hot).1, Usage::default());
}

#[test]
fn fuel_stops_an_empty_endless_loop() {
    for fuel in [0, 1, 2, 3, 100, 5_000_000] {
        assert_eq!(check("a: goto a", &[], fuel, Compile::Eager).0.ending, Ending::OutOfFuel);
    }
}

#[test]
fn a_division_by_zero_has_its_place() {
    let text = "a: n = n + 1\nd = 100 - n\nq = 7 / d\ngoto a";
    let Ending::DivisionByZero(origin) = check(text, &[], 1000, Compile::Eager).0.ending else {
        panic!("the hundredth round divides by zero");
    };
    assert_eq!(&text[origin.span().range()], "q = 7 / d");
}

#[test]
fn machine_code_takes_over_again_when_values_fit() {
    let text = "
        grow: x = x * 3\nx = x + 1\nn = n + 1\nif n < 45 goto grow else cut
        cut: x = x % 1000\nn = 0\ngoto grow";
    let (_, usage) = check(text, &[], 100_000, Compile::Eager);
    assert!(!is_supported() || (60_000..90_000).contains(&usage.steps), "{usage:?}");
}

#[test]
fn a_loop_is_compiled_again_when_a_sign_changes() {
    let input = [7, 2, -7, 2, 7, -2, -7, -2, 7, 2].map(Int::from);
    let (_, usage) = check(&harness("c = a / b\ngoto again"), &input, u64::MAX, Compile::Eager);
    assert!(!is_supported() || usage.steps > 5 * 100, "{usage:?}");
}

#[test]
fn a_loop_that_always_overflows_is_seldom_entered() {
    let text = "a: x = x + 5000000000\nt = x * x\nx = t % 1000000007\ngoto a";
    assert!(check(text, &[], 400_000, Compile::Eager).1.entries < 60);
}

#[test]
fn only_the_inner_loops_of_a_huge_body_are_compiled() {
    let body = "x = x + 1\n".repeat(5000);
    let text = format!("a: {body}n = 0\ngoto b\nb: n = n + 1\nif n < 500 goto b else a");
    let (_, usage) = check(&text, &[], 60_030, Compile::Eager);
    assert!(
        !is_supported() || usage == Usage { entries: 10, steps: 10_000, unwound_calls: 0 },
        "{usage:?}"
    );
}

/// Any graph, with values that cross the edges of a word in both directions.
fn random_program(random: &mut fastrand::Rng) -> String {
    let operand = |random: &mut fastrand::Rng| match random.u8(..12) {
        0 => EDGES[random.usize(1..EDGES.len())].to_string(),
        1..5 => random.i64(1..9).to_string(),
        _ => random.char('a'..='d').to_string(),
    };
    let mut text = String::from("start: a = 1\nb = -5\nc = 77\nd = 4000000000\ngoto l0\n");
    let blocks = random.usize(1..8);
    for block in 0..blocks {
        writeln!(text, "l{block}:").unwrap();
        for _ in 0..random.u8(..4) {
            let (dest, lhs, rhs) = (random.char('a'..='d'), operand(random), operand(random));
            let op = BinOp::ALL[random.usize(..5)];
            match random.u8(..30) {
                0 => writeln!(text, "write {lhs}"),
                1 => writeln!(text, "read {dest}"),
                2..5 => writeln!(text, "{dest} = {lhs}"),
                5..9 => writeln!(text, "$0 = {lhs} {op} {rhs}\n{dest} = $0 % 1000003"),
                _ => writeln!(text, "{dest} = {lhs} {op} {rhs}"),
            }
            .unwrap();
        }
        let (lhs, rhs) = (operand(random), operand(random));
        let (yes, no) = (random.usize(..blocks), (block + 1) % blocks);
        let relation = Relation::ALL[random.usize(..6)];
        writeln!(text, "if {lhs} {relation} {rhs} goto l{yes} else l{no}").unwrap();
    }
    // Shows the variables that the run has come to, however it ends.
    text.replace("\nl0:\n", "\nl0: n = n + 1\nif n < 100 goto go else end\ngo:\n")
        + "end: return a, b, c, d"
}

#[test]
fn random_graphs_agree_with_the_interpreter() {
    let mut random = fastrand::Rng::with_seed(1);
    let input = EDGES.map(Int::from);
    let mut native_steps = 0;
    for _ in 0..600 {
        let text = random_program(&mut random);
        native_steps += check(&text, &input, random.u64(..3000), Compile::Eager).1.steps;
    }
    assert!(!is_supported() || native_steps > 100_000, "{native_steps}");
}
