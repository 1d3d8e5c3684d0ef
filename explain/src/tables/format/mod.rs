//! Writes [`Tables`] out, with one file for each format.
//!
//! Text, Markdown and LaTeX print the same `document`, and differ only in their notation.

mod csv;
mod document;
mod dot;
mod equations;
mod json;
mod json_layout;
pub(super) mod latex;
mod layout;
mod markdown;
mod notation;
mod phrase;
mod sections;
pub(super) mod side;
mod steps;
mod text;

use std::fmt::{self, Display};

use super::Tables;

/// A way to write [`Tables`] out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Aligned text, 80 columns wide.
    Text,
    /// One JSON object.
    Json,
    /// Markdown with pipe tables.
    Markdown,
    /// A whole LaTeX document.
    Latex,
    /// The flow graph for Graphviz, with the facts on its nodes. It has no equations or steps.
    Dot,
    /// The solution alone, for a spreadsheet.
    Csv,
    /// LaTeX without a preamble, for a document of one's own.
    LatexFragment,
}

impl Tables {
    /// The tables in `format`. The text is made as it is written.
    pub fn display(&self, format: Format) -> impl Display {
        fmt::from_fn(move |f| match format {
            Format::Text => text::write(&sections::document(self), f),
            Format::Json => json::write(self, f),
            Format::Markdown => markdown::write(&sections::document(self), f),
            Format::Latex => latex::write(&sections::document(self), false, f),
            Format::LatexFragment => latex::write(&sections::document(self), true, f),
            Format::Csv => csv::write(self, f),
            Format::Dot => dot::write(self, f),
        })
    }
}
