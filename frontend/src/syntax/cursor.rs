//! The tokens before they are given a meaning, and questions about those that come next.

use std::ops::Range;

use logos::Logos;

use super::layout::is_line_end;
use super::token::{Token, contextual, reserved};

/// A place in the source. A copy looks ahead.
#[derive(Clone)]
pub(super) struct Cursor<'s>(logos::Lexer<'s, Token>);

impl<'s> Cursor<'s> {
    pub(super) fn new(source: &'s str) -> Cursor<'s> {
        Cursor(Token::lexer(source))
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<Token> {
        Some(match self.0.next()? {
            Ok(Token::Name) => reserved(self.text()).unwrap_or(Token::Name),
            Ok(token) => token,
            Err(()) => Token::Stray,
        })
    }

    /// The text of the current token.
    #[inline]
    pub(super) fn text(&self) -> &'s str {
        self.0.slice()
    }

    #[inline]
    pub(super) fn span(&self) -> Range<usize> {
        self.0.span()
    }

    pub(super) fn peek(&self) -> Option<Token> {
        self.clone().next()
    }

    /// Moves past `tokens` if they come next.
    pub(super) fn eat(&mut self, tokens: &[Token]) -> bool {
        let mut ahead = self.clone();
        let is_next = tokens.iter().all(|&token| ahead.next() == Some(token));
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// What the current word is where a statement may start.
    pub(super) fn keyword(&self) -> Option<Token> {
        contextual(self.text()).filter(|_| !self.precedes_assignment())
    }

    pub(super) fn precedes_assignment(&self) -> bool {
        matches!(self.peek(), Some(Token::Assign | Token::Equals))
    }

    /// Whether an arithmetic operator or a relation comes next.
    pub(super) fn precedes_infix(&self) -> bool {
        let mut ahead = self.clone();
        let token = match ahead.next() {
            Some(Token::Name) => ahead.keyword(),
            token => token,
        };
        token.is_some_and(Token::is_infix)
    }

    /// Whether what comes next could be a test.
    pub(super) fn precedes_test(&self) -> bool {
        use Token::*;
        let mut ahead = self.clone();
        match ahead.next() {
            Some(Name) => {
                matches!(contextual(ahead.text()), Some(Not | True | False)) || ahead.is_operand()
            }
            next => {
                matches!(next, Some(Number | Minus | LeftParen | LeftSquare | Not | True | False))
            }
        }
    }

    /// Whether the current word, perhaps in brackets, goes on to an operator or a relation.
    pub(super) fn is_operand(&self) -> bool {
        let mut ahead = self.clone();
        while ahead.eat(&[Token::RightParen]) {}
        ahead.precedes_infix()
    }

    /// Whether the next token, if any, is on a later line.
    pub(super) fn ends_line(&self) -> bool {
        let mut ahead = self.clone();
        ahead.next().is_none() || !ahead.is_on_line_of(self.span().end)
    }

    pub(super) fn ends_statement(&self) -> bool {
        self.peek() == Some(Token::Semicolon) || self.ends_line()
    }

    pub(super) fn is_on_line_of(&self, earlier: usize) -> bool {
        !self.0.source()[earlier..self.span().start].contains(is_line_end)
    }
}
