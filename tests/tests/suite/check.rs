//! `whilec check`

mod failures;
mod jumps;
mod procedures;

use std::process::Output;

use serde_json::Value;
use whilec::check::{WarningKind, check};
use whilec::{Language, Source, Unit};
use whilec_tests::{Sample, run_with_input, whilec};

/// Each warning as its kind and the text that it points at.
fn warnings(text: &str, language: Language) -> Vec<String> {
    let source = Source::new("test", text, language);
    let unit = Unit::parse(&source, Default::default()).expect("the program is valid");
    let found = check(&source, &unit).into_iter();
    found.map(|it| format!("{}: {}", it.kind.name(), &text[it.diagnostic.span.range()])).collect()
}

#[track_caller]
fn expect(text: &str, expected: &[&str]) {
    assert_eq!(warnings(text, Language::While), expected, "in {text}");
}

#[track_caller]
fn expect_in_ir(lines: &str, expected: &[&str]) {
    assert_eq!(warnings(&lines.replace("; ", "\n"), Language::Ir), expected, "in {lines}");
}

fn run(flags: &[&str], program: &str) -> Output {
    run_with_input(whilec().args(["check", "-"]).args(flags), program).expect("whilec starts")
}

#[test]
fn a_variable_that_only_some_paths_assign_is_reported_once() {
    expect("if c > 0 then x := 1; write 2 + x; write x", &["maybe-unassigned: x"]);
    expect("while n > 0 do (last := n; n := n - 1); write last", &["maybe-unassigned: last"]);
    expect("if c > 0 then read x; write \"x\", x, \"x\"", &["maybe-unassigned: x"]);
}

#[test]
fn inputs_and_declared_variables_are_meant() {
    expect("write x + 1", &[]);
    expect("while n > 0 do n := n - 1; write n", &[]);
    expect("if x < 0 then x := 0 - x; write x", &[]);
    expect("if c > 0 then total := total + 1; write total", &[]);
    expect("int x; if c > 0 then x := 1; write x", &[]);
    expect("if c > 0 then x := 1", &[]);
}

#[test]
fn a_loop_that_is_sure_to_run_assigns_its_variables() {
    expect("i := 0; while i < 10 do (x := i; i := i + 1); write x", &[]);
    expect("if n > 0 then (while n > 0 do (x := n; n := n - 1); write x)", &[]);
    expect("i := 0; while i < n do (x := i; i := i + 1); write x", &["maybe-unassigned: x"]);
}

#[test]
fn paths_that_no_run_takes_do_not_count() {
    expect("if c > 0 then x := 1; if c > 0 then write x", &[]);
    expect("if c > 0 then x := 1; if c >= 0 then write x", &["maybe-unassigned: x"]);
    expect("i := 0; while i < n do (if i > 0 then write last; last := i; i := i + 1)", &[]);
}

#[test]
fn values_that_nothing_reads_are_reported() {
    expect("x := a + b; x := 2", &["unused-value: x := a + b"]);
    expect("read a, b, c; write a, c", &["unused-value: b"]);
    expect("observe z; y := 1; z := 2", &["unused-value: y := 1"]);
    expect("y := 1; z := 2", &[]);
    expect("read _, b; write b", &[]);
}

#[test]
fn of_two_reads_into_one_variable_the_first_is_unused() {
    let source = Source::new("test", "read a, b, a; write a, b", Language::While);
    let found = check(&source, &Unit::parse(&source, Default::default()).unwrap());
    assert_eq!(found.iter().map(|it| it.diagnostic.span.start()).collect::<Vec<_>>(), [5]);
}

#[test]
fn a_stretch_of_unreachable_code_is_one_warning() {
    let code = "x := a + 1; if x > 0 then write x";
    expect(&format!("while true do write 1; {code}"), &[&format!("unreachable-code: {code}")]);
    expect("if false then write 1; write 2", &["unreachable-code: write 1"]);
    expect("while true do write 1", &[]);
}

