//! Reads a table of aligned text, whose cells may be wrapped, and whose edits may have moved them.

use unicode_width::UnicodeWidthStr;

use super::cell::depths;
use super::columns::{Column, Record, heading};
use super::sheet::point;

/// A stretch of a line between wide gaps.
#[derive(Clone, Copy)]
struct Chunk<'t> {
    /// The place on the screen at which it starts.
    start: usize,
    text: &'t str,
}

impl Chunk<'_> {
    fn starts_fact(self) -> bool {
        self.text.starts_with(['{', '∅', '⊥']) || self.text == "unreachable"
    }
}

/// The chunks of `line`. A set also starts one, unless it is a value within another.
fn chunks(line: &str) -> Vec<Chunk<'_>> {
    let is_balanced = line.matches('{').count() == line.matches('}').count();
    let is_first_line = point(line.split_whitespace().next().unwrap_or("")).is_some();
    let mut starts = Vec::new();
    for (offset, character, depth) in depths(line).filter(|it| !it.1.is_whitespace()) {
        let (before, last) = (&line[..offset], line[..offset].trim_end());
        let gap = &before[last.len()..];
        let is_within = is_balanced && is_first_line && depth > 0;
        let is_wide = gap.chars().count() > 1 || gap.contains('\t');
        let is_wide = last.is_empty() || is_wide && !matches!(character, ',' | '}');
        let starts_set =
            matches!(character, '{' | '∅') && !last.ends_with(['=', '↦', '>', ':', ',']);
        let ends_label =
            starts.len() == 1 && !gap.is_empty() && point(last).is_some() && depth == 0;
        starts.extend((!is_within && (is_wide || starts_set || ends_label)).then_some(offset));
    }
    let ends = starts.iter().skip(1).copied().chain([line.len()]);
    let chunk =
        |(&start, end)| Chunk { start: line[..start].width(), text: line[start..end].trim_end() };
    starts.iter().zip(ends).map(chunk).filter(|it| it.text != "*").collect()
}

/// The headings of the facts, if `line` is a header.
fn header<'t>(line: &'t str, name: &str) -> Option<Vec<Chunk<'t>>> {
    let is_fact = |it: &Chunk| heading(it.text, name).is_some_and(|it| it != Column::Label);
    let words = line.split_whitespace().map(|text| {
        let offset = text.as_ptr().addr() - line.as_ptr().addr();
        Chunk { start: line[..offset].width(), text }
    });
    // A sentence may have such a word too, but a header ends in them and has few others.
    [chunks(line), words.collect()].into_iter().find_map(|all| {
        let first = all.iter().position(is_fact).filter(|&it| (1..=3).contains(&it))?;
        let is_header = all[first..].iter().all(is_fact) && point(all[0].text).is_none();
        is_header.then(|| all[first..].to_vec())
    })
}

/// The rows of the tables in `text`, each as its label and its facts.
pub(super) fn records(text: &str, name: &str) -> Vec<Record> {
    let (mut records, mut headings) = (Vec::<Record>::new(), Vec::new());
    for (text, line) in text.lines().zip(1..) {
        let chunks = chunks(text);
        let Some(first) = chunks.first().filter(|_| text.contains(|it| !"─-=_+| ".contains(it)))
        else {
            continue;
        };
        let is_open = records.last().is_some_and(|it| it.fields.iter().any(|it| is_unfinished(it)));
        if let Some(found) = header(text, name) {
            let fields = ["label"].into_iter().chain(found.iter().map(|it| it.text));
            records.push(Record { line, fields: fields.map(String::from).collect() });
            headings = found;
        } else if headings.is_empty() {
            continue;
        } else if point(first.text).is_some() && (first.start == 0 || !is_open && first.start < 6) {
            let mut fields = vec![String::new(); 1 + headings.len()];
            first.text.clone_into(&mut fields[0]);
            start_row(&chunks[1..], &headings, &mut fields[1..]);
            records.push(Record { line, fields });
        } else if let Some(row) = records.last_mut().filter(|_| first.start > 0) {
            continue_row(&chunks, &headings, &mut row.fields[1..]);
        } else {
            records.push(Record { line, fields: Vec::new() });
            headings.clear();
        }
    }
    records
}

fn is_unfinished(fact: &str) -> bool {
    fact.matches('{').count() > fact.matches('}').count()
}

fn start_row(chunks: &[Chunk], headings: &[Chunk], facts: &mut [String]) {
    let last = &chunks[chunks.len().saturating_sub(facts.len())..];
    if last.len() == facts.len() && last.iter().all(|it| it.starts_fact()) {
        return facts.iter_mut().zip(last).for_each(|(fact, it)| it.text.clone_into(fact));
    }
    let is_fact = |&(index, it): &(usize, &Chunk)| {
        it.starts_fact() || index > 0 || it.start >= headings[0].start
    };
    let chunks = chunks.iter().enumerate().filter(is_fact).map(|it| it.1);
    for chunk in chunks.filter(|it| it.starts_fact() || it.start + 2 >= headings[0].start) {
        append(chunk, &mut facts[nearest(chunk, headings)]);
    }
}

fn continue_row(chunks: &[Chunk], headings: &[Chunk], facts: &mut [String]) {
    let chunks = Vec::from_iter(chunks.iter().filter(|it| it.start + 2 >= headings[0].start));
    let open = Vec::from_iter((0..facts.len()).filter(|&it| is_unfinished(&facts[it])));
    for (index, chunk) in chunks.iter().enumerate() {
        let column =
            if open.len() == chunks.len() { open[index] } else { nearest(chunk, headings) };
        append(chunk, &mut facts[column]);
    }
}

fn nearest(chunk: &Chunk, headings: &[Chunk]) -> usize {
    (0..headings.len()).min_by_key(|&it| headings[it].start.abs_diff(chunk.start)).unwrap_or(0)
}

fn append(chunk: &Chunk, fact: &mut String) {
    fact.extend([if fact.is_empty() { "" } else { " " }, chunk.text]);
}
