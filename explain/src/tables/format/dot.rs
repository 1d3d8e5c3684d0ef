//! The flow graph for Graphviz. Each node is a statement between its entry and exit facts.

use std::fmt::{self, Formatter};

use super::layout::Page;
use super::phrase::{Phrase, code, fact, plain, prose};
use super::side::Side;
use super::steps::summary;
use crate::tables::{Point, Row, Tables};

const NODE: Page = Page::monospaced(48);
const CAPTION: Page = Page::monospaced(64);

/// The background colours of a node's parts.
const FACT: &str = "#e8f0fa";
const STATEMENT: &str = "white";
const KILL_GEN: &str = "#f2f2f2";
const BETTER_FACT: &str = "#fff0b3";

pub(super) fn write(tables: &Tables, f: &mut Formatter) -> fmt::Result {
    let title = format!("{}. {} ", tables.title, tables.boundary_introduction());
    let mut caption = lines(&prose(title).fact(&tables.boundary), CAPTION);
    caption.extend(tables.effort.map(|effort| lines(&prose(summary(tables, effort)), CAPTION)));
    writeln!(f, "digraph {} {{", tables.name.replace(|it: char| !it.is_alphanumeric(), "_"))?;
    writeln!(f, "  graph [fontname=monospace, fontsize=11, labelloc=t, label=<{caption}>]")?;
    writeln!(f, "  node [fontname=monospace, fontsize=11, shape=plain]")?;
    writeln!(f, "  edge [fontname=monospace, fontsize=10]")?;
    writeln!(f, "  start [shape=point, width=0.12]\n  start -> {}", tables.init)?;
    for row in &tables.rows {
        write_node(row, f)?;
        write_edges(row, tables.finals.binary_search(&row.label).is_ok(), f)?;
    }
    writeln!(f, "}}")
}

fn write_edges(row: &Row, is_final: bool, f: &mut Formatter) -> fmt::Result {
    let mut targets: Vec<String> = row.successors.iter().map(ToString::to_string).collect();
    if is_final {
        writeln!(f, "  end{} [shape=point, width=0.1, peripheries=2]", row.label)?;
        targets.push(format!("end{}", row.label));
    }
    match &targets[..] {
        _ if row.leaves_body => targets
            .iter()
            .try_for_each(|next| writeln!(f, "  {} -> {next} [style=dashed]", row.label)),
        [yes, no] => {
            writeln!(f, r#"  {} -> {yes} [label=" true"]"#, row.label)?;
            writeln!(f, r#"  {} -> {no} [label=" false"]"#, row.label)
        }
        _ => targets.iter().try_for_each(|next| writeln!(f, "  {} -> {next}", row.label)),
    }
}

fn write_node(row: &Row, f: &mut Formatter) -> fmt::Result {
    writeln!(
        f,
        r#"  {} [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="4">"#,
        row.label
    )?;
    write_side(row, Side::Entry, f)?;
    if let Some(block) = row.block.as_deref().filter(|_| row.starts_block) {
        write_cell(&code(block).prose(':'), STATEMENT, f)?;
    }
    write_cell(
        &code("[").code(&row.statement).prose(format_args!("]^{}", row.label)),
        STATEMENT,
        f,
    )?;
    if let Some(sets) = &row.kill_gen {
        write_cell(&prose("kill ").fact(&sets.killed), KILL_GEN, f)?;
        write_cell(&prose("gen ").fact(&sets.generated), KILL_GEN, f)?;
        if let Some(kept) = &sets.kept {
            write_cell(&prose("keep ").fact(kept), KILL_GEN, f)?;
        }
    }
    write_side(row, Side::Exit, f)?;
    writeln!(f, "  </table>>]")
}

fn write_side(row: &Row, side: Side, f: &mut Formatter) -> fmt::Result {
    let known = side.of(&row.facts);
    match row.fixed_point.as_ref().map(|fixed| side.of(fixed)).filter(|&fixed| fixed != known) {
        Some(fixed) => {
            write_cell(&prose("all paths: ").fact(known), BETTER_FACT, f)?;
            write_cell(&prose("fixed point: ").fact(fixed), FACT, f)?;
        }
        None if matches!(&row.contexts[..], [only] if !only.context.is_empty()) => {}
        None => write_cell(&fact(known), FACT, f)?,
    }
    for it in row.contexts.iter().filter(|it| !it.context.is_empty()) {
        let point = Point { label: row.label, context: it.context.clone() };
        write_cell(&prose(point).prose(": ").fact(side.of(&it.facts)), FACT, f)?;
    }
    Ok(())
}

fn write_cell(phrase: &Phrase, colour: &str, f: &mut Formatter) -> fmt::Result {
    writeln!(f, r#"    <tr><td align="left" bgcolor="{colour}">{}</td></tr>"#, lines(phrase, NODE))
}

/// `phrase` as the text of an HTML-like label, in which a backslash still starts an escape.
fn lines(phrase: &Phrase, page: Page) -> String {
    let mut text = String::new();
    for line in page.wrap(&phrase.chars(), 0) {
        for character in plain(line).chars() {
            match character {
                '&' => text.push_str("&amp;"),
                '<' => text.push_str("&lt;"),
                '>' => text.push_str("&gt;"),
                // Graphviz mistakes a bare one for the end of an XML section.
                ']' => text.push_str("&#93;"),
                '\\' => text.push_str(r"\\"),
                _ => text.push(character),
            }
        }
        text.push_str(r#"<br align="left"/>"#);
    }
    text
}
