//! Texts that keep their reading, but get a warning.

use serde_json::Value;
use whilec::frontend::{Bodies, SyntaxWarningKind, parse};
use whilec::{Language, Severity, Source};
use whilec_tests::{run_with_input, whilec};

use super::parsed;

/// Each of `cases` gets one warning, of `kind`, about the text beside it.
#[track_caller]
fn assert_warns(kind: SyntaxWarningKind, cases: &[(&str, &str)]) {
    for &(source, place) in cases {
        let ast = parsed(source);
        let found = ast.warnings().iter().map(|it| (it.kind, &source[it.diagnostic.span.range()]));
        assert_eq!(found.collect::<Vec<_>>(), [(kind, place)], "in\n{source}");
    }
}

#[track_caller]
fn assert_silent(sources: &[&str]) {
    for source in sources {
        assert_eq!(parsed(source).warnings(), [], "in\n{source}");
    }
}

#[test]
fn a_division_that_is_a_comment() {
    let sources = [
        "read n;\nn := n // 2;\nwrite n",
        "n = n//10",
        "read a, size; q := a // size",
        "q := a // b",
        "m := (a + b) // 2 // the middle",
        "m := a   // (a + 1) * 2; write m",
        "int h = n // 2 + 1",
        "write n // 2",
        "fun f(size) { return 9 // size\n} write f(1)",
        "if n // 2 > 0 then\n  skip",
        "int A[9]; A[1] := n // A[0]",
        "if a < n // 2 then\n  skip",
    ];
    assert_warns(SyntaxWarningKind::DivisionAsComment, &sources.map(|it| (it, "//")));
    assert_eq!(parsed(sources[0]).to_string(), parsed("read n; n := n; write n").to_string());
}

#[test]
fn a_decrement_that_is_none() {
    let sources = [
        "y := x1-- + 1",
        "y := x_-- * y;",
        "y := x--\nwrite y",
        "y := (x)-- + 1",
        "y := x -- + 1",
        "y := x-- y",
        "write x--",
        "y := --x + 1",
    ];
    assert_warns(SyntaxWarningKind::IgnoredDecrement, &sources.map(|it| (it, "--")));
}

#[test]
fn ordinary_comments() {
    assert_silent(&[
        "n := n; // 2",
        "n := n + 1 // one more",
        "n := n + 1 // counter",
        "n := 5 // n = 5",
        "sum := a + b // sum",
        "n := n + 1 // 1\nm := n // (2)",
        "n := n + 1    // 2",
        "n := a // 2nd try",
        "n := a // 2. step",
        "write n // 120",
        "print(n) // 3",
        "read n // n",
        "if a > b // a > b\nthen skip",
        "x := 1 //",
        "x := y -- 2\ny := x -- y",
        "x := y-- a comment",
        "x := y --\ny := 1 -- = 1",
        "x := a--b; y := - -x",
    ]);
}

#[test]
fn a_semicolon_that_is_a_body() {
    let sources = [
        "if (x > 0); {\nwrite 1;\n}",
        "if (x > 0);\ny = 1",
        "while (x > 0);\n{\n  x = x - 1\n}",
        "while x > 0 do; x := x - 1",
        "if x > 0 then skip else; begin skip end",
    ];
    assert_warns(SyntaxWarningKind::EmptyBody, &sources.map(|it| (it, ";")));
    assert_silent(&[
        "if (x > 0); else { y = 1 }",
        "if x > 0 then; y := 1 fi",
        "if x > 0 then skip else;\ny := 1",
        "while true do;",
    ]);
    let indented = parse("if (x > 0);\n  y = 1;\nz = 2", Bodies::Indent).unwrap();
    assert_eq!(indented.warnings(), []);
}

#[test]
fn names_that_look_like_slips() {
    let cases = [
        ("sum := 1; write Sum", "Sum"),
        ("sum := 0; while sum < 9 do sum := Sum + 1", "Sum"),
        ("s := 0; s := s + 1; write S", "S"),
        ("read maxValue; write maxValue, max_value", "max_value"),
        ("counter := 0; while counter < 9 do counter := countr + 1", "countr"),
        ("total := 1; write totl", "totl"),
        ("sum := 1; write smu", "smu"),
        ("größe := 1; write Größe", "Größe"),
        ("fun f(count) { return Count } write f(1)", "Count"),
        ("x := True", "True"),
        ("x := 1; if x = False then skip", "False"),
        ("observe x, xx; x := 1", "xx"),
    ];
    assert_warns(SyntaxWarningKind::MisspeltName, &cases);
    assert_silent(&[
        "n := N; while n > 0 do n := n - 1",
        "x := X + 1",
        "row := 0; while row < rows do row := row + 1",
        "size := 1; while size < SIZE do size := size * 2",
        "x1 := 1; write x2",
        "sum := 1; pos_x := 2; write num, pos_y",
        "var Sum; sum := 1; write Sum",
        "True := 1; x := True",
        "observe x; y := x",
    ]);
}

const FAULTY: &str = "observe xx;\nsum := x // 2;\nif (x > 0); { x := Sum + True-- \n}";

#[test]
fn messages() {
    let source = Source::new("p.while", FAULTY, Language::While);
    let ast = parsed(FAULTY);
    let rendered =
        ast.warnings().iter().map(|it| source.render(Severity::Warning, &it.diagnostic, false));
    insta::assert_snapshot!(rendered.collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn every_command_warns() {
    for command in ["-", "-O -", "run -", "analyze lv -", "report -"] {
        let output = run_with_input(whilec().args(command.split(' ')), FAULTY).unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{command}: {messages}");
        assert!(
            messages.contains("`//` does not divide") && messages.contains("1 more"),
            "{messages}"
        );
    }
    let output = run_with_input(whilec().args(["check", "--format", "json", "-"]), FAULTY).unwrap();
    let document: Value = serde_json::from_slice(&output.stdout).unwrap();
    for kind in ["division-as-comment", "ignored-decrement", "empty-body", "misspelt-name"] {
        assert!(
            document["warnings"].as_array().unwrap().iter().any(|it| it["kind"] == kind),
            "{kind}"
        );
    }
    assert_eq!(output.stderr, b"");
}
