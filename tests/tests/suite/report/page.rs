//! Makes pages, and reads their data.

use serde_json::{Value, json};
use whilec::passes::{Level, Pipeline, find_pass};
use whilec::report::{Options, render};
use whilec::{Compiler, Language, Source, Unit};

fn parse(text: &str, language: Language) -> (Source, Unit) {
    let source = Source::new("test", text, language);
    let unit = Unit::parse(&source, Default::default()).expect("the program is valid");
    (source, unit)
}

pub(super) fn page(text: &str, language: Language, pipeline: Pipeline) -> String {
    let (source, unit) = parse(text, language);
    let mut options = Options::default();
    options.pipeline = pipeline;
    render(&source, &unit, &options).expect("the passes are right")
}

pub(super) fn data_in(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).expect("the page has data");
    serde_json::from_str(rest.split_once("</script>").unwrap().0).expect("the data is JSON")
}

pub(super) fn data(text: &str, language: Language) -> Value {
    data_in(&page(text, language, Pipeline::standard(Level::O2)))
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

pub(super) fn index(value: &Value) -> usize {
    value.as_u64().expect("it is an index") as usize
}

pub(super) fn spelling(code: &Value) -> String {
    list(&code["tokens"]).iter().map(|token| token[1].as_str().unwrap()).collect()
}

pub(super) fn line(id: &Value, data: &Value) -> String {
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
pub(super) fn changes(rows: &Value, data: &Value) -> Vec<String> {
    let marked = list(rows).iter().filter(|row| row["change"].is_string());
    let sign = |row: &Value| if row["change"] == "added" { '+' } else { '-' };
    marked.map(|row| format!("{}{}", sign(row), line(&row["line"], data))).collect()
}

pub(super) fn pipeline_of(passes: &[&str]) -> Pipeline {
    passes.iter().fold(Pipeline::new(), |so_far, name| so_far.then_shared(find_pass(name).unwrap()))
}

/// Checks that no two blocks overlap, and that each edge crosses every row on its way beside them.
pub(super) fn assert_is_well_drawn(graph: &Value) {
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

/// Checks that the columns lead from `text` to what `-O2` makes of it, and that all graphs are drawn.
pub(super) fn assert_shows_the_compilation(text: &str, language: Language) {
    let data = data(text, language);
    let source = list(&data["pipeline"]["source"]).iter();
    let source = source.map(|line| list(line).iter().map(spelling).collect::<String>() + "\n");
    assert_eq!(source.collect::<String>(), text);

    let mut current = lines_after(&data["pipeline"]["lowered"], &data);
    for pass in list(&data["pipeline"]["passes"]).iter().filter(|it| it["rows"] != json!([])) {
        assert_eq!(lines_before(&pass["rows"], &data), current);
        current = lines_after(&pass["rows"], &data);
    }
    let unit = parse(text, language).1;
    let compiled = Compiler::new(Pipeline::standard(Level::O2)).compile(&unit).unwrap();
    let printed = compiled.program.to_string();
    assert_eq!(current, Vec::from_iter(printed.lines().map(str::trim).filter(|it| !it.is_empty())));

    let stages = list(&data["stages"]);
    stages.iter().flat_map(|stage| list(&stage["bodies"])).for_each(assert_is_well_drawn);
}

pub(super) fn notice(of: &Value) -> &str {
    of["notice"].as_str().unwrap_or_default()
}
