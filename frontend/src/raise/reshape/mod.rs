//! Rewrites the graph toward the shapes that `while` and `if` have, so that no jump needs a flag.
//!
//! Rotation and threading copy tests and statements, and drop the tests that they can decide. Here
//! the [`copies`] are merged again. The ways into and round [`loops`], and their [`exits`], get a
//! dropped test back where a [`path`] shows its outcome. What still does not nest is written twice,
//! by [`split`], which adds no work to a run.

mod copies;
mod editor;
mod exits;
mod loops;
mod path;
mod reroute;
mod speculate;
mod split;

use whilec_ir::cfg::Loop;

use self::editor::Editor;
use super::graph::{Graph, NodeId};

/// A round takes linear time. What is left for the next, such as loops that share a header, is rare.
const MAX_ROUNDS: usize = 10;

/// Gives each loop one exit, at its top, where that can be done.
pub(super) fn normalise_loops(graph: &mut Graph) {
    graph.bypass_empty_nodes();
    repeat(
        graph,
        &[
            restore_tests,
            |it| each_test(it, exits::absorb_endless),
            |it| each_test(it, exits::hoist_statements),
        ],
        Graph::bypass_empty_nodes,
    );
    graph.join_conditions();
    repeat(
        graph,
        &[
            |it| each_loop(it, exits::leave_through_test),
            |it| each_test(it, exits::test_again),
            |it| each_loop(it, split::peel),
        ],
        Graph::join_conditions,
    );
}

fn restore_tests(editor: &mut Editor) {
    copies::merge(editor);
    each_loop(editor, |editor, of| {
        loops::unrotate(editor, of).or_else(|| loops::drop_guard(editor, of))
    });
}

/// Gives each jump to one of `joins` a copy of what it leads to. Tells whether any was short enough.
pub(super) fn split_joins(graph: &mut Graph, joins: &[NodeId]) -> bool {
    let mut editor = Editor::new(graph);
    joins.iter().for_each(|&join| _ = split::split_join(&mut editor, join));
    editor.has_changed()
}

/// In each round, runs the first of `steps` that changes something, and then `tidy`.
fn repeat(graph: &mut Graph, steps: &[fn(&mut Editor)], tidy: fn(&mut Graph)) {
    for _ in 0..MAX_ROUNDS {
        let mut editor = Editor::new(graph);
        let changes = |step: &fn(&mut Editor)| {
            step(&mut editor);
            editor.has_changed()
        };
        if !steps.iter().any(changes) {
            return;
        }
        tidy(graph);
    }
}

/// Tries `rewrite` on each node of a loop, with the smallest loop round it.
fn each_test(editor: &mut Editor, rewrite: fn(&mut Editor, Loop, NodeId) -> Option<()>) {
    let cfg = editor.cfg.clone();
    for &id in cfg.order() {
        cfg.loops().innermost(id).and_then(|of| rewrite(editor, of, id));
    }
}

/// Tries `rewrite` on each loop, inner ones first.
fn each_loop(editor: &mut Editor, rewrite: fn(&mut Editor, Loop) -> Option<()>) {
    editor.cfg.clone().loops().iter().rev().for_each(|of| _ = rewrite(editor, of));
}
