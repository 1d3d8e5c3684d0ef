//! What procedures, arrays, assertions and the loops mean: in the semantics, in the lowered
//! program, and once they are printed and read back.

use whilec::frontend::{Ast, Labelled, lower, semantics};
use whilec::ir::interpret::Executable;
use whilec::ir::run::{Ending, Limits, MemoryConsole, Outcome};
use whilec::ir::{Int, verify};

use super::parsed;

/// What `source` prints, and then its results or how it stops, with ` | ` between them.
/// Every way to run it must agree.
#[track_caller]
pub(super) fn behaviour(source: &str, input: &[i64], limits: &Limits) -> String {
    let console = MemoryConsole::new(input.iter().map(|&value| Int::from(value)));
    let in_semantics = |ast: &Ast| {
        let mut console = console.clone();
        (semantics::run(ast, &[], &mut console, limits), console)
    };
    let ast = parsed(source);
    let (outcome, after) = in_semantics(&ast);

    let (program, mut after_ir) = (lower(&ast), console.clone());
    verify(&program).unwrap_or_else(|error| panic!("{error} in\n{program}"));
    let of_ir = Executable::new(&program).run(&[], &mut after_ir, limits);
    assert_eq!(
        (&of_ir.ending, &of_ir.arrays, &after_ir),
        (&outcome.ending, &outcome.arrays, &after),
        "{program}"
    );

    let told = describe(&ast, &outcome, &after);
    let (plain, labelled) = (ast.to_string(), Labelled::new(&ast).to_string());
    assert_eq!(Labelled::new(&parsed(&labelled)).to_string(), labelled);
    let reread = parsed(&plain);
    assert_eq!(reread.to_string(), plain);
    let (outcome, after) = in_semantics(&reread);
    assert_eq!(describe(&reread, &outcome, &after), told, "{plain}");
    told
}

fn describe(ast: &Ast, outcome: &Outcome, console: &MemoryConsole) -> String {
    let mut parts = console.lines.clone();
    parts.extend(outcome.arrays.iter().map(ToString::to_string));
    match &outcome.ending {
        Ending::Finished(results) => {
            parts.extend(
                results.iter().map(|(var, it)| format!("{} = {it}", ast.symbols().name(*var))),
            );
        }
        Ending::IndexOutOfRange { index, size, .. } => {
            parts.push(format!("index {index} of {size}"))
        }
        Ending::CheckFailed(check, _) => parts.push(format!("{} fails", check.keyword())),
        other => parts.extend(format!("{other:?}").split(['(', ' ']).next().map(str::to_owned)),
    }
    parts.join(" | ")
}

/// Each program may read 1, 2, 3 and 0.
#[track_caller]
fn assert_all(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(behaviour(source, &[1, 2, 3, 0], &Limits::default()), *expected, "{source}");
    }
}

/// Prints its argument, and gives it back.
const LOUD: &str = "fun loud(n) { write n; return n }";

#[test]
fn parameters_and_scopes() {
    assert_all(&[
        (
            "proc p(val n, res r) is n := n + 1; r := r + n end; n := 5; r := 9; call p(n, r)",
            "n = 5 | r = 6",
        ),
        (
            "proc show() is write x end; proc hide(val x) is call show() end; x := 1; call hide(2)",
            "1",
        ),
        (
            "proc p() is t := t + 1; var t; write t end; t := 7; call p(); call p(); write t",
            "1 | 1 | 7",
        ),
        ("proc p(res r, val a) is r := a end; call p(x, 4)", "x = 4"),
        (
            "procedure p(x; x, y) begin k := k + x; x := x + k; y := 1 end; k := 9; p(4; a, b)",
            "a = 8 | b = 1 | k = 9",
        ),
        (
            "x := 1; proc p() is y := x end; x := 2; call p(); proc q() is skip end; x := 3",
            "x = 3 | y = 2",
        ),
        ("proc x(val x) is write x end; x := 2; call x(x + 1)", "3"),
        (
            "fun f(result) { var result2; result2 := 1; return result + result2 } result := f(2)",
            "result = 3",
        ),
        (
            "fun f() { write \"a\", 99999999999999999999; return 88888888888888888888 } write \"b\", f()",
            "a 99999999999999999999 | b 88888888888888888888",
        ),
    ]);
}

