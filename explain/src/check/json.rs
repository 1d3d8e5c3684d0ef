//! Warnings as JSON, for editors and graders.

use serde::Serialize;
use whilec_frontend::Source;
use whilec_ir::{Diagnostic, Span};

use super::Warning;

/// The outcome of checking `source` as one JSON object: its warnings, or else the error
/// that kept it from being parsed.
#[doc(hidden)]
pub fn to_json(source: &Source, outcome: Result<&[Warning], &Diagnostic>) -> serde_json::Value {
    let warnings = outcome.unwrap_or_default().iter();
    let document = Document {
        file: source.name(),
        error: outcome.err().map(|error| Message::new(source, "invalid-program", error)),
        warnings: warnings.map(|it| Message::new(source, it.kind.name(), &it.diagnostic)).collect(),
    };
    serde_json::to_value(&document).expect("texts and numbers are valid JSON")
}

#[derive(Serialize)]
struct Document<'a> {
    file: &'a str,
    error: Option<Message<'a>>,
    warnings: Vec<Message<'a>>,
}

#[derive(Serialize)]
struct Message<'a> {
    kind: &'a str,
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
    related: Vec<Place<'a>>,
    hints: &'a [String],
}

#[derive(Serialize)]
struct Place<'a> {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    caption: Option<&'a str>,
}

impl<'a> Message<'a> {
    fn new(source: &Source, kind: &'a str, diagnostic: &'a Diagnostic) -> Message<'a> {
        let related = diagnostic.related.iter();
        Message {
            kind,
            message: &diagnostic.message,
            place: Place::new(source, diagnostic.span, diagnostic.caption.as_deref()),
            related: related.map(|(span, text)| Place::new(source, *span, Some(text))).collect(),
            hints: &diagnostic.hints,
        }
    }
}

impl<'a> Place<'a> {
    fn new(source: &Source, span: Span, caption: Option<&'a str>) -> Place<'a> {
        let (start, end) = (source.position(span.start()), source.position(span.end()));
        Place {
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            caption,
        }
    }
}
