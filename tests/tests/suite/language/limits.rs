//! At each limit a program works, on an ordinary thread, and past it the refusal is clear.

use whilec::frontend::{Bodies, Labelled, MAX_NESTING, lower, parse, semantics};
use whilec::ir::flow::FlowGraph;
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Limits, MAX_RUN_BITS, MemoryConsole};
use whilec::{Language, Source, Unit};

use super::parsed;

/// Takes `source` through every part of the front end, and checks what it prints.
#[track_caller]
fn assert_prints(source: &str, expected: &str) {
    let ast = parsed(source);
    let program = lower(&ast);
    let mut console = MemoryConsole::default();
    semantics::run(&parsed(&ast.to_string()), &[], &mut console, &Limits::default());
    Executable::new(&program).run(&[], &mut console, &Limits::default());
    assert_eq!(console.lines, [expected; 2]);
    assert_eq!(Labelled::new(&ast).cfg().order().len(), ast.all_statements().len());
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn operator_chains_have_no_limit() {
    assert_prints(&format!("x := 1; write x{}", " + x".repeat(299_999)), "300000");
    assert_prints(&format!("x := 1; write {}x", "- ".repeat(50_001)), "-1");
    assert_prints(&format!("if {}x = 0 then write 1", "x > 0 or ".repeat(30_000)), "1");
    assert_prints(&format!("if {}x = 0 then write 1", "not ".repeat(50_000)), "1");
}

#[test]
fn else_if_chains_have_no_limit() {
    let arms: String = (0..20_000).map(|n| format!("if x = {n} then write {n} else ")).collect();
    assert_prints(&format!("x := 19999; {arms} skip"), "19999");
    assert_prints(&format!("x := 19998; {arms} skip {}", "fi ".repeat(20_000)), "19998");
}

#[test]
fn nesting_works_up_to_its_limit() {
    let forms = [
        ("", "while x < 1 do (", "x := 1; write 1", ")"),
        ("", "if x < 1 then ", "write 1", ""),
        ("", "if x < 1 then ", "write 1", " else skip; x := 2 fi"),
        ("", "if x > 0 then skip else ", "write 1", "; x := 2 fi"),
        ("", "{", "write 1", "}"),
        ("write ", "x + (", "1", ")"),
    ];
    for (start, open, inside, close) in forms {
        let source = |depth| format!("{start}{}", nested(open, inside, close, depth));
        assert_prints(&source(MAX_NESTING), "1");
        let error = parse(&source(MAX_NESTING + 1), Bodies::Checked).expect_err(open);
        assert!(error.message.contains("more than 1000 levels"), "{error}");
    }
}

#[test]
fn long_tokens_and_runs_of_comments_take_no_stack() {
    let many = |text: &str| text.repeat(140_000);
    let (name, text) = (many("é"), many(r#"\"é\n"#));
    let comments = ["// a\n", "-- a\n", "# a\n", "/* a */", "(* a *) ", "{- a -}\n", "\u{A0}"];
    let mut sources = Vec::from(comments.map(|it| (Language::While, many(it) + "skip")));
    sources.extend([
        (Language::While, format!("// {name}\n{name} := 1; write \"{text}\"")),
        (Language::Ir, many("// a\n") + "b0:\nreturn"),
        (Language::Ir, format!("// {name}\nb0:\n{name} = 1\nwrite \"{text}\"\nreturn")),
        (Language::Ir, many("\u{A0}") + "b0:\nreturn"),
    ]);
    let parse_all = || {
        for (language, text) in sources {
            Unit::parse(&Source::new("long", text, language), Bodies::Checked).unwrap();
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(parse_all).unwrap().join().unwrap();
}

#[test]
fn the_new_forms_have_the_same_limits() {
    let forms = [
        ("", "repeat ", "write 1", " until true"),
        ("", "do ", "write 1", " while false;"),
        ("", "for (; i < 1; i++) ", "write 1", ""),
        ("fun f(a) { return a } write ", "f(", "1", ")"),
        ("int A[2]; A[1] := 1; write ", "A[", "1", "]"),
        ("write ", "1 = (", "1", ")"),
    ];
    for (start, open, inside, close) in forms {
        let source = |depth| format!("{start}{}", nested(open, inside, close, depth));
        let mut console = MemoryConsole::default();
        Executable::new(&lower(&parsed(&source(MAX_NESTING)))).run(
            &[],
            &mut console,
            &Limits::default(),
        );
        assert_eq!(console.lines, ["1"], "{open}");
        let error = parse(&source(MAX_NESTING + 1), Bodies::Checked).expect_err(open);
        assert!(error.message.contains("more than 1000 levels"), "{error}");
    }
    let arms: String = (1..20_000).map(|n| format!("elif x = {n} then write {n} ")).collect();
    assert_prints(&format!("x := 19998; if x = 0 then skip {arms} fi"), "19998");
}

#[test]
fn a_flood_of_brackets_is_refused() {
    for start in ["", "x := ", "if "] {
        let error = parse(&format!("{start}{}", "(".repeat(200_000)), Bodies::Checked).unwrap_err();
        assert_eq!(error.span.start(), start.len() + MAX_NESTING);
    }
}

#[test]
fn a_literal_past_the_size_of_integers_is_refused() {
    let error = parse(&format!("x := {}", "9".repeat(MAX_RUN_BITS / 2)), Bodies::Checked);
    assert!(error.unwrap_err().message.contains("bits"));
}

#[test]
fn recursion_takes_no_stack() {
    let ast = parsed(
        "fun depth(n) { if n = 0 then return 0; return depth(n - 1) + 1 } write depth(200000)",
    );
    let mut console = MemoryConsole::default();
    semantics::run(&ast, &[], &mut console, &Limits::default());
    assert_eq!(console.lines, ["200000"]);
}

#[test]
fn chains_of_calls_and_of_truth_values_have_no_limit() {
    let link = |n: usize| format!("fun f{n}(a) {{ g{n} := a; return f{}(g{n} + 1) }}\n", n + 1);
    let chain: String = (0..5000).map(link).collect();
    let sum = format!("fun one() {{ return 1 }} write 0{}", " + one() + (1 < 2)".repeat(5000));
    for (source, expected) in
        [(chain + "fun f5000(a) { return a } write f0(0)", "5000"), (sum, "10000")]
    {
        let ast = parsed(&parsed(&source).to_string());
        let mut console = MemoryConsole::default();
        semantics::run(&ast, &[], &mut console, &Limits::default());
        Executable::new(&lower(&ast)).run(&[], &mut console, &Limits::default());
        assert_eq!(console.lines, [expected; 2]);
        assert_eq!(Labelled::bodies(&ast).count(), ast.procedures().len() + 1);
    }
}
