//! Deep recursion works, and a run that would use up the memory stops, in every engine.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;
use std::time::Duration;

use whilec_tests::{run_within, whilec};

const WAYS_TO_RUN: [&str; 4] = ["--engine source", "--engine ir", "-O --engine native", "-O0"];

const ADDRESS_SPACE_KIB: u64 = 2 << 20;

/// Millions of calls are slow in an unoptimised build.
const PATIENCE: Duration = Duration::from_secs(600);

/// The status, output and messages of `whilec run`, with a cap on its memory.
fn run_capped(program: &str, input: &str, flags: &str) -> (Option<i32>, String, String) {
    run_in(ADDRESS_SPACE_KIB, program, input, flags)
}

fn run_in(kib: u64, program: &str, input: &str, flags: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.while"), program).unwrap();
    let script = format!("ulimit -v {kib} && exec \"$0\" run {flags} p.while");
    let mut command = Command::new("sh");
    command.current_dir(&folder).args(["-c", &script]).arg(whilec().get_program());
    let done = run_within(&mut command, input, PATIENCE).unwrap();
    let [output, messages] = [done.stdout, done.stderr].map(|it| String::from_utf8(it).unwrap());
    (done.status.code(), output, messages)
}

/// `program` echoes its input, and then stops with a message that has `cause` and the place.
#[track_caller]
fn assert_stops(program: &str, cause: &str) {
    for flags in WAYS_TO_RUN {
        let (status, output, messages) = run_capped(program, "1", flags);
        assert_eq!((status, &*output), (Some(4), "1\n"), "{flags}: {messages}");
        assert!(messages.contains(cause) && messages.contains("p.while:1:"), "{flags}: {messages}");
    }
}

#[test]
fn recursion_goes_a_million_calls_deep() {
    // No accumulator can stand for the `%`, so the calls stay.
    let program = "fun depth(n) { if n = 0 then return 0; return depth(n - 1) % 1000003 + 1 }
                   read n; write depth(n)";
    for flags in WAYS_TO_RUN {
        let (status, output, messages) = run_capped(program, "1000000", flags);
        assert_eq!((status, &*output), (Some(0), "1000000\n"), "{flags}: {messages}");
    }
}

// Each of these recursions has a way out that it never takes, and work to do after the call.

#[test]
fn endless_recursion_stops() {
    let program = "fun f(n) { if n != 0 then write f(n) }
                   read n; write n; f(n)";
    assert_stops(program, "calls");
}

#[test]
fn endless_recursion_with_a_growing_argument_stops() {
    let program = "fun f(n) { if n = 0 then return 0; write f(2 * n), n }
                   read n; write n; f(n)";
    assert_stops(program, "cells");
}

#[test]
fn endless_recursion_with_a_local_array_stops() {
    let program = "fun f(n) { int T[1000]; if n = 0 then return 0; T[n] := n; write f(n), T[7] }
                   read n; write n; f(n)";
    assert_stops(program, "cells");
}

#[test]
fn a_huge_array_is_refused() {
    assert_stops("read i; write i; int A[1000000000000]; A[i] := 1; write A[7]", "cells");
}

#[test]
fn a_word_takes_eight_bytes_of_an_array() {
    // The cells take 400 MB, which is all but a fifth of this cap.
    let program = "read n; int A[n]; for i := 0 to n / 4096 - 1 do A[i * 4096] := i;
                   A[1] := 9223372036854775807 * n; write A[4096], A[1]";
    for flags in ["--engine ir", "--engine native"] {
        let (status, output, messages) = run_in(500_000, program, "49999000", flags);
        let expected = "1 461159378470701935574193000\n";
        assert_eq!((status, &*output), (Some(0), expected), "{flags}: {messages}");
    }
}
