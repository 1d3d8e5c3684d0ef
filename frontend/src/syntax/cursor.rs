//! The tokens before they are given a meaning, and questions about those that come next.

use std::ops::Range;

use logos::Logos;
use whilec_ir::Relation;

use super::comments::Dialect;
use super::keywords::{any_keyword, contextual, is_type, reserved};
use super::layout::{self, is_blank, is_line_end};
use super::token::{Opener, Token};

/// A place in the source. A copy looks ahead.
#[derive(Clone)]
pub(super) struct Cursor<'s>(logos::Lexer<'s, Token>);

impl<'s> Cursor<'s> {
    pub(super) fn new(source: &'s str) -> Cursor<'s> {
        Cursor(Token::lexer(source))
    }

    pub(super) fn in_dialect(source: &'s str, dialect: Dialect) -> Cursor<'s> {
        let mut cursor = Cursor::new(source);
        cursor.0.extras.dialect = dialect;
        cursor
    }

    fn is_basic(&self) -> bool {
        self.0.extras.dialect == Dialect::Basic
    }

    pub(super) fn source(&self) -> &'s str {
        self.0.source()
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
        let keyword =
            if self.is_basic() { contextual(self.text()) } else { any_keyword(self.text()) };
        keyword.filter(|_| !self.precedes_assignment())
    }

    pub(super) fn precedes_assignment(&self) -> bool {
        let rest = self.0.remainder();
        matches!(self.peek(), Some(Token::Assign | Token::Equals | Token::Update(_)))
            || !self.is_basic()
                && rest.strip_prefix("++").or(rest.strip_prefix("--")).is_some_and(ends_statement)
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
                matches!(contextual(ahead.text()), Some(Not | True | False))
                    || ahead.is_operand()
                    || !self.is_basic() && ahead.keyword().is_none() && !ahead.precedes_assignment()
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

    /// Whether the current name has arguments or an index.
    pub(super) fn is_applied(&self) -> bool {
        !self.is_basic() && self.0.remainder().starts_with(['(', '['])
    }

    pub(super) fn precedes_operand(&self) -> bool {
        use Token::*;
        matches!(self.peek(), Some(Name | Number | Plus | Minus | LeftParen | Not | True | False))
    }

    /// Whether what comes next can follow a whole operand, and cannot be one.
    pub(super) fn ends_operand(&self) -> bool {
        use Token::*;
        let mut ahead = self.clone();
        match ahead.next() {
            _ if self.ends_line() => true,
            Some(Name) => matches!(ahead.keyword(), Some(Then | Do | Open(_) | Close(_))),
            next => matches!(
                next,
                Some(
                    Then | Do
                        | Else
                        | And
                        | Or
                        | RightParen
                        | RightSquare
                        | Semicolon
                        | Open(_)
                        | Close(_)
                )
            ),
        }
    }

    /// Whether what comes next can start a statement, and cannot start an expression.
    pub(super) fn precedes_statement(&self) -> bool {
        use Token::*;
        let mut ahead = self.clone();
        match ahead.next() {
            Some(Name) => match (contextual(ahead.text()), ahead.peek()) {
                (_, Some(Assign | Update(_))) => true,
                (Some(Read | Write), next) => matches!(next, Some(Name | Number | Text)),
                _ => false,
            },
            next => matches!(next, Some(Skip | If | While | LeftSquare | Open(Opener::Brace))),
        }
    }

    /// Whether what comes next starts as an index does, and as no statement does.
    pub(super) fn precedes_plain_index(&self) -> bool {
        use Token::*;
        let mut ahead = self.clone();
        match ahead.next() {
            Some(Name) if any_keyword(ahead.text()).is_none() && !ahead.eat_decrement() => ahead
                .next()
                .is_some_and(|it| matches!(it, RightSquare | Plus | Minus | Multiplier(_))),
            next => matches!(next, Some(Number | RightSquare)),
        }
    }

    /// Whether the rest of the line starts with words in a row, as no code does.
    pub(super) fn precedes_prose(&self) -> bool {
        let (mut ahead, end) = (self.clone(), self.span().end);
        let mut is_word = || {
            ahead.next() == Some(Token::Name)
                && ahead.is_on_line_of(end)
                && matches!(ahead.keyword(), None | Some(Token::Is))
                && !ahead.precedes_assignment()
                && !matches!(ahead.peek(), Some(Token::LeftParen | Token::LeftSquare))
        };
        // After code on the line, two words may be a typing error.
        is_word() && is_word() && (self.starts_line(self.span().start) || is_word())
    }

    /// Whether the next token, if any, is on a later line.
    pub(super) fn ends_line(&self) -> bool {
        let mut ahead = self.clone();
        ahead.next().is_none() || !ahead.is_on_line_of(self.span().end)
    }

    pub(super) fn ends_statement(&self) -> bool {
        self.peek() == Some(Token::Semicolon) || self.ends_line()
    }

    pub(super) fn starts_line(&self, offset: usize) -> bool {
        layout::starts_line(self.source(), offset)
    }

    /// That of the current line.
    pub(super) fn indentation(&self) -> u32 {
        layout::indentation(self.source(), self.span().start)
    }

    pub(super) fn is_type(&self) -> bool {
        is_type(self.text())
    }

    /// Moves past a type if one comes next.
    pub(super) fn eat_type(&mut self) -> bool {
        let mut ahead = self.clone();
        let is_next = ahead.next().is_some() && (ahead.is_type() || ahead.text() == "void");
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Moves to the end of `: int` or `-> int`, if the current token starts that.
    pub(super) fn eat_annotation(&mut self) -> bool {
        let mut ahead = self.clone();
        let is_sign =
            self.text() == ":" || self.text() == "-" && ahead.eat(&[Token::Relation(Relation::Gt)]);
        let is_annotation = is_sign && ahead.eat_type();
        if is_annotation {
            *self = ahead;
        }
        is_annotation
    }

    /// Moves past the `--` of `x--`, which as a token would start a comment.
    pub(super) fn eat_decrement(&mut self) -> bool {
        let rest = self.0.remainder();
        let dashes = rest.trim_start_matches(is_blank);
        let gap = rest.len() - dashes.len();
        let is_next =
            dashes.strip_prefix("--").is_some_and(|after| gap == 0 || ends_statement(after));
        if is_next {
            self.0.bump(gap + 2);
        }
        is_next
    }

    /// Moves past the second dash of `--x`, if the current token is the first.
    pub(super) fn eat_second_dash(&mut self) -> bool {
        let starts_name = |it: char| it.is_alphabetic() || it == '_';
        let rest = self.0.remainder().strip_prefix('-');
        let is_next = self.text() == "-" && rest.is_some_and(|it| it.starts_with(starts_name));
        if is_next {
            self.0.bump(1);
        }
        is_next
    }

    pub(super) fn is_on_line_of(&self, earlier: usize) -> bool {
        !self.0.source()[earlier..self.span().start].contains(is_line_end)
    }
}

/// Whether `rest` starts with the end of a statement or of its line.
fn ends_statement(rest: &str) -> bool {
    let next = rest.trim_start_matches(is_blank).chars().next();
    next.is_none_or(|it| is_line_end(it) || ";,)]}".contains(it))
}
