//! `whilec run` does the same on every engine, also where machine code must hand over.

use std::fs;

use whilec_tests::{root, run_with_input, whilec};

const INTERPRETER: &str = "--engine ir";
/// Machine code for every loop and procedure, and for hot ones. Without the `native` feature both interpret.
const COMPILERS: [&str; 2] = ["--engine native", ""];

const HAS_MACHINE_CODE: bool = cfg!(all(
    feature = "native",
    any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "s390x")
));

/// What a run shows, without warnings.
#[derive(Debug, PartialEq)]
struct Shown {
    status: Option<i32>,
    output: String,
    messages: String,
}

fn run(program: &str, input: &str, flags: &str) -> Shown {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.while"), program).unwrap();
    let mut command = whilec();
    command.current_dir(&folder).args(["run", "p.while"]).args(flags.split_whitespace());
    let done = run_with_input(&mut command, input).unwrap();
    let messages = String::from_utf8(done.stderr).unwrap();
    let messages = messages.split_inclusive('\n').filter(|line| !line.starts_with("warning"));
    let output = String::from_utf8(done.stdout).unwrap();
    Shown { status: done.status.code(), output, messages: messages.collect() }
}

/// Like [`run`], and gives the number of steps that ran as machine code.
fn run_counting_native(program: &str, input: &str, flags: &str) -> (Shown, u64) {
    let mut shown = run(program, input, &format!("{flags} --count-native"));
    let (before, rest) = shown.messages.split_once("native steps: ").unwrap();
    let (steps, after) = rest.split_once('\n').unwrap();
    let steps = steps.parse().unwrap();
    shown.messages = format!("{before}{after}");
    (shown, steps)
}

/// Runs `program` on the engines for IR, which must also agree on the counts.
fn run_on_ir(program: &str, input: &str, flags: &str) -> Shown {
    let run_on = |engine| run_counting_native(program, input, &format!("{flags} --count {engine}"));
    let (expected, native_steps) = run_on(INTERPRETER);
    assert_eq!(native_steps, 0);
    for engine in COMPILERS {
        let (shown, native_steps) = run_on(engine);
        assert_eq!(shown, expected, "{engine}");
        // The passes may leave no loop, or none that gets hot.
        if flags != "-O" {
            assert_eq!(native_steps > 0, HAS_MACHINE_CODE, "machine code under `{flags} {engine}`");
        }
    }
    expected
}

/// Runs `program` in every way, and gives what the operational semantics shows.
fn run_everywhere(program: &str, input: &str) -> Shown {
    let expected = run(program, input, "--engine source");
    for level in ["-O0", "-O"] {
        let shown = run_on_ir(program, input, level);
        assert_eq!((shown.status, &shown.output), (expected.status, &expected.output), "{level}");
        assert!(shown.messages.ends_with(&expected.messages), "{level}: {}", shown.messages);
    }
    expected
}

#[test]
fn values_leave_a_word_and_come_back() {
    let program = "
        x := 1; i := 0; big := 0;
        while i < 100000 do (
          x := x * -3 + i;
          if x > 9223372036854775807 then big := big + 1;
          if i % 50 = 49 then x := x % 1000;
          i := i + 1
        );
        write x, big";
    assert_eq!(run_everywhere(program, "").output, "-999 18753\n");
}

#[test]
fn the_lowest_word_divided_by_minus_one() {
    let program = "
        read x, d; q := 0; r := 0;
        while x >= -9223372036854775808 do (q := x / d; r := x % d; x := x - 1);
        write q, r";
    let shown = run_everywhere(program, "-9223372036854700000 -1");
    assert_eq!(shown.output, "9223372036854775808 0\n");
}

#[test]
fn a_late_division_by_zero_has_its_place_and_follows_the_output() {
    let program = "read n;\nwhile true do (\n  if n % 50000 = 0 then write n;\n  \
                   s := 5 / (n + 1) + 7 / n;\n  n := n - 1\n)";
    let shown = run_everywhere(program, "100000");
    assert_eq!((shown.status, &*shown.output), (Some(3), "100000\n50000\n0\n"));
    assert!(shown.messages.contains("p.while:4:22"), "{}", shown.messages);
}

#[test]
fn reads_and_writes_keep_their_order() {
    let program =
        "while true do (read n; s := 0; while n > 0 do (s := s + n; n := n - 1); write s)";
    let shown = run_everywhere(program, "3 100000 4");
    assert_eq!((shown.status, &*shown.output), (Some(3), "6\n5000050000\n10\n"));
}

#[test]
fn fuel_runs_out_at_the_same_step() {
    let counting = "i := 0; while true do (i := i + 1; if i % 100000 = 0 then write i)";
    for program in ["while true do skip", counting] {
        let shown = run_on_ir(program, "", "--fuel 3000001");
        assert_eq!(shown.status, Some(4));
        assert!(shown.messages.contains("3000001 steps"), "{}", shown.messages);
    }
}

#[test]
fn a_recursion_leaves_a_word_on_its_way_back() {
    let program = "
        fun power(k) { if k = 0 then return 1; return power(k - 1) * 3 % 10000000000000000000000 }
        read n; s := 0;
        for i := 1 to n do s := s + power(50) - power(49);
        write power(50), s / n";
    let expected = "7897987691852588770249 -1401341538764940819834\n";
    assert_eq!(run_everywhere(program, "2000").output, expected);
}

#[test]
fn an_array_keeps_one_huge_value() {
    let program = "
        read n; int A[n];
        for i := 0 to n - 1 do A[i] := i;
        A[n / 2] := 9223372036854775807 * n;
        s := 0;
        for i := 0 to n - 1 do (s := s + A[i] % 10; A[i] := A[i] + 1);
        write s, A[n / 2]";
    assert_eq!(run_everywhere(program, "100000").output, "450000 922337203685477580700001\n");
}

#[test]
fn a_late_bad_index_has_its_place() {
    let program = "proc fill(i) {\n  A[i] := i;\n  fill(i + 1);\n  A[i] := 0\n}\n\
                   read n; int A[n]; fill(0)";
    let shown = run_everywhere(program, "200000");
    assert_eq!(shown.status, Some(3));
    assert!(shown.messages.contains("p.while:2:3"), "{}", shown.messages);
}

#[test]
fn the_kernels_of_the_benchmark_agree() {
    let folder = root().join("tests/benches/run_time/kernels");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let kernels: Vec<_> = paths.filter(|path| path.extension().unwrap() == "while").collect();
    assert!(!kernels.is_empty());
    for path in kernels {
        let program = format!("read n; {}", fs::read_to_string(&path).unwrap());
        let expected = run(&program, "6", "--engine source");
        assert_eq!(expected.status, Some(0), "{}", path.display());
        let (shown, native_steps) = run_counting_native(&program, "6", "-O --engine native");
        assert_eq!((shown, native_steps > 0), (expected, HAS_MACHINE_CODE), "{}", path.display());
    }
}
