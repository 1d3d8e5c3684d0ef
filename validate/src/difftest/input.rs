//! What a run is given, and how to make it simpler.

use std::fmt;
use std::sync::Arc;

use whilec_ir::{Int, Symbols, Var};

/// How often a pattern of integers must come in a row to be written once, and how long it may be.
const MIN_REPEATS: usize = 30;
const MAX_PERIOD: usize = 8;

/// The start values and the standard input of one run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Input {
    pub(super) start: Vec<(Arc<str>, Int)>,
    pub(super) reads: Vec<Int>,
}

impl Input {
    /// The input in which the variables named in `start` have those values, all others start at 0,
    /// and `read` finds `reads`.
    pub fn new<'n>(
        start: impl IntoIterator<Item = (&'n str, Int)>,
        reads: impl IntoIterator<Item = Int>,
    ) -> Input {
        let start = start.into_iter().map(|(name, value)| (name.into(), value)).collect();
        Input { start, reads: reads.into_iter().collect() }
    }

    /// The variables that do not start at 0, with their values.
    pub fn start_values(&self) -> impl Iterator<Item = (&str, &Int)> {
        self.start
            .iter()
            .filter(|(_, value)| !value.is_zero())
            .map(|(name, value)| (&**name, value))
    }

    /// The integers on standard input.
    pub fn reads(&self) -> &[Int] {
        &self.reads
    }

    /// The start values of those variables that `symbols` has.
    pub(crate) fn bind(&self, symbols: &Symbols) -> Vec<(Var, Int)> {
        let bind = |(name, value): (&str, &Int)| Some((symbols.lookup(name)?, value.clone()));
        self.start_values().filter_map(bind).collect()
    }

    /// The start values and then the integers to read.
    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut Int> {
        self.start.iter_mut().map(|(_, value)| value).chain(&mut self.reads)
    }

    pub(super) fn value_count(&self) -> usize {
        self.start.len() + self.reads.len()
    }

    /// The simplest input for which `fails` holds that about `attempts` tries can find.
    pub(crate) fn shrink(self, attempts: usize, fails: impl FnMut(&Input) -> bool) -> Input {
        let mut shrinker = Shrinker { best: self, attempts, fails };
        shrinker.drop_last_reads();
        shrinker.zero_values();
        shrinker.shrink_values();
        shrinker.drop_last_reads();
        shrinker.best.start.retain(|(_, value)| !value.is_zero());
        shrinker.best.start.sort();
        shrinker.best
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let start: Vec<_> = self.start_values().map(|(name, n)| format!("{name}={n}")).collect();
        let reads = abridged(&self.reads);
        match &*start {
            [] => f.write_str("every variable at 0")?,
            _ => f.write_str(&start.join(" "))?,
        }
        match &*reads {
            [] => f.write_str(", and nothing to read"),
            _ => write!(f, ", and {} to read", reads.join(" ")),
        }
    }
}

/// The `reads` as texts, with one for each long row that repeats a few integers.
fn abridged(mut reads: &[Int]) -> Vec<String> {
    let mut texts = Vec::new();
    while let Some(first) = reads.first() {
        let row = |period: usize| {
            let pattern = reads.get(..period)?;
            let times = reads.chunks_exact(period).take_while(|&it| it == pattern).count();
            (times >= MIN_REPEATS).then_some((pattern, times))
        };
        let (text, count) = match (1..=MAX_PERIOD).find_map(row) {
            Some((pattern, times)) => {
                let each: Vec<_> = pattern.iter().map(Int::to_string).collect();
                (format!("({times} times {})", each.join(" ")), times * pattern.len())
            }
            None => (first.to_string(), 1),
        };
        texts.push(text);
        reads = &reads[count..];
    }
    texts
}

struct Shrinker<F> {
    best: Input,
    attempts: usize,
    fails: F,
}

impl<F: FnMut(&Input) -> bool> Shrinker<F> {
    /// Keeps `edit` if the input changes and still fails.
    fn attempt(&mut self, edit: impl FnOnce(&mut Input)) -> bool {
        if self.attempts == 0 {
            return false;
        }
        let mut candidate = self.best.clone();
        edit(&mut candidate);
        if candidate == self.best {
            return false;
        }
        self.attempts -= 1;
        let still_fails = (self.fails)(&candidate);
        if still_fails {
            self.best = candidate;
        }
        still_fails
    }

    fn drop_last_reads(&mut self) {
        for count in halvings(self.best.reads.len()) {
            let shorten = |input: &mut Input| {
                input.reads.truncate(input.reads.len().saturating_sub(count));
            };
            while self.attempt(shorten) {}
        }
    }

    fn zero_values(&mut self) {
        let total = self.best.value_count();
        for count in halvings(total) {
            for first in (0..total).step_by(count) {
                self.attempt(|input| {
                    input.values_mut().skip(first).take(count).for_each(|value| *value = Int::ZERO);
                });
            }
            self.best.start.retain(|(_, value)| !value.is_zero());
        }
    }

    fn shrink_values(&mut self) {
        let two = Int::from(2);
        let simplifications: [&dyn Fn(&Int) -> Int; 3] = [
            &|_| Int::ONE,
            &|value| if value.is_negative() { -value } else { value.clone() },
            &|value| value.checked_div(&two).expect("two is not zero"),
        ];
        for index in 0..self.best.value_count() {
            for simplify in simplifications {
                while self.attempt(|input| {
                    if let Some(value) = input.values_mut().nth(index).filter(|n| !n.is_zero()) {
                        *value = simplify(value);
                    }
                }) {}
            }
        }
    }
}

/// `size`, half of it, and so on down to 1.
pub(crate) fn halvings(size: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(size), |&size| Some(size / 2)).take_while(|&size| size > 0)
}
