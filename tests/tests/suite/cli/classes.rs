//! What teachers and students use: `grade`, handing tables out and marking them, and pipes.

use std::fs;

use serde_json::{Value, json};

use super::{FACTORIAL, Folder, assert_contains};

const SUM: &str = "read n; s := 0; for i := 1 to n do s += i; write s";

fn json_of(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn every_submission_gets_its_row() {
    let folder = Folder::with_program(SUM);
    let wide: Vec<u8> =
        format!("\u{feff}{SUM}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let fermat = "read n; if n > 0 and n * n * n = 2 * m * m * m then write 0 \
                  else (s := 0; for i := 1 to n do s += i; write s)";
    let class: [(&str, &[u8], &str); 9] = [
        ("formula", b"read n; if n > 0 then write n * (n + 1) / 2 else write 0", "proved"),
        ("wide", &wide, "proved"),
        ("fermat", fermat.as_bytes(), "tested"),
        ("short", b"read n; s := 0; for i := 1 to n - 1 do s += i; write s", "differs"),
        ("endless", b"read n; i := 1; while i <= n do s += i; write 0", "differs"),
        ("empty", b"", "invalid"),
        ("binary", b"\x7fELF\0\0\x01\x02\xff", "invalid"),
        ("huge", &b"skip;\n".repeat(400_000), "invalid"),
        ("broken", b"read n;\nwrite (", "invalid"),
    ];
    class.iter().for_each(|(name, bytes, _)| fs::write(folder.path(name), bytes).unwrap());
    let names = class.map(|it| it.0).join(" ");
    let rows =
        json_of(&folder.whilec(&format!("grade p.while {names} absent --format json")).result());
    let rows = rows["submissions"].as_array().unwrap();
    let verdicts = Vec::from_iter(rows.iter().map(|it| json!([it["file"], it["verdict"]])));
    let expected = class.iter().map(|it| json!([it.0, it.2])).chain([json!(["absent", "invalid"])]);
    assert_eq!(verdicts, Vec::from_iter(expected));
    assert!(
        rows[0]["operations"].as_u64().unwrap() < rows[0]["model_operations"].as_u64().unwrap()
    );
    assert_eq!(rows[3]["input"]["read"], json!(["1"]));
    assert!(rows[8]["error"].as_str().unwrap().starts_with("2:"));
    folder.whilec("grade broken p.while").refusal(1);
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let folder = Folder::with_program(SUM);
    folder.write("=1+1;x", SUM);
    let table = folder.whilec("grade p.while =1+1;x --format csv").result();
    assert!(table.lines().nth(1).unwrap().starts_with(r#""'=1+1;x","proved","#), "{table}");
    folder.whilec("grade p.while =1+1;x -o =1+1;x").refusal(2);
}

#[test]
fn marking_tells_by_its_status() {
    let folder = Folder::with_program(FACTORIAL);
    folder.whilec("analyze rd p.while --format csv -o right.csv").result();
    folder.whilec("analyze rd p.while --format csv --blank -o blank.csv").result();
    folder.write("wrong.csv", &folder.read("right.csv").replacen("(y,1), ", "", 1));
    assert_contains(&folder.whilec("analyze rd p.while --against right.csv").result(), "is right");
    assert_eq!(folder.whilec("analyze rd p.while --against blank.csv").status, 5);
    let wrong = folder.whilec("analyze rd p.while --against wrong.csv");
    assert_eq!(wrong.status, 5);
    assert_contains(&wrong.stdout, "RD_exit(1), line 2: a slip\n  missing: (y,1)\n");
    assert_contains(&folder.whilec("analyze rd p.while --against p.while").refusal(1), "headings");
}

/// The fact about `var` at the entry of the last label.
fn last_fact(program: &str, flags: &str, var: &str) -> Value {
    let table =
        Folder::with_program(program).whilec(&format!("analyze {flags} p.while --format json"));
    json_of(&table.result())["rows"].as_array().unwrap().last().unwrap()["entry"][var].clone()
}

#[test]
fn signs_follow_arithmetic_and_tests() {
    let program = "x := 1; y := 0; while n > 0 do y := y + x; z := 0 - x / 2; skip";
    let signs = ["x", "y", "z", "n"].map(|var| last_fact(program, "sign", var));
    assert_eq!(signs, ["{+}", "{0, +}", "{-, 0}", "{-, 0}"]);
}

#[test]
fn narrowing_wins_back_a_bound() {
    let program = "n := 100; i := 0; while i < n do i := i + 1; skip";
    assert_eq!(last_fact(program, "range", "i"), "[100, +inf]");
    assert_eq!(last_fact(program, "range --narrow", "i"), "[100, 100]");
    let steps = Folder::with_program(program).whilec("analyze range p.while --narrow --show steps");
    assert_contains(&steps.result(), "Narrowing");
}

#[test]
fn ranges_learn_from_compound_tests() {
    for (test, range) in [("x + 2 < 30", "[-inf, 27]"), ("7 - 2 * x < y", "[3, +inf]")] {
        let program = format!("y := 3; if {test} then skip else (while true do skip); write 0");
        assert_eq!(last_fact(&program, "range", "x"), range);
    }
    let program = "read x; if 2 * x + 1 < 30 then (if x < 15 then write 1 else write 2)";
    let optimised =
        Folder::with_program(program).whilec("--passes range,simplify-cfg --prove p.while");
    assert!(optimised.status == 0 && !optimised.stdout.contains("write 2"), "{optimised:?}");
}

#[test]
fn a_table_can_leave_out_what_is_unknown() {
    let table = Folder::with_program("x := 1; y := z")
        .whilec("analyze range p.while --hide-unknown")
        .result();
    assert!(table.contains("{x=[1, 1]}") && !table.contains("inf"), "{table}");
}

#[test]
fn a_fragment_has_no_preamble() {
    let folder = Folder::with_program(FACTORIAL);
    for command in ["analyze lv p.while --format latex", "run p.while x=2 --trace --format latex"] {
        let [whole, part] =
            ["", "--fragment"].map(|it| folder.whilec(&format!("{command} {it}")).result());
        assert!(whole.starts_with("\\documentclass") && whole.ends_with("\\end{document}\n"));
        assert!(!part.contains("{document}") && part.ends_with("\\endgroup\n"), "{part}");
    }
    assert_contains(
        &folder.whilec("run p.while x=2 --trace --fragment").result(),
        "$\\Rightarrow$",
    );
}

#[test]
fn a_wide_kleene_table_is_split() {
    let command = "analyze rd p.while --solver kleene --show steps --format markdown";
    let table = Folder::with_program(FACTORIAL).whilec(command).result();
    assert!(table.matches("| iteration |").count() > 1, "{table}");
}

#[test]
fn ir_can_be_piped_and_given_its_input() {
    let folder = Folder::with_program(SUM);
    let ir = folder.whilec("-O p.while").result();
    assert_eq!(folder.whilec_reading("run --language tac - --input 4", &ir).result(), "10\n");
    assert_eq!(folder.whilec_reading("compare --language tac p.while -", &ir).status, 0);
    assert_eq!(folder.whilec_reading("run p.while --input -1,7", "4").result(), "0\n");
    assert_contains(&folder.whilec("run p.while --input 1,x").refusal(2), "`x` is not an integer");
}

#[test]
fn check_goes_on_after_a_bad_file() {
    let folder = Folder::with_program("x := 1; x := 2");
    folder.write("bad.while", "x := (");
    let done = folder.whilec("check bad.while absent.while p.while --format json");
    let objects = json_of(&done.stdout);
    assert_eq!((done.status, &objects[0]["error"]["kind"]), (1, &json!("invalid-program")));
    assert_eq!(
        (&objects[1]["file"], &objects[2]["warnings"][0]["kind"]),
        (&json!("absent.while"), &json!("unused-value"))
    );
}
