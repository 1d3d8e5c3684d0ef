//! From the bytes of a file to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::layout::is_line_end;
use super::limits::MAX_SOURCE_BYTES;

/// Why a file has no text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// It is larger than 256 MiB.
    #[error("the source is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20)]
    TooLarge,
    /// It is not in the encoding that its byte-order mark names.
    #[error("the file is marked as {encoding}, but line {line} is not valid {encoding}")]
    Malformed {
        /// The name of the encoding.
        encoding: &'static str,
        /// The line of the first fault, from 1.
        line: usize,
    },
    /// It has a zero byte, as no text has.
    #[error(
        "line {line} has a NUL character: the file is binary, UTF-32, or UTF-16 without a \
         byte-order mark; save it as UTF-8"
    )]
    NotText {
        /// The line of the first zero byte, from 1.
        line: usize,
    },
}

/// The text of a source file, with `\n` for each `\r\n` and `\r`.
///
/// Reads UTF-8 with or without a byte-order mark, UTF-16 with one, and Windows-1252 if the bytes
/// are not UTF-8. Every [`Span`](whilec_ir::Span) refers to the text that this returns.
#[doc(hidden)]
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, DecodeError> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => decode_marked(encoding, &bytes[mark..])?,
        None => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    let text = unify_line_ends(text);
    match line_of(&text, '\0') {
        Some(line) => Err(DecodeError::NotText { line }),
        None => Ok(text),
    }
}

fn decode_marked<'a>(
    encoding: &'static Encoding,
    bytes: &'a [u8],
) -> Result<Cow<'a, str>, DecodeError> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if is_malformed {
        let line = line_of(&unify_line_ends(text), char::REPLACEMENT_CHARACTER).unwrap_or(1);
        return Err(DecodeError::Malformed { encoding: encoding.name(), line });
    }
    Ok(text)
}

fn unify_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

fn line_of(text: &str, character: char) -> Option<usize> {
    text.find(character).map(|offset| text[..offset].matches(is_line_end).count() + 1)
}
