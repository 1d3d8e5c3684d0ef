//! The command line of a crate that adds a pass and an analysis, and the helper for golden files.

use whilec::passes::{Level, Pipeline};
use whilec_tests::{run_with_input, signs};

use super::{Folder, assert_contains};

const PROGRAM: &str = "fun f(a) { return a * 2 }; i := 0;\n\
                       while i < n do (if i < 0 then write 7; i := f(i) + 1)";

fn run(program: &str, args: &str) -> String {
    let output = run_with_input(signs().args(args.split(' ')), program).unwrap();
    assert!(output.status.success(), "{args}: {output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn an_outside_pass_has_the_whole_command_line() {
    let program = "i := 0; while i < n do (if i < 0 then write 7; i := i + 2)";
    assert_contains(&run("", "--list-passes"), "signs");
    let compiled =
        run(program, "--passes signs,simplify-cfg --prove --remarks --print-after signs -");
    assert_contains(&compiled, "this is never negative [signs]");
    assert_contains(&compiled, "proved for all inputs");
    assert_contains(&run(program, "-O --time-passes -"), "signs");
    assert_contains(&run("", "fuzz --count 20"), "  signs ");
    assert_contains(&run(program, "report -"), "Variables that are not negative");
}

#[test]
fn an_outside_analysis_has_tables_across_calls() {
    let table = run(PROGRAM, "analyze nonneg - --show equations,steps");
    assert_contains(&table, "NONNEG_entry");
    assert_contains(&table, "{a, i}");
    let folder = Folder::with_program("");
    folder.write("table.txt", &table);
    let against = format!("analyze nonneg - --against {}", folder.path("table.txt").display());
    assert_contains(&run(PROGRAM, &against), "The table is right");
}

#[test]
fn a_golden_file_that_differs_fails_with_a_diff() {
    let folder = Folder::with_program("write 1 + 1");
    let (path, pipeline) = (folder.path(""), || Pipeline::standard(Level::O1));
    folder.write("p.while.golden", "b0:\n  write 2\n  return\n");
    whilec::golden::assert_folder(&path, &pipeline());
    folder.write("p.while.golden", "b0:\n  write 3\n  return\n");
    let panic = std::panic::catch_unwind(|| whilec::golden::assert_folder(&path, &pipeline()));
    assert_contains(panic.unwrap_err().downcast_ref::<String>().unwrap(), "-  write 3\n+  write 2");
}