#[test]
fn only_the_comparisons_that_a_literal_cuts_off_are_unreachable() {
    let unreachable = |text: &str, parts: &[&str]| {
        let parts: Vec<_> = parts.iter().map(|part| format!("unreachable-code: {part}")).collect();
        assert_eq!(warnings(text, Language::While), parts, "in {text}");
    };
    unreachable("if true or x > 1 then write 1", &["x > 1"]);
    unreachable("if not false or x + 1 > 1 or y > 2 then write 1", &["x + 1 > 1 or y > 2"]);
    unreachable("if true or x > 1 then skip else write 2", &["x > 1", "write 2"]);
    unreachable("while false and x > 1 do x := x - 1; write x", &["x > 1", "x := x - 1"]);
    unreachable("if y > 0 or true or x > 1 then write 1", &["x > 1"]);
    unreachable("if (false and x > 1) or (true or y > 1) then write 1", &["x > 1", "y > 1"]);
    unreachable("while true do skip; if true or x > 1 then skip", &["true or x > 1"]);
}

#[test]
fn a_stretch_of_unreachable_code_ends_at_any_code_that_is_reached() {
    let apart = ["unreachable-code: write 1", "unreachable-code: write 2"];
    expect("if false then write 1; if false then write 2", &apart);
    expect("if false then write 1; skip; while false do write 2", &apart);
    expect_in_ir("a:; goto c; b:; write 1; goto d; c:; return; d:; write 2; return", &apart);
    let code = "write 1; skip; if true then write 2";
    expect(&format!("if false then ({code})"), &[&format!("unreachable-code: {code}")]);
}

#[test]
fn a_test_is_judged_as_it_was_written() {
    let messages = |test: &str| {
        let source = Source::new("test", format!("k := 1; if {test} then skip"), Language::While);
        let found = check(&source, &Unit::parse(&source, Default::default()).unwrap());
        let describe = |it: whilec::check::Warning| {
            assert_eq!(it.kind, WarningKind::ConstantTest);
            format!("{}: {}", it.diagnostic.message, &source.text()[it.diagnostic.span.range()])
        };
        found.into_iter().map(describe).collect::<Vec<_>>()
    };
    assert_eq!(messages("k > 0"), ["this test is always true: k > 0"]);
    assert_eq!(messages("not k > 0"), ["this test is always false: not k > 0"]);
    assert_eq!(messages("k > 0 or x > 0"), ["this test is always true: k > 0 or x > 0"]);
    assert_eq!(messages("x > 5 and x < 3"), ["this test is always false: x > 5 and x < 3"]);
    assert_eq!(messages("x > 0 and k + 1 = 2"), ["this comparison is always true: k + 1 = 2"]);
    assert_eq!(messages("x != x"), ["this test is always false: x != x"]);
    assert_eq!(
        messages("false and x > 0 or k = 1"),
        ["this test is always true: false and x > 0 or k = 1"]
    );
}

#[test]
fn a_fact_is_shown_where_it_holds() {
    let text = "if x > 5 and x < 3 then skip";
    let source = Source::new("test", text, Language::While);
    let found = check(&source, &Unit::parse(&source, Default::default()).unwrap());
    let diagnostic = &found[0].diagnostic;
    let [(span, fact)] = &diagnostic.related[..] else { panic!("{diagnostic:?}") };
    assert_eq!((&text[span.range()], &**fact), ("x < 3", "`x` is at least 6 here"));
    assert_eq!(diagnostic.caption, None);
}

#[test]
fn tests_are_matched_with_their_branches_throughout_a_program() {
    expect(
        "while a > 0 and (b > 0 or c > 0) do (if a >= 1 then a := a - 1); \
         if false then (if d > 0 then skip); \
         if e < 0 then write 1 else if e >= 0 then write 2",
        &["constant-test: a >= 1", "unreachable-code: d > 0", "constant-test: e >= 0"],
    );
}

#[test]
fn other_spellings_of_while_true_are_meant() {
    expect("while 1 = 1 do write 1", &[]);
    expect("while not 1 < 0 do write 1", &[]);
    expect("while 1 < 0 do write 1", &["constant-test: 1 < 0", "unreachable-code: write 1"]);
}

#[test]
fn only_a_certain_division_by_zero_is_reported() {
    expect("write 1 + a / 0", &["division-by-zero: a / 0"]);
    expect("if b = 0 then write a % b", &["division-by-zero: a % b"]);
    expect("d := b - b; write a / d", &["division-by-zero: a / d"]);
    expect("d := 0; if c > 0 then d := 2; write a / d", &[]);
}

