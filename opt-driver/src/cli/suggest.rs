//! Guesses what an unknown name was meant to be.

use crate::ir::wording::closest;

use crate::cli::synonyms::{self, Synonyms};

const MAX_EDIT_DISTANCE: usize = 3;
/// A shorter synonym is one edit away from too many other words, so it must be spelt right.
const MIN_MISSPELT_SYNONYM: usize = 7;

/// A question that offers the one of `names` that is closest to `word`, if any is close.
pub(crate) fn did_you_mean<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    closest(word, names, MAX_EDIT_DISTANCE).map(question)
}

/// Like [`did_you_mean`], for names that have `synonyms`.
pub(crate) fn did_you_mean_or_synonym(
    word: &str,
    names: &[&str],
    synonyms: &Synonyms,
) -> Option<String> {
    meanings(word, names, synonyms).first().copied().map(question)
}

/// The one of an argument's `valid` values that `word` stands for.
pub(crate) fn value<'n>(word: &str, valid: &[&'n str]) -> Option<&'n str> {
    meanings(word, valid, synonyms::VALUES).into_iter().find(|meaning| valid.contains(meaning))
}

fn question(name: &str) -> String {
    format!("did you mean `{name}`?")
}

/// What `word` may stand for: a synonym comes before a name that merely looks alike.
fn meanings<'n>(word: &str, names: &[&'n str], synonyms: &Synonyms) -> Vec<&'n str> {
    let word = normalised(word);
    let own = names.iter().map(|&name| (normalised(name), name));
    let others = synonyms
        .iter()
        .flat_map(|&(name, synonyms)| synonyms.iter().map(move |&it| (it.to_owned(), name)));
    let spellings: Vec<_> = own.chain(others).collect();
    let spelt = |text: &str| -> Vec<_> {
        spellings.iter().filter(|(spelling, _)| spelling == text).map(|&(_, name)| name).collect()
    };
    let exact = spelt(&word);
    if !exact.is_empty() {
        return exact;
    }
    let (own, others) = spellings.split_at(names.len());
    let long_synonyms =
        others.iter().filter(|(spelling, _)| spelling.len() >= MIN_MISSPELT_SYNONYM);
    let candidates = own.iter().chain(long_synonyms).map(|(spelling, _)| spelling.as_str());
    let completed = || {
        let mut longer = own.iter().filter(|(spelling, _)| spelling.starts_with(&word));
        longer.next().filter(|_| word.len() > 1 && longer.next().is_none()).map(|(it, _)| &**it)
    };
    closest(&word, candidates, MAX_EDIT_DISTANCE).or_else(completed).map_or(Vec::new(), spelt)
}

fn normalised(name: &str) -> String {
    name.to_lowercase().replace(['-', '_', ' '], "")
}
