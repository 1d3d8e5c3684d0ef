//! Jumps, the loops other than `while`, and tests as values.

use super::expect;

#[test]
fn code_after_a_jump_is_unreachable() {
    let unreachable = ["unreachable-code: write 1"];
    expect("while n > 0 do (n := n - 1; continue; write 1); write 2", &unreachable);
    expect("while true do (break; write 1); write 2", &unreachable);
    expect("proc p() is return; write 1 end; call p()", &unreachable);
    expect("repeat (write 2; break) until n > 0; write 3", &["unreachable-code: n > 0"]);
    expect("for (i := 0; i < n; i += 1) { break }", &["unreachable-code: i += 1"]);
    expect("for i := 1 to n do break", &[]);
}

#[test]
fn a_jump_is_a_way_out_of_an_endless_loop() {
    expect("while true do (read x; if x > 0 then break); skip; write x", &[]);
    expect("fun f() { for (;;) { if nondet() > 0 then return 1 } }; write f()", &[]);
    expect("while true do while true do break; write 1", &["unreachable-code: write 1"]);
    expect("while true do (if n > 0 then break; write 1)", &["unchanging-loop: n > 0"]);
    expect("do { read x; if x > 0 then continue; break } while x > 5; write x", &[]);
    expect("repeat write 1 until 1 = 0", &[]);
}

#[test]
fn a_stretch_of_unreachable_code_leaves_out_a_procedure() {
    expect(
        "call p(); while true do skip; write 1; proc p() is write 2 end; write 3",
        &["unreachable-code: write 1", "unreachable-code: write 3"],
    );
}

#[test]
fn tests_are_matched_with_their_branches_in_every_form() {
    expect("do { if a > 0 then write 1; b := 1 } while b < 0", &["constant-test: b < 0"]);
    expect(
        "k := 1; for (i := 0; i < n; i += (k > 0)) { if a > 0 then write 1 }",
        &["constant-test: (k > 0)"],
    );
    expect("k := 1; if (a > 0) + (k = 1) > b then write 1", &["constant-test: (k = 1)"]);
    expect("k := 1; assert a > 0 or b > 0; if k = 1 then skip", &["constant-test: k = 1"]);
}

#[test]
fn a_test_as_a_value_is_one_assignment() {
    expect("x := a > b; write x, 1 < 2", &[]);
    expect("x := a > b; x := 1; write x", &["unused-value: x := a > b"]);
}
