use whilec_ir::run::Ending;
use whilec_ir::{BinOp, Relation};

use super::*;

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

#[test]
fn a_loop_is_compiled_again_when_a_value_outgrows_its_range() {
    let input = [3, 5, 1 << 31, 1 << 31, 1 << 40, 9, 1 << 40, 1 << 40, -4, 6].map(Int::from);
    let (_, usage) = check(&harness("c = a * b\ngoto again"), &input, u64::MAX, Compile::Eager);
    assert!(!is_supported() || usage.steps > 5 * 100, "{usage:?}");
}

#[test]
fn a_long_chain_of_copies_ends_the_analysis_of_ranges() {
    let chain: String = (0..100).map(|it| format!("x{it} = x{}\n", it + 1)).collect();
    let text = format!(
        "start: goto a
         a: {chain}x100 = 4000000000\ny = x0 * x0\nn = n + 1\nif n < 102 goto a else b
         b: return y"
    );
    let (outcome, _) = check_mostly_native(&text, 95, Compile::Eager);
    assert_eq!(results(&outcome), ["16000000000000000000"]);
}
