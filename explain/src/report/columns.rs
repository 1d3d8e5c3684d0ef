//! The IR after each pass, with what changed and why.

use rustc_hash::FxHashMap;
use serde::Serialize;
use whilec_frontend::harmless;
use whilec_passes::{PassRun, Remark, RemarkKind};
use whilec_validate::proof::{PassVerdict, Unproved, Verdict};

use super::diff::{self, Row};
use super::ir_listing::{Lines, ListedBody};
use super::origins::Origins;
use super::source_listing::SourceListing;
use crate::statements::Statement;

/// Past either of these, a browser would labour and nobody would read the columns.
const MAX_INSTRUCTIONS: usize = 3000;
const MAX_LISTED_BYTES: usize = 200 << 10;

#[derive(Default, Serialize)]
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
    /// There is none if it changed nothing, or was not to be proved.
    proof: Option<ProofMark>,
}

#[derive(Serialize)]
struct ProofMark {
    is_proved: bool,
    /// If not, why.
    reason: Option<String>,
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
pub(super) struct ColumnsBuilder {
    columns: Columns,
    /// The program as the last step left it.
    current: Vec<ListedBody>,
}

impl ColumnsBuilder {
    /// Starts with the source and the lowered program.
    pub(super) fn new(origins: &Origins) -> ColumnsBuilder {
        let mut columns = Columns { notice: size_notice(origins), ..Columns::default() };
        let mut current = Vec::new();
        if columns.notice.is_none() {
            current = columns.lines.list(&origins.lowered, origins);
            columns.source = Some(SourceListing::new(origins));
            columns.lowered = diff::unchanged(&current);
        }
        ColumnsBuilder { columns, current }
    }

    /// Whether the program is small enough to list.
    pub(super) fn is_listing(&self) -> bool {
        self.columns.notice.is_none()
    }

    pub(super) fn finish(self) -> Columns {
        self.columns
    }

    pub(super) fn record_pass(&mut self, run: PassRun, origins: &Origins) {
        let mut column = PassColumn {
            name: run.pass.name().to_owned(),
            description: run.pass.description().to_owned(),
            counts: run.remarks.counts().to_vec(),
            rows: Vec::new(),
            notes: Vec::new(),
            proof: None,
        };
        if self.is_listing() {
            if run.remarks.any_change() {
                let after = self.columns.lines.list(run.program, origins);
                let rows = diff::difference(&self.current, &after).into_iter();
                column.rows = rows.map(|row| AnnotatedRow { row, notes: Vec::new() }).collect();
                self.current = after;
            }
            column.annotate(run.remarks.messages(), origins);
        }
        self.columns.passes.push(column);
    }

    /// Marks a run that has been recorded.
    pub(super) fn record_verdict(
        &mut self,
        PassVerdict { run, verdict, .. }: &PassVerdict,
        origins: &Origins,
    ) {
        let reason = match verdict {
            Verdict::Proved(_) => None,
            Verdict::Refuted(difference) => Some(harmless(&difference.to_string())),
            Verdict::Unknown(Unproved { obstacle, origin, .. }) => {
                Some(format!("line {}: {obstacle}", origins.line(origin.span())))
            }
        };
        self.columns.passes[*run].proof = Some(ProofMark { is_proved: reason.is_none(), reason });
    }
}

/// Why the program is not listed, if it is too large.
fn size_notice(origins: &Origins) -> Option<String> {
    let size = origins.lowered.total_size();
    let reason = if size > MAX_INSTRUCTIONS {
        format!("it has {size} instructions, and the limit is {MAX_INSTRUCTIONS}")
    } else if origins.source.text().len() > MAX_LISTED_BYTES {
        format!("it has over {} KiB", MAX_LISTED_BYTES >> 10)
    } else {
        return None;
    };
    Some(format!("The program is too large to list: {reason}."))
}

impl PassColumn {
    /// Puts each remark under the last changed row that came from its place, or else under any.
    fn annotate(&mut self, remarks: &[Remark], origins: &Origins) {
        let mut row_at = FxHashMap::default();
        for (index, AnnotatedRow { row, .. }) in self.rows.iter().enumerate() {
            if let Some(span) = row.origin
                && (row.change.is_some() || !row_at.contains_key(&span))
            {
                row_at.insert(span, index);
            }
        }
        for remark in remarks {
            let notes = match row_at.get(&remark.origin.span()) {
                Some(&index) => &mut self.rows[index].notes,
                None => &mut self.notes,
            };
            notes.push(Note::new(remark, origins));
        }
    }
}

impl Note {
    fn new(remark: &Remark, origins: &Origins) -> Note {
        let from =
            remark.source.map(|origin| format!(", from line {}", origins.line(origin.span())));
        Note {
            text: harmless(&remark.message) + &from.unwrap_or_default(),
            is_missed: remark.kind == RemarkKind::Missed,
            source_line: origins.line(remark.origin.span()),
            statement: origins.statement(remark.origin.span()),
        }
    }
}
