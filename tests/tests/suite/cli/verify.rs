//! `whilec verify`, and the inputs that `check` and `compare` find

use serde_json::{Value, json};

use super::{Done, Folder, assert_contains};

/// The sum of the first `n` odd numbers, with `annotation` after the test of its loop.
fn odd_sum(annotation: &str) -> String {
    format!(
        "read n; assume n >= 0; s := 0; i := 0;\n\
         while i < n {annotation} do (s := s + 2 * i + 1; i := i + 1);\n\
         assert s = n * n"
    )
}

fn verify(program: &str, flags: &str) -> Done {
    Folder::with_program(program).whilec(&format!("verify p.while {flags}"))
}

fn verify_json(program: &str) -> (i32, Value) {
    let done = verify(program, "--format json");
    (done.status, serde_json::from_str(&done.stdout).unwrap())
}

#[test]
fn a_printed_invariant_is_while_and_is_enough() {
    let (status, found) = verify_json(&odd_sum(""));
    assert_eq!((status, &found["verdict"]), (0, &json!("proved")));
    let test = found["invariants"][0]["test"].as_str().unwrap();
    let (_, annotated) = verify_json(&odd_sum(&format!("invariant {test}")));
    assert_eq!(annotated["annotations"][0]["diagnosis"], "holds");
}

#[test]
fn an_invariant_leaves_out_what_the_proof_does_not_need() {
    let program = "a := 0; b := 0; c := 0; while unknown() do (a++; b += 2; c += 3); assert a >= 0";
    assert_eq!(verify_json(program).1["invariants"][0]["test"], "a >= 0");
}

#[test]
fn a_refutation_has_its_line_and_an_input_that_fails_there() {
    let program = "read k;\nassert 3 * x + k != 99991 or k != 1";
    let (status, json) = verify_json(program);
    assert_eq!((status, &json["verdict"], &json["line"]), (5, &json!("refuted"), &json!(2)));
    assert_eq!(json["input"], json!({ "start": { "x": "33330" }, "read": ["1"] }));
    let replayed = Folder::with_program(program).whilec_reading("run p.while x=33330", "1");
    assert_contains(&replayed.refusal(3), "assertion failed");
}

#[test]
fn a_wrong_invariant_is_told_why() {
    for (invariant, diagnosis) in
        [("i > 0", "false-on-entry"), ("s = i", "not-kept"), ("s = i * i", "too-weak")]
    {
        let (status, json) = verify_json(&odd_sum(&format!("invariant {invariant}")));
        assert_eq!((status, &json["annotations"][0]["diagnosis"]), (0, &json!(diagnosis)));
        assert!(json["annotations"][0]["state"]["i"].is_string(), "{json:#}");
    }
}

#[test]
fn an_invariant_is_never_trusted() {
    let program = "x := 0; while unknown() invariant x = 0 do x := x + 1; assert x = 0";
    assert_eq!(verify(program, "").status, 5);
}

#[test]
fn unknown_says_what_was_tried_and_where_an_invariant_would_help() {
    let program = "x := 1; y := 0;\nwhile unknown() do (x := 2 * x; y := y + 1);\n\
                   while y > 0 do (assert x % 2 = 0; x := x / 2; y := y - 1)";
    let done = verify(program, "");
    assert_eq!(done.status, 4);
    assert_contains(&done.stdout, "tried equations");
    assert_contains(&done.stdout, "an `invariant` for the loop in line");
}

#[test]
fn a_proof_has_queries() {
    let folder = Folder::with_program(&odd_sum(""));
    assert_eq!(folder.whilec("verify --smt q.smt2 p.while").status, 0);
    assert_contains(&folder.read("q.smt2"), "(check-sat)");
}

#[test]
fn check_shows_an_input_on_which_a_divisor_or_an_index_fails() {
    let folder = Folder::with_program("read d; int A[4]; write 7 / (d - 4711); write A[d % 4]");
    assert_eq!(folder.whilec("check p.while").result(), "");
    let warnings = folder.whilec("check --may-fail p.while").result();
    assert_contains(&warnings, "this may divide by zero");
    assert_contains(&warnings, "4711 to read");
    assert_contains(&warnings, "this index may be out of range");
}

#[test]
fn a_program_that_never_ends_differs_from_one_that_does() {
    let sum = |step| format!("read n; i := 1; while i <= n do (s := s + i{step}); write s");
    let folder = Folder::with_program(&sum("; i := i + 1"));
    for step in ["", "; i := i - 1"] {
        folder.write("wrong.while", &sum(step));
        let done = folder.whilec("compare p.while wrong.while");
        assert_eq!(done.status, 5);
        assert_contains(&done.stdout, "wrong.while never ends");
    }
}

#[test]
fn an_assumption_on_the_command_line_restricts_the_start_values() {
    let folder = Folder::with_program("while n > 0 do n := n - 1");
    folder.write("zero.while", "n := 0");
    assert_eq!(folder.whilec("compare p.while zero.while").status, 5);
    let proved = folder.whilec("compare --prove --assume n>=0 p.while zero.while").result();
    assert_contains(&proved, "on which the assumptions hold");
    assert_contains(&folder.whilec("compare --assume n>= p.while zero.while").refusal(2), "n>=");
}

#[test]
fn a_proof_names_its_assumptions_even_if_no_run_broke_one() {
    let folder = Folder::with_program("assume x * x != 1522756; y := 1");
    folder.write("b.while", "if x * x = 1522756 then y := 2 else y := 1");
    assert_contains(&folder.whilec("compare p.while b.while").result(), "assumptions hold");
}

#[test]
fn an_assumption_that_would_be_misread_is_refused() {
    let folder = Folder::with_program("assume := n");
    for test in ["n // 2 = 0", "= 5"] {
        let mut command = folder.command("compare p.while p.while --assume");
        assert_eq!(command.arg(test).output().unwrap().status.code(), Some(2), "{test}");
    }
}

#[test]
fn an_invariant_of_one_call_says_which() {
    let program = "fun f(a, n) { var i, s; while i < n do (i++; s += a); return s }\n\
                   x := f(5, p); assert x >= 0;\ny := f(-7, q)";
    assert_contains(&verify(program, "").stdout, "in the call at 2:6, invariant");
}
