//! Tail merging: copies of a statement or test that lead to the same place become one again.

use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::editor::Editor;
use crate::raise::action::Code;
use crate::raise::graph::{Node, NodeId};

pub(super) fn merge(editor: &mut Editor) {
    let cfg = editor.cfg.clone();
    let mut tests = FxHashMap::default();
    for &id in cfg.order().iter().rev() {
        if cfg.predecessors(id).len() > 1 {
            merge_statements_before(editor, id);
        }
        let is_header = cfg.loops().headed_by(id).is_some();
        let Some(branch) = editor.graph.nodes[id].fork().filter(|_| !is_header) else { continue };
        let branch = branch.toward(branch.targets[0].min(branch.targets[1]));
        match tests.entry((branch.condition, branch.targets, cfg.loops().innermost(id))) {
            Entry::Occupied(later) => editor.replace(id, Node::Code(Code::new(), *later.get())),
            Entry::Vacant(entry) => _ = entry.insert(id),
        }
    }
}

/// Statements count as copies only if they have one span, so that the user's own repeats stay.
fn merge_statements_before(editor: &mut Editor, join: NodeId) {
    let mut groups = IndexMap::<_, Vec<NodeId>, FxBuildHasher>::default();
    for &from in editor.cfg.predecessors(join) {
        if let Node::Code(code, next) = &editor.graph.nodes[from]
            && let Some(last) = code.last().filter(|_| *next == join)
        {
            groups.entry((last, editor.cfg.is_back_edge(from, join))).or_default().push(from);
        }
    }
    let groups: Vec<_> = groups.into_values().filter(|group| group.len() > 1).collect();
    for group in groups {
        let code = |id| editor.graph.nodes[id].code();
        let first = code(group[0]);
        let common =
            |&id| code(id).iter().rev().zip(first.iter().rev()).take_while(|(a, b)| a == b).count();
        let length = group[1..].iter().map(common).min().unwrap_or(0);
        let tail = editor.add(Node::Code(first[first.len() - length..].to_vec(), join));
        for id in group {
            let code = editor.graph.nodes[id].code();
            editor.replace(id, Node::Code(code[..code.len() - length].to_vec(), tail));
        }
    }
}
