//! The surroundings of a token that the parser refused.

use whilec_ir::{Diagnostic, Span};

use crate::syntax::comments::Dialect;
use crate::syntax::layout::is_line_end;
use crate::syntax::lexer::{Clause, Lexer, span};
use crate::syntax::quote::quote;
use crate::syntax::token::Token;

/// A token with its place and text. Past either end of the file it is `None`, with no text.
#[derive(Clone, Copy, Default)]
pub(super) struct Lexeme<'s> {
    pub(super) token: Option<Token>,
    pub(super) span: Span,
    pub(super) text: &'s str,
}

impl Lexeme<'_> {
    pub(super) fn is(self, token: Token) -> bool {
        self.token == Some(token)
    }

    /// What follows this, if it is the last.
    fn end_of_file(self) -> Self {
        Lexeme { span: Span::new(self.span.end(), self.span.end()), ..Lexeme::default() }
    }

    /// Whether `next` follows with no space between.
    pub(super) fn touches(self, next: Lexeme) -> bool {
        self.span.end() == next.span.start()
    }
}

pub(super) struct ErrorContext<'s> {
    pub(super) source: &'s str,
    /// The tokens before `found`, nearest first.
    pub(super) before: [Lexeme<'s>; 3],
    pub(super) found: Lexeme<'s>,
    pub(super) after: Lexeme<'s>,
    pub(super) clause: Clause,
    /// The innermost open bracket of the item.
    pub(super) bracket: Option<Span>,
    /// The terminals of the grammar that could have stood for `found`.
    expected: Vec<String>,
}

impl<'s> ErrorContext<'s> {
    pub(super) fn new(
        source: &'s str,
        dialect: Dialect,
        offset: usize,
        expected: Vec<String>,
    ) -> ErrorContext<'s> {
        use Token::*;
        let mut lexemes =
            Lexer::new(source, dialect).map_while(Result::ok).map(|(start, token, end)| {
                let span = span(start, end);
                Lexeme { token: Some(token), span, text: &source[span.range()] }
            });
        let mut before = [Lexeme::default(); 3];
        let (mut clause, mut brackets) = (Clause::Between, Vec::new());
        let found = loop {
            let Some(lexeme) = lexemes.next() else { break before[0].end_of_file() };
            match lexeme.token {
                _ if lexeme.span.start() >= offset => break lexeme,
                Some(LeftParen | LeftSquare | OpenIndex | OpenParameters | OpenFor) => {
                    brackets.push(lexeme.span)
                }
                Some(RightParen | RightSquare | CloseIndex | CloseParameters | CloseFor) => {
                    brackets.pop();
                }
                _ => {}
            }
            clause = lexeme.token.map_or(clause, |token| clause.after(token));
            before = [lexeme, before[0], before[1]];
        };
        let after = lexemes.next().unwrap_or_else(|| found.end_of_file());
        ErrorContext { source, before, found, after, clause, bracket: brackets.pop(), expected }
    }

    /// Whether the grammar's terminal of this name could have come next.
    pub(super) fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected.trim_matches('"') == terminal)
    }

    /// Whether the token before the fault is a word that starts a statement.
    pub(super) fn follows_lone_word(&self) -> bool {
        self.expects(":=") && !self.expects("opener")
    }

    pub(super) fn on_one_line(&self, first: Lexeme, second: Lexeme) -> bool {
        first.token.is_some()
            && !self.source[first.span.end()..second.span.start()].contains(is_line_end)
    }

    /// The source from the start of `lexeme` on.
    pub(super) fn text_from(&self, lexeme: Lexeme) -> &'s str {
        &self.source[lexeme.span.start()..]
    }

    /// The place of `signs`, if they are written here and the fault is in them.
    pub(super) fn spelt(&self, signs: &str) -> Option<Span> {
        [self.before[0], self.found].into_iter().find_map(|lexeme| {
            let span = Span::new(lexeme.span.start(), lexeme.span.start() + signs.len());
            let has_fault = span.end() > self.found.span.start();
            (has_fault && self.text_from(lexeme).starts_with(signs)).then_some(span)
        })
    }

    pub(super) fn quote(&self, lexeme: Lexeme) -> String {
        quote(self.source, lexeme.span)
    }

    /// Says `message` about the token at fault.
    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.found.span, message)
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        self.error(format!("expected {what}, found {}", self.quote(self.found)))
            .with_caption(format!("expected {what}"))
    }
}
