//! From byte offsets to lines and columns.

use std::fmt;
use std::ops::Range;

use super::Source;

/// A place in a text as an editor shows it. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
}

impl Position {
    const START: Position = Position { line: 1, column: 1 };

    /// The position after the characters of `source` that start within `bytes`.
    fn after(self, source: &Source, bytes: Range<usize>) -> Position {
        let text = source.text();
        let start = text.ceil_char_boundary(bytes.start);
        let characters = text[start..text.ceil_char_boundary(bytes.end)].char_indices();
        characters.fold(self, |at, (offset, character)| match character {
            '\r' if text[start + offset..].starts_with("\r\n") => at,
            _ if source.language().is_line_end(character) => {
                Position { line: at.line + 1, column: 1 }
            }
            _ => Position { column: at.column + 1, ..at },
        })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// The position of every `STRIDE`th byte. A table of line starts would leave the column to be
/// counted, which is slow when a whole program stands on one line.
#[derive(Clone, Debug)]
pub(super) struct PositionIndex(Vec<Position>);

const STRIDE: usize = 256;

impl PositionIndex {
    pub(super) fn new(source: &Source) -> PositionIndex {
        let mut positions = vec![Position::START];
        for stride in 0..source.text().len() / STRIDE {
            positions.push(positions[stride].after(source, stride * STRIDE..(stride + 1) * STRIDE));
        }
        PositionIndex(positions)
    }

    pub(super) fn position(&self, source: &Source, offset: usize) -> Position {
        let offset = offset.min(source.text().len());
        self.0[offset / STRIDE].after(source, offset - offset % STRIDE..offset)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Language, Source};

    fn position_of_x(text: &str) -> String {
        let offset = text.find('x').unwrap();
        Source::new("test", text, Language::While).position(offset).to_string()
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        assert_eq!(position_of_x("a\nb\r\nc\r x"), "4:2");
    }

    #[test]
    fn unicode_line_ends_count_only_in_while() {
        let text = "a\u{85}b\u{2028}c\u{2029} x";
        assert_eq!(position_of_x(text), "4:2");
        assert_eq!(Source::new("test", text, Language::Ir).position(text.len()).to_string(), "1:9");
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(position_of_x(&format!("\n{}x", "ö∧".repeat(500))), "2:1001");
    }

    #[test]
    fn a_line_end_may_straddle_a_stride() {
        assert_eq!(position_of_x(&format!("{}\r\nx", " ".repeat(255))), "2:1");
    }
}
