//! How particular texts are read, each beside the same program in the core syntax.

use whilec::Language;
use whilec::frontend::{Bodies, DecodeError, decode, parse};
use whilec::ir::lexeme::LexemeKind;

use super::parsed;

#[track_caller]
pub(super) fn assert_reads(bodies: Bodies, cases: &[(&str, &str)]) {
    for (source, core) in cases {
        let ast = parse(source, bodies).unwrap_or_else(|error| panic!("{error:?} in\n{source}"));
        assert_eq!(ast.to_string(), parsed(core).to_string(), "in\n{source}");
    }
}

fn observed(source: &str) -> String {
    let ast = parsed(source);
    ast.observed().iter().map(|&var| ast.symbols().show(var)).collect::<Vec<_>>().join(" ")
}

#[test]
fn blocks() {
    assert_reads(
        Bodies::Checked,
        &[
            ("", "skip"),
            (";; // nothing", "skip"),
            ("begin end", "skip"),
            (
                "if a > 0 then if b > 0 then x := 1 else x := 2",
                "if a > 0 then (if b > 0 then x := 1 else x := 2)",
            ),
            ("if a > 0 then else x := 1", "if a > 0 then skip else x := 1"),
            ("while (a > 0); x := 1", "while a > 0 do skip; x := 1"),
            ("while a > 0 do od x := 1", "while a > 0 do skip; x := 1"),
            ("if (a > 0) {} else {};", "if a > 0 then skip else skip"),
            (
                "while a > 0 do begin x := 1; y := 2 end; z := 3",
                "while a > 0 do (x := 1; y := 2); z := 3",
            ),
            ("while a > 0 do (x := 1); y := 2 end", "while a > 0 do (x := 1; y := 2)"),
            (
                "while a > 0 do if b > 0 then x := 1 end if; y := 2 end while",
                "while a > 0 do (if b > 0 then x := 1; y := 2)",
            ),
            (
                "if a > 0 then x := 1 end if b > 0 then y := 2 end",
                "if a > 0 then x := 1; if b > 0 then y := 2",
            ),
            ("program p; var x; begin x := 1 end", "var x; x := 1"),
            ("program output\nx := 1 end", "x := 1"),
            ("program\noutput x end", "write x"),
            ("while ([a > 0]^2) do [skip]", "while a > 0 do skip"),
        ],
    );
}

#[test]
fn comments() {
    assert_reads(
        Bodies::Checked,
        &[
            ("x := 1 -- y\n + 2", "x := 1 + 2"),
            ("x := a--b --", "x := a - -b"),
            ("/* /* */ x := 1; /* */ y := 2", "x := 1; y := 2"),
            ("(* (* *) x := 1 *) y := 2", "y := 2"),
            ("#!/usr/bin/env whilec\nx := 1 // a\u{2028}y := 2\u{1A}", "x := 1; y := 2"),
        ],
    );
}

#[test]
fn comments_are_found_in_pieces_of_a_program() {
    let comments = |language: Language, code: &'static str| {
        let lexemes = language.lexemes(code);
        assert_eq!(lexemes.iter().map(|it| &code[it.range.clone()]).collect::<String>(), code);
        let comments = lexemes.into_iter().filter(|it| it.kind == LexemeKind::Comment);
        comments.map(|it| &code[it.range]).collect::<Vec<_>>()
    };
    for code in ["a + b % 2 = 0", "write x % 2", "x %= 2", "x--", r#"write "a // b""#] {
        assert_eq!(comments(Language::While, code), [""; 0], "{code}");
    }
    assert_eq!(comments(Language::While, "; % a\n) (* b *) do"), ["% a", "(* b *)"]);
    assert_eq!(comments(Language::Ir, "x = a % 2 // b\n"), ["// b"]);
}

#[test]
fn near_misses_of_doubtful_texts() {
    assert_reads(
        Bodies::Checked,
        &[
            ("x := 1; { y = 2 }; z := 3", "x := 1; y := 2; z := 3"),
            ("{ x = 1; } y := 2", "x := 1; y := 2"),
            ("{ x = 1 } y = 2", "x := 1; y := 2"),
            ("if (a > 0) { x = 1 } y := 2", "if a > 0 then x := 1; y := 2"),
            ("x := 1 +\n  end", "x := 1 + end"),
            ("end := 1; while a > 0 do\n  a := a -\nend", "end := 1; while a > 0 do a := a - end"),
            ("x := y-- a comment\n⋆ 2", "x := y * 2"),
        ],
    );
}

#[test]
fn composed_and_decomposed_letters_spell_one_name() {
    assert_eq!(observed("gro\u{308}ße := 1; größe := gro\u{308}ße"), "größe");
}

