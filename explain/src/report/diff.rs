//! The lines that a pass removed and added. To renumber a block is no change.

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

/// The rows of `body`, with none marked.
pub(super) fn unchanged(body: &ListedBody) -> Vec<Row> {
    entries(body, Some).iter().map(|entry| entry.row).collect()
}

/// The rows of both, with the changes marked. A rewritten line follows its old form.
pub(super) fn difference(old: &ListedBody, new: &ListedBody) -> Vec<Row> {
    let renumbering = Renumbering::between(old, new);
    let (old, new) = (entries(old, Some), entries(new, |block| renumbering.old_block(block)));
    let [old_keys, new_keys] = [&old, &new].map(|it| Vec::from_iter(it.iter().map(|it| it.key)));
    let mut rows = Vec::new();
    for stretch in capture_diff_slices(Algorithm::Myers, &old_keys, &new_keys) {
        let (old, new) = (&old[stretch.old_range()], &new[stretch.new_range()]);
        if stretch.tag() != DiffTag::Equal {
            rows.extend(old.iter().map(|entry| entry.row.marked(Change::Removed)));
            rows.extend(new.iter().map(|entry| entry.row.marked(Change::Added)));
            continue;
        }
        for (old, new) in old.iter().zip(new) {
            if old.row.line == new.row.line {
                rows.push(new.row);
            } else if is_only_renumbered(old, new, &renumbering) {
                rows.push(Row { was: Some(old.row.line), ..new.row });
            } else {
                rows.extend([old.row.marked(Change::Removed), new.row.marked(Change::Added)]);
            }
        }
    }
    rows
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

/// Whether two lines with the same key and different texts mean the same.
fn is_only_renumbered(old: &Entry, new: &Entry, renumbering: &Renumbering) -> bool {
    match new.key {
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
