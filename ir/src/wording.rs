//! Parts of messages that every crate needs.

use std::fmt::Display;

/// `count` and `noun`, in the plural unless there is one.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `words` as in a sentence, with `conjunction` before the last: `a, b or c`.
pub fn listed(words: &[&str], conjunction: &str) -> String {
    match words {
        [others @ .., last] if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        _ => words.concat(),
    }
}

/// The first `most` of `names` between backticks, and how many more there are, as in a sentence.
pub fn some_names(
    names: impl ExactSizeIterator<Item: Display>,
    most: usize,
    conjunction: &str,
) -> String {
    let unnamed = names.len().saturating_sub(most);
    let mut words: Vec<_> = names.take(most).map(|name| format!("`{name}`")).collect();
    words.extend((unnamed > 0).then(|| format!("{unnamed} more")));
    listed(&words.iter().map(String::as_str).collect::<Vec<_>>(), conjunction)
}

/// The candidate that `word` is most likely a misspelling of, with at most `max_slips` slips.
pub fn closest<'c>(
    word: &str,
    candidates: impl IntoIterator<Item = &'c str>,
    max_slips: usize,
) -> Option<&'c str> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    // One slip in three characters; a single letter resembles nothing but its other case.
    let tolerance = if length <= 1 { 0 } else { (length / 3).max(1).min(max_slips) };
    let (distance, best) = candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .min_by_key(|&(distance, _)| distance)?;
    (distance <= tolerance).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_names_is_cut_short() {
        let list = |count| some_names(["a", "b", "c", "d"][..count].iter(), 2, "or");
        assert_eq!([1, 2, 4].map(list), ["`a`", "`a` or `b`", "`a`, `b` or 2 more"]);
    }

    #[test]
    fn longer_words_may_have_more_slips() {
        assert_eq!(closest("x", ["y", "X"], 3), Some("X"));
        assert_eq!(closest("x", ["y"], 3), None);
        assert_eq!(closest("cuontre", ["counter"], 3), Some("counter"));
        assert_eq!(closest("cuontre", ["counter"], 1), None);
    }
}
