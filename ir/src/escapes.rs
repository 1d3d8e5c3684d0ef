//! How While and the IR both spell a text: writing its escapes, and reading them back.

use std::fmt::{self, Display, Write};

use crate::{Diagnostic, Span};

/// Displays a text between quotes, with its escapes.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '\n' => f.write_str("\\n")?,
                '\t' => f.write_str("\\t")?,
                '"' => f.write_str("\\\"")?,
                '\\' => f.write_str("\\\\")?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

/// The characters that the text token `quoted`, at offset `start`, stands for.
#[doc(hidden)]
pub fn unescape(quoted: &str, start: usize) -> Result<String, Diagnostic> {
    let mut text = String::with_capacity(quoted.len());
    let mut characters = quoted[..quoted.len() - 1].char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        text.push(match escaped {
            None => character,
            Some((_, 'n')) => '\n',
            Some((_, 't')) => '\t',
            Some((_, itself @ ('"' | '\\'))) => itself,
            Some((next, other)) => {
                let span = Span::new(start + offset, start + next + other.len_utf8());
                let message = format!("unknown escape `\\{}`", other.escape_debug());
                let hint = r#"a text knows `\n`, `\t`, `\"` and `\\`"#;
                return Err(Diagnostic::new(span, message).with_hint(hint));
            }
        });
    }
    Ok(text)
}
