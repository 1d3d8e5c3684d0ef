//! A first look at a file, for the names that it declares.
//!
//! With them the lexer can tell `mod(a, b; r)` from a remainder, and `done[i] := 1` from a closer
//! and a label.

use rustc_hash::FxHashSet;

use crate::syntax::cursor::Cursor;
use crate::syntax::keywords::{any_keyword, intended_keyword};
use crate::syntax::token::{Closer, Opener, Token};

#[derive(Default)]
pub(super) struct Outline<'s> {
    pub(super) procedures: FxHashSet<&'s str>,
    pub(super) arrays: FxHashSet<&'s str>,
    /// Only those that are spelt like a keyword.
    pub(super) variables: FxHashSet<&'s str>,
    /// The offsets of the headers that start with a type or with their name, as in C and TIP.
    pub(super) headers: FxHashSet<usize>,
}

impl<'s> Outline<'s> {
    pub(super) fn of(mut cursor: Cursor<'s>) -> Outline<'s> {
        use Token::*;
        let mut outline = Outline::default();
        let mut bare_headers = Vec::new();
        // Whether the tokens since a declaring keyword are a list of names.
        let (mut previous, mut is_listing) = (None, false);
        let mut in_declaration = false;
        while let Some(token) = cursor.next().filter(|&it| it != UnclosedComment) {
            let (word, start) = (cursor.text(), cursor.span().start);
            let keyword = if token == Name { any_keyword(word) } else { None };
            let is_listed = is_listing && previous != Some(Name);
            let is_bare_header = token == Name
                && keyword.is_none()
                && matches!(previous, None | Some(Semicolon | Close(Closer::Brace)))
                && is_bare_header(cursor.clone());
            let is_operand = previous.is_some_and(|it| {
                it.is_infix()
                    || matches!(it, Assign | Update(_) | Comma | Not | And | Or | If | While)
            });
            if is_bare_header {
                bare_headers.push((word, start, previous.is_none()));
            } else if !is_operand
                && let Some(name) = keyword.and_then(|it| declared_procedure(it, cursor.clone()))
            {
                outline.procedures.insert(name);
                outline.headers.insert(start);
            }
            if token == Name
                && in_declaration
                && matches!(previous, Some(Declare | Comma))
                && cursor.peek() == Some(LeftSquare)
            {
                outline.arrays.insert(word);
            }
            if keyword.is_some() && (is_listed || cursor.precedes_assignment()) {
                outline.variables.insert(word);
            }
            let declares = matches!(keyword, Some(Declare | Read | Procedure(_) | Mode(_)))
                && !matches!(previous, Some(Assign | Equals));
            in_declaration = match keyword.unwrap_or(token) {
                Declare => true,
                Semicolon => false,
                Read | Write if !matches!(previous, Some(Declare | Comma | Assign | Equals)) => {
                    false
                }
                _ => in_declaration,
            };
            is_listing = declares
                || is_bare_header
                || is_listing && matches!(token, Name | Comma | LeftParen);
            if matches!(token, Name | RightSquare) {
                cursor.eat_decrement();
            }
            previous = keyword.filter(|_| declares).or(Some(token));
        }
        outline.add_bare_headers(&bare_headers);
        outline
    }

    /// `loop (n) { ... }` amid statements is a mistake, so such headers count only in a file that
    /// starts with one or has a `main`.
    fn add_bare_headers(&mut self, headers: &[(&'s str, usize, bool)]) {
        let is_program = |&(name, _, is_first): &(_, _, bool)| is_first || name == "main";
        if self.procedures.contains("main") || headers.iter().any(is_program) {
            self.procedures.extend(headers.iter().map(|it| it.0));
            self.headers.extend(headers.iter().map(|it| it.1));
        }
    }
}

/// The name of the procedure whose header starts with `keyword`, at `cursor`.
fn declared_procedure<'s>(keyword: Token, mut cursor: Cursor<'s>) -> Option<&'s str> {
    let end = cursor.span().end;
    match keyword {
        Token::Procedure(_) => drop(cursor.eat(&[Token::LeftSquare])),
        Token::Declare if cursor.is_type() => {}
        _ => return None,
    }
    let name =
        (cursor.next()? == Token::Name && cursor.is_on_line_of(end)).then(|| cursor.text())?;
    // As in `while x < fun DO (`.
    if matches!(any_keyword(name), Some(Token::Do | Token::Then | Token::And | Token::Or)) {
        return None;
    }
    let end = cursor.span().end;
    let is_header = match cursor.next()? {
        Token::LeftParen => cursor.is_on_line_of(end) && !cursor.precedes_statement(),
        _ => keyword != Token::Declare && cursor.keyword() == Some(Token::Is),
    };
    is_header.then_some(name)
}

/// Whether `cursor` is at the name in `f(a, b) {`.
fn is_bare_header(mut cursor: Cursor) -> bool {
    let name = cursor.text();
    if cursor.next() != Some(Token::LeftParen) {
        return false;
    }
    while cursor.eat(&[Token::Name]) && cursor.eat(&[Token::Comma]) {}
    cursor.eat(&[Token::RightParen, Token::Open(Opener::Brace)])
        && !matches!(intended_keyword(name), Some("if" | "while" | "else"))
}
