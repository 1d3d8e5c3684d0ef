//! The sections that a reader is shown, in order.

use super::document::{Document, Part, table};
use super::notation::{pair, unknown};
use super::phrase::{Phrase, code, fact, prose, set};
use super::side::Side;
use super::{equations, steps};
use crate::tables::{Chain, Chains, Point, Row, Sides, Solver, Tables};

pub(super) fn document(tables: &Tables) -> Document<'_> {
    let mut parts = vec![Part::Paragraph(
        prose(tables.boundary_introduction()).prose(' ').fact(&tables.boundary),
    )];
    parts.extend(program(tables));
    parts.extend(kill_gen(tables));
    parts.extend(equations::section(tables));
    parts.extend(steps::section(tables));
    parts.extend(solution(tables));
    parts.extend(comparison(tables));
    parts.extend(tables.chains.iter().flat_map(chains));
    Document { title: tables.title, parts }
}

fn program(tables: &Tables) -> Vec<Part<'_>> {
    let mut flow: Vec<_> = tables.flow().collect();
    flow.sort_unstable();
    let listing = match &tables.program {
        Some(source) => Part::Program(source),
        None => by_statement(tables, Vec::new(), |_| Some(Vec::new())),
    };
    let mut graph = vec![
        prose("init = ").prose(tables.init),
        prose("final = ").then(set(&tables.finals)),
        prose("flow = ").then(set(flow.into_iter().map(pair))),
    ];
    graph.extend(tables.interflow.as_ref().map(|calls| {
        let tuple = |[call, entry, exit, back]: &[_; 4]| format!("({call},{entry},{exit},{back})");
        prose("inter-flow = ").then(set(calls.iter().map(tuple)))
    }));
    let mut parts = vec![Part::Heading("Program"), listing, Part::Lines(graph)];
    parts.extend(tables.interflow.is_some().then(|| Part::Paragraph(prose(on_contexts(tables)))));
    parts
}

fn on_contexts(tables: &Tables) -> String {
    let contexts = match tables.context {
        0 => "There are no contexts: all calls of a procedure share its facts.".to_owned(),
        1 => "ℓ[c] is the label ℓ in the context of the call c.".to_owned(),
        k => format!(
            "ℓ[c,d] is the label ℓ in the context of up to {k} calls, with the newest last."
        ),
    };
    contexts + " The facts after a call and before a return are in the scope of the callee."
}

/// A table that starts with each statement, and goes on with what `cells` gives for it.
fn by_statement<'t>(
    tables: &'t Tables,
    header: Vec<Phrase<'t>>,
    cells: impl Fn(&'t Row) -> Option<Vec<Phrase<'t>>>,
) -> Part<'t> {
    by_line(tables, header, |row| Vec::from_iter(cells(row).map(|it| (prose(row.label), it))))
}

/// The same, where a statement may have several `lines`, each with its own first cell.
fn by_line<'t>(
    tables: &'t Tables,
    header: Vec<Phrase<'t>>,
    lines: impl Fn(&'t Row) -> Vec<(Phrase<'t>, Vec<Phrase<'t>>)>,
) -> Part<'t> {
    let has_blocks = tables.rows.iter().any(|row| row.block.is_some());
    let start = ["label"].into_iter().chain(has_blocks.then_some("block")).chain(["statement"]);
    let of_row = |row: &'t Row| {
        lines(row).into_iter().enumerate().map(move |(index, (label, cells))| {
            let once = |text| code(if index == 0 { text } else { "" });
            let block = row.block.as_deref().filter(|_| row.starts_block).unwrap_or_default();
            let start = [label].into_iter().chain(has_blocks.then(|| once(block)));
            start.chain([once(&row.statement)]).chain(cells).collect()
        })
    };
    table(start.map(prose).chain(header), tables.rows.iter().flat_map(of_row))
}

fn kill_gen(tables: &Tables) -> Vec<Part<'_>> {
    if tables.rows.iter().all(|row| row.kill_gen.is_none()) {
        return Vec::new();
    }
    let has_kept = tables.rows.iter().flat_map(|row| &row.kill_gen).any(|sets| sets.kept.is_some());
    let header = ["kill", "gen"].into_iter().chain(has_kept.then_some("keep"));
    let sets = by_statement(tables, header.map(prose).collect(), |row| {
        let sets = row.kill_gen.as_ref()?;
        let kept = has_kept.then(|| sets.kept.as_ref().map(fact).unwrap_or_default());
        Some([fact(&sets.killed), fact(&sets.generated)].into_iter().chain(kept).collect())
    });
    let legend =
        "Where facts leave a callee, keep is what they take over from the caller's own fact.";
    let legend = has_kept.then(|| Part::Paragraph(prose(legend)));
    [Part::Heading("Kill and gen"), sets].into_iter().chain(legend).collect()
}

fn solution<'t>(tables: &'t Tables) -> Vec<Part<'t>> {
    let has_marks = tables.rows.iter().any(|row| row.fixed_point.is_some());
    let mut header = vec![unknown(tables, Side::Entry), unknown(tables, Side::Exit)];
    header.extend(has_marks.then(|| prose("*")));
    let facts = by_line(tables, header, |row| {
        let line = |(index, (point, facts)): (usize, (Point, &'t Sides))| {
            let is_marked = index == 0 && row.fixed_point.is_some();
            let mark = has_marks.then(|| prose(if is_marked { "*" } else { "" }));
            (
                prose(point),
                [fact(&facts.entry), fact(&facts.exit)].into_iter().chain(mark).collect(),
            )
        };
        row.lines().into_iter().enumerate().map(line).collect()
    });
    let mut parts = vec![Part::Heading("Solution"), facts];
    if tables.rows.iter().any(|row| row.contexts.len() > 1) {
        parts.push(Part::Paragraph(prose("A label alone has the join over its contexts.")));
    }
    parts
        .extend(tables.effort.map(|effort| Part::Paragraph(prose(steps::summary(tables, effort)))));
    parts
}

/// How the meet over all paths compares with the fixed point.
fn comparison(tables: &Tables) -> Vec<Part<'_>> {
    if tables.effort.is_none_or(|effort| effort.solver != Solver::Mop) {
        return Vec::new();
    }
    let mut gains = Vec::new();
    for row in &tables.rows {
        let Some(fixed) = &row.fixed_point else { continue };
        let sides =
            [Side::Entry, Side::Exit].map(|side| (side, side.of(&row.facts), side.of(fixed)));
        for (side, exact, fixed) in sides.into_iter().filter(|(_, exact, fixed)| exact != fixed) {
            gains.push(vec![prose(row.label), prose(side), fact(exact), fact(fixed)]);
        }
    }
    if gains.is_empty() {
        return vec![Part::Paragraph(prose("It equals the fixed point at every label."))];
    }
    vec![
        Part::Paragraph(prose("At the labels marked * it knows more than the fixed point:")),
        table(["label", "side", "meet over all paths", "fixed point"].map(prose), gains),
    ]
}

fn chains<'t>(chains: &'t Chains) -> Vec<Part<'t>> {
    let listed = |heading, site, linked, chains: &'t [Chain]| {
        let row = |it: &'t Chain| vec![prose(it.site), code(&it.variable), set(&it.linked)];
        let body = match chains {
            [] => Part::Paragraph(prose("There are none.")),
            _ => table([site, "variable", linked].map(prose), chains.iter().map(row)),
        };
        [Part::Heading(heading), body]
    };
    let ud = listed("Use-definition chains", "use", "definitions", &chains.use_definition);
    let du = listed("Definition-use chains", "definition", "uses", &chains.definition_use);
    ud.into_iter().chain(du).collect()
}
