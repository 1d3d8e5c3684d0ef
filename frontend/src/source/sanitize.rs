//! Makes a user's text safe to show on a terminal.

/// Messages quote names and numbers, which can be of any length.
const MESSAGE_WIDTH: usize = 600;
/// Stands for what is left out.
pub(super) const CUT: &str = "...";

/// Makes a user's text fit to quote in a message: characters that would command a terminal are
/// replaced by pictures of them, and a very long text loses its middle.
#[doc(hidden)]
pub fn harmless(text: &str) -> String {
    if text.len() <= MESSAGE_WIDTH {
        return text.chars().map(visible).collect();
    }
    let head = &text[..text.floor_char_boundary(MESSAGE_WIDTH / 4)];
    let tail = &text[text.ceil_char_boundary(text.len() - MESSAGE_WIDTH / 4)..];
    head.chars().chain(CUT.chars()).chain(tail.chars()).map(visible).collect()
}

/// `character`, or a picture of it if it would command a terminal.
pub(super) fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => character,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character))
            .expect("every ASCII control character has a picture"),
        // The other controls, line separators, and the marks that reorder text.
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}
