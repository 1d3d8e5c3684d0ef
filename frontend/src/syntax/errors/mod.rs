//! Says what is wrong with a phrase, in a user's words.
//!
//! The parser tells only where it stopped and what it could have taken. The rest comes from
//! reading the tokens up to there again, so that a valid file pays nothing for good messages.

mod characters;
mod foreign;
mod site;
mod slips;

use lalrpop_util::ParseError;
use whilec_ir::{Diagnostic, Span};

use self::site::Site;
use super::MAX_NESTING;
use super::token::Token;

pub(super) fn explain(source: &str, error: ParseError<u32, Token, Box<Diagnostic>>) -> Diagnostic {
    let (offset, expected) = match error {
        ParseError::User { error } => return *error,
        ParseError::UnrecognizedToken { token: (start, ..), expected } => (start, expected),
        ParseError::UnrecognizedEof { location, expected } => (location, expected),
        ParseError::ExtraToken { token: (location, ..) }
        | ParseError::InvalidToken { location } => (location, Vec::new()),
    };
    let site = Site::new(source, offset as usize, expected);
    foreign::construct(&site)
        .or_else(|| characters::stray(&site))
        .unwrap_or_else(|| slips::unexpected(&site))
}

pub(super) fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("{what} are nested more than {MAX_NESTING} levels deep"))
        .with_caption("this is one level too many")
        .with_hint("sequences, operator chains and `else if` chains are flat, and have no limit")
}

/// The token at `span`, as a message shows it. An empty span is the end of the file.
pub(super) fn quote(source: &str, span: Span) -> String {
    const LONGEST: usize = 32;
    let text = &source[span.range()];
    let is_shown = |&(index, it): &(usize, char)| index < LONGEST && !it.is_control();
    let shown: String = text.char_indices().take_while(is_shown).map(|(_, it)| it).collect();
    match text.len() {
        0 => "the end of the file".to_owned(),
        length if length > shown.len() => format!("`{shown}...`"),
        _ => format!("`{shown}`"),
    }
}
