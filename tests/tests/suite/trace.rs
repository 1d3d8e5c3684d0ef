//! `whilec run --trace`

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Output, Stdio};

use whilec_tests::{run_with_input, whilec};

fn trace(source: &str, args: &[&str]) -> Output {
    run_with_input(whilec().args(["run", "--trace", "-"]).args(args), source).unwrap()
}

fn lines(output: &Output) -> Vec<&str> {
    str::from_utf8(&output.stdout).unwrap().lines().collect()
}

#[test]
fn the_factorial_of_the_book_has_ten_configurations() {
    let output = trace("y := x; z := 1; while y > 1 do (z := z*y; y := y-1); y := 0", &["x=3"]);
    let from_test = "while y > 1 do (z := z * y; y := y - 1); y := 0";
    let expected = format!(
        "⟨y := x; z := 1; {from_test}, [x ↦ 3, y ↦ 0, z ↦ 0]⟩
⟨z := 1; {from_test}, [x ↦ 3, y ↦ 3, z ↦ 0]⟩
⟨{from_test}, [x ↦ 3, y ↦ 3, z ↦ 1]⟩
⟨z := z * y; y := y - 1; {from_test}, [x ↦ 3, y ↦ 3, z ↦ 1]⟩
⟨y := y - 1; {from_test}, [x ↦ 3, y ↦ 3, z ↦ 3]⟩
⟨{from_test}, [x ↦ 3, y ↦ 2, z ↦ 3]⟩
⟨z := z * y; y := y - 1; {from_test}, [x ↦ 3, y ↦ 2, z ↦ 3]⟩
⟨y := y - 1; {from_test}, [x ↦ 3, y ↦ 2, z ↦ 6]⟩
⟨{from_test}, [x ↦ 3, y ↦ 1, z ↦ 6]⟩
⟨y := 0, [x ↦ 3, y ↦ 1, z ↦ 6]⟩
[x ↦ 3, y ↦ 0, z ↦ 6]
x = 3
y = 0
z = 6
"
    );
    assert!(output.status.success());
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}

#[test]
fn a_written_line_follows_its_configuration() {
    let output = trace("write 7; x := 1", &[]);
    assert_eq!(lines(&output), ["⟨write 7; x := 1, [x ↦ 0]⟩", "7", "⟨x := 1, [x ↦ 0]⟩", "[x ↦ 1]"]);
}

#[test]
fn a_run_that_fails_ends_at_the_configuration_that_is_stuck() {
    let output = trace("x := 0; x := 1 / x; skip", &[]);
    assert_eq!(output.status.code(), Some(3));
    assert_eq!(lines(&output).last(), Some(&"⟨x := 1 / x; skip, [x ↦ 0]⟩"));

    let output = trace("while true do skip", &["--fuel", "4"]);
    assert_eq!((output.status.code(), lines(&output).len()), (Some(4), 5));
}

#[test]
fn an_endless_trace_is_streamed_until_its_reader_leaves() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "while true do skip").unwrap();
    let mut command = whilec();
    command.args(["run", "--trace"]).arg(file.path());
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(first, "⟨while true do skip, []⟩");
    assert!(child.wait().unwrap().success());
}

#[test]
fn only_source_can_be_traced() {
    assert_eq!(trace("skip", &["--engine", "ir"]).status.code(), Some(2));
    let ir = whilec_tests::root().join("tests/analyze/tangled.tac");
    assert_eq!(whilec().args(["run", "--trace"]).arg(ir).output().unwrap().status.code(), Some(2));
}

#[test]
fn a_call_binds_its_locals_until_it_returns() {
    let source = "proc p(val n, res r) is if n > 0 then call p(n - 1, r); r := r + 2 end; call p(1, y); skip";
    let body = "if n > 0 then call p(n - 1, r); r := r + 2";
    let outer = |inside: &str, r| {
        format!("⟨bind p[n ↦ 1, r ↦ {r}] in ({inside}) then y := r; skip, [y ↦ 0]⟩")
    };
    let inner = |inside: &str| {
        outer(&format!("bind p[n ↦ 0, r ↦ 0] in ({inside}) then r := r; r := r + 2"), 0)
    };
    let expected = [
        "⟨call p(1, y); skip, [y ↦ 0]⟩",
        &outer(body, 0),
        &outer("call p(n - 1, r); r := r + 2", 0),
        &inner(body),
        &inner("r := r + 2"),
        &outer("r := r + 2", 2),
        "⟨skip, [y ↦ 4]⟩",
        "[y ↦ 4]",
        "y = 4",
    ];
    assert_eq!(lines(&trace(source, &[])), expected);
}

#[test]
fn a_statement_that_waits_for_a_value_shows_what_it_has_evaluated() {
    let output =
        trace("fun f(a) { g := 9; return a } if g < 5 and g - f(-1) > 0 then write g", &["g=2"]);
    let expected = [
        "⟨if g < 5 and g - f(-1) > 0 then write g, [g ↦ 2]⟩",
        "⟨bind f[a ↦ -1] in (g := 9; return a) then if 2 - □ > 0 then write g, [g ↦ 2]⟩",
        "⟨bind f[a ↦ -1] in (return a) then if 2 - □ > 0 then write g, [g ↦ 9]⟩",
        "⟨if 2 - -1 > 0 then write g, [g ↦ 9]⟩",
        "⟨write g, [g ↦ 9]⟩",
        "9",
        "[g ↦ 9]",
    ];
    assert_eq!(lines(&output), expected);
}

#[test]
fn loops_unfold_and_arrays_show_their_elements() {
    let output = trace("repeat int A[2] until true; for (; i < 1; A[i]++) { break }", &[]);
    let for_loop = "for (; i < 1; A[i] += 1) {break}";
    let expected = [
        &format!("⟨repeat (int A[2]) until true; {for_loop}, [A ↦ [], i ↦ 0]⟩"),
        &format!("⟨int A[2]; while not true do int A[2]; {for_loop}, [A ↦ [], i ↦ 0]⟩"),
        &format!("⟨while not true do int A[2]; {for_loop}, [A ↦ [0, 0], i ↦ 0]⟩"),
        &format!("⟨{for_loop}, [A ↦ [0, 0], i ↦ 0]⟩"),
        &format!("⟨break; A[i] += 1; {for_loop}, [A ↦ [0, 0], i ↦ 0]⟩"),
        "[A ↦ [0, 0], i ↦ 0]",
        "A = [0, 0]",
        "i = 0",
    ];
    assert_eq!(lines(&output), expected);
}