#[test]
fn a_loop_that_cannot_change_its_test_is_reported() {
    expect("while i < n * 2 do s := s + i", &["unchanging-loop: i < n * 2"]);
    expect("i := 0; while i < 9 do write i", &["unchanging-loop: i < 9"]);
    expect("while a > 0 do while b > 0 do b := b - 1", &["unchanging-loop: a > 0"]);
    expect("while a > 0 or b > 0 do skip", &["unchanging-loop: a > 0 or b > 0"]);
    expect("while a > 0 do while b > 0 do (a := a - 1; b := b - 1)", &[]);
    expect("while a > 0 or b > 0 do a := a - 1", &[]);
    expect("while a > 0 and b > 0 do read b", &[]);
    expect("i := 0; while i > 0 do skip", &["constant-test: i > 0"]);
}

#[test]
fn the_ir_gets_the_same_warnings() {
    expect_in_ir(
        "a:; if c > 0 goto b else d; b:; x = 1; goto d; d:; write x; return",
        &["maybe-unassigned: x"],
    );
    expect_in_ir(
        "a:; $0 = x + 1; k = 0; y = x / k; return y; b:; write 1; return y",
        &["unused-value: $0 = x + 1", "division-by-zero: y = x / k", "unreachable-code: write 1"],
    );
    expect_in_ir(
        "a:; i = i + 1; t = n * 2; if t > 0 goto a else b; b:; return i",
        &["unchanging-loop: if t > 0 goto a else b"],
    );
    expect_in_ir("a:; read t; if t > 0 goto a else b; b:; return", &[]);
    expect_in_ir("a:; write 1; if 0 < 1 goto a else b; b:; return", &[]);
}

#[test]
fn a_way_out_of_an_inner_loop_may_end_the_outer() {
    let lines = "a:; if n > 0 goto b else d; b:; read x; if x > 0 goto c else d; \
                 c:; if x > 5 goto b else a; d:; return";
    expect_in_ir(lines, &[]);
}

#[test]
fn a_long_test_needs_no_stack() {
    let test = vec!["x > 0"; 30_000].join(" or ");
    let found = warnings(&format!("if {test} then write 1"), Language::While);
    assert_eq!(found.len(), 30_000 - 1, "each comparison after the first is always false");
}

/// The warnings about the programs of `folder`, one a line.
fn warnings_in(folder: &str) -> String {
    let about = |sample: &Sample| {
        let found = warnings(&sample.text, Language::of(&sample.path));
        found.iter().map(|warning| format!("{}: {warning}\n", sample.name())).collect::<String>()
    };
    Sample::all_in(folder).iter().map(about).collect()
}

#[test]
fn the_examples_raise_no_alarm() {
    assert_eq!(warnings_in("examples"), "");
}

#[test]
fn realistic_programs() {
    // The one warning is right: for a negative input, the loop that assigns `middle` does not run.
    insta::assert_snapshot!(warnings_in("tests/programs"));
}

const FAULTY: &str = "\
read n, größe;
if n > 0 then sign := 1;
limit := 10;
if limit < 5 then write sign;
if n = 0 then write sign / n;
while n < limit do write n
";

#[test]
fn excerpts() {
    let output = run(&[], FAULTY);
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &[][..]));
    insta::assert_snapshot!(String::from_utf8(output.stdout).unwrap());
}

#[test]
fn json() {
    let output =
        run(&["--format", "json"], "read größe;\nif größe > 0 then ä := 1; write größe, ä");
    insta::assert_snapshot!(String::from_utf8(output.stdout).unwrap());
}

#[test]
fn json_tells_of_a_syntax_error_too() {
    let output = run(&["--format", "json"], "x := 1;\ny := * 2");
    let document: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!((&document["error"]["line"], &document["error"]["column"]), (&2.into(), &6.into()));
}

#[test]
fn warnings_fail_the_command_only_on_request() {
    assert_eq!(run(&["--deny-warnings"], FAULTY).status.code(), Some(1));
    assert_eq!(run(&["--deny-warnings", "--format", "json"], FAULTY).status.code(), Some(1));
    let clean = run(&["--deny-warnings"], "x := 1");
    assert_eq!((clean.status.code(), clean.stdout), (Some(0), Vec::new()));
    assert_eq!(run(&["--deny-warnings", "--observe", "none"], "x := 1").status.code(), Some(1));
}
