//! How procedures, arrays, assertions and the other loops are read, each beside its core form.

use whilec::frontend::{Bodies, Labelled};

use super::parsed;
use super::readings::assert_reads;

#[track_caller]
fn assert_all_read(core: &str, sources: &[&str]) {
    sources.iter().for_each(|source| assert_reads(Bodies::Checked, &[(source, core)]));
}

#[test]
fn headers() {
    assert_all_read(
        "proc p(val a, b, res c) is c := a + b end; call p(1, 2, z)",
        &[
            "procedure p(val a, val b, res c) is c := a + b end call p(1, 2, z)",
            "proc p(val a, b; res c) is { c := a + b }; p(1, 2, z);",
            "proc p(val a, b res c) begin c := a + b end; p(1, 2; z)",
            "PROC p(VAL a, b, RES c) IS c := a + b END; CALL p (1, 2, z)",
            "begin proc p(a, b, res c) is begin c := a + b end call p(1, 2, z) end",
            "begin proc p(a, b, res c) is { c := a + b } end; call p(1, 2, z) end",
            "begin proc p(a, b, res c) is { c := a + b } call p(1, 2, z) end",
            "proc p(val a, b, res c) is (c := a + b) end proc; call p(1, 2, z)",
            "call p(1, 2, z); proc p(val a : int, b : int, res c : int)\n  c := a + b\nend p",
            "program q;\nprocedure p(val a, b, res c);\nbegin c := a + b end;\nbegin p(1, 2, z) end",
        ],
    );
    assert_all_read(
        "proc p(res c) is c := 1 end; call p(z)",
        &["proc p(val, res c) is c := 1 end p(z)", "proc p(val res c) is c := 1 end p(z)"],
    );
    assert_all_read(
        "proc p() is x := 1 end; call p()",
        &["proc p is x := 1 end; call p", "void p(void) { x = 1; } p();"],
    );
    assert_all_read(
        "proc p(val a, res c) is var t; t := a; c := t end; call p(1, z)",
        &[
            "procedure p(a; c) begin t := a; c := t end; p(1; z)",
            "procedure p(a; c);\nvar t;\nbegin t := a; c := t end;\np(1; z)",
        ],
    );
    assert_reads(
        Bodies::Checked,
        &[
            ("proc p(val a res) is g := a end p(1)", "proc p(val a) is g := a end; call p(1)"),
            ("proc p(res c, res d) is end p(y, z)", "proc p(res c, d) is skip end; call p(y, z)"),
            ("procedure p(;) begin t := 1 end; p(;)", "proc p() is var t; t := 1 end; call p()"),
        ],
    );
}

#[test]
fn functions() {
    assert_all_read(
        "fun f(a, b) { return a + b } write f(1, 2)",
        &[
            "function f(a, b) is return a + b end; write f(1, 2)",
            "def f(a, b)\n  return a + b\nend\nprint(f(1, 2))",
            "int f(int a, int b);\nint f(int a, int b) { return (a) + b; }\nwrite f (1, 2);",
            "fn f(a: int, b: int) -> int { return\n  a + b }; write call f(1, 2)",
            "function f(a : integer; b : integer) : integer; begin return a + b end; write f(1, 2)",
            "f(a, b) { return a + b; } output f(1, 2);",
            "FUNCTION f(a, b) RETURN a + b ENDFUNCTION begin PRINT f(1, 2) end.",
            "static int f(int a, int b) { return a + b } write f(1, 2)",
            "def f(a, b) do return a + b end write f(1, 2)",
            "fun f(a, b) = { return a + b } write f(1, 2)",
        ],
    );
    assert_reads(
        Bodies::Checked,
        &[
            (
                "fun f(a) local t { t := a; return t } f(1)",
                "fun f(a) { var t; t := a; return t } call f(1)",
            ),
            (
                "fun f() { if a then return\nx := 1 } f()",
                "fun f() { if a != 0 then return; x := 1 } call f()",
            ),
            (
                "proc p() is if a > 0 then return fi end p()",
                "proc p() is if a > 0 then return; end; call p()",
            ),
            (
                "fun f(start, end) is return end end f(1, 2)",
                "fun f(start, end) { return (end) } call f(1, 2)",
            ),
            (
                "main() { var n; n = input; output n + input; return 0; }",
                "fun main() { var n; read n; write n + nondet(); return 0 } call main()",
            ),
        ],
    );
}

