//! Whether a word is a name or a keyword.

use super::FullLexer;
use crate::syntax::cursor::Cursor;
use crate::syntax::keywords::{added, any_keyword};
use crate::syntax::lexer::Expected;
use crate::syntax::lexer::outline::Outline;
use crate::syntax::token::{Closer, ProcedureKind, Token};

impl FullLexer<'_> {
    /// The meaning of the current word, if it is not the basic one.
    pub(super) fn word(&mut self) -> Option<Token> {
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
            Some(Token::Close(Closer::End)) if word.eq_ignore_ascii_case("end") => self.end(),
            Some(Token::Do) if !self.awaits_do() => Some(Token::DoLoop),
            Some(_) => added(word).map(|keyword| self.statement_word(keyword)),
        }
    }

    /// Whether the current word, though it spells `keyword`, names an array or a procedure here.
    fn is_declared_name(&self, keyword: Token) -> bool {
        let word = self.cursor().text();
        let continues = joins_operands(keyword)
            && self.follows_operand()
            && (self.basic.depth > 0 || self.clause.computes() && self.is_on_previous_line());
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
                let is_call = self.outline.procedures.contains(ahead.text())
                    && !any_keyword(ahead.text()).is_some_and(joins_operands);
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
}

/// Whether `keyword` can stand between two operands.
fn joins_operands(keyword: Token) -> bool {
    matches!(keyword, Token::Multiplier(_) | Token::Direction(_) | Token::And | Token::Or)
}

/// Whether an expression follows the `return` at `cursor`, and not the next statement.
fn returns_value(cursor: &Cursor, outline: &Outline) -> bool {
    let mut value = cursor.clone();
    let is_operand = match value.next() {
        Some(Token::Name) => match any_keyword(value.text()) {
            _ if value.peek() == Some(Token::Assign) => false,
            _ if value.peek() == Some(Token::RightSquare) => true,
            Some(Token::Until | Token::Elif) => {
                outline.variables.contains(value.text()) || !value.precedes_test()
            }
            Some(Token::Close(_) | Token::Else) => {
                outline.variables.contains(value.text()) || value.precedes_infix()
            }
            _ => true,
        },
        _ => cursor.precedes_operand(),
    };
    is_operand && (!cursor.ends_line() || value.indentation() > cursor.indentation())
}
