//! The ways in which students write a constant, an interval and a set of signs.

use std::cmp::Ordering;

use whilec_passes::analyses::{Constant, Interval, Signs};

use super::cell::{inside, is_spelt, squeezed};

fn is_any(text: &str, spellings: &[&str]) -> bool {
    spellings.iter().any(|it| is_spelt(text, it))
}

pub(in crate::tables) fn is_top(text: &str) -> bool {
    is_any(text, &["T", "⊤", "top", "NAC", "ℤ"])
}

fn is_bottom(text: &str) -> bool {
    is_any(text, &["⊥", "_|_", "bot", "bottom", "undef", "undefined", "empty", "∅"])
}

pub(in crate::tables) fn constant(text: &str) -> Option<Constant> {
    if is_bottom(text) {
        return Some(Constant::Undef);
    }
    squeezed(text).trim_start_matches('+').parse().ok().map(Constant::Known)
}

pub(in crate::tables) fn interval(text: &str) -> Option<Interval> {
    let text = squeezed(text).to_lowercase();
    if is_bottom(&text) {
        return Some(Interval::EMPTY);
    }
    if let Some(rest) = text.strip_suffix("except0") {
        return interval(rest).map(Interval::without_zero);
    }
    if let Ok(value) = text.parse::<i64>() {
        return Some(Interval::between(Some(value), Some(value)));
    }
    let inner = inside(&text, &['[', '('])?;
    let (low, high) = inner.split_once([',', ';']).or_else(|| inner.split_once(".."))?;
    // Beside a round bracket, a finite bound is left out.
    let bound = |bound: &str, sign: &str, inward: i64| {
        let infinity = ["inf", "infinity", "infty", "∞", "oo"];
        if bound.trim_start_matches('+').strip_prefix(sign).is_some_and(|it| is_any(it, &infinity))
        {
            return Some(None);
        }
        bound.parse::<i64>().ok()?.checked_add(inward).map(Some)
    };
    let low = bound(low, "-", text.starts_with('(').into())?;
    Some(Interval::between(low, bound(high, "", -i64::from(text.ends_with(')')))?))
}

pub(in crate::tables) fn signs(text: &str) -> Option<Signs> {
    let text = if is_bottom(text) { String::new() } else { squeezed(text) };
    let sign = |character| match character {
        '-' => Some(Ordering::Less),
        '0' => Some(Ordering::Equal),
        '+' => Some(Ordering::Greater),
        _ => None,
    };
    text.chars().filter(|it| !"{}[](),;".contains(*it)).map(sign).collect()
}
