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
