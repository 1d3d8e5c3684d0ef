//! Puts the files of the page and its data into one document.

use serde::Serialize;

const TEMPLATE: &str = include_str!("page/page.html");
const STYLE: &str = concat!(
    include_str!("page/page.css"),
    include_str!("page/pipeline.css"),
    include_str!("page/graph.css"),
);
const SCRIPT: &str = concat!(
    include_str!("page/dom.js"),
    include_str!("page/selection.js"),
    include_str!("page/pipeline.js"),
    include_str!("page/picture.js"),
    include_str!("page/viewport.js"),
    include_str!("page/replay.js"),
    include_str!("page/dataflow.js"),
    include_str!("page/page.js"),
);

pub(super) fn page(data: &impl Serialize) -> String {
    let json = serde_json::to_string(data).expect("texts and numbers are valid JSON");
    // Without a `<`, nothing in a program's text can end the element that holds the data.
    let json = json.replace('<', "\\u003c");
    // The data goes in last, since it may contain anything that looks like a slot.
    TEMPLATE
        .replace("/* STYLE */", STYLE)
        .replace("/* SCRIPT */", SCRIPT)
        .replace("/* DATA */", &json)
}
