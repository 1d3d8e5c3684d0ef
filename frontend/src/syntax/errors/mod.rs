//! Says what is wrong with an item, in a user's words.
//!
//! The parser tells only where it stopped and what it could have taken. The rest comes from
//! reading the tokens up to there again, so that a valid file pays nothing for good messages.

mod context;
mod invalid_token;
mod keywords;
mod unexpected_token;
mod unsupported;

use lalrpop_util::ParseError;
use whilec_ir::Diagnostic;

use self::context::ErrorContext;
use super::token::Token;

pub(super) fn explain(source: &str, error: ParseError<u32, Token, Box<Diagnostic>>) -> Diagnostic {
    let (offset, expected) = match error {
        ParseError::User { error } => return *error,
        ParseError::UnrecognizedToken { token: (start, ..), expected } => (start, expected),
        ParseError::UnrecognizedEof { location, expected } => (location, expected),
        ParseError::ExtraToken { token: (location, ..) }
        | ParseError::InvalidToken { location } => (location, Vec::new()),
    };
    let cx = ErrorContext::new(source, offset as usize, expected);
    unsupported::explain(&cx)
        .or_else(|| invalid_token::explain(&cx))
        .unwrap_or_else(|| unexpected_token::explain(&cx))
}
