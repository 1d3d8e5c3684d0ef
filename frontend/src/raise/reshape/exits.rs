//! Leaves a loop with one exit, as a `while` has.

use rustc_hash::FxHashSet;
use whilec_ir::Span;
use whilec_ir::cfg::Loop;

use super::editor::Editor;
use super::reroute::Detour;
use super::speculate::{hoist_above, is_cheap};
use crate::raise::action::{Action, Code};
use crate::raise::graph::{Branch, Dialect, Node, NodeId};

/// The most nodes between the early exits of a loop and the code after it.
const MAX_EXIT_NODES: usize = 64;

/// Makes an exit to an empty endless loop a statement, after which the loop seems to go on.
pub(super) fn absorb_endless(editor: &mut Editor, of: Loop, id: NodeId) -> Option<()> {
    let test = editor.graph.exit_test(&editor.cfg, of, id)?;
    let [stay, leave] = test.targets;
    let Node::Code(code, next) = &editor.graph.nodes[leave] else { return None };
    let is_endless =
        matches!(&editor.graph.nodes[*next], Node::Code(code, it) if code.is_empty() && it == next);
    let is_private = editor.predecessors(leave).all(|from| from == id || from == leave);
    let is_loop_test = [id, stay].contains(&editor.cfg.loops().header(of));
    (is_endless && is_private && !is_loop_test).then_some(())?;
    let code: Code = code.iter().cloned().chain([(Action::Diverge, test.span)]).collect();
    let endless = editor.add(Node::Code(code, stay));
    editor.redirect(id, leave, endless);
    Some(())
}

/// Moves the statements after an exit test before it, if the test then meets the header or another
/// exit test.
pub(super) fn hoist_statements(editor: &mut Editor, of: Loop, id: NodeId) -> Option<()> {
    let (graph, cfg, header) = (&*editor.graph, &editor.cfg, editor.cfg.loops().header(of));
    let test = graph.exit_test(cfg, of, id).filter(|_| id != header)?;
    let Node::Code(code, next) = &graph.nodes[test.targets[0]] else { return None };
    let before = editor.sole_predecessor(id);
    // If the source has the header's statements before the test, they prepare it, and `code` is the body.
    let prepares = |&(_, span): &(Action, Span)| span.end() <= test.span.end();
    let is_top = before == Some(header) && graph.nodes[header].code().last().is_some_and(prepares);
    let follows_exit = before.is_some_and(|it| graph.exit_test(cfg, of, it).is_some());
    let is_first_in_source = |top: Span| test.span.end() <= top.start();
    let meets = match graph.dialect {
        Dialect::Core => *next == header && !is_top || graph.exit_test(cfg, of, *next).is_some(),
        // Any test but the loop's own can be a `break`.
        Dialect::Full => {
            *next == header && !is_top && is_first_in_source(graph.nodes[header].span())
        }
    };
    (meets && !follows_exit && is_cheap(graph, code)).then_some(())?;
    hoist_above(editor, id, test)
}

/// Turns `loop (if not a goto X; if not b goto Y; S)` into `while a and b do S; if a then Y else X`.
pub(super) fn test_again(editor: &mut Editor, of: Loop, id: NodeId) -> Option<()> {
    let first = editor.graph.exit_test(&editor.cfg, of, id)?;
    let next = first.targets[0];
    let second = editor.graph.exit_test(&editor.cfg, of, next)?;
    let targets = [second.targets[1], first.targets[1]];
    let are_apart = targets[0] != targets[1] && editor.cfg.is_reachable(targets[1]);
    (are_apart && editor.sole_predecessor(next) == Some(id)).then_some(())?;
    let again = editor.add(Node::Test(Branch { targets, ..first }));
    editor.redirect(id, targets[1], again);
    editor.redirect(next, targets[0], again);
    Some(())
}

/// Sends the early exits of a loop back to the test at its top, if that ends the loop for all of
/// them or can be made to.
pub(super) fn leave_through_test(editor: &mut Editor, of: Loop) -> Option<()> {
    let cfg = editor.cfg.clone();
    let header = cfg.loops().header(of);
    let test = editor.graph.exit_test(&cfg, of, header)?.inverted();
    let follow = test.targets[0];
    let mut sources =
        editor.settled_predecessors(follow).filter(|it| it.len() <= MAX_EXIT_NODES)?;
    let dominates = |a, b| cfg.dominators().dominates(a, b);
    let is_later = |from| dominates(follow, from) && !dominates(follow, header);
    sources.retain(|&from| from != header && dominates(header, from) && !is_later(from));
    (!sources.is_empty() && can_join_loop(editor, of, &sources, follow)).then_some(())?;
    let detours = sources.into_iter().map(|from| Detour::known_or_forced(editor, from, test));
    let detours: Vec<_> = detours.collect::<Option<_>>()?;
    detours.into_iter().for_each(|detour| detour.take(editor, header));
    Some(())
}

/// Whether the nodes between a loop and `sources` can join the loop, and lead only to `follow`.
fn can_join_loop(editor: &Editor, of: Loop, sources: &[NodeId], follow: NodeId) -> bool {
    let cfg = &editor.cfg;
    let is_outside = |id: &NodeId| !cfg.is_in_loop(*id, of);
    let mut pending: Vec<_> = sources.iter().copied().filter(is_outside).collect();
    let mut between: FxHashSet<_> = pending.iter().copied().collect();
    while let Some(id) = pending.pop() {
        let predecessors = editor.settled_predecessors(id);
        let Some(predecessors) = predecessors.filter(|_| between.len() <= MAX_EXIT_NODES) else {
            return false;
        };
        pending.extend(predecessors.into_iter().filter(|it| is_outside(it) && between.insert(*it)));
    }
    let mut onward = between.iter().flat_map(|&id| editor.graph.nodes[id].successors());
    !between.contains(&follow) && onward.all(|next| *next == follow || between.contains(next))
}
