//! `whilec report`: the data in the page. What a browser makes of it is tested in `tests/browser`.

use std::fs;

use serde_json::{Value, json};
use whilec::passes::{Level, Pipeline, find_pass};
use whilec::report::{Options, render};
use whilec::{Compiler, Language, Source, Unit};
use whilec_tests::workload::Shape;
use whilec_tests::{Sample, root, whilec};

fn parse(text: &str, language: Language) -> (Source, Unit) {
    let source = Source::new("test", text, language);
    let unit = Unit::parse(&source, Default::default()).expect("the program is valid");
    (source, unit)
}

fn page(text: &str, language: Language, pipeline: Pipeline) -> String {
    let (source, unit) = parse(text, language);
    let mut options = Options::default();
    options.pipeline = pipeline;
    render(&source, &unit, &options).expect("the passes are right")
}

fn data_in(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).expect("the page has data");
    serde_json::from_str(rest.split_once("</script>").unwrap().0).expect("the data is JSON")
}

fn data(text: &str, language: Language) -> Value {
    data_in(&page(text, language, Pipeline::standard(Level::O2)))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

fn index(value: &Value) -> usize {
    value.as_u64().expect("it is an index") as usize
}

fn spelling(code: &Value) -> String {
    list(&code["tokens"]).iter().map(|token| token[1].as_str().unwrap()).collect()
}

fn line(id: &Value, data: &Value) -> String {
    spelling(&data["pipeline"]["lines"][index(id)])
}

/// The listing that the rows of a column start from.
fn lines_before(rows: &Value, data: &Value) -> Vec<String> {
    let kept = list(rows).iter().filter(|row| row["change"] != "added");
    kept.map(|row| line(row.get("was").unwrap_or(&row["line"]), data)).collect()
}

/// The listing that the rows of a column lead to.
fn lines_after(rows: &Value, data: &Value) -> Vec<String> {
    let kept = list(rows).iter().filter(|row| row["change"] != "removed");
    kept.map(|row| line(&row["line"], data)).collect()
}

/// The marked rows of a column, as in a patch.
fn changes(rows: &Value, data: &Value) -> Vec<String> {
    let marked = list(rows).iter().filter(|row| row["change"].is_string());
    let sign = |row: &Value| if row["change"] == "added" { '+' } else { '-' };
    marked.map(|row| format!("{}{}", sign(row), line(&row["line"], data))).collect()
}

fn pipeline_of(passes: &[&str]) -> Pipeline {
    passes.iter().fold(Pipeline::new(), |so_far, name| so_far.then_shared(find_pass(name).unwrap()))
}

/// Checks that no two blocks overlap, and that each edge crosses every row on its way beside them.
fn assert_is_well_drawn(graph: &Value) {
    assert_eq!(graph["notice"], Value::Null);
    let layout = &graph["layout"];
    let spot = |spot: &Value| (index(&spot["row"]), spot["x"].as_i64().unwrap());
    let nodes: Vec<_> = list(&layout["nodes"]).iter().map(spot).collect();
    let width = layout["node_width"].as_i64().unwrap();
    let near = |(row, x): (usize, i64), distance| {
        nodes.iter().filter(|node| node.0 == row && (node.1 - x).abs() <= distance).count()
    };
    assert!(nodes.iter().all(|&node| near(node, width) == 1), "blocks overlap in {layout}");
    for edge in list(&layout["edges"]) {
        let via: Vec<_> = list(&edge["via"]).iter().map(spot).collect();
        assert!(via.iter().all(|&spot| near(spot, width / 2) == 0), "{edge} crosses a block");
        let [from, to] = ["from", "to"].map(|end| nodes[index(&edge[end])].0);
        let rows: Vec<_> =
            if from < to { (from + 1..to).collect() } else { (to..=from).rev().collect() };
        assert_eq!(via.iter().map(|spot| spot.0).collect::<Vec<_>>(), rows);
    }
}

#[test]
fn the_columns_lead_from_the_source_to_the_optimised_program() {
    for sample in Sample::all_in("examples") {
        let data = data(&sample.text, Language::While);
        let source = list(&data["pipeline"]["source"]).iter();
        let source = source.map(|line| list(line).iter().map(spelling).collect::<String>() + "\n");
        assert_eq!(source.collect::<String>(), sample.text);

        let mut current = lines_after(&data["pipeline"]["lowered"], &data);
        for pass in list(&data["pipeline"]["passes"]).iter().filter(|it| it["rows"] != json!([])) {
            assert_eq!(lines_before(&pass["rows"], &data), current);
            current = lines_after(&pass["rows"], &data);
        }
        let unit = parse(&sample.text, Language::While).1;
        let compiled = Compiler::new(Pipeline::standard(Level::O2)).compile(&unit).unwrap();
        assert_eq!(current, Vec::from_iter(compiled.program.to_string().lines().map(str::trim)));
        list(&data["graphs"]).iter().for_each(assert_is_well_drawn);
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
        assert_is_well_drawn(&data["graphs"][0]);
    }
}

#[test]
fn a_graph_with_very_many_paths_is_drawn() {
    let branches = "if x > y then x := x - 1 else y := y - 1; ".repeat(40);
    let data =
        data_in(&page(&format!("while x > 0 do ({branches})"), Language::While, Pipeline::new()));
    assert_is_well_drawn(&data["graphs"][0]);
}

#[test]
fn what_is_too_large_is_left_out_with_a_notice() {
    let notice = |of: &Value| of["notice"].as_str().unwrap_or_default().to_owned();
    let tangled = tangle(250, &mut fastrand::Rng::with_seed(1));
    let tangled = data_in(&page(&tangled, Language::Ir, Pipeline::new()));
    assert!(notice(&tangled["graphs"][0]).contains("side by side"));

    let long = data(&Shape::Mixed.generate(400, 1), Language::While);
    assert!(notice(&long["graphs"][0]).contains("too large to draw"));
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
