//! Two programs that no pass relates.

use whilec::proof::{Claim, Prover, Verdict, decide};

use whilec_tests::parse;

fn verdict(claim: Claim, a: &str, b: &str) -> Verdict {
    decide(Prover::new().claiming(claim), &parse(a), &parse(b))
}

#[track_caller]
fn assert_proved(a: &str, b: &str) {
    for verdict in [verdict(Claim::Equivalent, a, b), verdict(Claim::Equivalent, b, a)] {
        assert!(matches!(verdict, Verdict::Proved(_)), "{verdict:?}");
    }
}

#[track_caller]
fn assert_refuted(a: &str, b: &str) {
    for verdict in [verdict(Claim::Equivalent, a, b), verdict(Claim::Equivalent, b, a)] {
        assert!(matches!(verdict, Verdict::Refuted(_)), "{verdict:?}");
    }
}

#[test]
fn division_truncates() {
    assert_proved("write x / 2 / 3", "write x / 6");
    assert_proved("write x - x / y * y", "write x % y");
    assert_proved("write (0 - x) / 4", "write 0 - x / 4");
    assert_refuted("write (x + 4) / 4", "write x / 4 + 1");
    assert_refuted("write x * y / y", "write x");
}

#[test]
fn failures_are_behaviour() {
    assert_proved("x := 1 / y; write 1", "x := 5 % y; write 1");
    assert_refuted("x := 1 / y; write 1", "assert y != 0; write 1");
    assert_refuted("write 1; x := 1 / y", "x := 1 / y; write 1");
}

#[test]
fn a_variable_that_one_program_lacks_keeps_its_start_value() {
    assert_proved("x := 1; y := y", "x := 1");
    assert_refuted("x := 1; y := 0", "x := 1");
    assert_refuted("observe x; x := 1; y := y", "x := 1; y := y");
}

#[test]
fn cells_are_read_over_writes() {
    let swap = "int A[9]; read i, j; A[i] := 1; A[j] := 2; write A[i]";
    assert_proved(
        swap,
        "int A[9]; read i, j; A[i] := 1; A[j] := 2; if i = j then write 2 else write 1",
    );
    assert_refuted(swap, "int A[9]; read i, j; A[i] := 1; A[j] := 2; write 1");
}

#[test]
fn loops_are_paired() {
    assert_proved(
        "read n; s := 0; i := 0; while i < n do (i := i + 1; s := s + i); write s",
        "read m; t := 0; k := 1; while k <= m do (t := t + k; k := k + 1); write t",
    );
    assert_proved("x := 2; while true do x := x * x; write x", "while true do skip; write 0");
}

#[test]
fn calls_are_paired_or_unfolded() {
    let recursive = "fun f(n) { if n <= 0 then return 0 else return n + f(n - 1) }; write f(x)";
    assert_proved(
        recursive,
        "fun f(n) { if n > 0 then return f(n - 1) + n else return 0 }; write f(x)",
    );
    assert_refuted(
        recursive,
        "fun f(n) { if n <= 1 then return 0 else return n + f(n - 1) }; write f(x)",
    );
    assert_proved("fun twice(n) { return n + n }; write twice(x)", "write 2 * x");
}

#[test]
fn only_the_assumptions_of_the_first_program_leave_inputs_out() {
    let (careful, plain) =
        ("assume x >= 0; write x % 2", "if x / 2 * 2 = x then write 0 else write 1");
    assert!(matches!(verdict(Claim::EquivalentIfAssumed, careful, plain), Verdict::Proved(_)));
    assert!(matches!(verdict(Claim::EquivalentIfAssumed, plain, careful), Verdict::Refuted(_)));
    assert_refuted(careful, plain);
}
