//! The IR after each pass, with what changed and why.

use rustc_hash::FxHashMap;
use serde::Serialize;
use whilec_frontend::{Source, Unit, harmless};
use whilec_ir::{Program, Span};
use whilec_passes::{PassRun, Remark, RemarkKind};

use super::diff::{self, Row};
use super::ir_listing::{Lines, ListedBody};
use super::source_listing::SourceListing;
use crate::statements::{Statement, Statements};

/// Past either of these, a browser would labour and nobody would read the columns.
const MAX_INSTRUCTIONS: usize = 3000;
const MAX_LISTED_BYTES: usize = 200 << 10;

#[derive(Serialize)]
pub(super) struct Columns {
    /// Why there are no listings, if there are none.
    notice: Option<String>,
    source: Option<SourceListing>,
    lines: Lines,
    lowered: Vec<Row>,
    passes: Vec<PassColumn>,
}

#[derive(Serialize)]
struct PassColumn {
    name: String,
    description: String,
    /// How many changes of each kind the pass made. One that changed nothing has no rows.
    counts: Vec<(&'static str, usize)>,
    rows: Vec<AnnotatedRow>,
    /// The remarks that belong to no row.
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct AnnotatedRow {
    #[serde(flatten)]
    row: Row,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note>,
}

/// A remark.
#[derive(Serialize)]
struct Note {
    text: String,
    is_missed: bool,
    source_line: usize,
    statement: Option<Statement>,
}

/// Watches a compilation, and makes a column of each step.
pub(super) struct ColumnsBuilder<'a> {
    source: &'a Source,
    statements: Statements,
    notice: Option<String>,
    lines: Lines,
    lowered: Vec<Row>,
    /// The program as the last step left it.
    current: ListedBody,
    passes: Vec<PassColumn>,
}

impl<'a> ColumnsBuilder<'a> {
    pub(super) fn new(source: &'a Source, statements: Statements) -> ColumnsBuilder<'a> {
        let notice = (source.text().len() > MAX_LISTED_BYTES).then(|| {
            format!("The program is too large to list: it has over {} KiB.", MAX_LISTED_BYTES >> 10)
        });
        let (lowered, current, passes) = Default::default();
        ColumnsBuilder {
            source,
            statements,
            notice,
            lines: Lines::default(),
            lowered,
            current,
            passes,
        }
    }

    /// Whether the program is small enough to list, as far as is known yet.
    pub(super) fn is_listing(&self) -> bool {
        self.notice.is_none()
    }

    pub(super) fn record_lowering(&mut self, program: &Program) {
        if program.size() > MAX_INSTRUCTIONS {
            self.notice = Some(format!(
                "The program is too large to list: it has {} instructions, \
                 and the limit is {MAX_INSTRUCTIONS}.",
                program.size()
            ));
        } else if self.is_listing() {
            self.current = self.lines.list(program, &self.statements);
            self.lowered = diff::unchanged(&self.current);
        }
    }

    pub(super) fn finish(self, unit: &Unit) -> Columns {
        let source =
            self.is_listing().then(|| SourceListing::new(self.source, unit, &self.statements));
        let ColumnsBuilder { notice, lines, lowered, passes, .. } = self;
        Columns { notice, source, lines, lowered, passes }
    }

    pub(super) fn record_pass(&mut self, run: PassRun) {
        let mut column = PassColumn {
            name: run.pass.name().to_owned(),
            description: run.pass.description().to_owned(),
            counts: run.remarks.counts().to_vec(),
            rows: Vec::new(),
            notes: Vec::new(),
        };
        if self.is_listing() {
            if run.remarks.any_change() {
                let after = self.lines.list(run.program, &self.statements);
                let rows = diff::difference(&self.current, &after).into_iter();
                column.rows = rows.map(|row| AnnotatedRow { row, notes: Vec::new() }).collect();
                self.current = after;
            }
            self.annotate(&mut column, run.remarks.messages());
        }
        self.passes.push(column);
    }

    /// Puts each remark under the last changed row that came from its place, or else under any.
    fn annotate(&self, column: &mut PassColumn, remarks: &[Remark]) {
        let mut row_at = FxHashMap::default();
        for (index, AnnotatedRow { row, .. }) in column.rows.iter().enumerate() {
            if let Some(span) = row.origin
                && (row.change.is_some() || !row_at.contains_key(&span))
            {
                row_at.insert(span, index);
            }
        }
        for remark in remarks {
            let notes = match row_at.get(&remark.origin.span()) {
                Some(&index) => &mut column.rows[index].notes,
                None => &mut column.notes,
            };
            notes.push(self.note(remark));
        }
    }

    fn note(&self, remark: &Remark) -> Note {
        let line_of = |span: Span| self.source.position(span.start()).line;
        let from = remark.source.map(|origin| format!(", from line {}", line_of(origin.span())));
        Note {
            text: harmless(&remark.message) + &from.unwrap_or_default(),
            is_missed: remark.kind == RemarkKind::Missed,
            source_line: line_of(remark.origin.span()),
            statement: self.statements.around(remark.origin.span()),
        }
    }
}
