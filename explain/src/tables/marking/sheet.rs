//! Finds the cells of a student's table in text, Markdown, CSV or JSON.

use std::collections::BTreeMap;

use serde_json::Value;
use whilec_ir::Label;

use super::cell::depths;
use super::columns::{Column, Record, heading};
use super::text_table;
use crate::tables::Point;

/// The cells that a student has filled in.
#[derive(Debug, Default)]
pub struct Sheet {
    pub(super) cells: BTreeMap<(Point, Column), Cell>,
}

#[derive(Debug)]
pub(super) struct Cell {
    pub(super) text: String,
    /// JSON has none.
    pub(super) line: Option<usize>,
}

/// Why a file holds no table that can be marked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unreadable {
    /// No line names the columns for this analysis.
    #[error(
        "no line of text, Markdown or CSV has the headings `{0}_entry` and `{0}_exit`, or `entry` and `exit`"
    )]
    NoHeader(String),
    /// It starts like JSON.
    #[error("it is not the JSON of `whilec analyze`: {0}")]
    Json(String),
    /// This line has facts, and this text for a label.
    #[error("line {0} has facts, but its label is `{1}`, and not a number such as 3")]
    NoLabel(usize, String),
    /// This label has a cell twice, with different texts.
    #[error("label {0} has a cell twice, and the two differ")]
    Repeated(String),
    /// This line, which has this label, goes on past the last heading.
    #[error(
        "line {0}, of label {1}, has more cells than there are headings; put each set in braces"
    )]
    SurplusCells(usize, String),
}

impl Sheet {
    /// Reads a table of the analysis with this short `name`.
    pub fn parse(text: &str, name: &str) -> Result<Sheet, Unreadable> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        if text.trim_start().strip_prefix('{').is_some_and(|it| it.trim_start().starts_with('"')) {
            return Sheet::of_json(&text);
        }
        let has_header = |records: &Vec<Record>| {
            let columns =
                records.iter().flat_map(|it| &it.fields).filter_map(|it| heading(it, name));
            let columns = Vec::from_iter(columns);
            columns.contains(&Column::Entry) && columns.contains(&Column::Exit)
        };
        let separated = b",;\t".iter().map(|&separator| separated(&text, separator));
        let mut readings = [markdown(&text)].into_iter().chain(separated);
        let aligned = || Some(text_table::records(&text, name)).filter(has_header);
        let records = readings.find(has_header).or_else(aligned);
        Sheet::of_records(&records.ok_or_else(|| Unreadable::NoHeader(name.to_uppercase()))?, name)
    }

    /// Whether it has kill or gen sets.
    pub(super) fn has_sets(&self) -> bool {
        self.cells.keys().any(|it| matches!(it.1, Column::Kill | Column::Gen))
    }

    fn of_records(records: &[Record], name: &str) -> Result<Sheet, Unreadable> {
        let (mut sheet, mut columns, mut label_at) = (Sheet::default(), Vec::new(), 0);
        let mut header_width = 0;
        for Record { line, fields } in records {
            let width = fields.iter().rposition(|it| !it.trim().is_empty()).map_or(0, |it| it + 1);
            let headings =
                fields.iter().enumerate().filter_map(|(at, it)| Some((at, heading(it, name)?)));
            let headings = Vec::from_iter(headings);
            let field = |at: usize| fields.get(at).map_or("", |it| it.trim());
            let point = point(field(label_at));
            if fields.is_empty() || point.is_none() && !headings.is_empty() {
                let first = fields.iter().position(|it| !it.trim().is_empty());
                let label = headings.iter().find(|it| it.1 == Column::Label).map(|it| it.0);
                (label_at, columns) = (label.or(first).unwrap_or(0), headings);
                columns.retain(|it| it.1 != Column::Label);
                header_width = width;
            } else if let Some(point) = point {
                if width > header_width && !columns.is_empty() {
                    return Err(Unreadable::SurplusCells(*line, point.to_string()));
                }
                for &(at, column) in &columns {
                    sheet.insert(
                        &point,
                        column,
                        Cell { text: field(at).to_owned(), line: Some(*line) },
                    )?;
                }
            } else if columns.iter().any(|it| field(it.0).contains(['{', '∅'])) {
                return Err(Unreadable::NoLabel(*line, field(label_at).to_owned()));
            }
        }
        Ok(sheet)
    }

    fn insert(&mut self, point: &Point, column: Column, cell: Cell) -> Result<(), Unreadable> {
        let key = (point.clone(), column);
        match self.cells.get(&key).filter(|known| !known.text.is_empty()) {
            None => _ = self.cells.insert(key, cell),
            Some(known) if known.text == cell.text || cell.text.is_empty() => {}
            Some(_) => return Err(Unreadable::Repeated(point.to_string())),
        }
        Ok(())
    }

    fn of_json(text: &str) -> Result<Sheet, Unreadable> {
        let json: Value =
            serde_json::from_str(text).map_err(|it| Unreadable::Json(it.to_string()))?;
        let rows =
            json["rows"].as_array().ok_or(Unreadable::Json("it has no `rows`".to_owned()))?;
        let mut sheet = Sheet::default();
        for row in rows {
            let contexts = row["contexts"].as_array().map_or(&[][..], Vec::as_slice);
            // With one context, the row's own facts are a second spelling of that one's.
            let own = contexts.iter().all(|it| it["context"] != Value::Array(Vec::new()));
            for facts in [row].into_iter().filter(|_| own).chain(contexts) {
                let name = format!("{} {}", row["label"], facts["context"]).replace("null", "");
                let point = point(&name.replace('"', ""));
                let point = point.ok_or(Unreadable::Json("a row has no `label`".to_owned()))?;
                for (key, column) in Column::KEYS {
                    let Some(fact) = facts.get(key) else { continue };
                    let text =
                        if row["unreachable"] == true { "⊥".to_owned() } else { spelt(fact) };
                    sheet.insert(&point, column, Cell { text, line: None })?;
                }
            }
            if let (false, [_]) = (own, contexts) {
                sheet.add_own_facts(row)?;
            }
        }
        Ok(sheet)
    }

    /// Adds what a `row` of the main body has itself, which also stands in its one context.
    fn add_own_facts(&mut self, row: &Value) -> Result<(), Unreadable> {
        let Some(point) = point(&row["label"].to_string()) else { return Ok(()) };
        for (key, column) in Column::KEYS {
            if let Some(fact) = row.get(key) {
                self.insert(&point, column, Cell { text: spelt(fact), line: None })?;
            }
        }
        Ok(())
    }
}

