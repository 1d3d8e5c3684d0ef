//! The tokens of a procedure's header, which has keywords of its own. Types are dropped.

use crate::ast::Mode;
use crate::syntax::cursor::Cursor;
use crate::syntax::keywords::any_keyword;
use crate::syntax::token::Token;

/// How far a header has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum HeaderPart {
    Name,
    /// After the name or the parameters.
    Rest,
    Parameters {
        is_typed: bool,
    },
}

/// What becomes of a token after the keyword of a procedure.
pub(super) enum HeaderToken {
    Kept(Token),
    Dropped,
    /// It belongs to the body.
    Outside,
}

impl HeaderPart {
    /// Reads `token`, at `cursor`, and moves on to the next part.
    pub(super) fn read(
        &mut self,
        previous: Token,
        token: Token,
        cursor: &mut Cursor,
    ) -> HeaderToken {
        use HeaderToken::{Dropped, Kept, Outside};
        use Token::*;
        match (*self, token) {
            (HeaderPart::Name, LeftSquare) | (HeaderPart::Rest, RightSquare) => Kept(token),
            (HeaderPart::Name, _) => {
                *self = HeaderPart::Rest;
                Kept(token)
            }
            (HeaderPart::Rest, LeftParen) if matches!(previous, Name | BareHeader) => {
                *self = HeaderPart::Parameters { is_typed: false };
                Kept(OpenParameters)
            }
            (HeaderPart::Rest, _) if cursor.eat_annotation() => Dropped,
            (HeaderPart::Rest, Name) if previous != Is && cursor.keyword() == Some(Is) => Kept(Is),
            (HeaderPart::Rest, Do) if previous == CloseParameters => Kept(Is),
            (HeaderPart::Rest, Equals) if matches!(cursor.peek(), Some(Open(_))) => Kept(Is),
            (HeaderPart::Rest, _) => Outside,
            (HeaderPart::Parameters { .. }, RightParen) => {
                *self = HeaderPart::Rest;
                Kept(CloseParameters)
            }
            // As in Pascal. Without types, a `;` is that of IMP.
            (HeaderPart::Parameters { is_typed: true }, Semicolon) => Kept(Comma),
            (HeaderPart::Parameters { .. }, _) if is_type(cursor) || cursor.eat_annotation() => {
                *self = HeaderPart::Parameters { is_typed: true };
                Dropped
            }
            (HeaderPart::Parameters { .. }, Name) => parameter_word(previous, cursor),
            (HeaderPart::Parameters { .. }, _) => Kept(token),
        }
    }
}

/// Whether the current word is the type in `int a`.
fn is_type(cursor: &Cursor) -> bool {
    cursor.is_type() && cursor.peek() == Some(Token::Name) && !precedes_results(cursor)
}

/// A parameter may be called `val` or `res`, and either list may be empty.
fn parameter_word(previous: Token, cursor: &mut Cursor) -> HeaderToken {
    let Some(keyword @ Token::Mode(mode)) = any_keyword(cursor.text()) else {
        return HeaderToken::Kept(Token::Name);
    };
    if mode == Mode::Val && previous == Token::OpenParameters {
        let mut ahead = cursor.clone();
        let _ = ahead.eat(&[Token::Comma]) || ahead.eat(&[Token::Semicolon]);
        if precedes_results(&ahead) {
            *cursor = ahead;
            return HeaderToken::Dropped;
        }
    }
    match (previous, cursor.peek()) {
        (Token::Mode(_), _) => HeaderToken::Kept(Token::Name),
        (Token::Name, Some(Token::RightParen)) => HeaderToken::Dropped,
        (_, Some(Token::Name)) => HeaderToken::Kept(keyword),
        _ => HeaderToken::Kept(Token::Name),
    }
}

/// Whether `res` and a list of results come next.
fn precedes_results(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    let mut is_res = || (ahead.next(), any_keyword(ahead.text()) == Some(Token::Mode(Mode::Res)));
    // In `val res res r`, the first `res` is a parameter.
    matches!([is_res(), is_res(), is_res()], [(_, true), (Some(Token::Name), is_res), (next, _)]
        if !is_res || next != Some(Token::Name))
}
