//! The tokens that procedures, arrays, assertions, updates and more loops add to the basic ones.

use std::ops::Range;

use whilec_ir::BinOp;

use super::basic::{BasicLexer, Expected};
use super::header::{HeaderPart, HeaderToken};
use super::outline::Outline;
use super::{Clause, SpannedToken};
use crate::ast::INPUT_FUNCTIONS;
use crate::syntax::cursor::Cursor;
use crate::syntax::keywords::{added, any_keyword, is_foreign_keyword};
use crate::syntax::token::{Closer, Opener, ProcedureKind, Token};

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
            let (may_update, is_first) = (self.follows_target(), self.previous_span.end == 0);
            let is_fragment = self.previous_span.start == 0 && self.follows_operand();
            let is_comment = match self.next() {
                None => return false,
                Some(_) if !self.cursor().text().starts_with('%') => false,
                Some((_, Token::Update(_), _)) => !may_update,
                Some(_) => {
                    is_first || !(may_compute || is_fragment) || self.cursor().precedes_prose()
                }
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
        if self.clause == Clause::List(Token::Declare) && self.basic.cursor.eat_annotation() {
            return None;
        }
        let meaning = if token == Token::Name { self.word() } else { self.sign(token) };
        Some(meaning.unwrap_or_else(|| self.basic.interpret(token)))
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

    /// The meaning of a sign or a reserved word, if it is not the basic one.
    fn sign(&mut self, token: Token) -> Option<Token> {
        use Token::*;
        let (expected, is_outermost) = (self.basic.expected, self.basic.depth == 0);
        let for_head = self.for_head.filter(|_| is_outermost);
        Some(match token {
            LeftParen if self.previous == For => OpenFor,
            LeftParen if expected.is_expression() || self.is_call() => LeftParen,
            LeftParen => Open(Opener::Paren),
            RightParen if for_head.is_some_and(|it| it.has_brackets) => CloseFor,
            LeftSquare if self.is_index() => OpenIndex,
            RightSquare if self.indices > 0 => CloseIndex,
            Comma if for_head.is_some_and(|it| !it.has_brackets && it.parts < 2) => Semicolon,
            Comma if for_head.is_some() && !self.is_in_list() => Separator,
            Increment if self.follows_target() => Postfix(BinOp::Add),
            Increment if self.may_start_statement() => Prefix(BinOp::Add),
            Minus | Stray if self.may_start_statement() && self.basic.cursor.eat_second_dash() => {
                Prefix(BinOp::Sub)
            }
            Multiplier(BinOp::Mul) if expected.is_expression() && self.cursor().ends_operand() => {
                Choice
            }
            Not if self.follows_operand()
                && self.clause.computes()
                && self.basic.cursor.eat(&[Not]) =>
            {
                Or
            }
            Equals | Relation(_) if self.is_doubtful_comparison() => Equals,
            Do if !self.awaits_do() => DoLoop,
            _ => return None,
        })
    }

    fn is_in_list(&self) -> bool {
        self.basic.in_declaration || matches!(self.clause, Clause::List(_))
    }

    /// The last token, if it is a name on the current line.
    fn previous_name(&self) -> Option<&'s str> {
        (self.previous == Token::Name && self.is_on_previous_line())
            .then(|| &self.cursor().source()[self.previous_span.clone()])
    }

    /// Whether the current `(` holds arguments. In `while x > y (x := 1)`, it holds statements.
    fn is_call(&self) -> bool {
        let Some(name) = self.previous_name() else { return false };
        let is_known = self.outline.procedures.contains(name) || INPUT_FUNCTIONS.contains(&name);
        let is_attached = self.touches_previous()
            || self.basic.expected == Expected::AssignmentSign
            || self.cursor().peek() == Some(Token::RightParen);
        let is_keyword = self.follows_target() && is_foreign_keyword(name);
        (is_known || is_attached && !is_keyword)
            && (self.follows_target() || !self.cursor().precedes_statement())
    }

    /// Whether the current `[` holds an index. In `x := y [z := 1]^2`, it holds a statement.
    fn is_index(&self) -> bool {
        let Some(name) = self.previous_name() else {
            return self.previous == Token::CloseIndex
                && self.touches_previous()
                && !self.cursor().precedes_statement();
        };
        self.outline.arrays.contains(name)
            || self.basic.expected == Expected::AssignmentSign && !self.basic.in_declaration
            || self.touches_previous() && !self.cursor().precedes_statement()
    }

    /// Whether a `++` or `--` here would start a statement, and not go on with an expression.
    fn may_start_statement(&self) -> bool {
        let ends_head =
            matches!((self.previous, self.clause), (Token::RightParen, Clause::Test(_)));
        !self.basic.expected.is_expression()
            && self.basic.depth == 0
            && (!self.follows_operand()
                || !self.is_on_previous_line()
                || ends_head && !self.touches_previous())
    }

    /// Whether the current relation, which would make a test a value, is more likely a second
    /// assignment or a comment.
    fn is_doubtful_comparison(&self) -> bool {
        let is_value = matches!(self.clause, Clause::Value | Clause::List(Token::Write));
        let starts_assignment =
            || self.previous == Token::Name && self.cursor().starts_line(self.previous_span.start);
        is_value
            && self.basic.depth == 0
            && self.basic.expected == Expected::Statement
            && match self.cursor().text() {
                "=" => self.assigns_with_equals || starts_assignment(),
                sign => sign == "#",
            }
    }

    /// Whether a `do` here would end the head of a loop, and not start one.
    fn awaits_do(&self) -> bool {
        match self.clause {
            Clause::Test(Token::While | Token::For) => true,
            Clause::Test(Token::If | Token::Elif) => self.previous != Token::RightParen,
            _ => self.for_head.is_some(),
        }
    }

    /// The meaning of the current word, if it is not the basic one.
    fn word(&mut self) -> Option<Token> {
        let word = self.cursor().text();
        let is_expression = self.basic.expected.is_expression();
        let keyword = any_keyword(word);
        if !is_expression && self.outline.headers.contains(&self.cursor().span().start) {
            return Some(match keyword {
                None => Token::BareHeader,
                Some(Token::Declare) => Token::Procedure(ProcedureKind::Typed),
                Some(keyword) => keyword,
            });
        }
        match keyword {
            // Read as a number and a statement, `3f(x)` would pass.
            None if self.previous == Token::Number && self.touches_previous() => Some(Token::Stray),
            None => Some(Token::Name),
            Some(keyword) if self.is_declared_name(keyword) => Some(Token::Name),
            Some(keyword) if is_expression => self.operand_word(keyword),
            Some(_) if self.basic.expected == Expected::Declared => Some(Token::Name),
            Some(_) if self.cursor().precedes_assignment() => Some(Token::Name),
            Some(Token::Close(Closer::End)) => self.end(),
            Some(Token::Do) if !self.awaits_do() => Some(Token::DoLoop),
            Some(_) => added(word).map(|keyword| self.statement_word(keyword)),
        }
    }

    /// Whether the current word, though it spells `keyword`, names an array or a procedure here.
    fn is_declared_name(&self, keyword: Token) -> bool {
        let word = self.cursor().text();
        let continues =
            matches!(keyword, Token::Multiplier(_) | Token::Direction(_) | Token::And | Token::Or)
                && self.follows_operand()
                && self.is_on_previous_line();
        match self.cursor().peek() {
            Some(Token::LeftSquare) => self.outline.arrays.contains(word),
            Some(Token::LeftParen) => self.outline.procedures.contains(word) && !continues,
            _ => false,
        }
    }

    /// The meaning of a word that spells `keyword` where an operand is due.
    fn operand_word(&self, keyword: Token) -> Option<Token> {
        let mut ahead = self.cursor().clone();
        match keyword {
            Token::True | Token::False | Token::Not
                if !self.outline.variables.contains(ahead.text()) =>
            {
                Some(keyword).filter(|_| keyword != Token::Not || ahead.precedes_operand())
            }
            Token::Call if self.previous != Token::Call && !ahead.ends_line() => {
                ahead.next();
                let is_call = self.outline.procedures.contains(ahead.text());
                Some(if is_call { keyword } else { Token::Name })
            }
            // Only a whole right-hand side is a `read`.
            Token::Read
                if ahead.eat(&[Token::LeftParen, Token::RightParen]) && ahead.precedes_infix() =>
            {
                Some(Token::Name)
            }
            _ => None,
        }
    }

    /// The meaning of a word that spells the added `keyword` where no operand is due.
    fn statement_word(&mut self, keyword: Token) -> Token {
        let cursor = &mut self.basic.cursor;
        match keyword {
            Token::Return if returns_value(cursor, &self.outline) => Token::ReturnValue,
            Token::Assign | Token::Direction(_) if self.for_head.is_none() => Token::Name,
            Token::Is | Token::Mode(_) => Token::Name,
            Token::Declare if cursor.text() == "const" => {
                cursor.eat_type();
                keyword
            }
            _ => keyword,
        }
    }

    /// `end`, with the word that may say what it ends.
    fn end(&mut self) -> Option<Token> {
        let mut second = self.cursor().clone();
        let is_word = second.next().is_some() && !self.cursor().ends_line();
        let keyword = any_keyword(second.text());
        let closer = match second.text() {
            _ if !is_word || !second.ends_statement() && keyword != Some(Token::For) => {
                return None;
            }
            "if" | "IF" => Closer::EndIf,
            "while" | "WHILE" => Closer::EndWhile,
            _ if keyword == Some(Token::For) && second.ends_statement() => Closer::EndWhile,
            _ if matches!(keyword, Some(Token::Procedure(_))) => Closer::End,
            name if self.outline.procedures.contains(name) => Closer::End,
            _ => return None,
        };
        self.basic.cursor = second;
        Some(Token::Close(closer))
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
        self.clause = if starts_statement { Clause::Between } else { self.clause.after(token) };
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

/// Whether an expression follows the `return` at `cursor`, and not the next statement.
fn returns_value(cursor: &Cursor, outline: &Outline) -> bool {
    let mut value = cursor.clone();
    let is_operand = match value.next() {
        Some(Token::Name) => match any_keyword(value.text()) {
            _ if value.peek() == Some(Token::Assign) => false,
            Some(Token::Close(_) | Token::Until | Token::Elif | Token::Else) => {
                outline.variables.contains(value.text())
            }
            _ => true,
        },
        _ => cursor.precedes_operand(),
    };
    is_operand && (!cursor.ends_line() || value.indentation() > cursor.indentation())
}
