//! Says what is wrong with an item, in a user's words.
//!
//! The parser tells only where it stopped and what it could have taken. The rest comes from
//! reading the tokens up to there again, so that a valid file pays nothing for good messages.

mod context;
mod invalid_token;
mod unexpected_token;
mod unsupported;

use whilec_ir::Diagnostic;

use self::context::ErrorContext;
pub(super) use self::unsupported::nested_update;
use super::comments::Dialect;
use super::token::Token;

pub(super) type ParseError = lalrpop_util::ParseError<u32, Token, Box<Diagnostic>>;

pub(super) fn explain(source: &str, dialect: Dialect, error: ParseError) -> Diagnostic {
    let (offset, expected) = match error {
        ParseError::User { error } => return *error,
        ParseError::UnrecognizedToken { token: (start, ..), expected } => (start, expected),
        ParseError::UnrecognizedEof { location, expected } => (location, expected),
        ParseError::ExtraToken { token: (location, ..) }
        | ParseError::InvalidToken { location } => (location, Vec::new()),
    };
    let cx = ErrorContext::new(source, dialect, offset as usize, expected);
    unsupported::explain(&cx)
        .or_else(|| invalid_token::explain(&cx))
        .unwrap_or_else(|| unexpected_token::explain(&cx))
}
