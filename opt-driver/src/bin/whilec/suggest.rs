//! Guesses what a misspelt name was meant to be.

use whilec::ir::wording::closest;

const MAX_EDIT_DISTANCE: usize = 3;

/// A question that offers the one of `names` that is closest to `word`, if any is close.
pub(crate) fn did_you_mean<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    let name = closest(word, names, MAX_EDIT_DISTANCE)?;
    Some(format!("did you mean `{name}`?"))
}
