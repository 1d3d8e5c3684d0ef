//! Runs statements on paths that did not run them, where nothing can tell.

use rustc_hash::FxHashSet;
use whilec_ir::{Span, Var};

use super::editor::Editor;
use crate::raise::action::{Action, Code};
use crate::raise::graph::{Branch, Graph, Node, NodeId};

/// The most statements that are moved past a test.
const MAX_MOVED: usize = 8;
/// The most statements and tests that are searched for a read.
const MAX_STEPS: usize = 512;

/// Whether to run `code` just before `next` would leave the program's behaviour as it is.
pub(super) fn can_speculate(graph: &Graph, code: &[(Action, Span)], next: NodeId) -> bool {
    code.len() <= MAX_MOVED
        && code.iter().all(|(action, _)| match *action {
            Action::Assign(var, value) => {
                !graph.trees.effects(value).may_trap && is_dead(graph, var, next)
            }
            _ => false,
        })
}

/// Whether `code` costs little, however large the integers are.
pub(super) fn is_cheap(graph: &Graph, code: &[(Action, Span)]) -> bool {
    !code.iter().flat_map(|(action, _)| action.operands()).any(|it| graph.trees.may_be_costly(it))
}

/// Moves the statements that follow when `test` holds before that test, which is at `id`.
pub(super) fn hoist_above(editor: &mut Editor, id: NodeId, test: Branch) -> Option<()> {
    let [moved, other] = test.targets;
    let Node::Code(code, next) = &editor.graph.nodes[moved] else { return None };
    let mut assigned = code.iter().filter_map(|(action, _)| action.assigned());
    let can_move = editor.sole_predecessor(moved) == Some(id)
        && !editor.graph.trees.test_effects(test.condition).changes_state
        && can_speculate(editor.graph, code, other)
        && !assigned.any(|var| editor.graph.trees.test_may_read(test.condition, var));
    let (code, targets): (Code, _) = can_move.then(|| (code.clone(), [*next, other]))?;
    editor.replace(moved, Node::Test(Branch { targets, ..test }));
    editor.replace(id, Node::Code(code, moved));
    Some(())
}

/// Whether the value that `var` has at `start` is sure never to be read or observed.
pub(super) fn is_dead(graph: &Graph, var: Var, start: NodeId) -> bool {
    if graph.trees.is_global(var) {
        return false;
    }
    let (mut pending, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    let mut steps = 0;
    'nodes: while let Some(id) = pending.pop() {
        for (action, _) in graph.nodes[id].code() {
            steps += 1;
            if steps > MAX_STEPS || action.operands().any(|it| graph.trees.may_read(it, var)) {
                return false;
            }
            if action.assigned() == Some(var) {
                continue 'nodes;
            }
        }
        let is_read = match graph.nodes[id] {
            Node::Code(..) => false,
            Node::Test(branch) => graph.trees.test_may_read(branch.condition, var),
            Node::End => graph.observed.contains(var),
        };
        steps += 1;
        if is_read || steps > MAX_STEPS {
            return false;
        }
        pending.extend(graph.nodes[id].successors().iter().filter(|&&next| seen.insert(next)));
    }
    true
}
