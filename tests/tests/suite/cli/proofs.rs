//! `--prove`, `--smt`, and the verdicts of `whilec compare`

use serde_json::{Value, json};

use super::{FACTORIAL, Folder, assert_contains};

/// The two agree, but only Fermat's theorem for cubes says so.
const FERMAT: &str =
    "if x > 0 and y > 0 and x * x * x + y * y * y = z * z * z then write 1 else write 0";

#[test]
fn a_proved_compile_gives_the_usual_output() {
    let folder = Folder::with_program(FACTORIAL);
    let done = folder.whilec("-O --prove p.while");
    assert_eq!((done.status, done.stdout), (0, folder.whilec("-O p.while").result()));
    assert_contains(&done.stderr, "proved for all inputs");
    assert_contains(&folder.whilec("--prove p.while").stderr, "nothing to prove");
}

#[test]
fn a_pass_that_is_not_proved_is_named_with_its_place() {
    let text = "b := a + b; b := b * a; a := a + b - 7;\nwrite a * b % a";
    let message = Folder::with_program(text).whilec("--passes gvn --prove p.while").refusal(4);
    assert_contains(&message, "the pass `gvn` is neither proved nor refuted");
    assert_contains(&message, "p.while:2:");
}

#[test]
fn the_queries_are_saved_but_not_over_the_program() {
    let folder = Folder::with_program("write x / 2 / 2");
    assert_eq!(folder.whilec("-O --smt q.smt2 p.while").status, 0);
    assert_contains(&folder.read("q.smt2"), "(check-sat)");
    folder.whilec("-O --smt p.while p.while").refusal(2);
    assert_eq!(folder.read("p.while"), "write x / 2 / 2");
}

#[test]
fn compare_says_which_verdict_it_reached() {
    let folder = Folder::with_program(FERMAT);
    folder.write("zero.while", "write 0");
    folder.write("one.while", "read k; if 3 * x + k = 99991 and k = 1 then write 1 else write 0");
    folder.write("read.while", "read k; write x - x");
    let json = |args: &str| {
        let done = folder.whilec(&format!("compare --format json {args}"));
        (done.status, serde_json::from_str::<Value>(&done.stdout).unwrap())
    };
    let (status, proved) = json("--prove -O p.while p.while");
    assert_eq!((status, &proved["verdict"]), (0, &json!("proved")));
    let (status, refuted) = json("one.while read.while");
    assert_eq!((status, &refuted["verdict"]), (5, &json!("refuted")));
    assert_eq!(refuted["input"], json!({ "start": { "x": "33330" }, "read": ["1"] }));
    let (status, unknown) = json("p.while zero.while");
    assert_eq!((status, &unknown["verdict"]), (0, &json!("unknown")));
    assert_eq!(json("--prove p.while zero.while").0, 4);

    let report = folder.whilec("compare p.while zero.while").result();
    assert_contains(&report, "covered 1 of 1 blocks of zero.while");
    assert_contains(&report, "no proof: p.while:1:");
    assert_contains(&report, "evidence, not proof");
}

#[test]
fn the_fuzzer_reports_the_share_proved() {
    let summary =
        Folder::with_program("").whilec("fuzz --prove --count 20 --passes fold,dce").result();
    assert_contains(&summary, "proved 20 of 20 compiles (100.0%)");
    assert!(
        summary.lines().any(|it| it.starts_with("  dce ") && it.ends_with("runs (100.0%)")),
        "{summary}"
    );
}
