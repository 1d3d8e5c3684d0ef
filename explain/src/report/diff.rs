//! The lines that a pass removed and added. To renumber a block is no change.

use std::hash::Hash;

use serde::Serialize;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use whilec_ir::{Block, Span};

use super::ir_listing::{LineId, ListedBlock, ListedBody, ListedStatement};
use super::renumbering::Renumbering;

/// A line in a column.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Row {
    line: LineId,
    /// What the line was before the pass, if only the numbers of blocks set them apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<LineId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) change: Option<Change>,
    /// Where an instruction or terminator came from.
    #[serde(skip)]
    pub(super) origin: Option<Span>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Change {
    Removed,
    Added,
}

/// What stays the same when a pass rewrites a line, so that the old and the new can be paired.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    /// The block as it was numbered before the pass. A block that the pass made has no number.
    Label(Option<Block>),
    Instruction(Span),
    Terminator(Span),
}

/// A line of one side of a diff.
struct Entry<'b> {
    key: Key,
    row: Row,
    block: &'b ListedBlock,
}

/// The rows of `bodies`, with none marked.
pub(super) fn unchanged(bodies: &[ListedBody]) -> Vec<Row> {
    let rows = bodies.iter().flat_map(|body| {
        header(body).into_iter().chain(entries(body, Some).into_iter().map(|entry| entry.row))
    });
    rows.collect()
}

/// The rows of both, with the changes marked. A rewritten line follows its old form.
pub(super) fn difference(old: &[ListedBody], new: &[ListedBody]) -> Vec<Row> {
    let whole = |bodies, change| unchanged(bodies).into_iter().map(move |row| row.marked(change));
    let mut rows = Vec::new();
    for stretch in align(old, new, |body| body.name) {
        match stretch {
            Stretch::Replaced(old, new) => {
                rows.extend(whole(old, Change::Removed).chain(whole(new, Change::Added)));
            }
            Stretch::Paired(old, new) => add_difference_of_body(&mut rows, old, new),
        }
    }
    rows
}

fn add_difference_of_body(rows: &mut Vec<Row>, old: &ListedBody, new: &ListedBody) {
    if let (Some(old), Some(new)) = (header(old), header(new)) {
        add_pair(rows, old, new);
    }
    let renumbering = Renumbering::between(old, new);
    let (old, new) = (entries(old, Some), entries(new, |block| renumbering.old_block(block)));
    for stretch in align(&old, &new, |entry| entry.key) {
        match stretch {
            Stretch::Replaced(old, new) => {
                rows.extend(old.iter().map(|entry| entry.row.marked(Change::Removed)));
                rows.extend(new.iter().map(|entry| entry.row.marked(Change::Added)));
            }
            Stretch::Paired(old, new) if is_only_renumbered(old, new, &renumbering) => {
                rows.push(Row { was: Some(old.row.line), ..new.row });
            }
            Stretch::Paired(old, new) => add_pair(rows, old.row, new.row),
        }
    }
}

fn add_pair(rows: &mut Vec<Row>, old: Row, new: Row) {
    if old.line == new.line {
        rows.push(new);
    } else {
        rows.extend([old.marked(Change::Removed), new.marked(Change::Added)]);
    }
}

/// A part of two lists, old and new.
enum Stretch<'t, T> {
    /// Two items with the same key.
    Paired(&'t T, &'t T),
    Replaced(&'t [T], &'t [T]),
}

/// Pairs as many items as it can by `key`, keeping their order.
fn align<'t, T, K: Ord + Hash>(
    old: &'t [T],
    new: &'t [T],
    key: fn(&T) -> K,
) -> Vec<Stretch<'t, T>> {
    let [old_keys, new_keys] = [old, new].map(|items| Vec::from_iter(items.iter().map(key)));
    let mut stretches = Vec::new();
    for op in capture_diff_slices(Algorithm::Myers, &old_keys, &new_keys) {
        let (old, new) = (&old[op.old_range()], &new[op.new_range()]);
        if op.tag() == DiffTag::Equal {
            stretches.extend(old.iter().zip(new).map(|(old, new)| Stretch::Paired(old, new)));
        } else {
            stretches.push(Stretch::Replaced(old, new));
        }
    }
    stretches
}

fn header(body: &ListedBody) -> Option<Row> {
    body.header.map(|line| Row::new(line, None))
}

fn entries(body: &ListedBody, old_block: impl Fn(Block) -> Option<Block>) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    for (number, block) in &body.blocks {
        let statement = |key: fn(Span) -> Key, ListedStatement { line, origin }| Entry {
            key: key(origin),
            row: Row::new(line, Some(origin)),
            block,
        };
        let key = Key::Label(old_block(number));
        entries.push(Entry { key, row: Row::new(block.label, None), block });
        entries.extend(block.instructions.iter().map(|&it| statement(Key::Instruction, it)));
        entries.push(statement(Key::Terminator, block.terminator));
    }
    entries
}

/// Whether two lines with the same key differ, but only in the numbers of blocks.
fn is_only_renumbered(old: &Entry, new: &Entry, renumbering: &Renumbering) -> bool {
    match new.key {
        _ if old.row.line == new.row.line => false,
        Key::Label(_) => true,
        Key::Instruction(_) => false,
        Key::Terminator(_) => {
            let targets = new.block.successors.iter().map(|&it| renumbering.old_block(it));
            !new.block.successors.is_empty()
                && old.block.test == new.block.test
                && targets.eq(old.block.successors.iter().copied().map(Some))
        }
    }
}

impl Row {
    fn new(line: LineId, origin: Option<Span>) -> Row {
        Row { line, was: None, change: None, origin }
    }

    fn marked(self, change: Change) -> Row {
        Row { change: Some(change), ..self }
    }
}
