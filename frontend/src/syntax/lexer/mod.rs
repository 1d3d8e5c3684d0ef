//! Gives words and brackets their meaning from where they stand.
//!
//! Few words are reserved, so `end := 3` and `x := mod mod 2` are programs. A word is a name
//! where an operand is due or an assignment sign follows, and a keyword elsewhere.

mod basic;
mod clause;
mod full;
mod header;
mod outline;

use whilec_ir::{Diagnostic, Span};

use self::basic::{BasicLexer, Expected};
pub(super) use self::clause::Clause;
use self::full::FullLexer;
use super::comments::Dialect;
use super::cursor::Cursor;
use super::limits::{MAX_NESTING, too_deep};
use super::token::Token;

/// A token between its two offsets, as the parser takes it.
pub(super) type SpannedToken = (u32, Token, u32);

/// The span between two offsets of a [`SpannedToken`].
#[inline]
pub(super) fn span(start: u32, end: u32) -> Span {
    Span::new(start as usize, end as usize)
}

pub(super) enum Lexer<'s> {
    Basic(BasicLexer<'s>),
    Full(Box<FullLexer<'s>>),
}

impl<'s> Lexer<'s> {
    pub(super) fn new(source: &'s str, dialect: Dialect) -> Lexer<'s> {
        let cursor = Cursor::in_dialect(source, dialect);
        match dialect {
            Dialect::Basic => Lexer::Basic(BasicLexer::new(cursor)),
            Dialect::Full | Dialect::PercentComments => Lexer::Full(FullLexer::new(cursor).into()),
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<SpannedToken, Box<Diagnostic>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let ((start, token, end), depth) = match self {
            Lexer::Basic(lexer) => (lexer.next()?, lexer.depth),
            Lexer::Full(lexer) => (lexer.next()?, lexer.basic.depth),
        };
        if depth > MAX_NESTING {
            return Some(Err(too_deep(span(start, end), "brackets").into()));
        }
        Some(Ok((start, token, end)))
    }
}

/// The dialect of a program that is not in the basic language.
pub(super) fn full_dialect(source: &str) -> Dialect {
    let lexer = || FullLexer::new(Cursor::in_dialect(source, Dialect::Full));
    if source.contains('%') && lexer().finds_percent_comment() {
        Dialect::PercentComments
    } else {
        Dialect::Full
    }
}

/// The dialect of a piece of a program, which may be a statement or a test.
pub(super) fn dialect_of_fragment(code: &str) -> Dialect {
    let lexer = || FullLexer::new(Cursor::in_dialect(code, Dialect::Full)).inside_test();
    match full_dialect(code) {
        Dialect::PercentComments if !lexer().finds_percent_comment() => Dialect::Full,
        dialect => dialect,
    }
}
