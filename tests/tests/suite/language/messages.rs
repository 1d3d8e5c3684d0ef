//! The messages for programs that are refused.

use whilec::frontend::{Bodies, parse};
use whilec::{Language, Severity, Source};

pub(super) fn messages(bodies: Bodies, sources: &[&str]) -> String {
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
            "x := 1\ny := 2 *\nz = 3",
            "y := x & 1",
            "if a | b > 0 then skip",
            "y := ~x",
            "if (!x % 2) skip",
            "x := 1 + not b",
            "x := 3f(y)",
            "if a < b < c then skip",
            "if x := 1 then skip",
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
            "x := read; y := read + 1",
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
            "skip.",
            "x := 1; (* one\ny := 2",
            "x := 1 # one",
            "x := 1; --set x",
            "x := 1\n--init\ny := 2",
            "x := 1 % first one",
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
fn procedures() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "proc p(val a) is\n  x := a;\ncall p(1)",
            "proc p() is\n  skip\nproc q() is skip end",
            "fun f() {\n  if (a) {\n    return 1;\n}\nfun g() { }",
            "proc p() is while a > 0 do (skip end",
            "proc (val a) is skip end",
            "proc p(val a b) is skip end",
            "proc p(val a,) is skip end",
            "procedure p(var a) begin skip end",
            "procedure p(a; b; c) begin skip end",
            "def f(x):\n  return x",
            "call 1",
            "x := f(1, 2",
            "[x := 1]^4_5",
            "begin skip end^3",
            "proc p() is^1 [call p()]^2_1 end",
        ]
    ));
}

#[test]
fn loops_and_arrays() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "for i := 1 do skip",
            "for i in 1..9 do skip",
            "for (i = 0; i < 9) skip",
            "for (i = 0; i < 9; i++ { skip }",
            "for skip to 9 do skip",
            "for 1 to 9 do skip",
            "repeat x := 1",
            "do { x := 1 }",
            "x := 1 until x > 0",
            "repeat (x := 1 until x > 0",
            "x := 1; invariant x > 0",
            "assert",
            "int A[]",
            "x := A[-i]",
            "int[9] A",
            "int A[9]; A[1] == 2",
            "int A[9]; x := A[1; y := 2",
        ]
    ));
}

#[test]
fn missing_constructs_are_named() {
    let cases = [
        ("pointers", "p := &x"),
        ("pointers", "x := *p"),
        ("pointers", "*p := 1"),
        ("pointers", "x := 1\n*p := 2"),
        ("pointers", "int *p;"),
        ("pointers", "void f(int* p) { }"),
        ("pointers", "p = alloc 1;"),
        ("pointers", "p = alloc x;"),
        ("pointers", "p->next := 1"),
        ("records", "x := p.first"),
        ("records", "p.first := 1"),
        ("records", "p = {first: 1}"),
        ("records", "struct pair { int a; }"),
        ("nested procedures", "proc p() is proc q() is skip end; call q() end"),
        ("nested procedures", "fun f() {\n  fun g() { }\n}"),
        ("nested procedures", "if a > 0 then (proc p() is skip end)"),
        ("`try`", "try { skip } catch { skip }"),
        ("`par`", "x := 1 par y := 2"),
        ("`par`", "par (x := 1) (y := 2)"),
        ("`par`", "x := 1 || y := 2"),
        ("`par`", "{ x := 1 } || { y := 2 }"),
        ("`match`", "match x with 1 -> skip"),
        ("`match`", "switch (x) { case 1: skip }"),
        ("`++`", "y := x++"),
        ("`++`", "y := ++x"),
        ("`++`", "y := x ++ z"),
        ("`++`", "int A[2]; A[i++] := 1"),
        ("`--`", "y := x--;"),
        ("`--`", "y := x-- + 1"),
        ("`--`", "y := x--+1"),
        ("`--`", "while (--x) skip"),
        ("`--`", "while (x-- > 0) skip"),
        ("`--`", "while (x--) skip"),
        ("`+=`", "y := x += 1"),
        ("two indices", "int A[2][2]"),
        ("two indices", "int A[4]; x := A[0, 1]"),
        ("arrays as values", "x := [1, 2]"),
        ("arrays as values", "int A[2] = {1, 2}"),
        ("arrays as parameters", "int sum(int A[], int n) { }"),
        ("steps", "for i := 1 to 9 step 2 do skip"),
        ("`goto`", "goto there"),
        ("several variables", "x, y := y, x"),
        ("assertions", "{ x >= 0 } y := x"),
        ("powers", "x := y ^ 2"),
        ("powers", "x := y ** 2"),
        ("types", "float f;"),
        ("types", "var x : real;"),
        ("local variables", "x := 1; begin var x; x := 2 end"),
        ("local variables", "fun f(a) { if (a) { int a; } }"),
        ("local variables", "int i; for (int i = 0;;) skip"),
        ("local variables", "int x; while (x < 1) { int x; }"),
    ];
    let is_named = |&&(name, source): &&(&str, &str)| {
        parse(source, Bodies::Checked).is_err_and(|error| {
            error.message.contains(name) && error.message.ends_with("not part of the language")
        })
    };
    assert_eq!(cases.iter().filter(|case| !is_named(case)).collect::<Vec<_>>(), [&("", ""); 0]);
    insta::assert_snapshot!(messages(Bodies::Checked, &[cases[0].1, cases[13].1, "y := x++"]));
}

#[test]
fn a_file_may_end_anywhere() {
    let text = "{ x = 1 } while (a[i] > 0) do\n  b0: x, y ::= 2 (y + \"t\") div x-- + 1.5 od \
                proc [p(val a; res b: int)]^1 is for (;;--i) do [p(1; z)]^2_3 while (*) [end]^4 % c";
    for start in 0..text.len() {
        for part in (start..=text.len()).map(|end| &text[start..end]) {
            if let Err(error) = parse(part, Bodies::Checked) {
                assert!(part.get(error.span.range()).is_some(), "{error:?} in {part}");
            }
        }
    }
}
