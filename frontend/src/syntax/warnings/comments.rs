//! Finds comments that look like the rest of the expression before them.

use whilec_ir::{Diagnostic, Span, VarName};

use super::{SyntaxWarning, SyntaxWarningKind};
use crate::Ast;
use crate::ast::{Stmt, StmtId};
use crate::syntax::cursor::Cursor;
use crate::syntax::layout::is_line_end;
use crate::syntax::token::{Opener, Token};

/// Keeps the work for each comment bounded.
const MAX_LOCALS_SEARCHED: usize = 256;

/// A line comment that follows an expression, with no `;` between.
struct Comment<'s> {
    /// The `//` or `--`.
    marker: Span,
    /// The statement or test before it.
    code: &'s str,
    /// The number of spaces after `code`.
    gap: usize,
    text: &'s str,
}

/// How a text that continues an expression ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Continuation {
    /// With a `;`, `then` or the like, as only code does.
    Terminated,
    /// With the line.
    Open,
}

/// The warning about the comment that follows `stmt`, if there is one and it deserves one.
#[inline]
pub(super) fn after(source: &str, ast: &Ast, stmt: StmtId) -> Option<SyntaxWarning> {
    let span = ast.origin(stmt).span();
    let rest = &source.as_bytes()[span.end()..];
    let gap = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    if !matches!(rest[gap..], [b'/', b'/', ..] | [b'-', b'-', ..]) {
        return None;
    }
    let marker = Span::new(span.end() + gap, span.end() + gap + 2);
    let text = source[marker.end()..].split(is_line_end).next()?.trim();
    let comment = Comment { marker, code: &source[span.range()], gap, text };
    let is_variable = |name: &str| {
        let locals = ast.procedure_around(stmt).into_iter().flat_map(|it| ast[it].locals());
        ast.symbols().lookup(name).is_some()
            || locals
                .take(MAX_LOCALS_SEARCHED)
                .any(|it| ast.symbols().name(it) == VarName::Named(name))
    };
    let stmt = &ast[stmt];
    let has_value =
        matches!(stmt, Stmt::Assign(..) | Stmt::Store(_) | Stmt::Write(_) | Stmt::Return(Some(_)));
    if !has_value && stmt.condition().is_none() || comment.code.ends_with(['+', '-']) {
        None
    } else if rest[gap] == b'/' {
        comment.is_divisor(stmt, &is_variable).then(|| comment.division())
    } else {
        comment.is_decrement(&is_variable).then(|| comment.decrement())
    }
}

impl Comment<'_> {
    fn is_divisor(&self, stmt: &Stmt, is_variable: &dyn Fn(&str) -> bool) -> bool {
        let may_compare = stmt.condition().is_some() && self.text.starts_with(char::is_numeric);
        match continuation(self.text, may_compare, is_variable) {
            _ if self.code.ends_with('"') => false,
            None => false,
            Some(Continuation::Terminated) => true,
            // People line their comments up, but not their operators.
            Some(Continuation::Open) => self.gap <= 1 && !self.is_annotation(stmt),
        }
    }

    /// Whether the text is more likely a label, the name of a result or the expected output.
    fn is_annotation(&self, stmt: &Stmt) -> bool {
        let mut words = self.code.split(|it: char| !it.is_alphanumeric() && it != '_');
        match self.text.trim_matches(['(', ')']).parse::<u64>() {
            _ if words.clone().next_back() == Some("0") => true,
            Ok(number) if number < 2 || self.text.starts_with('(') => true,
            Ok(number) if matches!(stmt, Stmt::Write(_)) => {
                let is_round = number <= 10 || number == 10u64.pow(number.ilog10());
                !is_round || self.code.trim_start_matches(char::is_alphabetic).starts_with('(')
            }
            Ok(_) => false,
            Err(_) => words.any(|word| word == self.text),
        }
    }

    fn is_decrement(&self, is_variable: &dyn Fn(&str) -> bool) -> bool {
        let mut tokens = Cursor::new(self.text);
        match tokens.next() {
            None => self.gap == 0,
            Some(Token::Semicolon | Token::Then | Token::Do) if self.gap == 0 => {
                tokens.peek() != Some(Token::Name) || tokens.text() == ";"
            }
            Some(first) if first.is_infix() => {
                let operand = &self.text[tokens.span().end..];
                let is_tight = self.gap == 0
                    || self.gap == 1 && !matches!(first, Token::Equals | Token::Minus);
                is_tight && continuation(operand, true, is_variable).is_some()
            }
            Some(_) => self.gap == 0 && continuation(self.text, true, is_variable).is_some(),
        }
    }

    fn division(&self) -> SyntaxWarning {
        let diagnostic = Diagnostic::new(self.marker, "this `//` does not divide")
            .with_caption("it starts a comment, so the rest of the line is ignored")
            .with_hint("write `/` to divide, or `/* ... */` if this is a comment");
        SyntaxWarningKind::DivisionAsComment.with(diagnostic)
    }

    fn decrement(&self) -> SyntaxWarning {
        let diagnostic = Diagnostic::new(self.marker, "this `--` does not decrement")
            .with_caption("it starts a comment, so the rest of the line is ignored")
            .with_hint(
                "decrement in a statement of its own, or write `/* ... */` if this is a comment",
            );
        SyntaxWarningKind::IgnoredDecrement.with(diagnostic)
    }
}

/// How `text` ends, if it reads as an expression over the program's variables.
fn continuation(
    text: &str,
    may_compare: bool,
    is_variable: &dyn Fn(&str) -> bool,
) -> Option<Continuation> {
    use Token::*;
    let mut tokens = Cursor::new(text);
    let (mut is_operand_due, mut compares, mut is_foreign) = (true, false, false);
    let ending = loop {
        let Some(token) = tokens.next().filter(|_| tokens.text() != "#") else {
            break Continuation::Open;
        };
        match (token, is_operand_due) {
            (Minus | LeftParen | Not, true) | (RightParen | RightSquare, false) => {}
            (LeftSquare, false) => is_operand_due = true,
            (Number | Name, true) => {
                is_foreign |= token == Name && !is_variable(tokens.text());
                is_operand_due = false;
            }
            (Plus | Minus | Multiplier(_) | Comma, false) => is_operand_due = true,
            (Equals | Relation(_) | And | Or, false) => (is_operand_due, compares) = (true, true),
            (Semicolon | Then | Do | Open(Opener::Brace), false) => break Continuation::Terminated,
            _ => return None,
        }
    };
    // An input may stand nowhere but here. A lone letter is no word, so it is taken for one.
    let is_letter = text.trim_end_matches(';').trim().chars().count() == 1;
    let is_code = !is_operand_due && (!is_foreign || is_letter);
    (is_code && (may_compare || !compares || ending == Continuation::Terminated)).then_some(ending)
}
