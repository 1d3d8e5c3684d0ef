//! When two spellings are the same name.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// `ö` may be one character or two. As in Rust, both spell the same name.
pub(crate) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}
