//! A document of headings, paragraphs and tables, whatever its notation.

use super::phrase::Phrase;

pub(super) struct Document<'t> {
    pub(super) title: &'static str,
    pub(super) parts: Vec<Part<'t>>,
}

pub(super) enum Part<'t> {
    Heading(&'static str),
    Paragraph(Phrase<'t>),
    /// Statements that each start a line.
    Lines(Vec<Phrase<'t>>),
    Program(&'t str),
    Table(Table<'t>),
}

pub(super) struct Table<'t> {
    pub(super) header: Vec<Phrase<'t>>,
    pub(super) rows: Vec<Vec<Phrase<'t>>>,
}

pub(super) fn table<'t>(
    header: impl IntoIterator<Item = Phrase<'t>>,
    rows: impl IntoIterator<Item = Vec<Phrase<'t>>>,
) -> Part<'t> {
    Part::Table(Table { header: header.into_iter().collect(), rows: rows.into_iter().collect() })
}
