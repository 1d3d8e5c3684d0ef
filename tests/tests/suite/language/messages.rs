//! The messages for programs that are refused.

use whilec::frontend::{Bodies, parse};
use whilec::{Language, Severity, Source};

fn messages(bodies: Bodies, sources: &[&str]) -> String {
    let render = |&text: &&str| {
        let error = parse(text, bodies).expect_err(text);
        Source::new("p.while", text, Language::While).render(Severity::Error, &error, false)
    };
    sources.iter().map(render).map(|it| it.trim_end().to_owned()).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn expressions() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "x := 1;\ny := x + ;\nz := 2",
            "x := 1 +\ny := 2",
            "x :=",
            "x := (a + b * (c - 1);\ny := 2",
            "x := 1 2",
            "x := 2y",
            "x := 1.5",
            "x := \"one\"",
            "x := y := 0",
            "x = y = 0",
            "x := 1 < 2",
            "x := true",
            "write a and b",
            "if a < b < c then skip",
            "if (a < b) + 1 > 0 then skip",
            "if x then skip",
            "if (x && y > 0) skip",
            "if x := 1 then skip",
            "while True do skip",
            "while do skip",
            "if x =< 1 then skip",
        ]
    ));
}

#[test]
fn statements() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "x == 1",
            "x <- 1",
            "x : = 1",
            "x",
            "whlie x > 0 do skip",
            "If (x > 0) skip",
            "do := 1",
            "skip := 1",
            "while x > 0 then skip",
            "if x > 0 do skip",
            "if x > 0:\n  skip",
            "read 1",
            "read x y",
            "write",
            "write \"x is \" + x",
            "1: x := 1",
            "[x := 1]^2; [y := 1]²",
            "[x := 1]^99999999999",
            "[x := 1]^a",
            "[x := 1; y := 2]",
            "observe x; observe y",
            "x := input; y := input + 1",
            "if x > 0 then int y; skip",
        ]
    ));
}

#[test]
fn characters() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "write “hello”",
            "write 'hello'",
            "write \"hello\nskip",
            r#"write "a\d""#,
            "x' := x",
            "x := y – 1",
            "x := $1",
            "x := 1\u{1B}",
            "begin skip end.",
            "x := 1; (* one\ny := 2",
            "x := 1 # one",
            "x := 1; --set x",
            "x := 1\n--init\ny := 2",
            "% one\nx := 1",
            "x := 1; // one\u{2028}y := $;\u{85}z := 3",
        ]
    ));
}

#[test]
fn blocks() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "while x > 0 do (\n  x := x - 1",
            "while x > 0 do {\n  if y > 0 then {\n    skip;\n  x := x - 1\n}",
            "while x > 0 do (skip}",
            "x := 1)",
            "begin x := 1",
            "while x > 0 do",
            "while x > 0 do\n  if y > 0 then\n    skip\nend",
            "while x > 0 do\n  if y > 0 then skip\nod",
            "if a > 0 then skip\nelse if b > 0 then skip\nelse skip fi",
            "if a > 0 then skip fi;\nwhile b > 0 do (skip)",
            "if a > 0 then (skip);\nwhile b > 0 do (skip) od",
            "skip end",
            "if a > 0 then x := 1; y := 2 else skip",
            "if a > 0 then (x := 1; y := 2 else skip",
            "if a > 0 then skip fi else skip",
            "if a > 0 then skip else skip else skip",
            "else skip",
        ]
    ));
}

#[test]
fn other_dialects() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "{ x = 5 }\ny := x + 1",
            "y := x + 1\n{{ y = 6 }}",
            "while x > 0 do\n  x := x -\nend;\ny := 1",
            "while x > 0 do\n  y :=\nod",
            "x := 7 div 2",
            "x := 2 (y + 1)",
            "X ::= 1",
            "{ count down }\nx := 1",
            "writeln(x)",
            "b0:\n  x = 1\n  return",
        ]
    ));
}

#[test]
fn indentation() {
    let checked = messages(
        Bodies::Checked,
        &[
            "while n > 0 do\n  s := s + n;\n  n := n - 1;\nt := s",
            "while (n > 0);\n  n = n - 1;",
            "if (x > 0);\n  y = 1;",
            "if a > 0 then\n  if b > 0 then x := 1\nelse x := 2",
        ],
    );
    let indented = messages(Bodies::Indent, &["    while a > 0 do\n      x := 1;\n\ty := 2"]);
    insta::assert_snapshot!(format!("{checked}\n\n{indented}"));
}

#[test]
fn missing_constructs_are_named() {
    let cases = [
        ("procedure", "begin\n proc p(val a, res b) is b := a end;\n call p(1, z)\nend"),
        ("procedure", "call p(1)"),
        ("procedure", "def f(x):\n  return x"),
        ("procedure", "int main() { x = 1; }"),
        ("procedure", "int f (int a) { a = 1; }"),
        ("procedure", "x := random()"),
        ("procedure", "x := f(y)"),
        ("procedure", "x := 1 + max(a, b)"),
        ("procedure", "x := f(1)"),
        ("procedure", "if even(x) then skip"),
        ("procedure", "f(x)"),
        ("array", "A[0] := 1"),
        ("array", "x := A[0]"),
        ("array", "x := A[i + 1]"),
        ("array", "if A[i] > 0 then skip"),
        ("array", "read A[i]"),
        ("array", "x := [1, 2]"),
        ("array", "int a[10];"),
        ("array", "int[10] a;"),
        ("`for`", "for i := 1 to 9 do skip"),
        ("`for`", "FOR (i = 0; i < 9; i++) {}"),
        ("`repeat`", "repeat x := x - 1 until x = 0"),
        ("`do ... while`", "x := 1\ndo { skip } while (x > 0)"),
        ("`assert`", "assert(x > 0)"),
        ("`try`", "try { skip } catch { skip }"),
        ("`+=`", "x += 1"),
        ("`+=`", "x /= 2"),
        ("`++`", "x++"),
        ("`--`", "x--\ny := 1"),
        ("`--`", "y := x-- + 1"),
        ("`--`", "while (x-- > 0) skip"),
        ("several variables", "x, y := y, x"),
        ("assertions", "{ x >= 0 } y := x"),
        ("`break`", "while true do break"),
        ("`elif`", "if a > 0 then skip elif b > 0 then skip fi"),
        ("powers", "x := y ^ 2"),
        ("powers", "x := y ** 2"),
        ("types", "bool b;"),
        ("types", "var x : int;"),
        ("local variables", "x := 1; begin var x; x := 2 end"),
        ("local variables", "int x; while (x < 1) { int x; }"),
    ];
    let is_named = |&&(name, source): &&(&str, &str)| {
        parse(source, Bodies::Checked).is_err_and(|error| {
            error.message.contains(name) && error.message.ends_with("not part of the language")
        })
    };
    assert_eq!(cases.iter().filter(|case| !is_named(case)).collect::<Vec<_>>(), [&("", ""); 0]);
    insta::assert_snapshot!(messages(Bodies::Checked, &[cases[0].1, "x := A[i]", "x += 1"]));
}

#[test]
fn a_file_may_end_anywhere() {
    let text = "{ x = 1 } while (a[i] > 0) do\n  b0: x, y ::= 2 (y + \"t\") div x-- + 1.5 od";
    for start in 0..text.len() {
        for part in (start..=text.len()).map(|end| &text[start..end]) {
            if let Err(error) = parse(part, Bodies::Checked) {
                assert!(part.get(error.span.range()).is_some(), "{error:?} in {part}");
            }
        }
    }
}
