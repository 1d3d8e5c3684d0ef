//! A program as a flat list of words, and edits that put something in the place of a range of them.

use std::cmp::Reverse;
use std::ops::Range;

/// Some words in a row.
pub(super) type Words = Range<usize>;

#[derive(Clone)]
pub(super) enum Replacement {
    Word(&'static str),
    /// A copy of other words, as they were before the edit.
    Words(Words),
}

/// Replacements that are made together. One that lies inside another is moot.
pub(super) type Edit = Vec<(Words, Replacement)>;

/// The number of words that `edit` replaces.
pub(super) fn extent(edit: &Edit) -> usize {
    edit.iter().map(|(place, _)| place.len()).sum()
}

/// The text of `words` after `edit`.
pub(super) fn edited(words: &[String], mut edit: Edit) -> String {
    edit.sort_by_key(|(place, _)| (place.start, Reverse(place.end)));
    let slice = |range: Words| words[range].iter().map(String::as_str);
    let (mut kept, mut done) = (Vec::new(), 0);
    for (place, replacement) in edit {
        if place.start >= done {
            kept.extend(slice(done..place.start));
            match replacement {
                Replacement::Word(word) => kept.push(word),
                Replacement::Words(copied) => kept.extend(slice(copied)),
            }
            done = place.end;
        }
    }
    kept.extend(slice(done..words.len()));
    text(kept)
}

/// Joins `words`. Every item of a list has a comma after it, so that any can go; the last loses it.
pub(super) fn text(mut words: Vec<&str>) -> String {
    words.retain(|word| !word.is_empty());
    let ends_list = |index: usize| words.get(index).is_some_and(|&next| matches!(next, ")" | ";"));
    let kept = words.iter().enumerate().filter(|&(at, &word)| word != "," || !ends_list(at + 1));
    kept.map(|(_, &word)| word).collect::<Vec<_>>().join(" ")
}
