//! Reads one cell of a student's table, however loosely it is typed.

use rustc_hash::FxHashMap;

/// What a cell is taken to mean.
pub(in crate::tables) struct Reading<F> {
    pub(in crate::tables) fact: F,
    /// The members that no fact can have here.
    pub(in crate::tables) strays: Vec<String>,
}

const OPENERS: [char; 4] = ['(', '[', '{', '⟨'];
const CLOSERS: [char; 4] = [')', ']', '}', '⟩'];
const ARROWS: [&str; 7] = ["|->", "↦", "->", "→", ":=", "=", ":"];

/// `text` without spaces, and with one spelling of each sign.
pub(super) fn squeezed(text: &str) -> String {
    let plain = |character| match character {
        '−' | '–' | '—' => '-',
        '×' | '·' | '∗' | '⋅' => '*',
        '<' | '⟨' => '(',
        '>' | '⟩' => ')',
        other => other,
    };
    text.chars().filter(|it| !it.is_whitespace()).map(plain).collect()
}

/// Whether `written` is `text`, but for spaces and the case of letters.
pub(in crate::tables) fn is_spelt(written: &str, text: &str) -> bool {
    squeezed(written).to_lowercase() == squeezed(text).to_lowercase()
}

pub(in crate::tables) fn is_unreachable(text: &str) -> bool {
    ["unreachable", "unreached", "⊥", "bot", "bottom"].iter().any(|it| is_spelt(text, it))
}

/// How deep in brackets each character of `text` is. A bracket counts as outside itself.
pub(super) fn depths(text: &str) -> impl Iterator<Item = (usize, char, isize)> {
    text.char_indices().scan(0, |depth, (offset, character)| {
        *depth -= isize::from(CLOSERS.contains(&character));
        let own = *depth;
        *depth += isize::from(OPENERS.contains(&character));
        Some((offset, character, own))
    })
}

/// What is between the brackets, if one pair that starts with one of `openers` is round all of `text`.
pub(super) fn inside<'t>(text: &'t str, openers: &[char]) -> Option<&'t str> {
    let inner = text.strip_prefix(openers)?.strip_suffix(CLOSERS)?;
    depths(inner).all(|it| it.2 >= 0).then(|| inner.trim())
}

/// The parts of `text` between the commas and semicolons that are in no bracket.
pub(super) fn split(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut last) = (Vec::new(), 0, ' ');
    for (offset, character, _) in depths(text).filter(|it| it.2 == 0 && !it.1.is_whitespace()) {
        if matches!(character, ',' | ';') {
            parts.push(&text[std::mem::replace(&mut start, offset + 1)..offset]);
        } else if (last, character) == (')', '(') {
            parts.push(&text[std::mem::replace(&mut start, offset)..offset]);
        }
        last = character;
    }
    parts.push(&text[start..]);
    parts.into_iter().map(str::trim).filter(|it| !it.is_empty()).collect()
}

/// The members that `text` lists.
fn members(text: &str) -> Result<Vec<String>, String> {
    let arrows = text.replace("|->", "↦").replace("->", "↦");
    let text = arrows.replace('<', "(").replace('>', ")");
    let text = text.trim().trim_end_matches(['.', ',', ';']);
    if text.matches(OPENERS).count() != text.matches(CLOSERS).count() {
        return Err("its brackets do not match".to_owned());
    }
    let text = inside(text, &['{', '[']).unwrap_or(text);
    let is_empty =
        ["∅", "ø", "⌀", "φ", "-", "empty", "emptyset"].iter().any(|it| is_spelt(text, it));
    Ok(if is_empty { Vec::new() } else { split(text).into_iter().map(String::from).collect() })
}

/// The texts that members can have, each under ever looser spellings.
pub(in crate::tables) struct Vocabulary([FxHashMap<String, Vec<usize>>; 4]);

