//! `whilec run`

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use super::{FACTORIAL, Folder, assert_contains};

const WAYS: [&str; 5] = ["", "-O", "--engine source", "--engine ir", "-O1 --engine ir"];

#[test]
fn output_comes_before_the_sorted_results() {
    let folder = Folder::with_program("observe b, a; read b; a := b * c; write \"is\", a");
    for way in WAYS {
        let done = folder.whilec_reading(&format!("run p.while c=-3 {way}"), " +5\r\n");
        assert_eq!(done.result(), "is -15\na = -15\nb = 5\n");
    }
}

#[test]
fn the_native_engine_agrees() {
    let done =
        Folder::with_program(FACTORIAL).whilec("run --engine native p.while x=25 --observe z");
    assert_eq!((done.status, &*done.stdout), (0, "z = 15511210043330985984000000\n"));
}

#[test]
fn a_failure_points_at_the_source_after_optimisation_too() {
    let folder = Folder::with_program("d := 0;\nwrite 1;\nx := 2 + 10 / d");
    for way in WAYS {
        let done = folder.whilec(&format!("run p.while {way}"));
        assert_eq!((done.status, &*done.stdout), (3, "1\n"));
        assert_contains(&done.stderr, "error: division by zero\n --> p.while:3:10\n");
    }
}

#[test]
fn bad_input_is_quoted() {
    let folder = Folder::with_program("read x; read y");
    assert_contains(&folder.whilec_reading("run p.while", "1").refusal(3), "p.while:1:9");
    assert_contains(
        &folder.whilec_reading("run p.while", "1 2.5").refusal(3),
        "`2.5` is not an integer",
    );
}

#[test]
fn fuel_and_integer_size_run_out() {
    let endless = Folder::with_program("while true do skip");
    for way in WAYS {
        assert_contains(
            &endless.whilec(&format!("run p.while --fuel 50 {way}")).refusal(4),
            "out of fuel",
        );
    }
    let growing = Folder::with_program("x := 2; while true do x := x * x");
    assert_contains(&growing.whilec("run p.while").refusal(4), "limit of 16777216 bits");
}

#[test]
fn counts_go_to_standard_error() {
    let done = Folder::with_program(FACTORIAL).whilec("run p.while x=3 --count");
    assert_eq!(done.stdout, "x = 3\ny = 0\nz = 6\n");
    assert_eq!(done.stderr, "operations: 7\ncopies: 3\n");
}

#[test]
fn start_values_that_are_stray_or_missing_get_warnings() {
    let done =
        Folder::with_program("var n; write total + a + b + n").whilec("run p.while totl=1 a=2");
    assert_eq!((done.status, &*done.stdout), (0, "2\n"));
    assert_contains(&done.stderr, "no variable `totl`\n  help: did you mean `total`?");
    assert_contains(&done.stderr, "the inputs `b` and `total` are left at 0");
}

#[test]
fn output_appears_before_a_read_waits() {
    let folder = Folder::with_program("write \"number?\"; read x; write x + 1");
    let mut command = folder.command("run p.while");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "number?");
    writeln!(child.stdin.as_mut().unwrap(), "41").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "42");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with_program("while true do write 1");
    folder.write("long.while", &"x := x + 1;".repeat(20_000));
    for args in ["run p.while", "long.while"] {
        let mut child =
            folder.command(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &*done.stderr), (Some(0), &b""[..]));
    }
}
