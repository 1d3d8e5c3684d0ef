//! `whilec compare` and `whilec fuzz`

use super::{FACTORIAL, Folder, assert_contains};

#[test]
fn a_proof_is_said_to_be_one() {
    let folder = Folder::with_program("y := x + x");
    folder.write("q.while", "t := 2; y := t * x");
    let report = folder.whilec("compare p.while q.while --observe y").result();
    assert_eq!(report, "The programs are equivalent.\n  proved for all inputs\n");
    folder.whilec("compare -O p.while p.while").result();
}

#[test]
fn a_difference_comes_with_its_input() {
    let folder = Folder::with_program("read a; if a = 3 and x = 40 then write 1");
    folder.write("q.while", "read a; observe none");
    let done = folder.whilec("compare p.while q.while");
    assert_eq!(done.status, 5);
    assert_eq!(
        done.stdout,
        "The programs differ.\n  input: x=40, and 3 to read\n  p.while prints `1` as line 1\n  \
         q.while prints no line 1, and finishes\n"
    );
}

#[test]
fn no_conclusive_run_is_no_agreement() {
    let folder = Folder::with_program("x := 2; while true do (x := x * x; write x - x)");
    folder.write(
        "q.while",
        "x := 3; y := 0; while x * x * x != y * y * y + z * z * z or y * z = 0\n\
         do (x := x * x; y := y + x; write 0)",
    );
    let done = folder.whilec("compare p.while q.while");
    assert_eq!(done.status, 4);
    assert_contains(&done.stdout, "No run was conclusive");
}

#[test]
fn a_seed_gives_the_same_summary_on_any_number_of_cores() {
    let folder = Folder::with_program("");
    let summary = |seed, threads| {
        let mut command =
            folder.command(&format!("fuzz --seed {seed} --count 200 --passes fold,dce"));
        let done = command.env("RAYON_NUM_THREADS", threads).output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty());
        String::from_utf8(done.stdout).unwrap()
    };
    let alone = summary(1, "1");
    assert_contains(&alone, "200 programs passed");
    assert_contains(&alone, "fold changed");
    assert_eq!(alone, summary(1, "3"));
    assert_ne!(alone, summary(2, "3"));
}

#[test]
fn one_program_can_be_fuzzed() {
    let summary =
        Folder::with_program(FACTORIAL).whilec("fuzz -O p.while x=4 --input=-1,2").result();
    assert_contains(&summary, "1 program passed.\n  41 runs");
}
