//! The errors that are found once the whole program is known.

use whilec::frontend::Bodies;

use super::messages::messages;

#[test]
fn procedures_and_calls() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "proc swap() is skip end;\ncall sawp()",
            "x := gcd(4, 6)",
            "x := 2;\ny := x(x + 1)",
            "int A[2];\nx := A(0)",
            "x := nondet(3)",
            "proc p() is skip end;\nfun p() { return 1 }",
            "proc p(val a, res a) is skip end",
            "proc p(val a, res b) is b := a end;\ncall p(1)",
            "procedure p(a; b) begin b := a end;\np(1, x;)",
            "proc p(res b) is b := 1 end;\ncall p(x + 1)",
            "proc p(res b) is b := 1 end;\nint A[1];\ncall p(A[0])",
            "proc p(res b) is b := 1 end;\nx := p(y)",
            "void f() { g = 1; }\nx = f();",
            "fun f(n) { return n }\nobserve n;\nx := f(1)",
        ]
    ));
}

#[test]
fn jumps() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "while x > 0 do x := x - 1;\nbreak",
            "proc p() is continue end;\nwhile true do call p()",
            "x := 1;\nreturn x",
            "proc p(res r) is return 1 end",
        ]
    ));
}

#[test]
fn arrays() {
    insta::assert_snapshot!(messages(
        Bodies::Checked,
        &[
            "fun first(a) { return a[0] }\nint A[2];\nx := first(A)",
            "fun first(a) { return a[0] }\nx := first(1)",
            "fun f() { int T[2]; return T }\nx := f()",
            "int A[2];\nint B[2];\nB := A",
            "int A[2];\nA := 0",
            "int A[2];\nwrite A",
            "x := 1;\nx[0] := 2",
            "proc p(val n) is int n[3] end;\ncall p(1)",
            "A[0] := 1",
            "int table[9];\ntabel[0] := 1",
            "proc make() is int A[3] end;\ncall make();\nwrite A[0]",
            "procedure p(i; r) begin r := A[i] end;\nint A[3];\np(0; x)",
        ]
    ));
}