#[test]
fn each_procedure_has_a_block_style() {
    assert_all_read(
        "proc p() is while a > 0 do (x := 1; y := 2) end; if b > 0 then call p(); z := 3",
        &[
            "proc p() is while a > 0 do x := 1; y := 2 end end; if b > 0 then p() end; z := 3",
            "proc p() is while a > 0 do x := 1; y := 2 od end; if b > 0 then p(); z := 3",
            "proc p() { while (a > 0) { x = 1; y = 2 } } if b > 0 then p() fi z := 3",
            "begin proc p() is while a > 0 do x := 1; y := 2 end end; if b > 0 then p(); z := 3 end",
            "begin proc p() is while a > 0 do (x := 1; y := 2) end; if b > 0 then p(); z := 3 end",
            "begin proc p() is while a > 0 do begin x := 1; y := 2 end end; if b > 0 then p(); z := 3 end",
            "program q proc p() is while a > 0 do (x := 1; y := 2) end; if b > 0 then p(); z := 3 end",
            "program q proc p() begin while a > 0 do x := 1; y := 2 end end begin if b > 0 then p(); z := 3 end",
        ],
    );
}

#[test]
fn for_loops() {
    assert_all_read(
        "for (i := 1; i <= n; i := i + 1) { x := i; y := x }",
        &[
            "for i := 1 to n do (x := i; y := x)",
            "for i in 1 upto n { x = i; y = x }",
            "FOR i FROM 1 TO n DO x := i; y := x END FOR",
            "for (i := 1 to n) do x := i; y := x done",
            "for i := 1 to n\n  x := i\n  y := x\nendfor",
            "for (i = 1; i <= n; i++) { x = i; y = x; }",
            "for(i=1;i<=n;++i)begin x=i;y=x end",
            "for i := 1, i <= n, i += 1 do x := i; y := x od",
            "for i := 1; i <= n; i++ { x := i; y := x }",
        ],
    );
    assert_reads(
        Bodies::Checked,
        &[
            ("for k := n downto 1 do write k", "for (k := n; k >= 1; k := k - 1) write k"),
            ("for (;;)\n  do { x-- } while (x);", "while true do (do x -= 1 while x != 0)"),
            ("for (;;) break", "while true do break"),
            ("for (; x; ) x--;", "while x != 0 do x := x - 1"),
            (
                "for (int i = 0, j = n; i < j; i++, j--) continue;",
                "var i, j; i := 0; j := n; for (; i < j; i := i + 1, j := j - 1) continue",
            ),
            (
                "if a then for (i = 0, j = 1; i < j; i++); else skip",
                "if a != 0 then (i := 0; j := 1; for (; i < j; i := i + 1) skip) else skip",
            ),
            (
                "for (int i = 0; i < 2; i++) {} for (int i = 0; i < 3; i++) {}",
                "var i; for (i := 0; i < 2; i++) skip; for (i := 0; i < 3; i++) skip",
            ),
            (
                "while x > 0 invariant x >= 0 invariant y do x--",
                "while x > 0 invariant x >= 0 and y != 0 do x := x - 1",
            ),
        ],
    );
}

#[test]
fn loops_that_test_last() {
    assert_all_read(
        "do (x := 1; y := 2) while a > 0; z := 3",
        &[
            "do { x = 1; y = 2; } while (a > 0); z = 3;",
            "do { x = 1 y = 2 } while (a > 0) z = 3",
            "do x := 1; y := 2 while a > 0; z := 3",
            "DO\n  x := 1\n  y := 2\nWHILE a > 0\nz := 3",
            "do begin x := 1; y := 2 end while a > 0; z := 3",
        ],
    );
    assert_all_read(
        "do (while a != 0 do a := a - 1) while b != 0",
        &[
            "do { while (a) a--; } while (b);",
            "do\n  while (a)\n    a--\nwhile (b)",
            "do while a do a-- od while b",
        ],
    );
    assert_reads(
        Bodies::Checked,
        &[
            (
                "repeat x := 1; y := 2; until a z := 3",
                "repeat (x := 1; y := 2) until a != 0; z := 3",
            ),
            ("do { x := 1 } until (a)", "repeat x := 1 until a != 0"),
            (
                "do { a-- } while (a)\ndo { b-- } while (b)",
                "do a -= 1 while a != 0; do b -= 1 while b != 0",
            ),
            (
                "if (c) do a--; while (a); else repeat if a then b-- until b",
                "if c != 0 then (do a -= 1 while a != 0) else (repeat (if a != 0 then b -= 1) until b != 0)",
            ),
        ],
    );
}

