//! The tokens of the text form.

use logos::Logos;

use crate::lexeme::{Lexeme, LexemeKind};
use crate::{BinOp, Check, Diagnostic, Relation};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[[\s\u{feff}]--[\r\n]]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub(crate) enum Token<'t> {
    #[regex(r"\r\n|\r|\n")]
    LineEnd,
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Name(&'t str),
    #[regex(r"\$[0-9]+")]
    Temp(&'t str),
    /// The name of a global, without its `@`.
    #[regex(r"@[\p{XID_Start}_]\p{XID_Continue}*", |lexer| &lexer.slice()[1..])]
    Global(&'t str),
    #[regex("[0-9]+")]
    Natural(&'t str),
    #[regex("-[0-9]+")]
    Negative(&'t str),
    /// A text with its quotes and escapes.
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text(&'t str),
    #[token("+", |_| BinOp::Add)]
    #[token("-", |_| BinOp::Sub)]
    #[token("*", |_| BinOp::Mul)]
    #[token("/", |_| BinOp::Div)]
    #[token("%", |_| BinOp::Rem)]
    Operator(BinOp),
    #[token("<", |_| Relation::Lt)]
    #[token("<=", |_| Relation::Le)]
    #[token(">", |_| Relation::Gt)]
    #[token(">=", |_| Relation::Ge)]
    #[token("==", |_| Relation::Eq)]
    #[token("!=", |_| Relation::Ne)]
    Relation(Relation),
    #[token("=")]
    Assign,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("proc")]
    Proc,
    #[token("call")]
    Call,
    #[token("array")]
    Array,
    #[token("assert", |_| Check::Assert)]
    #[token("assume", |_| Check::Assume)]
    Check(Check),
    #[token("read")]
    Read,
    #[token("write")]
    Write,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("return")]
    Return,
}

/// The tokens of `text` with their offsets, and a line end after the last.
pub(super) fn tokens(
    text: &str,
) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), Diagnostic>> {
    let tokens = Token::lexer(text).spanned().map(|(token, range)| match token {
        Ok(token) => Ok((range.start, token, range.end)),
        Err(()) => Err(super::errors::stray_character(text, range.start)),
    });
    tokens.chain([Ok((text.len(), Token::LineEnd, text.len()))])
}

/// The tokens of `code`, which need not be valid, by their kinds.
pub(crate) fn lexemes(code: &str) -> impl Iterator<Item = Lexeme> {
    Token::lexer(code).spanned().map(|(token, range)| {
        let kind = match token {
            Ok(Token::Natural(_) | Token::Negative(_)) => LexemeKind::Number,
            Ok(Token::Text(_)) => LexemeKind::Text,
            Ok(Token::Name(_) | Token::Temp(_) | Token::Global(_)) => LexemeKind::Word,
            Ok(_) if code[range.clone()].starts_with(char::is_alphabetic) => LexemeKind::Word,
            _ => LexemeKind::Other,
        };
        Lexeme { kind, range }
    })
}
