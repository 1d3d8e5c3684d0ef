//! Code cut into pieces, so that they can be coloured and its variables marked.

use std::iter;
use std::ops::Range;

/// What a [`Lexeme`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    /// A variable, a label or a keyword.
    Word,
    Number,
    /// A text, with its quotes.
    Text,
    /// One or more comments, with the white space between them.
    Comment,
    /// A sign, or white space.
    Other,
}

/// A piece of code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub range: Range<usize>,
}

/// All of `code`, which is in the text form of the IR.
pub fn of_ir(code: &str) -> impl Iterator<Item = Lexeme> {
    with_gaps(code, crate::parse::lexemes(code))
}

/// `tokens`, and the white space and comments that a lexer skipped round them in `code`.
pub fn with_gaps(code: &str, tokens: impl Iterator<Item = Lexeme>) -> impl Iterator<Item = Lexeme> {
    let end = Lexeme { kind: LexemeKind::Other, range: code.len()..code.len() };
    let is_visible = |it: char| it.is_ascii_graphic() || it.is_alphanumeric();
    let mut done = 0;
    let pieces = tokens.chain(iter::once(end)).flat_map(move |token| {
        let gap = std::mem::replace(&mut done, token.range.end)..token.range.start;
        let start = code[gap.clone()].find(is_visible).map_or(gap.end, |it| gap.start + it);
        let comment = start..start + code[start..gap.end].trim_end().len();
        [
            Lexeme { kind: LexemeKind::Other, range: gap.start..comment.start },
            Lexeme { kind: LexemeKind::Comment, range: comment.clone() },
            Lexeme { kind: LexemeKind::Other, range: comment.end..gap.end },
            token,
        ]
    });
    pieces.filter(|piece| !piece.range.is_empty())
}
