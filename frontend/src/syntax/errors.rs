//! The messages of the parser.

use lalrpop_util::ParseError;
use whilec_ir::{Diagnostic, Span};

use super::MAX_NESTING;
use super::phrases::Reader;
use super::token::Token;

pub(super) fn explain(source: &str, error: ParseError<u32, Token, Box<Diagnostic>>) -> Diagnostic {
    match error {
        ParseError::User { error } => *error,
        ParseError::UnrecognizedToken { token: (start, _, end), .. }
        | ParseError::ExtraToken { token: (start, _, end) } => {
            let span = Reader::span(start, end);
            Diagnostic::new(span, format!("unexpected `{}`", &source[span.range()]))
        }
        ParseError::InvalidToken { location } | ParseError::UnrecognizedEof { location, .. } => {
            Diagnostic::new(Reader::span(location, location), "unexpected end of the file")
        }
    }
}

pub(super) fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("{what} are nested more than {MAX_NESTING} levels deep"))
}

pub(super) fn mixed_tabs(span: Span, first: Span) -> Diagnostic {
    Diagnostic::new(span, "the indentation depends on the width of a tab")
        .with_related(first, "the body starts here")
}

pub(super) fn dangling_else(span: Span, nearest: Span, aligned: Span) -> Diagnostic {
    Diagnostic::new(span, "this `else` could belong to either `if`")
        .with_related(aligned, "it lines up with this one")
        .with_related(nearest, "but this one is the nearest")
}
