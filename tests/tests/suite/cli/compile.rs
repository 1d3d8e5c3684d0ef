//! `whilec [-O] FILE`

use std::fs;

use whilec::passes::all_passes;

use super::{FACTORIAL, Folder, assert_contains};

const FOLDABLE: &str = "x := 6;\nwrite x * 7";

#[test]
fn a_level_is_attached_to_its_flag_wherever_that_stands() {
    let folder = Folder::with_program(FOLDABLE);
    folder.write("1", FOLDABLE);
    for args in ["-O p.while", "p.while -O", "-O1 p.while", "-O2 p.while", "-O 1", "-O0 -O p.while"]
    {
        assert_eq!(folder.whilec(args).result(), "b0:\n  write 42\n  return\n", "{args}");
    }
    assert_contains(&folder.whilec("p.while").result(), "x * 7");
    assert_eq!(folder.whilec("-O0 p.while"), folder.whilec("p.while"));
}

#[test]
fn only_the_listed_passes_run() {
    let ir = Folder::with_program(FOLDABLE).whilec("--passes fold p.while").result();
    assert_contains(&ir, "x = 6");
    assert_contains(&ir, "write 42");
}

#[test]
fn every_pass_is_listed() {
    let list = Folder::with_program("").whilec("--list-passes").result();
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, all_passes().iter().map(|pass| pass.name()).collect::<Vec<_>>());
}

#[test]
fn input_is_while_ir_or_standard_input() {
    let folder = Folder::with_program(FACTORIAL);
    let ir = folder.whilec("p.while").result();
    folder.write("P.TAC", &ir);
    assert_eq!(folder.whilec("P.TAC").result(), ir);
    assert_eq!(folder.whilec_reading("-", FACTORIAL).result(), ir);
}

#[test]
fn observe_chooses_the_results() {
    let folder = Folder::with_program("x := 1; y := 2; write 3");
    for (choice, ending) in [("all", "return x, y\n"), ("y", "return y\n"), ("none", "return\n")] {
        assert!(folder.whilec(&format!("p.while --observe {choice}")).result().ends_with(ending));
    }
}

#[test]
fn emitted_while_and_graphs() {
    let folder = Folder::with_program(FOLDABLE);
    assert_eq!(folder.whilec("-O --emit while p.while").result(), "write 42\n");
    assert!(folder.whilec("--emit dot p.while").result().starts_with("digraph"));
}

#[test]
fn an_output_file_is_replaced_only_on_success() {
    let folder = Folder::with_program(FOLDABLE);
    folder.write("bad.while", "x := ");
    folder.write("out.tac", "precious");
    folder.whilec("bad.while -o out.tac").refusal(1);
    assert_eq!(folder.read("out.tac"), "precious");
    assert_eq!(folder.whilec("p.while -o out.tac").result(), "");
    assert_eq!(folder.read("out.tac"), folder.whilec("p.while -o -").result());
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
    assert_contains(&folder.whilec("p.while -o no/out.tac").refusal(1), "cannot write no/out.tac");
}

#[test]
fn the_source_is_not_overwritten_with_ir() {
    let folder = Folder::with_program(FOLDABLE);
    assert_contains(&folder.whilec("p.while -o ./p.while").refusal(2), "would overwrite");
    assert_eq!(folder.read("p.while"), FOLDABLE);
}

#[cfg(unix)]
#[test]
fn output_goes_through_a_link() {
    let folder = Folder::with_program(FOLDABLE);
    folder.write("real.tac", "");
    std::os::unix::fs::symlink("real.tac", folder.path("link.tac")).unwrap();
    folder.whilec("p.while -o link.tac").result();
    assert_contains(&folder.read("real.tac"), "x = 6");
}

#[test]
fn each_dump_runs() {
    let folder = Folder::with_program(FOLDABLE);
    folder.whilec("--passes fold,dce --dump-dir a/b p.while").result();
    for name in ["00-lower", "01-fold", "02-dce"] {
        assert_eq!(folder.whilec(&format!("run a/b/{name}.tac")).result(), "42\n");
    }
    let shorter = folder.whilec("--passes fold --dump-dir a/b p.while");
    assert_eq!(shorter.stderr, "warning: a/b also holds 1 dump of an earlier run\n");
}

#[test]
fn watching_the_passes_leaves_the_result_alone() {
    let folder = Folder::with_program(FOLDABLE);
    let result = folder.whilec("--passes fold,cse,dce p.while").result();
    let watch = |flags: &str| {
        let done = folder.whilec(&format!("--passes fold,cse,dce p.while {flags}"));
        assert_eq!((done.status, &done.stdout), (0, &result));
        done.stderr
    };
    let headings = |flags| watch(flags).matches("IR Dump After").count();
    assert_eq!(
        ["--print-after-all", "--print-changed", "--print-after dce"].map(headings),
        [3, 2, 1]
    );
    assert_contains(&watch("--print-after licm"), "`licm` is not among the passes that run");
    assert_contains(&watch("--print-changed"), "\n-  x = 6\n");
    assert_contains(&watch("--remarks"), "p.while:2:7: remark: ");
    assert_contains(&watch("--time-passes"), "\ncse ");
    assert_contains(&watch("--stats"), " agreed, 0 inconclusive");
    assert_contains(&watch("--stats --no-validate"), "validation: not run");
}

#[test]
fn validation_says_when_it_tells_nothing() {
    let folder = Folder::with_program("x := 2; while true do x := x * x; write x");
    let done = folder.whilec("-O p.while");
    assert_eq!(done.status, 0);
    assert_contains(&done.stderr, "warning: validation was inconclusive");
    assert_eq!(folder.whilec("-O --no-validate p.while").result(), done.stdout);
}