#[test]
fn elif() {
    assert_all_read(
        "if a > 0 then x := 1 else if b > 0 then x := 2 else x := 3; y := x",
        &[
            "if a > 0 then x := 1 elif b > 0 then x := 2 else x := 3 fi; y := x",
            "if (a > 0) {\n  x = 1\n} elseif (b > 0) {\n  x = 2\n} else {\n  x = 3\n}\ny = x",
            "if a > 0 then\n  x := 1\nelsif b > 0 then\n  x := 2\nelse\n  x := 3\nend if\ny = x",
        ],
    );
}

#[test]
fn updates() {
    assert_reads(
        Bodies::Checked,
        &[
            (
                "x += a - b; x -= a - b; x *= a + b; x /= 2; x %= 3",
                "x := x + (a - b); x := x - (a - b); x := x * (a + b); x := x / 2; x := x % 3",
            ),
            ("x++; ++x; x--; --x; x -- ;", "x += 1; x += 1; x -= 1; x -= 1; x -= 1"),
            (
                "x := 1\n++x\n--x\nx--\nx--// less\nx++ -- more",
                "x := 1; x += 1; x -= 1; x -= 1; x -= 1; x += 1",
            ),
            (
                "if (a) --x; if (a > 0) ++x; else x--",
                "if a != 0 then x -= 1; if a > 0 then x += 1 else x -= 1",
            ),
            ("y := x-- a comment\ny++; y := a--b", "y := x; y += 1; y := a - -b"),
            ("int x -- a comment\nx++", "var x; x += 1"),
            ("x := +a * +2 - +b", "x := a * 2 - b"),
            ("x := a div 2", "x := a / 2"),
        ],
    );
}

#[test]
fn arrays() {
    assert_reads(
        Bodies::Checked,
        &[
            ("var A[n], x, B[2]; A[B[0]] = A [x]", "var x; int A[n]; int B[2]; A[B[0]] := A[x]"),
            (
                "int A[2]; A[0]++; --A[1]; A[0]--\nA[1] := input; read(A[0], x)",
                "int A[2]; A[0] += 1; A[1] -= 1; A[0] -= 1; read A[1]; read A[0], x",
            ),
            ("if a then int A[1] else int A[2]", "if a != 0 then (int A[1]) else (int A[2])"),
            (
                "[int A[2]]^3 [A[0] := y]^1 [x := A[0]]2 if [A[1] > 0] then skip",
                "int A[2]; A[0] := y; x := A[0]; if A[1] > 0 then skip",
            ),
            ("x++ y := z[z := 1]", "x += 1; y := z; z := 1"),
        ],
    );
}

#[test]
fn truth_values() {
    assert_reads(
        Bodies::Checked,
        &[
            (
                "b := x < y; c := not b; d := true; e = x == y; f := x = y",
                "b := (x < y); c := (not b != 0); d := 1; e := (x = y); f := (x = y)",
            ),
            ("if x and !y || (z) then skip", "if x != 0 and not y != 0 or z != 0 then skip"),
            (
                "x := (a < b) + -(a > b) * true; write x > 0, (x > 0) = false",
                "x := (a < b) + (-(a > b)) * 1; write (x > 0), ((x > 0) = 0)",
            ),
            ("if a < b & !(a + b) then skip", "if a < b and not a + b != 0 then skip"),
            (
                "bool b = True; while NOT b !! False do b := FALSE",
                "var b; b := 1; while not b != 0 or false do b := 0",
            ),
            ("True := 2; if True then skip", "True := 2; if True != 0 then skip"),
            ("const int n = 1; let m = 2; var k : int = 3", "var n, m, k; n := 1; m := 2; k := 3"),
        ],
    );
}

#[test]
fn choice() {
    assert_all_read(
        "while nondet() != 0 do (if nondet() != 0 then x := 1)",
        &[
            "while (*) { if (*) x = 1 }",
            "while * do if ( * ) then x := 1",
            "while (unknown()) if (nondet) x = 1;",
            "while [*] do if input() then x := 1",
        ],
    );
    assert_reads(
        Bodies::Checked,
        &[
            ("havoc x, y; assume(x > 0) assert (x) > y", "read x, y; assume x > 0; assert x > y"),
            (
                "x := input; y := input() + read() * input",
                "read x; y := nondet() + nondet() * nondet()",
            ),
            (
                "nondet := 1; if nondet then x := *",
                "nondet := 1; if nondet != 0 then x := unknown()",
            ),
            ("fun input() { return 1 } x := input()", "fun input() { return 1 } x := (input())"),
        ],
    );
}

