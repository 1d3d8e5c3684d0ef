//! The tokens that procedures, arrays, assertions, updates and more loops add to the basic ones.

mod signs;
mod words;

use std::ops::Range;

use whilec_ir::BinOp;

use super::basic::{BasicLexer, Expected};
use super::header::{HeaderPart, HeaderToken};
use super::outline::Outline;
use super::{Clause, SpannedToken};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Token;

/// The head of a `for` that is being read.
#[derive(Clone, Copy)]
struct ForHead {
    has_brackets: bool,
    /// How many of its three parts are done.
    parts: u8,
}

pub(in crate::syntax) struct FullLexer<'s> {
    pub(super) basic: BasicLexer<'s>,
    outline: Outline<'s>,
    /// The last token. A file starts as if after a `;`.
    previous: Token,
    previous_span: Range<usize>,
    clause: Clause,
    header: Option<HeaderPart>,
    for_head: Option<ForHead>,
    /// The number of open `[` that hold an index.
    indices: usize,
    /// Whether the statement so far is a name, perhaps with an index.
    is_in_target: bool,
    /// Whether the last assignment was spelt `=`.
    assigns_with_equals: bool,
}

impl<'s> FullLexer<'s> {
    pub(super) fn new(cursor: Cursor<'s>) -> FullLexer<'s> {
        FullLexer {
            outline: Outline::of(cursor.clone()),
            basic: BasicLexer::new(cursor),
            previous: Token::Semicolon,
            previous_span: 0..0,
            clause: Clause::Between,
            header: None,
            for_head: None,
            indices: 0,
            is_in_target: false,
            assigns_with_equals: false,
        }
    }

    /// Makes it start in a test, and not before a statement.
    pub(super) fn inside_test(mut self) -> FullLexer<'s> {
        (self.basic.expected, self.clause) = (Expected::Test, Clause::Test(Token::While));
        self
    }

    pub(super) fn next(&mut self) -> Option<SpannedToken> {
        let (start, token) = loop {
            if self.follows_target() && self.basic.cursor.eat_decrement() {
                break (self.cursor().span().end - 2, Token::Postfix(BinOp::Sub));
            }
            let token = self.basic.cursor.next()?;
            let start = self.cursor().span().start;
            if let Some(token) = self.interpret(token) {
                break (start, token);
            }
        };
        self.advance(token);
        (self.previous, self.previous_span) = (token, start..self.cursor().span().end);
        Some((start as u32, token, self.previous_span.end as u32))
    }

    /// Whether some `%` stands where no operator could.
    pub(super) fn finds_percent_comment(&mut self) -> bool {
        loop {
            let may_compute =
                self.follows_operand() && (self.basic.depth > 0 || self.clause.computes());
            let may_update = self.follows_target();
            let is_comment = match self.next() {
                None | Some((_, Token::UnclosedComment, _)) => return false,
                Some(_) if !self.cursor().text().starts_with('%') => false,
                Some((_, Token::Update(_), _)) => !may_update,
                Some(_) => !may_compute || self.cursor().precedes_prose(),
            };
            if is_comment {
                return true;
            }
        }
    }

