//! The IR after each pass, with what changed and why.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::Serialize;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use whilec_frontend::{Language, Source, Unit, harmless};
use whilec_ir::{Printer, Program, Span};
use whilec_passes::{PassRun, Remark, RemarkKind};

use super::listing::Listing;
use super::tokens::{self, Class, Token};
use crate::locations::locations_in;
use crate::statements::{Statement, Statements};

/// Past either of these, a browser would labour and nobody would read the columns.
const MAX_INSTRUCTIONS: usize = 3000;
const MAX_LISTED_BYTES: usize = 200 << 10;

#[derive(Serialize)]
pub(super) struct Columns {
    /// Why there are no listings, if there are none.
    notice: Option<String>,
    source: Option<Listing>,
    /// The distinct lines of all columns, since most of them come again and again.
    lines: Vec<Line>,
    lowered: Vec<Row>,
    passes: Vec<PassColumn>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct Line {
    is_label: bool,
    statement: Option<Statement>,
    tokens: Vec<Token>,
}

#[derive(Serialize)]
struct PassColumn {
    name: String,
    description: String,
    /// How many changes of each kind the pass made. One that changed nothing has no rows.
    counts: Vec<(&'static str, usize)>,
    rows: Vec<Row>,
    /// The remarks that belong to no row.
    notes: Vec<Note>,
}

#[derive(Clone, Serialize)]
struct Row {
    /// An index into [`Columns::lines`].
    line: usize,
    #[serde(skip)]
    identity: Identity,
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<Change>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note>,
}

/// What stays the same when a pass rewrites a line, so that the old and the new can be paired.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Identity {
    Label { line: usize },
    Instruction(Span),
    Terminator(Span),
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    Removed,
    Added,
}

#[derive(Clone, Serialize)]
struct Note {
    text: String,
    is_missed: bool,
    source_line: usize,
    statement: Option<Statement>,
}

/// Watches a compilation, and makes a column of each step.
pub(super) struct Recorder<'a> {
    source: &'a Source,
    statements: Statements,
    notice: Option<String>,
    lines: IndexSet<Line>,
    lowered: Vec<Row>,
    /// The program as the last step left it.
    current: Vec<Row>,
    passes: Vec<PassColumn>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(source: &'a Source, statements: Statements) -> Recorder<'a> {
        let notice = (source.text().len() > MAX_LISTED_BYTES).then(|| {
            format!("The program is too large to list: it has over {} KiB.", MAX_LISTED_BYTES >> 10)
        });
        let (lowered, current, passes) = Default::default();
        Recorder { source, statements, notice, lines: IndexSet::new(), lowered, current, passes }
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
            self.lowered = self.rows(program);
            self.current = self.lowered.clone();
        }
    }

    pub(super) fn finish(self, unit: &Unit) -> Columns {
        let source = self.is_listing().then(|| Listing::new(self.source, unit, &self.statements));
        let Recorder { notice, lines, lowered, passes, .. } = self;
        Columns { notice, source, lines: lines.into_iter().collect(), lowered, passes }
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
                let after = self.rows(run.program);
                column.rows = difference(&self.current, &after);
                self.current = after;
            }
            self.annotate(&mut column, run.remarks.messages());
        }
        self.passes.push(column);
    }

    fn rows(&mut self, program: &Program) -> Vec<Row> {
        let printer = Printer::new(program);
        let mut rows = Vec::new();
        let mut push =
            |line, identity| rows.push(Row { line, identity, change: None, notes: vec![] });
        for block in program.blocks() {
            let tokens = vec![Token(Class::Plain, harmless(&printer.label(block)) + ":")];
            let (line, _) =
                self.lines.insert_full(Line { is_label: true, statement: None, tokens });
            push(line, Identity::Label { line });
            for at in locations_in(program, block) {
                let span = program.origin(at).span();
                let (code, identity) = match program.get(at) {
                    Some(inst) => (program.symbols().show(inst), Identity::Instruction(span)),
                    None => (printer.terminator(block), Identity::Terminator(span)),
                };
                let tokens = tokens::of_statement(program, at, &code, Language::Ir);
                let line =
                    Line { is_label: false, statement: self.statements.around(span), tokens };
                push(self.lines.insert_full(line).0, identity);
            }
        }
        rows
    }

    /// Puts each remark under the last changed row that came from its place, or else under any.
    fn annotate(&self, column: &mut PassColumn, remarks: &[Remark]) {
        let mut row_at = FxHashMap::default();
        for (index, row) in column.rows.iter().enumerate() {
            if let Identity::Instruction(span) | Identity::Terminator(span) = row.identity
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

/// The rows of both, with the changes marked. A rewritten line follows its old form.
fn difference(before: &[Row], after: &[Row]) -> Vec<Row> {
    let [old, new] = [before, after].map(|rows| Vec::from_iter(rows.iter().map(|it| it.identity)));
    let marked = |row: &Row, change| Row { change: Some(change), ..row.clone() };
    let mut rows = Vec::new();
    for stretch in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (before, after) = (&before[stretch.old_range()], &after[stretch.new_range()]);
        if stretch.tag() != DiffTag::Equal {
            rows.extend(before.iter().map(|row| marked(row, Change::Removed)));
            rows.extend(after.iter().map(|row| marked(row, Change::Added)));
            continue;
        }
        for (old, new) in before.iter().zip(after) {
            if old.line == new.line {
                rows.push(new.clone());
            } else {
                rows.extend([marked(old, Change::Removed), marked(new, Change::Added)]);
            }
        }
    }
    rows
}