#[test]
fn input_is_a_read_unless_it_is_a_variable() {
    assert_reads(
        Bodies::Checked,
        &[
            ("x := input; y = read()", "read x; read y"),
            ("x := input; input := 1", "x := (input); input := 1"),
            ("input input; x := input", "read input; x := (input)"),
            ("int input; x := input", "var input; x := (input)"),
            ("x := input * 2", "x := (input) * 2"),
            ("input := 1; x := input()", "input := 1; read x"),
        ],
    );
    assert_eq!(parsed("x := (input)").to_string(), "x := (input)\n");
}

#[test]
fn declarations() {
    assert_reads(
        Bodies::Checked,
        &[
            ("int x = 1, y, z := x + 1;", "var x, y, z; x := 1; z := x + 1"),
            ("{ int t; t = 1 } { int t; t = 2 }", "var t; t := 1; t := 2"),
            ("begin read x; var x end", "var x; read x"),
            ("while (a > 0)\n    a = 0;\nint b;", "var b; while a > 0 do a := 0"),
        ],
    );
}

#[test]
fn what_is_observed() {
    assert_eq!(observed("var z; y := x"), "x y z");
    assert_eq!(observed("y := x; if false then write y"), "");
    assert_eq!(observed("observe y, w, y; y := x; write y"), "w y");
    assert_eq!(observed("y := x; observe none"), "");
    assert_eq!(observed("observe all; write x"), "x");
    assert_eq!(observed("observe all; all := x"), "all");
    assert_eq!(observed(&parsed("observe (none); none := x").to_string()), "none");
}

#[test]
fn layouts_that_agree_with_the_book() {
    let layouts = [
        ("while a > 0 do\nx := 1;\ny := 2", "while a > 0 do x := 1; y := 2"),
        ("while a > 0 do\n  x := 1;\ny := 2", "while a > 0 do x := 1; y := 2"),
        ("(while a > 0 do\n x := 1;\n y := 2)", "while a > 0 do x := 1; y := 2"),
        ("while a > 0 do {\n  x := 1 };\n  y := 2", "while a > 0 do x := 1; y := 2"),
        ("if a > 0\n  then x := 1; y := 2", "if a > 0 then x := 1; y := 2"),
        ("while a > 0 do x := 1; y := 2;\nz := 3", "while a > 0 do x := 1; y := 2; z := 3"),
    ];
    for bodies in [Bodies::Checked, Bodies::Single, Bodies::Indent] {
        assert_reads(bodies, &layouts);
    }
}

#[test]
fn layouts_that_contradict_the_book() {
    let inside = "while a > 0 do (x := 1; y := 2; z := 3)";
    let layouts = [
        ("while a > 0 do\n  x := 1;\n  y := 2;\n  z := 3", inside),
        ("while a > 0 do\n  x := 1; y := 2;\n  z := 3", inside),
        ("while a > 0 do\n  x := 1; y := 2; z := 3", inside),
        ("while a > 0 do\n\tx := 1;\n    y := 2;\n\tz := 3", inside),
        ("while a > 0 do x := 1; y := 2;\n               z := 3", inside),
        ("while a > 0 do\n    x := 1\n  ; y := 2\n  ; z := 3", inside),
        ("while a > 0 do\n  (x := 1; y := 2);\n  z := 3", inside),
        ("while a > 0 do;\n  x := 1; y := 2;\n  z := 3", inside),
        (
            "if a > 0 then {\n  skip\n} else if b > 0 then\n  x := 1;\n  y := 2",
            "if a > 0 then skip else if b > 0 then (x := 1; y := 2)",
        ),
        (
            "if (a > 0) {\n  skip\n} else\n  x = 1;\n  y = 2",
            "if a > 0 then skip else (x := 1; y := 2)",
        ),
        (
            "if a > 0 then begin\n    skip\nend else\n    x := 1;\n    y := 2",
            "if a > 0 then skip else (x := 1; y := 2)",
        ),
        (
            "if a > 0 then\n  if b > 0 then x := 1\nelse x := 2",
            "if a > 0 then (if b > 0 then x := 1) else x := 2",
        ),
    ];
    assert_reads(Bodies::Indent, &layouts);
    for (source, _) in layouts {
        let error = parse(source, Bodies::Checked).expect_err(source);
        assert!(error.hints.concat().contains("--bodies indent"), "{error:?}");
        let flat = source.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_reads(Bodies::Single, &[(source, &flat)]);
    }
}

#[test]
fn files_that_are_not_text_are_refused() {
    assert_eq!(decode(b"x\n\0:\0=\0"), Err(DecodeError::NotText { line: 2 }));
    let malformed = |encoding, line| Err(DecodeError::Malformed { encoding, line });
    assert_eq!(decode(b"\xEF\xBB\xBFskip\r// \xE4"), malformed("UTF-8", 2));
    assert_eq!(decode(b"\xFF\xFEx\0y"), malformed("UTF-16LE", 1));
}