impl Vocabulary {
    pub(in crate::tables) fn new<'t>(texts: impl Iterator<Item = &'t str>) -> Vocabulary {
        let mut indices: [FxHashMap<String, Vec<usize>>; 4] = Default::default();
        for (index, text) in texts.enumerate() {
            for (known, spelling) in indices.iter_mut().zip(Vocabulary::spellings(text)) {
                known.entry(spelling).or_default().push(index);
            }
        }
        Vocabulary(indices)
    }

    /// As it is; with other brackets round its parts; in either order; in any case of letters.
    fn spellings(text: &str) -> [String; 4] {
        let text = squeezed(text);
        let exact = inside(&text, &OPENERS).unwrap_or(&text).to_owned();
        let has_one_precedence =
            !(exact.contains(['-', '/', '%']) || exact.contains('+') && exact.contains('*'));
        let bare = if has_one_precedence {
            exact.replace(OPENERS, "").replace(CLOSERS, "")
        } else {
            exact.clone()
        };
        let mut operands = Vec::from_iter(bare.split(['+', '*']));
        operands.sort_unstable();
        let operator = if bare.contains('+') { "+" } else { "*" };
        let sorted = if has_one_precedence { operands.join(operator) } else { bare.clone() };
        let lower = exact.to_lowercase();
        [exact, bare, sorted, lower]
    }

    /// The index of the one text in use that `written` can stand for.
    fn find(&self, written: &str, is_in_use: &impl Fn(usize) -> bool) -> Option<usize> {
        self.0.iter().zip(Vocabulary::spellings(written)).find_map(|(known, spelling)| {
            let mut candidates = known.get(&spelling)?.iter().copied().filter(|&it| is_in_use(it));
            candidates.next().filter(|_| candidates.next().is_none())
        })
    }
}

/// The members of the set `text` that are in the `vocabulary` and in use, and the others.
pub(in crate::tables) fn set(
    text: &str,
    vocabulary: &Vocabulary,
    is_in_use: impl Fn(usize) -> bool,
) -> Result<(Vec<usize>, Vec<String>), String> {
    let find = |written: &str| vocabulary.find(written, &is_in_use);
    let (mut found, mut strays) = (Vec::new(), Vec::new());
    for member in members(text)? {
        // Some set their members apart by spaces alone.
        let words = || member.split_whitespace().map(find).collect::<Option<Vec<_>>>();
        match find(&member).map(|it| vec![it]).or_else(words) {
            Some(indices) => found.extend(indices),
            None => strays.push(member),
        }
    }
    Ok((found, strays))
}

/// The index of a variable, and the text of its value.
type Entry = (usize, String);

/// The entries of the map `text` for the variables that are `shown`, and the others. A tuple of bare
/// values has one for each, in order.
pub(in crate::tables) fn map(
    text: &str,
    vocabulary: &Vocabulary,
    shown: &[usize],
) -> Result<(Vec<Entry>, Vec<String>), String> {
    let find = |name: &str| vocabulary.find(name, &|it| shown.binary_search(&it).is_ok());
    let mut members = members(text)?;
    if let [only] = &members[..]
        && let Some(tuple) = inside(only, &['(']).map(split)
        && tuple.first().is_some_and(|first| find(first).is_none())
    {
        members = tuple.into_iter().map(String::from).collect();
    }
    let entry = |member: &str| {
        let pair = || inside(member, &['('])?.split_once(',').filter(|it| find(it.0).is_some());
        let (name, value) = ARROWS.iter().find_map(|it| member.split_once(it)).or_else(pair)?;
        Some((find(name), value.trim().to_owned()))
    };
    if members.len() == shown.len() && members.iter().all(|it| entry(it).is_none()) {
        return Ok((shown.iter().copied().zip(members).collect(), Vec::new()));
    }
    let (mut entries, mut strays) = (Vec::<Entry>::new(), Vec::new());
    for member in members {
        match entry(&member).ok_or_else(|| format!("`{member}` is not like `x=1`"))? {
            (Some(index), _) if entries.iter().any(|it| it.0 == index) => {
                return Err(format!("`{member}` gives its variable a second value"));
            }
            (Some(index), value) => entries.push((index, value)),
            (None, _) => strays.push(member),
        }
    }
    Ok((entries, strays))
}
