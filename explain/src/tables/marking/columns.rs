//! The columns of a student's table, and the headings that name them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Label,
    Kill,
    Gen,
    Keep,
    Entry,
    Exit,
}

impl Column {
    /// Those that hold facts, with their names in JSON and in messages.
    pub(super) const KEYS: [(&str, Column); 5] = [
        ("kill", Column::Kill),
        ("gen", Column::Gen),
        ("keep", Column::Keep),
        ("entry", Column::Entry),
        ("exit", Column::Exit),
    ];
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(Column::KEYS.iter().find(|it| it.1 == *self).map_or("label", |it| it.0))
    }
}

/// One row of a table, cut into its fields. A record without fields ends the table.
pub(super) struct Record {
    pub(super) line: usize,
    pub(super) fields: Vec<String>,
}

/// The column that `text` names in a table of the analysis called `name`: `RD_entry`, `rd in`,
/// `Entry(ℓ)` or `RD∘`.
pub(super) fn heading(text: &str, name: &str) -> Option<Column> {
    let letters =
        |text: &str| text.to_lowercase().replace(|it: char| "_-()[]{}*$ \u{a0}".contains(it), "");
    let text = letters(&text.to_lowercase().replace("<sub>", "").replace("</sub>", ""));
    let name = letters(name);
    let words = [Some(&*text), text.strip_prefix(&name), text.strip_suffix(&name)];
    words.into_iter().flatten().find_map(|word| {
        let bare = word.strip_suffix(['l', 'ℓ']);
        [word].into_iter().chain(bare).find_map(|word| match word {
            "label" | "labels" => Some(Column::Label),
            "entry" | "in" | "before" | "∘" => Some(Column::Entry),
            "exit" | "out" | "after" | "•" => Some(Column::Exit),
            _ => Column::KEYS.iter().find(|it| it.0 == word).map(|it| it.1),
        })
    })
}
