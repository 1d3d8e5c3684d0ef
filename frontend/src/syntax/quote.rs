//! Quotes the source in a message.

use whilec_ir::Span;

/// The token at `span`, as a message shows it. An empty span is the end of the file.
pub(super) fn quote(source: &str, span: Span) -> String {
    const LONGEST: usize = 32;
    let text = &source[span.range()];
    let is_shown = |&(index, it): &(usize, char)| index < LONGEST && !it.is_control();
    let shown: String = text.char_indices().take_while(is_shown).map(|(_, it)| it).collect();
    match text.len() {
        0 => "the end of the file".to_owned(),
        length if length > shown.len() => format!("`{shown}...`"),
        _ => format!("`{shown}`"),
    }
}
