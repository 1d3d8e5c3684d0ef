//! The sections that a reader is shown, in order.

use super::document::{Document, Part, table};
use super::notation::{edge, unknown};
use super::phrase::{Phrase, code, fact, prose, set};
use super::side::Side;
use super::{equations, steps};
use crate::tables::{Chain, Chains, Row, Solver, Tables};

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
    Document { title: tables.analysis.title(), parts }
}

fn program(tables: &Tables) -> Vec<Part<'_>> {
    let mut flow: Vec<_> = tables.flow().collect();
    flow.sort_unstable();
    let listing = match &tables.program {
        Some(source) => Part::Program(source),
        None => by_statement(tables, Vec::new(), |_| Some(Vec::new())),
    };
    let graph = Part::Lines(vec![
        prose("init = ").prose(tables.init),
        prose("final = ").then(set(&tables.finals)),
        prose("flow = ").then(set(flow.into_iter().map(edge))),
    ]);
    vec![Part::Heading("Program"), listing, graph]
}

/// A table that starts with each statement, and goes on with what `cells` gives for it.
fn by_statement<'t>(
    tables: &'t Tables,
    header: Vec<Phrase<'t>>,
    cells: impl Fn(&'t Row) -> Option<Vec<Phrase<'t>>>,
) -> Part<'t> {
    let has_blocks = tables.rows.iter().any(|row| row.block.is_some());
    let start = ["label"].into_iter().chain(has_blocks.then_some("block")).chain(["statement"]);
    let row = |row: &'t Row| {
        let name_once = |name| code(if row.location.index() == 0 { name } else { "" });
        let start = [prose(row.label)].into_iter().chain(row.block.as_deref().map(name_once));
        Some(start.chain([code(&row.statement)]).chain(cells(row)?).collect())
    };
    table(start.map(prose).chain(header), tables.rows.iter().filter_map(row))
}

fn kill_gen(tables: &Tables) -> Vec<Part<'_>> {
    if tables.rows.iter().all(|row| row.kill_gen.is_none()) {
        return Vec::new();
    }
    let sets = by_statement(tables, vec![prose("kill"), prose("gen")], |row| {
        row.kill_gen.as_ref().map(|sets| vec![fact(&sets.killed), fact(&sets.generated)])
    });
    vec![Part::Heading("Kill and gen"), sets]
}

fn solution(tables: &Tables) -> Vec<Part<'_>> {
    let has_marks = tables.rows.iter().any(|row| row.fixed_point.is_some());
    let mut header = vec![unknown(tables, Side::Entry), unknown(tables, Side::Exit)];
    header.extend(has_marks.then(|| prose("*")));
    let facts = by_statement(tables, header, |row| {
        let mark = has_marks.then(|| prose(if row.fixed_point.is_some() { "*" } else { "" }));
        Some([fact(&row.facts.entry), fact(&row.facts.exit)].into_iter().chain(mark).collect())
    });
    let mut parts = vec![Part::Heading("Solution"), facts];
    parts.extend(tables.effort.map(|effort| Part::Paragraph(prose(steps::summary(effort)))));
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