#[test]
fn results_are_copied_on_return_from_left_to_right() {
    let three = "proc three(res a, b, c) is a := 1; b := 2; c := 3; g := 4 end;";
    assert_all(&[
        (&format!("{three} call three(x, y, x)"), "g = 4 | x = 3 | y = 2"),
        (&format!("{three} call three(g, x, x)"), "g = 1 | x = 3"),
        (&format!("{three} call three(g, g, three_b)"), "g = 2 | three_b = 3"),
        ("proc p(res r) is r := 7; write z; return; r := 8 end; z := 1; call p(z); write z", "1 | 7"),
        // Each level swaps the results of the next.
        ("proc fib(val n, res a, b) is if n = 0 then b := 1 else (call fib(n - 1, b, a); b := a + b) end;
          call fib(10, x, y)", "x = 55 | y = 89"),
    ]);
}

#[test]
fn operands_are_evaluated_from_left_to_right() {
    let bump = "fun f() { g := g * 10; return 1 } fun pair(a, b) { return a * 1000 + b } g := 2;";
    assert_all(&[
        (&format!("{bump} write g + f() + g, g, -f() * g"), "23 20 -200"),
        (&format!("{bump} write pair(g, f()), pair(f(), g)"), "2001 1200"),
        (&format!("{bump} g += f()"), "g = 3"),
        (&format!("{bump} if g < f() + 2 then write g"), "20"),
        (&format!("{bump} int A[3]; A[g] := f(); write A[2]"), "1"),
        (&format!("{LOUD} write loud(1), \"and\", loud(loud(2) + 1)"), "1 | 2 | 3 | 1 and 3"),
        (&format!("{LOUD} write loud(1) + 1 / 0 + loud(2)"), "1 | DivisionByZero"),
        ("write nondet() - unknown() * input()", "-5"),
        ("fun nondet() { return 7 } write nondet(), unknown()", "7 1"),
        ("fun f(n) { if n = 0 then return 0; return n - f(n - 1) + n } write f(3)", "4"),
    ]);
}

#[test]
fn a_function_may_end_without_a_value() {
    assert_all(&[
        (
            "fun f(n) { if n > 0 then return n; if n < 0 then return } write f(5), f(0), f(-1)",
            "5 0 0",
        ),
        ("fun f() { while true do repeat return 3 until false } f(); write f()", "3"),
    ]);
}

#[test]
fn a_file_of_procedures_finds_what_to_run() {
    assert_all(&[
        ("fun main() { g := f(); return 5 } fun f() { return 2 }", "g = 2"),
        ("int A[2]; int n = 1; int main() { A[n] = 3; return 0; }", "A = [0, 3] | n = 1"),
        ("fun main() { write 1 } write 2", "2"),
        ("proc p(val n, res a, b) is a := n + 1; g := 3; write g end", "3 | a = 1 | b = 0"),
        ("proc p(res a) is write 1 end; proc q(res a) is write 2 end", ""),
    ]);
    assert_eq!(
        parsed("fun f() { write 1 }").warnings()[0].diagnostic.message,
        "this program runs nothing"
    );
}

#[test]
fn arrays() {
    assert_all(&[
        ("int A[2]; A[1] := 5; int A[3]; A[2] := A[1] + 1", "A = [0, 0, 1]"),
        ("x := A[0]; int A[1]", "index 0 of 0"),
        ("int A[0 - 1]", "NegativeSize"),
        ("int A[2]; A[99999999999999999999] := 1", "index 99999999999999999999 of 2"),
        ("int A[4]; read i, A[i], A[A[i]]", "A = [0, 2, 3, 0] | i = 1"),
        ("int A[4]; A[nondet()] += 5; A[1] *= nondet(); A[1]--", "A = [0, 9, 0, 0]"),
        (&format!("{LOUD} int A[1]; A[loud(1)] := loud(2)"), "1 | 2 | index 1 of 1"),
        (&format!("{LOUD} int A[1]; A[loud(1)] += loud(2)"), "1 | index 1 of 1"),
        (
            &format!("{LOUD} int A[3]; read x, A[loud(x)], y, A[loud(0)]; write A[1], y"),
            "1 | 0 | 2 3",
        ),
        ("fun f() { A[0] := 100; return 1 } int A[1]; A[0] := 5; A[0] += f()", "A = [6]"),
        (
            "fun f(n) { if n < 2 then write T[0]; int T[1]; T[0] := n; return f(n - 1) } f(2)",
            "index 0 of 0",
        ),
        ("fun f(n) { int T[1]; T[0] := n; if n > 0 then f(n - 1); write T[0] } f(2)", "0 | 1 | 2"),
        ("proc p() is int A[1]; A[0] := 1 end; int A[2]; call p()", "A = [0, 0]"),
    ]);
}

#[test]
fn assertions_stop_the_run_where_they_fail() {
    assert_all(&[
        ("assert true; assume not false; write 1; assert false; write 2", "1 | assert fails"),
        (&format!("{LOUD} assume loud(0) > 0 and loud(1) > 0"), "0 | assume fails"),
        (&format!("{LOUD} assert loud(0) > 0 or loud(1) > 0 or loud(2) > 0; write 9"), "0 | 1 | 9"),
        (&format!("{LOUD} assert not (loud(1) and loud(2)); write 9"), "1 | 2 | assert fails"),
        (&format!("{LOUD} assert not (loud(0) or loud(0)) and (true or loud(3))"), "0 | 0"),
        ("while x < 2 invariant 1 / 0 = 0 do x++", "x = 2"),
    ]);
}

#[test]
fn loops() {
    assert_all(&[
        ("for i := 1 to 4 do (if i = 2 then continue; s += i)", "i = 5 | s = 8"),
        ("for i := 2 downto 3 do write i; write i", "2"),
        ("for (;;) { x++; if (x > 2) break; }", "x = 3"),
        (
            "for i := 1 to 2 do for j := 1 to 9 do (if j > i then break; write i, j)",
            "1 1 | 2 1 | 2 2",
        ),
        ("repeat x++; if x < 3 then continue; write x until x > 3", "3 | 4"),
        ("do { x++; if (x == 2) break; } while (true)", "x = 2"),
        ("repeat repeat x++ until x % 2 = 0; y++ until y = 2", "x = 4 | y = 2"),
        ("if x = 0 then x := 5; repeat x++ until true", "x = 6"),
        ("while x < 3 do (x++; continue; x := 9)", "x = 3"),
        (&format!("{LOUD} for i := loud(7) to loud(8) do skip"), "7 | 8 | 8 | 8"),
        (&format!("{LOUD} repeat x++ until loud(x) = 2"), "1 | 2"),
        (
            "fun f() { for i := 1 to 9 do if i = 2 then break; return i } while x < 4 do x += f()",
            "i = 2 | x = 4",
        ),
    ]);
}

#[test]
fn tests_are_values_and_values_are_tests() {
    assert_all(&[
        ("x := 3; x := x > 2; y := (x < 0) + 10 * (not x = 2) + true", "x = 1 | y = 11"),
        ("x := 1; write x + (x = 1 or 1 / 0 = 0), (1 < 2) = (3 < 4), (false and x > 0)", "2 1 0"),
        (&format!("{LOUD} write 5 - (loud(0) and loud(1)), -(loud(2) > 1)"), "0 | 2 | 5 -1"),
        ("fun f() { return g < 1 } g := f(); while g do g--", "g = 0"),
    ]);
}

#[test]
fn only_what_a_procedure_mentions_is_a_global() {
    let source = "proc p(val a, res q, r) is q := g; r := a end; g := x; call p(1, y, g)";
    let expected = "b0:\n  @g = g\n  @g = x\n  y = call p(1)\n  $0 = @p_r\n  @g = $0\n  g = @g\n  return g, x, y\n\n\
                    proc p(a):\nb0:\n  q = @g\n  r = a\n  @p_r = r\n  return q\n";
    assert_eq!(lower(&parsed(source)).to_string(), expected);
}

#[test]
fn only_globals_have_start_values() {
    let ast = parsed("proc p() is var x; write x, g end; call p(); write x");
    let start: Vec<_> = ast.symbols().vars().map(|var| (var, Int::from(5))).collect();
    let mut console = MemoryConsole::default();
    semantics::run(&ast, &start, &mut console, &Limits::default());
    Executable::new(&lower(&ast)).run(&start[..2], &mut console, &Limits::default());
    assert_eq!(console.lines, ["0 5", "5", "0 5", "5"]);
}

#[test]
fn unwritten_labels_go_in_source_order() {
    let source = "x := 0; proc p(res r) is repeat r++ until r > 1 end; call p(x);
                  for (i := 0; i < 1; i++) skip; for k := 1 to 2 do skip";
    insta::assert_snapshot!(Labelled::new(&parsed(source)), @r"
    proc p(res r) is^2
      repeat (
        [r := r + 1]^3
      ) until [r > 1]^4
    end^5;
    [x := 0]^1;
    [call p(x)]^6_7;
    for ([i := 0]^8; [i < 1]^9; [i := i + 1]^10) {
      [skip]^11
    };
    for ([k := 1]^12; [k <= 2]^13; [k := k + 1]^15) {
      [skip]^14
    }
    ");
}