    fn cursor(&self) -> &Cursor<'s> {
        &self.basic.cursor
    }

    fn follows_target(&self) -> bool {
        self.is_in_target && self.basic.expected == Expected::AssignmentSign
    }

    fn follows_operand(&self) -> bool {
        use Token::*;
        matches!(self.previous, Name | Number | RightParen | CloseIndex | True | False)
            && self.basic.expected == Expected::Statement
    }

    fn touches_previous(&self) -> bool {
        self.previous_span.end == self.cursor().span().start
    }

    fn is_on_previous_line(&self) -> bool {
        self.cursor().is_on_line_of(self.previous_span.end)
    }

    /// The meaning of the current `token`, unless it has none that the grammar needs.
    fn interpret(&mut self, token: Token) -> Option<Token> {
        if self.eat_label(token) {
            return Some(Token::Label);
        }
        if let Some(part) = &mut self.header {
            match part.read(self.previous, token, &mut self.basic.cursor) {
                HeaderToken::Kept(token) => return Some(token),
                HeaderToken::Dropped => return None,
                HeaderToken::Outside => self.header = None,
            }
        }
        if self.is_redundant()
            || self.clause == Clause::List(Token::Declare) && self.basic.cursor.eat_annotation()
        {
            return None;
        }
        let meaning = if token == Token::Name { self.word() } else { self.sign(token) };
        Some(meaning.unwrap_or_else(|| self.basic.interpret(token)))
    }

    /// Whether the current token is Pascal's last full stop, or C's `extern` or `static`.
    fn is_redundant(&self) -> bool {
        match self.cursor().text() {
            "." => matches!(self.previous, Token::Close(_)) && self.cursor().peek().is_none(),
            "extern" | "static" if !self.basic.expected.is_expression() => {
                let mut next = self.cursor().clone();
                next.next().is_some() && self.outline.headers.contains(&next.span().start)
            }
            _ => false,
        }
    }

    /// Takes a label that starts with `first`, in the places that the basic language lacks.
    fn eat_label(&mut self, first: Token) -> bool {
        use Token::*;
        match (self.previous, first) {
            (Label, Subscript) => true,
            (Label, Name) => self.touches_previous() && self.basic.eat_subscript(),
            (Label | Is | Close(_) | CloseParameters, Caret | Superscript) => {
                self.basic.eat_label(first)
            }
            (RightSquare, _) if self.header.is_some() => self.basic.eat_label(first),
            _ => false,
        }
    }

    fn advance(&mut self, token: Token) {
        use Token::*;
        let was_expected = self.basic.expected;
        let is_outermost = self.basic.depth == 0;
        if is_outermost {
            self.follow_clause(token, was_expected);
        }
        if self.header.is_some() {
            self.basic.expected = Expected::Statement;
            return;
        }
        self.basic.advance(token);
        match token {
            OpenIndex => {
                (self.indices, self.basic.depth) = (self.indices + 1, self.basic.depth + 1)
            }
            CloseIndex => {
                (self.indices, self.basic.depth) =
                    (self.indices - 1, self.basic.depth.saturating_sub(1))
            }
            Procedure(_) => self.header = Some(HeaderPart::Name),
            BareHeader => self.header = Some(HeaderPart::Rest),
            _ => {}
        }
        self.basic.expected = match token {
            Update(_) | ReturnValue | Direction(_) | OpenIndex | Call | Prefix(_) => {
                Expected::Operand
            }
            Comma | Semicolon if !is_outermost => Expected::Operand,
            Elif | Until | Assert | Assume | Invariant => Expected::Test,
            Semicolon if self.for_head.is_some_and(|it| it.parts == 1) => Expected::Test,
            CloseIndex if self.is_in_target && self.basic.depth == 0 => Expected::AssignmentSign,
            _ => self.basic.expected,
        };
    }

    /// Notes where in its item `token` leads. It is in no bracket of an expression.
    fn follow_clause(&mut self, token: Token, expected: Expected) {
        use Token::*;
        let starts_statement = token == Name
            && self.header.is_none()
            && !expected.is_expression()
            && expected != Expected::Declared;
        self.is_in_target = starts_statement || self.is_in_target && token == OpenIndex;
        self.clause = match token {
            _ if starts_statement => Clause::Between,
            Call if expected.is_expression() => self.clause,
            _ => self.clause.after(token),
        };
        if matches!(token, Assign | Update(_) | ReturnValue | Write) {
            self.assigns_with_equals = self.cursor().text() == "=";
        }
        if starts_statement || self.clause == Clause::Between {
            self.basic.in_declaration = false;
        }
        self.for_head = match (token, self.for_head) {
            (For | OpenFor, _) => Some(ForHead { has_brackets: token == OpenFor, parts: 0 }),
            (Semicolon, Some(head)) if head.parts < 2 => {
                self.clause = if head.parts == 0 { Clause::Test(For) } else { self.clause };
                Some(ForHead { parts: head.parts + 1, ..head })
            }
            (Direction(_), head) => head.filter(|it| it.has_brackets),
            (Invariant, _) => {
                self.clause = Clause::Test(While);
                None
            }
            (CloseFor | Do | Semicolon | Open(_) | Close(_), _) => None,
            (_, head) => head,
        };
    }
}
