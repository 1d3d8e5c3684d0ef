//! Guesses what a misspelt name was meant to be.

/// A question that offers the one of `names` that is closest to `word`, if any is close.
pub(crate) fn did_you_mean<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<String> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    // One slip in three characters; a single letter resembles nothing but its other case.
    let tolerance = if length == 1 { 0 } else { (length / 3).clamp(1, 3) };
    let (_, name) = names
        .filter(|name| name.chars().count().abs_diff(length) <= tolerance)
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)?;
    Some(format!("did you mean `{name}`?"))
}
