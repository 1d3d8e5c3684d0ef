//! Finds the names, numbers and texts in one statement of While or IR, so that they can be marked.

use std::ops::Range;

/// What a [`Word`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordKind {
    /// A variable, a label or a keyword.
    Name,
    Number,
    /// A text, with its quotes.
    Text,
    /// One character of any other kind.
    Other,
}

/// A part of a statement.
#[derive(Clone, Debug)]
pub(crate) struct Word<'c> {
    pub(crate) kind: WordKind,
    pub(crate) text: &'c str,
    pub(crate) range: Range<usize>,
}

/// Splits all of `code` into words.
pub(crate) fn words(code: &str) -> impl Iterator<Item = Word<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &code[start..];
        let first = rest.chars().next()?;
        let run_of = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (kind, length) = match first {
            '"' => (WordKind::Text, length_of_text(rest)),
            '0'..='9' => (WordKind::Number, run_of(|c| c.is_ascii_digit())),
            _ if is_in_name(first) => (WordKind::Name, run_of(is_in_name)),
            _ => (WordKind::Other, first.len_utf8()),
        };
        let range = start..start + length;
        start = range.end;
        Some(Word { kind, text: &rest[..length], range })
    })
}

/// Unicode lets a name hold a middle dot, but in While it multiplies.
fn is_in_name(character: char) -> bool {
    character == '$' || (unicode_ident::is_xid_continue(character) && character != '·')
}

fn length_of_text(code: &str) -> usize {
    let mut is_escaped = false;
    for (offset, character) in code.char_indices().skip(1) {
        if character == '"' && !is_escaped {
            return offset + 1;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    code.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_found_outside_texts_only() {
        let names = words(r#"write größe·2, "x \" y \\", $0+z_1 "open"#)
            .filter(|word| word.kind == WordKind::Name)
            .map(|word| word.text);
        assert_eq!(names.collect::<Vec<_>>(), ["write", "größe", "$0", "z_1"]);
    }
}
