//! Procedures, and the globals that they share.

use super::{expect, expect_in_ir, run};

#[test]
fn a_procedure_gets_the_warnings_of_a_main_body() {
    let within = |body: &str, expected| expect(&format!("fun f(a) {{ {body} }}; f(n)"), expected);
    within("var t; t := a; t := 2; write t", &["unused-value: t := a"]);
    within("if a > 5 and a < 3 then skip", &["constant-test: a > 5 and a < 3"]);
    within("var t; write a / t", &["division-by-zero: a / t"]);
    within("while a > 0 do write a", &["unchanging-loop: a > 0"]);
    within("return 1; write a", &["unreachable-code: write a"]);
    within("if a > 0 then g := 1; write g", &["maybe-unassigned: g"]);
}

#[test]
fn parameters_and_locals_raise_no_alarm() {
    expect("proc p(val a, res r) is if a > 0 then r := 1; write r end; call p(1, z); write z", &[]);
    expect("fun f(a) { var t; if a > 0 then t := 1; return t }; write f(0)", &[]);
    expect("proc p(val a, res q, r) is q := a / 2; r := a % 2 end; call p(n, x, y); write x", &[]);
    expect("proc p(res q, r) is q := g; r := 2 end; call p(g, g); write 1", &[]);
    expect("procedure p(a; a) begin skip end; p(1; z); write z", &[]);
}

#[test]
fn a_call_reads_and_changes_globals() {
    expect("proc p() is write g end; g := 1; call p(); g := 2; call p()", &[]);
    expect("proc p() is g := n end; g := 0; write g; call p(); if g > 0 then write 1 / g", &[]);
    expect("proc q() is g := g - 1 end; proc p() is call q() end; while g > 0 do call p()", &[]);
    expect("fun f() { g := g + 1; return 0 }; g := 0; if g + f() < g then write 1", &[]);
    expect("fun more() { return nondet() }; while more() > 0 do write 1", &[]);
    expect("proc p() is if n > 0 then g := 1 end; g := 0; call p(); write g", &[]);
    expect("proc p() is g := 1 end; if n > 0 then g := 2 else call p(); write g", &[]);
}

#[test]
fn a_global_is_judged_like_a_variable_where_no_call_touches_it() {
    let with = |main: &str, expected| {
        expect(
            &format!("proc show() is write g end; proc other() is write 0 end; {main}"),
            expected,
        );
    };
    with("g := 1; other(); g := 2; show()", &["unused-value: g := 1"]);
    with("read g, g; other(); show()", &["unused-value: g"]);
    with("if g = 0 then (other(); show(); write 1 / g)", &["division-by-zero: 1 / g"]);
    with("while g > 0 do (other(); show())", &["unchanging-loop: g > 0"]);
    with("if n > 0 then g := 1; other(); show()", &["maybe-unassigned: show()"]);
    expect("proc p() is g := 2 end; g := 1; call p(); write g", &["unused-value: g := 1"]);
    expect("proc p() is g := 2 end; call p(); write 1", &["unused-value: g := 2"]);
}

#[test]
fn a_procedure_knows_the_globals_that_only_the_main_body_changes() {
    let divides = "proc q() is write 1 / g end; proc p() is call q() end";
    expect(&format!("{divides}; g := 0; call p()"), &["division-by-zero: 1 / g"]);
    expect(&format!("{divides}; g := 0; call p(); g := 1; call q()"), &[]);
    expect("proc p() is write 1 / g; g := 1 end; g := 0; if n > 0 then call p(); write g", &[]);
}

#[test]
fn uncalled_procedures_are_reported() {
    let uncalled = ["uncalled-procedure: p", "uncalled-procedure: q"];
    expect("proc p() is call q() end; proc q() is write 1 end; write 2", &uncalled);
    expect("proc p() is if n > 0 then call p() end; write 2", &uncalled[..1]);
    expect("proc _spare() is write 1 end; write 2", &[]);
    expect("fun f() { return 1 }; fun main() { write f() }", &[]);
    expect("proc p(val a, res r) is r := a end", &[]);
    expect("fun f() { write 1 }; fun g() { f() }", &["nothing-runs: f"]);
    expect_in_ir("a:; return; proc p(x):; // no use of it; a:; return", &uncalled[..1]);
}

#[test]
fn results_that_are_never_set_are_reported() {
    expect("proc p(val a, res q, r) is q := a end; call p(1, x, y)", &["unset-result: r"]);
    expect("fun f(a) { write a }; write f(1)", &["unset-result: f"]);
    expect("fun f(a) { write a }; f(1)", &[]);
    expect("fun f(a) { if a > 0 then return 1 }; write f(n)", &[]);
    expect("proc q(res r) is read r end; proc p(res r) is call q(r) end; call p(x)", &[]);
    expect_in_ir("a:; x = call f(); return x; proc f():; a:; return r", &["unset-result: f"]);
    expect_in_ir("a:; x = call f(1); return x; proc f(r):; a:; return r", &[]);
}

#[test]
fn recursion_with_no_way_out_is_reported() {
    expect("fun f(n) { return n * f(n - 1) }; write f(3)", &["endless-recursion: f(n - 1)"]);
    expect(
        "fun f(n) { if n > 0 then g(n) else f(1) }; fun g(n) { f(n - 1) }; f(3)",
        &["endless-recursion: g(n)"],
    );
    expect("fun f(n) { if n = 0 then return 1; return n * f(n - 1) }; write f(3)", &[]);
    expect("fun f(n) { g(n) }; fun g(n) { if n > 0 then f(n - 1) }; f(3)", &[]);
    expect("fun f(n) { while true do if nondet() > n then f(n) else return }; f(3)", &[]);
    expect_in_ir(
        "a:; call p(); return; proc p():; a:; call p(); return",
        &["endless-recursion: call p()"],
    );
}

#[test]
fn globals_of_the_ir_start_at_zero() {
    expect_in_ir("a:; $0 = @g; x = 1 / $0; return x", &["division-by-zero: x = 1 / $0"]);
    expect_in_ir("a:; @g = 1; @g = 2; x = @g; return x", &["unused-value: @g = 1"]);
    expect_in_ir("a:; @g = g; @g = 2; g = @g; return g", &[]);
}

#[test]
fn excerpts() {
    let program = "\
int A[4];
fun even(n) { return odd(n - 1) }
fun odd(n) { return even(n - 1) }
fun show(i) { write A[i], A[4] }
proc halve(val a, res q) is write a / 2 end;
k := 4;
A[k - 5] := show(1);
assert k < 3;
write even(k)
";
    insta::assert_snapshot!(String::from_utf8(run(&[], program).stdout).unwrap());
}