#[test]
fn percent_comments() {
    assert_all_read(
        "x := 1; y := 2",
        &["x := 1\n% set y\ny := 2", "x := 1 % this is a comment\ny := 2"],
    );
    assert_reads(
        Bodies::Checked,
        &[
            ("% one\nx := a % b\ny := 2", "x := a; y := 2"),
            ("x := a % b\nif x then { % two\n}", "x := a; if x != 0 then skip"),
            ("x := a % it's (\nread y % three", "x := a; read y"),
            ("proc p(val a) % four\nis skip end p(1)", "proc p(val a) is skip end; call p(1)"),
            (
                "x %= 2; y := f(x) % 3; fun f(a) { return a % 2 }",
                "fun f(a) { return a mod 2 } x := x mod 2; y := f(x) mod 3",
            ),
        ],
    );
}

#[test]
fn indentation_delimits_the_new_bodies_too() {
    let source = "proc p() is\n  for i := 1 to n do\n    x := i\n    repeat\n      if x then\n        \
                  x--\n        y++\n    until x\n  z := 1\nend\np()";
    let core = "proc p() is for i := 1 to n do (x := i; repeat if x then (x--; y++) until x); z := 1 end; p()";
    assert_reads(Bodies::Indent, &[(source, core)]);
}

#[test]
fn no_word_is_reserved() {
    let words = "val res call to downto from for break continue return repeat until assert assume \
                 havoc proc fun def void is invariant elif div bool let nondet mod end done print";
    for word in words.split_whitespace() {
        let sources = [
            "proc W(val W, res r) is r := W end; W := 1; W++; W += W; call W(W, W) W(W + 1, W)",
            "for W := W to W do (W--; assert W) repeat read W until W; write W, W",
            "int W[2]; W[0] := W[1]; W[1]++; read W[0]; while W[0] do W[W[0]] -= 1",
            "W := 1; fun W(W) { return W; } write W(W) mod W (1)",
        ];
        for source in sources {
            let printed = |name| parsed(&source.replace('W', name)).to_string();
            // The name is as long, so that lines break at the same places.
            let plain = "Q".repeat(word.len());
            assert_eq!(printed(word), printed(&plain).replace(&plain, word));
        }
    }
}

#[test]
fn a_basic_program_keeps_its_reading() {
    assert_reads(
        Bodies::Checked,
        &[
            ("for := 7 break := for + 1", "for := 7; break := for + 1"),
            ("x := f(y = 1)", "x := f; y := 1"),
            ("x := a[y = 1]", "x := a; y := 1"),
            ("x := a --b", "x := a - -b"),
            ("x := a\n--_b", "x := a - -_b"),
            ("if (*) no *) a > 0 then x := 1", "if a > 0 then x := 1"),
            ("x := a\n% b", "x := a mod b"),
            ("x -- less\n:= True", "x := (True)"),
        ],
    );
}

#[test]
fn the_labels_of_procedures_and_calls() {
    let labelled = |source: &str| Labelled::new(&parsed(source)).to_string();
    let book = "begin proc fib(val z, u, res v) is^1\n\
                if [z<3]^2 then [v:=u+1]^3 else ([call fib(z-1,u,v)]^4_5; [call fib(z-2,v,v)]^6_7)\n\
                end^8; [call fib(x,0,y)]^9_10 end";
    let bare = "begin proc fib(val z, u, res v) is\n\
                if z<3 then v:=u+1 else (call fib(z-1,u,v); call fib(z-2,v,v))\n\
                end; call fib(x,0,y) end";
    assert_eq!(labelled(bare), labelled(book));
    for source in [
        "proc p(val x) is^7 skip end^9; [call p(1)]^4_5",
        "proc [p(val x)]^7 is skip [end]^9; [call p(1)]^{4}_{5}",
        "proc p(val x) is⁷ { skip }⁹ [p(1)]⁴₅",
        "proc [p(val x)]7 is skip [end] [9] [p(1)]4^5",
    ] {
        assert_eq!(labelled(source), "proc p(val x) is^7\n  [skip]^1\nend^9;\n[call p(1)]^4_5\n");
    }
}