/// A fact of the JSON, as a student would type it.
fn spelt(fact: &Value) -> String {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let members: Vec<String> = match fact {
        Value::Null => return String::new(),
        Value::Object(map) if map.is_empty() => return "⊥".to_owned(),
        Value::Object(map) => map.iter().map(|(var, it)| format!("{var}={}", text(it))).collect(),
        Value::Array(members) => members.iter().map(text).collect(),
        other => return text(other),
    };
    format!("{{{}}}", members.join(", "))
}

/// The label and the context in a text such as `3`, `ℓ3`, `3.` or `2[9,4]`.
pub(super) fn point(text: &str) -> Option<Point> {
    let text = text.trim().trim_end_matches(".0").trim_start_matches(['l', 'L', 'ℓ', '#']);
    let numbers = text.split(|it: char| " []()^.,;:'".contains(it)).filter(|it| !it.is_empty());
    let label = |it: &str| it.parse().ok().filter(|&it| it < u32::MAX).map(Label::from_u32);
    let labels: Vec<Label> = numbers.map(label).collect::<Option<_>>()?;
    labels.split_first().map(|(&label, context)| Point { label, context: context.to_vec() })
}

/// A line without a bar ends a table, and gives a record without fields.
fn markdown(text: &str) -> Vec<Record> {
    let lines = text.lines().zip(1..).filter(|it| !it.0.trim().is_empty());
    let records = lines.map(|(text, line)| {
        let text = text.replace("\\|", "¦").replace("|->", "↦");
        let plain = |it: &str| it.replace(['`', '\\'], "").replace("**", "");
        let fields = text.trim().trim_start_matches('|').split('|').map(plain);
        Record { line, fields: fields.filter(|_| text.contains('|')).collect() }
    });
    records.collect()
}

/// A set that was typed without quotes stays one field.
fn separated(text: &str, separator: u8) -> Vec<Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    let records = builder.from_reader(text.as_bytes()).into_records().flatten().map(|record| {
        let (mut fields, mut is_open) = (Vec::<String>::new(), false);
        for field in &record {
            match fields
                .last_mut()
                .filter(|_| is_open && !field.trim_start_matches('"').starts_with('{'))
            {
                Some(last) => last.extend([",", field]),
                None => fields.push(field.to_owned()),
            }
            let last = fields.last().map_or("", String::as_str);
            let depth = || depths(&format!("{last} ")).last().map_or(0, |it| it.2);
            is_open = last.trim_start_matches('"').starts_with('{') && depth() > 0;
        }
        let fields = fields.iter().map(|it| it.trim_matches('"').to_owned()).collect();
        Record { line: record.position().map_or(0, |it| it.line() as usize), fields }
    });
    records.collect()
}
