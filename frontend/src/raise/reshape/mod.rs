//! Rewrites the graph toward the shapes that `while` and `if` have, so that no jump needs a flag.
//!
//! Rotation and threading copy tests and statements, and drop the tests that they can decide. Here
//! the [`copies`] are merged again. The ways into and round [`loops`], and their [`exits`], get a
//! dropped test back where a [`path`] shows its outcome. What still does not nest is written twice,
//! by [`split`], which adds no work to a run. Where the dialect has them, [`jumps`] come before that.

mod copies;
mod editor;
mod exits;
mod facts;
mod jumps;
mod loops;
mod path;
mod reroute;
mod speculate;
mod split;

use whilec_ir::cfg::Loop;

use self::editor::Editor;
use super::graph::{Dialect, Graph, NodeId};

/// A round takes linear time. What is left for the next, such as loops that share a header, is rare.
const MAX_ROUNDS: usize = 10;

/// Gives each loop one exit, at its top, where that can be done.
pub(super) fn for_nesting(graph: &mut Graph) {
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
    if graph.dialect == Dialect::Core {
        repeat(
            graph,
            &[
                |it| each_loop(it, exits::leave_through_test),
                |it| each_test(it, exits::test_again),
                |it| each_loop(it, split::peel),
            ],
            Graph::join_conditions,
        );
    } else {
        repeat(graph, &[|it| each_loop(it, split::peel)], Graph::join_conditions);
        jumps::return_result(graph);
        jumps::break_out(&mut Editor::new(graph));
    }
}

/// Leaves as few nodes as it can without regard to loops.
pub(super) fn for_dispatch(graph: &mut Graph) {
    graph.bypass_empty_nodes();
    graph.join_conditions();
    jumps::return_result(graph);
}

fn restore_tests(editor: &mut Editor) {
    copies::merge(editor);
    each_loop(editor, |editor, of| {
        loops::unrotate(editor, of).or_else(|| loops::drop_guard(editor, of))
    });
}

/// Tries to do without the jumps that pass `joins` by, and tells whether anything has changed.
pub(super) fn avoid_guards(graph: &mut Graph, joins: &[NodeId]) -> bool {
    let mut editor = Editor::new(graph);
    for &join in joins {
        jumps::skip_rest(&mut editor, join).or_else(|| split::split_join(&mut editor, join));
    }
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
