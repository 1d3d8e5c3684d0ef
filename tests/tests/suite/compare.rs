//! The comparison of two programs: it must find differences, and never invent one.

use whilec::difftest::{Evidence, compare};
use whilec_tests::parse;

fn evidence(a: &str, b: &str) -> Evidence {
    compare(&parse(a), &parse(b)).unwrap_or_else(|difference| panic!("{a} | {b}: {difference}"))
}

#[track_caller]
fn assert_equivalent(a: &str, b: &str) {
    assert!(evidence(a, b).agreed > 0 && evidence(b, a).agreed > 0);
}

#[track_caller]
fn assert_differ(a: &str, b: &str, expected: &str) {
    assert_eq!(compare(&parse(a), &parse(b)).unwrap_err().to_string(), expected);
    assert!(compare(&parse(b), &parse(a)).is_err());
}

const NO_INPUT: &str = "with every variable at 0, and nothing to read";

#[test]
fn while_and_ir_can_agree() {
    assert_equivalent("y := x + x", "b0:\n y = x * 2\n return x, y");
}

#[test]
fn endless_output_agrees_whatever_its_period_and_phase() {
    assert_equivalent(
        "while true do write 1",
        "write 1; while true do (write 1; write 1; write 1)",
    );
    assert_equivalent(
        "while true do (write 1; write 2)",
        "write 1; while true do (write 2; write 1)",
    );
}

#[test]
fn endless_output_differs_even_beyond_what_either_run_printed() {
    let every = |n| {
        format!("i := 0; while true do (i := (i + 1) % {n}; if i = 0 then write 1 else write 0)")
    };
    assert!(compare(&parse(&every(40)), &parse("while true do write 0")).is_err());
    assert_differ(
        "while true do write 1",
        "write 1; write 1; while true do skip",
        &format!(
            "{NO_INPUT}, the first prints `1` as line 3 and the second prints no line 3, and never ends"
        ),
    );
}

#[test]
fn lines_count_and_not_the_writes_that_print_them() {
    assert_equivalent(r#"write "a\nb", 1"#, r#"write "a"; write "b 1""#);
}

#[test]
fn a_removed_endless_loop_is_a_difference() {
    let expected = "with x=7, and nothing to read, the first never ends and the second finishes";
    assert_differ("while x = 7 do skip", "x := x", expected);
}

#[test]
fn a_run_that_is_cut_off_on_one_side_decides_nothing() {
    let squaring = "x := 2; while true do x := x * x";
    for other in ["while true do skip", "write 1"] {
        for Evidence { agreed, inconclusive, .. } in
            [evidence(squaring, other), evidence(other, squaring)]
        {
            assert!(agreed == 0 && inconclusive > 0);
        }
    }
    let by_counting = "observe s; s := 0; while n > 0 do (s := s + 2; n := n - 1)";
    let Evidence { agreed, inconclusive, .. } =
        evidence("observe s; s := 0; if n > 0 then s := 2 * n", by_counting);
    assert!(agreed > 0 && inconclusive > 0);
}

#[test]
fn what_a_run_did_before_it_was_cut_off_still_counts() {
    let then_square = |first| format!("{first}; x := 2; while true do x := x * x");
    let expected =
        format!("{NO_INPUT}, the first prints `1` as line 1 and the second prints `2` as line 1");
    assert_differ(&then_square("write 1"), &then_square("write 2"), &expected);
    assert!(compare(&parse(&then_square("write 1; write 2")), &parse("write 1")).is_err());
}

#[test]
fn failures_are_compared_but_not_their_places() {
    assert_equivalent("x := 1 / a; y := 1 / b", "y := 1 / b; x := 1 / a");
    let expected = format!("{NO_INPUT}, the first divides by zero and the second finishes");
    assert_differ("y := x / x", "y := 1", &expected);
}

#[test]
fn reads_are_behaviour() {
    assert!(compare(&parse("read x; write 1"), &parse("write 1; read x")).is_err());
    assert!(compare(&parse("read x; read y; write x"), &parse("read x; write x")).is_err());
}

#[test]
fn a_variable_that_a_program_lacks_keeps_its_start_value() {
    assert_equivalent("x := 1; y := y + 0", "x := 1");
    let expected =
        format!("{NO_INPUT}, the first finishes with y = 2 and the second finishes with y = 0");
    assert_differ("x := 1; y := 2", "x := 1", &expected);
}

#[test]
fn a_result_that_only_one_program_observes_is_a_difference() {
    let expected = "the first finishes with y = 0 and the second finishes, and does not observe y";
    assert_differ("x := y", "observe x; x := y", &format!("{NO_INPUT}, {expected}"));
}

#[test]
fn inputs_reach_constants_edges_and_nested_tests() {
    let rarities = [
        "x = 123457",
        "x - 1 = 123457",
        "x = y and x != 0",
        "x / 65536 / 65536 / 65536 / 32768 = 1",
        "x = 1234 and y = 77 and z = -5 and w = 901",
    ];
    for test in rarities {
        assert!(
            compare(&parse(&format!("if {test} then write 1")), &parse("skip")).is_err(),
            "{test}"
        );
    }
}

#[test]
fn coverage_tells_of_a_block_that_no_run_reached() {
    let Evidence { coverage, .. } = evidence("if x * x < 0 then write 1", "skip");
    assert_eq!(coverage[0].total - coverage[0].reached, 1);
    assert_eq!(coverage[1].to_string(), "1 of 1 blocks");
}
