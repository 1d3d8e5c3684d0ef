//! Node splitting: short stretches of code are written twice, where that lets them nest.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::cfg::Loop;

use super::editor::Editor;
use crate::raise::graph::{Dialect, Node, NodeId};

/// The most statements and tests that are added for one loop or join.
const MAX_COPIED: usize = 48;
/// The same, for a loop that has more exits and may need a flag all the same.
const MAX_COPIED_IN_VAIN: usize = 4;
/// The same, where a `break` would do.
const MAX_COPIED_FOR_BREAK: usize = 2;
/// How many nodes of a loop are searched for its exits.
const MAX_SEARCHED: usize = 256;

/// Nodes, of which the first leads to all the others.
type Region = IndexSet<NodeId, FxBuildHasher>;

/// Turns `loop (S; if not b exit; T)` into `S; while b do (T; S)`.
pub(super) fn peel(editor: &mut Editor, of: Loop) -> Option<()> {
    let cfg = editor.cfg.clone();
    let header = cfg.loops().header(of);
    let (entries, _) = editor.entries_and_latches(of)?;
    let (test, limit) = test_to_peel_to(editor, of)?;
    let region = region(editor, header, limit, |id| id != test && cfg.is_in_loop(id, of))?;
    // A way round that avoids the test becomes an inner loop, which must have one entry.
    let has_cycle = editor.predecessors(header).any(|from| region.contains(&from));
    let is_entered = |&id: &NodeId| editor.predecessors(id).any(|from| !region.contains(&from));
    (!has_cycle || !region.iter().skip(1).any(is_entered)).then_some(())?;
    let first = copy(editor, &region);
    entries.into_iter().for_each(|entry| editor.redirect(entry, header, first));
    Some(())
}

/// The test that should be at the top of a loop and is not, and how much to copy for that.
fn test_to_peel_to(editor: &Editor, of: Loop) -> Option<(NodeId, usize)> {
    let (graph, cfg) = (&*editor.graph, &editor.cfg);
    let (header, nodes) = (cfg.loops().header(of), cfg.blocks_of(of));
    let is_outside = |&id: &NodeId| cfg.is_reachable(id) && !cfg.is_in_loop(id, of);
    let early = nodes.iter().copied().take(MAX_SEARCHED);
    let exits: Vec<_> =
        early.filter(|&id| graph.nodes[id].successors().iter().any(is_outside)).collect();
    let stays_at = |id| Some(graph.exit_test(cfg, of, id)?.targets[0]);
    match exits[..] {
        // Any other loop reads better with `break` or `do`.
        [only] if graph.dialect == Dialect::Full => stays_at(only)
            .filter(|&it| only != header && it != header)
            .map(|_| (only, MAX_COPIED_FOR_BREAK)),
        _ if graph.dialect == Dialect::Full => None,
        [only] if only != header => stays_at(only).map(|_| (only, MAX_COPIED)),
        // These become one condition, once the bottom is the header.
        [top, bottom] if top == header && stays_at(bottom) == Some(header) => {
            Some((bottom, MAX_COPIED))
        }
        [first, ..] if first != header => stays_at(first).map(|_| (first, MAX_COPIED_IN_VAIN)),
        _ => None,
    }
}

/// Gives all but one of the jumps to `join` a copy of the nodes that it dominates in its loop.
pub(super) fn split_join(editor: &mut Editor, join: NodeId) -> Option<()> {
    let cfg = editor.cfg.clone();
    let mut sources = editor.settled_predecessors(join)?;
    sources.retain(|&from| !cfg.is_back_edge(from, join));
    sources.pop().filter(|_| !sources.is_empty())?;
    let (level, end) = (editor.level(join), editor.graph.end);
    let belongs = |id| {
        id != end
            && cfg.dominators().dominates(join, id)
            && level.is_none_or(|of| cfg.is_in_loop(id, of))
    };
    let region = region(editor, join, MAX_COPIED / sources.len(), belongs)?;
    for from in sources {
        let first = copy(editor, &region);
        editor.redirect(from, join, first);
    }
    Some(())
}

/// The nodes that `first` leads to through those that `belong`, unless they are larger than `limit`
/// or a rewrite has been there.
fn region(
    editor: &Editor,
    first: NodeId,
    mut limit: usize,
    belongs: impl Fn(NodeId) -> bool,
) -> Option<Region> {
    let mut region = Region::from_iter([first]);
    let mut visited = 0;
    while let Some(&id) = region.get_index(visited) {
        limit = limit.checked_sub(editor.graph.nodes[id].size())?;
        for &next in editor.graph.nodes[id].successors() {
            editor.cfg.is_reachable(next).then_some(())?;
            region.extend(belongs(next).then_some(next));
        }
        visited += 1;
    }
    Some(region)
}

/// Copies `region`, and gives the copy of its first node.
fn copy(editor: &mut Editor, region: &Region) -> NodeId {
    let copies: Vec<_> = region.iter().map(|_| editor.add(Node::End)).collect();
    for (&original, &copy) in region.iter().zip(&copies) {
        let mut node = editor.graph.nodes[original].clone();
        node.retarget(|next| region.get_index_of(&next).map_or(next, |index| copies[index]));
        editor.replace(copy, node);
    }
    copies[0]
}
