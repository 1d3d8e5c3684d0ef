//! The solution for a spreadsheet, with the kill and gen sets if they were asked for.

use std::fmt::{self, Formatter};

use super::notation::unknown;
use super::phrase::plain;
use super::side::Side;
use crate::spreadsheet::to_csv;
use crate::tables::{Fact, Row, Tables};

pub(super) fn write(tables: &Tables, f: &mut Formatter) -> fmt::Result {
    let set_count = if tables.rows.iter().any(|row| row.kill_gen.is_some()) { 2 } else { 0 };
    let headings = ["label", "statement", "kill", "gen"].map(String::from);
    let sides = [Side::Entry, Side::Exit].map(|it| plain(&unknown(tables, it).chars()));
    let header = headings.into_iter().take(2 + set_count).chain(sides).collect();
    let lines = |row: &Row| {
        let sets = row.kill_gen.as_ref().map(|it| [&it.killed, &it.generated].map(cell));
        let lines = row.lines().into_iter().map(|(point, facts)| {
            let start = [point.to_string(), row.statement.clone()].into_iter();
            let sets = sets.clone().unwrap_or_default().into_iter().take(set_count);
            start.chain(sets).chain([&facts.entry, &facts.exit].map(cell)).collect()
        });
        lines.collect::<Vec<_>>()
    };
    f.write_str(&to_csv([header].into_iter().chain(tables.rows.iter().flat_map(lines))))
}

/// `∅` would need a spreadsheet to guess the encoding.
fn cell(fact: &Fact) -> String {
    fact.to_string().replace('∅', "{}")
}
