//! The tokens of the basic language.

use whilec_ir::Relation;

use super::SpannedToken;
use crate::syntax::cursor::Cursor;
use crate::syntax::keywords::contextual;
use crate::syntax::token::{Closer, Opener, Token};

/// What the tokens so far call for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    /// A statement, or an operator that continues the last one.
    Statement,
    /// The sign after the variable that starts a statement.
    AssignmentSign,
    /// The whole right-hand side of an assignment.
    RightHandSide,
    /// An integer.
    Operand,
    /// A test, which may start with an integer.
    Test,
    /// A label, or else a statement.
    Label,
    /// A declared variable, which may be given a value.
    Declared,
}

impl Expected {
    #[inline]
    pub(super) fn is_expression(self) -> bool {
        matches!(self, Expected::RightHandSide | Expected::Operand | Expected::Test)
    }
}

pub(in crate::syntax) struct BasicLexer<'s> {
    pub(super) cursor: Cursor<'s>,
    pub(super) expected: Expected,
    /// The number of open brackets that belong to expressions.
    pub(super) depth: usize,
    pub(super) in_declaration: bool,
    /// Where the last token ended, if it was a name.
    name_end: Option<usize>,
}

impl<'s> BasicLexer<'s> {
    pub(super) fn new(cursor: Cursor<'s>) -> BasicLexer<'s> {
        BasicLexer {
            cursor,
            expected: Expected::Statement,
            depth: 0,
            in_declaration: false,
            name_end: None,
        }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<SpannedToken> {
        let token = self.cursor.next()?;
        let start = self.cursor.span().start;
        let token = self.interpret(token);
        self.advance(token);
        Some((start as u32, token, self.cursor.span().end as u32))
    }

    #[inline(always)]
    pub(super) fn interpret(&mut self, token: Token) -> Token {
        match token {
            _ if self.expected == Expected::Label && self.eat_label(token) => Token::Label,
            Token::Name => self.word(),
            Token::Equals if self.expected == Expected::AssignmentSign => Token::Assign,
            Token::Equals => Token::Relation(Relation::Eq),
            Token::LeftParen if !self.expected.is_expression() && !self.is_call() => {
                Token::Open(Opener::Paren)
            }
            Token::RightParen if self.depth == 0 => Token::Close(Closer::Paren),
            _ => token,
        }
    }

    /// Whether the current `(` is that of `int f(...)` or `x := f()`. Taken for a group of
    /// statements, it would let those pass.
    fn is_call(&self) -> bool {
        self.name_end.is_some_and(|end| self.cursor.is_on_line_of(end))
            && (self.expected == Expected::AssignmentSign
                || self.cursor.peek() == Some(Token::RightParen))
    }

    /// Takes the rest of a label that starts with `first`.
    pub(super) fn eat_label(&mut self, first: Token) -> bool {
        use Token::*;
        match first {
            Number | Superscript => true,
            LeftSquare => self.cursor.eat(&[Number, RightSquare]),
            Caret => self.eat_number(),
            _ => false,
        }
    }

    /// Takes the rest of the `_5` in `^4_5`, if the current word starts one.
    pub(super) fn eat_subscript(&mut self) -> bool {
        match self.cursor.text().strip_prefix('_') {
            Some("") => self.eat_number(),
            digits => digits.is_some_and(|it| it.bytes().all(|byte| byte.is_ascii_digit())),
        }
    }

    fn eat_number(&mut self) -> bool {
        use Token::*;
        self.cursor.eat(&[Number])
            || self.cursor.eat(&[Open(Opener::Brace), Number, Close(Closer::Brace)])
            || self.cursor.eat(&[LeftParen, Number, RightParen])
    }

    #[inline]
    fn word(&mut self) -> Token {
        let Some(keyword) = contextual(self.cursor.text()) else { return Token::Name };
        match (self.expected, keyword) {
            (Expected::RightHandSide, Token::Read) => self.input(),
            (Expected::Test, Token::True | Token::False) if !self.cursor.is_operand() => keyword,
            (Expected::Test, Token::Not)
                if self.cursor.precedes_test() || !self.cursor.is_operand() =>
            {
                keyword
            }
            (
                Expected::RightHandSide | Expected::Operand | Expected::Test | Expected::Declared,
                _,
            ) => Token::Name,
            _ if self.cursor.precedes_assignment() => Token::Name,
            (_, Token::Open(Opener::Program)) => self.program(),
            (_, Token::Close(Closer::End)) => self.end(),
            _ => keyword,
        }
    }

    /// `read` or `input` at the start of a right-hand side.
    fn input(&mut self) -> Token {
        if self.cursor.eat(&[Token::LeftParen, Token::RightParen]) {
            Token::Input
        } else if self.cursor.precedes_infix() {
            Token::Name
        } else {
            Token::Input
        }
    }

    /// `program`, with its name if it has one.
    fn program(&mut self) -> Token {
        let mut name = self.cursor.clone();
        let is_name = name.next() == Some(Token::Name)
            && match name.keyword() {
                None => !name.precedes_assignment() && !name.is_applied(),
                Some(Token::Skip | Token::Open(_) | Token::Close(_)) => false,
                Some(_) => !self.cursor.ends_line() && name.ends_statement(),
            };
        if is_name {
            self.cursor = name;
        }
        Token::Open(Opener::Program)
    }

    /// `end`, `end if` or `end while`.
    fn end(&mut self) -> Token {
        let mut second = self.cursor.clone();
        second.next();
        let closer = match second.text() {
            "if" | "IF" => Closer::EndIf,
            "while" | "WHILE" => Closer::EndWhile,
            _ => return Token::Close(Closer::End),
        };
        if self.cursor.ends_line() || second.precedes_test() || second.precedes_assignment() {
            return Token::Close(Closer::End);
        }
        self.cursor = second;
        Token::Close(closer)
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, token: Token) {
        use Token::*;
        self.name_end = (token == Name).then(|| self.cursor.span().end);
        match token {
            LeftParen => self.depth += 1,
            RightParen => self.depth -= 1,
            Declare => self.in_declaration = true,
            Read | Write | Observe => self.in_declaration = false,
            _ => {}
        }
        self.expected = match (token, self.expected) {
            (Name, Expected::RightHandSide | Expected::Operand | Expected::Test) => {
                Expected::Statement
            }
            (Name, _) => Expected::AssignmentSign,
            (Assign, _) => Expected::RightHandSide,
            (If | While | Not | And | Or, _) | (LeftParen | LeftSquare, Expected::Test) => {
                Expected::Test
            }
            (Declare | Comma, _) if self.in_declaration => Expected::Declared,
            (Relation(_) | Plus | Minus | Multiplier(_) | LeftParen | Comma, _) => {
                Expected::Operand
            }
            (Read | Write | Observe, _) => Expected::Operand,
            (RightSquare, _) => Expected::Label,
            _ => Expected::Statement,
        };
    }
}
