//! What a bracket or a sign is for.

use whilec_ir::BinOp;

use super::FullLexer;
use crate::ast::INPUT_FUNCTIONS;
use crate::syntax::keywords::is_foreign_keyword;
use crate::syntax::lexer::{Clause, Expected};
use crate::syntax::token::{Opener, Token};

impl<'s> FullLexer<'s> {
    /// The meaning of a sign or a reserved word, if it is not the basic one.
    pub(super) fn sign(&mut self, token: Token) -> Option<Token> {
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
        let holds_statements = !self.follows_target() && self.cursor().precedes_statement();
        is_known || is_attached && !is_keyword && !holds_statements
    }

    /// Whether the current `[` holds an index. In `x := y [z := 1]^2`, it holds a statement.
    fn is_index(&self) -> bool {
        // An array that is not declared, or a second index, is read so as to be refused by name.
        let looks_like_index = || self.touches_previous() && self.cursor().precedes_plain_index();
        let Some(name) = self.previous_name() else {
            return self.previous == Token::CloseIndex && looks_like_index();
        };
        self.outline.arrays.contains(name) || self.follows_target() || looks_like_index()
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
    pub(super) fn awaits_do(&self) -> bool {
        let is_braced = || self.cursor().peek() == Some(Token::Open(Opener::Brace));
        match self.clause {
            _ if self.previous == Token::CloseFor => self.is_on_previous_line() || !is_braced(),
            Clause::Test(Token::While | Token::For) => true,
            // It is refused, as a slip for `then`.
            Clause::Test(Token::If | Token::Elif) => {
                self.previous != Token::RightParen && self.is_on_previous_line()
            }
            _ => self.for_head.is_some(),
        }
    }
}
