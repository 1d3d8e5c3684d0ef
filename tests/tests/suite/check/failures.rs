//! Indices and assertions.

use super::{expect, expect_in_ir};

#[test]
fn an_index_that_is_always_out_of_range_is_reported() {
    expect("int A[3]; write A[3], A[2], A[0]", &["index-out-of-range: A[3]"]);
    expect("int A[n]; if i < 0 then write A[i]", &["index-out-of-range: A[i]"]);
    expect("int A[3]; A[3] += 1", &["index-out-of-range: A[3] += 1"]);
    expect("if n < 5 then (int A[n]; write A[3], A[4])", &["index-out-of-range: A[4]"]);
    expect("write A[i]; int A[3]", &["index-out-of-range: A[i]"]);
    expect("int A[9]; for i := 0 to 8 do A[i] := i; write A[i]", &["index-out-of-range: A[i]"]);
    expect("int A[3]; i := -1; x := A[i]; if x > i then write 1", &["index-out-of-range: A[i]"]);
    expect_in_ir("a:; A = array 2; A[2] = 1; return", &["index-out-of-range: A[2] = 1"]);
    expect_in_ir("a:; x = @A[0]; return x", &["index-out-of-range: x = @A[0]"]);
}

#[test]
fn an_index_that_may_be_in_range_is_not() {
    expect("int A[n]; write A[9], A[i]", &[]);
    expect("int A[1]; int A[5]; write A[4]", &[]);
    expect("if c > 0 then int A[5]; write A[4]", &[]);
    expect("int A[3]; A[0] := 1; while A[0] > 0 do A[0] := A[0] - 1", &[]);
    let grows = "a:; call p(); x = @A[3]; return x; proc p():; a:; @A = array 4; return";
    expect_in_ir(grows, &[]);
}

#[test]
fn a_procedure_knows_the_size_of_a_global_array() {
    let bad = ["index-out-of-range: A[n]"];
    let procedures = "proc q() is write A[n - 1], A[n] end; proc p() is call q() end";
    expect(&format!("{procedures}; n := 4; int A[n]; call p()"), &bad);
    expect(&format!("{procedures}; n := 4; int A[n]; call p(); int A[5]; call q()"), &[]);
    expect("proc p() is write A[n] end; call p(); int A[3]", &bad);
    expect("fun f(n) { int A[2]; if n > 1 then write A[n] }; f(x)", &bad);
}

#[test]
fn an_assertion_that_always_fails_is_reported() {
    let fails = |before: &str, test: &str| {
        let assertion = format!("assert {test}");
        expect(&format!("{before}{assertion}"), &[&format!("failing-assertion: {assertion}")]);
    };
    fails("x := 1; ", "x > 5");
    fails("x := 1; ", "x > 5 or not x = 1");
    fails("x := 1; ", "x > 5 and x < 0");
    fails("", "x > 5 and x < 3");
    fails("assume x > 0; ", "x = 0");
    fails("write 1; ", "false");
    expect_in_ir("a:; x = 1; assert x > 5; return", &["failing-assertion: assert x > 5"]);
}

#[test]
fn other_assertions_are_meant() {
    expect("x := 1; assert x = 1; assert x > 0 or y > 0; assert true or y > 0", &[]);
    expect("x := 1; assert y > 0 or x > 5", &[]);
    expect("if x > 0 then write 1 else assert false", &[]);
    expect("x := 1; assume x > 5", &[]);
}

#[test]
fn a_comparison_that_fails_half_way_is_reached() {
    expect("i := 0; if 0 % i < (i < 0) then skip", &["division-by-zero: 0 % i"]);
}
