//! Text that tells our words from the program's, so that each format can escape the program's.

use std::borrow::Cow;
use std::fmt::Display;

use crate::tables::Fact;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Our own words and symbols.
    Prose,
    /// A part of the program.
    Code,
    /// A subscript of ours, with the `_` that plain text puts before it.
    Subscript,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StyledChar {
    pub(super) style: Style,
    pub(super) character: char,
}

/// A cell or a paragraph. Facts are spelt out only when it is printed.
#[derive(Clone, Default)]
pub(super) struct Phrase<'t>(Vec<Piece<'t>>);

#[derive(Clone)]
enum Piece<'t> {
    Text(Style, Cow<'t, str>),
    Fact(&'t Fact),
}

pub(super) fn prose<'t>(text: impl Display) -> Phrase<'t> {
    Phrase::default().prose(text)
}

pub(super) fn code(text: &str) -> Phrase<'_> {
    Phrase::default().code(text)
}

pub(super) fn fact(fact: &Fact) -> Phrase<'_> {
    Phrase::default().fact(fact)
}

/// Our own `members` as a set.
pub(super) fn set<'t>(members: impl IntoIterator<Item: Display>) -> Phrase<'t> {
    let members: Vec<String> = members.into_iter().map(|member| member.to_string()).collect();
    if members.is_empty() { prose("∅") } else { prose(format!("{{{}}}", members.join(", "))) }
}

impl<'t> Phrase<'t> {
    pub(super) fn prose(self, text: impl Display) -> Self {
        self.with(Piece::Text(Style::Prose, text.to_string().into()))
    }

    pub(super) fn code(self, text: &'t str) -> Self {
        self.with(Piece::Text(Style::Code, text.into()))
    }

    pub(super) fn subscript(self, text: impl Display) -> Self {
        self.with(Piece::Text(Style::Subscript, format!("_{text}").into()))
    }

    pub(super) fn fact(self, fact: &'t Fact) -> Self {
        self.with(Piece::Fact(fact))
    }

    pub(super) fn then(mut self, rest: Phrase<'t>) -> Self {
        self.0.extend(rest.0);
        self
    }

    fn with(mut self, piece: Piece<'t>) -> Self {
        self.0.push(piece);
        self
    }

    /// Whether it is a cell for a student to fill in.
    pub(super) fn is_blank(&self) -> bool {
        matches!(self.0[..], [Piece::Fact(Fact::Blank)])
    }

    pub(super) fn chars(&self) -> Vec<StyledChar> {
        let mut chars = StyledChars(Vec::new());
        for piece in &self.0 {
            match piece {
                Piece::Text(style, text) => chars.push(*style, text),
                Piece::Fact(Fact::Set(members)) if !members.is_empty() => {
                    chars.push_set(members.iter().map(|member| [&**member]));
                }
                Piece::Fact(Fact::Map(values)) => {
                    chars.push_set(values.iter().map(|(var, value)| [var, "=", value]));
                }
                Piece::Fact(nothing) => chars.push(Style::Prose, &nothing.to_string()),
            }
        }
        chars.0
    }
}

struct StyledChars(Vec<StyledChar>);

impl StyledChars {
    fn push(&mut self, style: Style, text: &str) {
        let styled = |character| StyledChar { style, character };
        for character in text.chars() {
            if is_unprintable(character) {
                self.0.extend(character.escape_unicode().map(styled));
            } else {
                self.0.push(styled(character));
            }
        }
    }

    fn push_set<'m>(&mut self, members: impl Iterator<Item: IntoIterator<Item = &'m str>>) {
        self.push(Style::Prose, "{");
        for (index, member) in members.enumerate() {
            self.push(Style::Prose, if index == 0 { "" } else { ", " });
            member.into_iter().for_each(|part| self.push(Style::Code, part));
        }
        self.push(Style::Prose, "}");
    }
}

/// Whether `character` would drive a terminal, end a line, reorder a table, or be refused by XML.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// The longest stretches of `chars` that have one style.
pub(super) fn runs(chars: &[StyledChar]) -> impl Iterator<Item = (Style, String)> {
    chars.chunk_by(|a, b| a.style == b.style).map(|run| (run[0].style, plain(run)))
}

pub(super) fn plain(chars: &[StyledChar]) -> String {
    chars.iter().map(|styled| styled.character).collect()
}
