//! `whilec report`: the data in the page. What a browser makes of it is tested in `tests/browser`.

mod page;
mod procedures;

use std::fs;

use page::*;
use serde_json::json;
use whilec::Language;
use whilec::passes::Pipeline;
use whilec_tests::workload::Shape;
use whilec_tests::{Sample, root, whilec};

#[test]
fn the_columns_lead_from_the_source_to_the_optimised_program() {
    for sample in Sample::all_in("examples") {
        assert_shows_the_compilation(&sample.text, Language::While);
    }
}

#[test]
fn a_remark_stands_under_its_change() {
    let pipeline = pipeline_of(&["fold"]);
    let data = data_in(&page("write a;\nx := 6 * 7;\nwrite a", Language::While, pipeline));
    let rows = list(&data["pipeline"]["passes"][0]["rows"]);
    let changes: Vec<_> = rows.iter().map(|row| row["change"].as_str()).collect();
    assert_eq!(changes, [None, None, Some("removed"), Some("added"), None, None]);
    assert_eq!(rows[3]["notes"][0]["text"], "6 * 7 is 42");
    assert_eq!(rows[3]["notes"][0]["source_line"], 2);
}

#[test]
fn a_renumbered_block_is_no_change() {
    let text =
        "if 1 > 2 then write 0;\nwhile n > 0 do (if n > 9 then write n; n := n - 1);\nwrite 1";
    let data = data_in(&page(text, Language::While, pipeline_of(&["fold", "simplify-cfg"])));
    let rows = &data["pipeline"]["passes"][1]["rows"];
    assert!(list(rows).iter().any(|row| row.get("was").is_some()));
    assert_eq!(changes(rows, &data), ["-b0:", "-goto b2", "-b1:", "-write 0", "-goto b2"]);
}

#[test]
fn operations_are_counted_before_and_after() {
    let summary = &data("x := 2 * 3; write x + 1", Language::While)["summary"];
    let runs = index(&summary["executed"]["runs"]);
    assert!(runs > 0);
    assert_eq!(summary["validation"], json!({"agreed": runs, "inconclusive": 0}));
    assert_eq!(summary["executed"]["operations"], json!({"before": 3 * runs, "after": runs}));
    assert_eq!(data("while true do skip", Language::While)["summary"]["executed"]["runs"], 0);
}

#[test]
fn a_label_is_not_taken_for_the_variable_of_the_same_name() {
    let data = data("n:\n if n > 0 goto n else m\nm:\n return", Language::Ir);
    let tokens = list(&data["pipeline"]["lines"][1]["tokens"]);
    let classes: Vec<_> = tokens.iter().filter(|it| it[1] == "n").map(|it| &it[0]).collect();
    assert_eq!(classes, ["var", "word"]);
}

#[test]
fn a_text_cannot_add_markup_to_the_page() {
    let html = |text: &str| page(&format!("write \"{text}\""), Language::While, Pipeline::new());
    let text = "</script><!-- <img src=x> /* DATA */ /* SCRIPT */";
    assert_eq!(html(text).matches('<').count(), html("plain").matches('<').count());
    assert_eq!(
        spelling(&data_in(&html(text))["pipeline"]["lines"][1]),
        format!("write \"{text}\"")
    );
}

/// A program of `count` blocks whose branches lead anywhere, and then one that returns.
fn tangle(count: usize, random: &mut fastrand::Rng) -> String {
    let mut target = || random.usize(..=count);
    let block = |n| format!("b{n}:\n if x > {n} goto b{} else b{}\n", target(), target());
    (0..count).map(block).collect::<String>() + &format!("b{count}:\n return\n")
}

#[test]
fn self_loops_irreducible_loops_and_unreachable_blocks_are_drawn() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in (0..10).cycle().take(60) {
        let data = data_in(&page(&tangle(count, &mut random), Language::Ir, Pipeline::new()));
        assert_is_well_drawn(&data["stages"][0]["bodies"][0]);
    }
}

#[test]
fn a_graph_with_very_many_paths_is_drawn() {
    let branches = "if x > y then x := x - 1 else y := y - 1; ".repeat(40);
    let data =
        data_in(&page(&format!("while x > 0 do ({branches})"), Language::While, Pipeline::new()));
    assert_is_well_drawn(&data["stages"][0]["bodies"][0]);
}

#[test]
fn what_is_too_large_is_left_out_with_a_notice() {
    let tangled = tangle(250, &mut fastrand::Rng::with_seed(1));
    let tangled = data_in(&page(&tangled, Language::Ir, Pipeline::new()));
    assert!(notice(&tangled["stages"][0]["bodies"][0]).contains("side by side"));

    let long = data(&Shape::Mixed.generate(400, 1), Language::While);
    assert!(notice(&long["stages"][0]["bodies"][0]).contains("too large to draw"));
    assert!(!list(&long["pipeline"]["lowered"]).is_empty());

    let longer = data(&Shape::Mixed.generate(2000, 1), Language::While);
    assert!(notice(&longer["pipeline"]).contains("too large to list"));
    assert!(list(&longer["pipeline"]["passes"]).iter().any(|pass| pass["counts"] != json!([])));
}

#[test]
fn the_command_writes_the_same_page_every_time() {
    let folder = tempfile::tempdir().unwrap();
    let (program, target) = (root().join("examples/primes.while"), folder.path().join("out.html"));
    let printed = whilec().arg("report").arg(&program).output().unwrap().stdout;
    assert!(
        whilec().arg("report").arg(&program).arg("-o").arg(&target).status().unwrap().success()
    );
    assert!(printed.starts_with(b"<!doctype html>"));
    assert!(printed == fs::read(target).unwrap(), "the pages differ");
}

#[test]
fn the_command_loses_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let (program, target) = (folder.path().join("bad.while"), folder.path().join("out.html"));
    fs::write(&program, "x :=").unwrap();
    fs::write(&target, "an earlier page").unwrap();
    let status =
        |to| whilec().arg("report").arg(&program).arg("-o").arg(to).output().unwrap().status;
    assert_eq!((status(&target).code(), status(&program).code()), (Some(1), Some(2)));
    assert_eq!(fs::read_to_string(&target).unwrap(), "an earlier page");
    assert_eq!(fs::read_to_string(&program).unwrap(), "x :=");
}

#[test]
fn each_pass_is_marked_as_proved_or_not() {
    let text = "b := a + b; b := b * a; a := a + b - 7 * 1;\nwrite a * b % a";
    let pipeline = pipeline_of(&["fold", "fold", "gvn"]);
    let data = data_in(&page(text, Language::While, pipeline));
    let marks: Vec<_> = list(&data["pipeline"]["passes"]).iter().map(|it| &it["proof"]).collect();
    assert_eq!(marks[..2], [&json!({"is_proved": true, "reason": null}), &json!(null)]);
    assert_eq!(marks[2]["reason"], "line 2: it was not shown that both write the same here");
    assert_eq!(data["summary"]["proofs"], json!({"runs": 2, "unknown": 1}));
}
