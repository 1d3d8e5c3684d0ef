//! Comments, and the signs that only sometimes start one.

use logos::{Filter, Lexer};
use whilec_ir::{BinOp, Relation};

use super::layout::{self, is_line_end};
use super::token::Token;

/// Which words and signs a file is read with.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Assignments, `if`, `while`, `read` and `write`.
    #[default]
    Basic,
    Full,
    /// The full language, in which `%` starts a comment.
    PercentComments,
}

/// What is known of a file's comments.
#[derive(Clone, Copy, Default)]
pub(super) struct Comments {
    pub(super) dialect: Dialect,
    /// One did not balance, so the file's comments do not nest.
    are_flat: bool,
}

/// Skips the rest of the line.
pub(super) fn line<T>(lexer: &mut Lexer<Token>) -> Filter<T> {
    let rest = lexer.remainder();
    lexer.bump(rest.find(is_line_end).unwrap_or(rest.len()));
    Filter::Skip
}

/// `#` is a comment as the first thing on a line, and "unequal" elsewhere.
pub(super) fn hash(lexer: &mut Lexer<Token>) -> Filter<Relation> {
    if starts_line(lexer) { line(lexer) } else { Filter::Emit(Relation::Ne) }
}

pub(super) fn percent(lexer: &mut Lexer<Token>) -> Filter<BinOp> {
    match lexer.extras.dialect {
        Dialect::PercentComments => line(lexer),
        Dialect::Basic | Dialect::Full => Filter::Emit(BinOp::Rem),
    }
}

/// `(*)` opens a comment in the basic language, and is a test in the full one.
pub(super) fn choice(lexer: &mut Lexer<Token>) -> Filter<Token> {
    if lexer.extras.dialect != Dialect::Basic {
        return Filter::Emit(Token::Choice);
    }
    match block(lexer, "(*", "*)") {
        Filter::Emit(()) => Filter::Emit(Token::UnclosedComment),
        Filter::Skip => Filter::Skip,
    }
}

/// `--` is a comment before white space, and so is a longer rule of dashes that starts a line.
/// A line that starts with `--word` may be meant either way, and is refused. So is `x-- > 0`.
pub(super) fn dash(lexer: &mut Lexer<Token>) -> Filter<Token> {
    let Some(rest) = lexer.remainder().strip_prefix('-') else { return Filter::Emit(Token::Minus) };
    let is_first = starts_line(lexer);
    let rest = if is_first { rest.trim_start_matches('-') } else { rest };
    match rest.chars().next() {
        Some(next) if is_first && next.is_alphabetic() => Filter::Emit(Token::Stray),
        Some(next) if !next.is_whitespace() => Filter::Emit(Token::Minus),
        _ if is_decrement(&lexer.source()[..lexer.span().start], rest) => {
            Filter::Emit(Token::Stray)
        }
        _ => line(lexer),
    }
}

/// Whether a `--` between `before` and `after` follows a name, and an expression goes on from there.
fn is_decrement(before: &str, after: &str) -> bool {
    before.ends_with(char::is_alphabetic)
        && after.trim_start_matches([' ', '\t']).starts_with(|next| "+-*/%<>=!;)".contains(next))
}

fn starts_line(lexer: &Lexer<Token>) -> bool {
    layout::starts_line(lexer.source(), lexer.span().start)
}

/// Skips to `close`, or emits a token if there is none.
///
/// Comments nest in some dialects. If they balance here, a flat reading would leave a stray
/// `close`, so the nested one is taken.
pub(super) fn block(lexer: &mut Lexer<Token>, open: &str, close: &str) -> Filter<()> {
    let rest = lexer.remainder();
    let Some(first_close) = rest.find(close) else { return Filter::Emit(()) };
    let mut length = first_close + close.len();
    if !lexer.extras.are_flat && rest[..first_close].contains(open) {
        match balanced_length(rest.as_bytes(), open.as_bytes(), close.as_bytes()) {
            Some(balanced) => length = balanced,
            None => lexer.extras.are_flat = true,
        }
    }
    lexer.bump(length);
    Filter::Skip
}

fn balanced_length(text: &[u8], open: &[u8], close: &[u8]) -> Option<usize> {
    let (mut depth, mut rest) = (1usize, text);
    while depth > 0 {
        if let Some(after) = rest.strip_prefix(close) {
            (depth, rest) = (depth - 1, after);
        } else if let Some(after) = rest.strip_prefix(open) {
            (depth, rest) = (depth + 1, after);
        } else {
            rest = rest.get(1..)?;
        }
    }
    Some(text.len() - rest.len())
}
