//! Makes the way into a loop and the ways round it pass one test, as in a `while`.

use whilec_ir::cfg::Loop;
use whilec_ir::{Relation, Span};

use super::editor::Editor;
use super::reroute::{Detour, path_along, runs_alike};
use super::speculate::can_speculate;
use crate::raise::action::{Action, Code};
use crate::raise::graph::{Branch, Node, NodeId};
use crate::raise::trees::{ExprTree, Formula};

/// How many latches are tried as the loop's test, and how many statements before one as its copies.
const MAX_CANDIDATES: usize = 8;

/// Turns `do S while b` into `while b do S`, if `b` holds on the way in or can be made to.
pub(super) fn unrotate(editor: &mut Editor, of: Loop) -> Option<()> {
    let header = editor.cfg.loops().header(of);
    let (entries, latches) = editor.entries_and_latches(of)?;
    let mut candidates = latches.iter().rev().take(MAX_CANDIDATES).filter(|&&it| it != header);
    let (latch, bottom, detours) = candidates.find_map(|&latch| {
        let bottom = editor.graph.exit_test(&editor.cfg, of, latch)?;
        equivalent_tests(editor, latch, bottom).into_iter().find_map(|bottom| {
            let unguarded = entries.iter().filter(|&&entry| !is_same_test(editor, entry, bottom));
            let unguarded: Vec<_> = unguarded.copied().collect();
            let detours =
                unguarded.into_iter().map(|it| Detour::known_or_forced(editor, it, bottom));
            Some((latch, bottom, detours.collect::<Option<Vec<_>>>()?))
        })
    })?;
    let guards: Vec<_> =
        entries.into_iter().filter(|&it| is_same_test(editor, it, bottom)).collect();
    editor.replace(latch, Node::Test(bottom));
    detours.into_iter().for_each(|detour| detour.take(editor, latch));
    guards.into_iter().for_each(|guard| editor.replace(guard, Node::Code(Code::new(), latch)));
    // A latch that does not get the test back closes an inner loop.
    for other in latches.into_iter().filter(|&other| other != latch) {
        if let Some(detour) = Detour::known(editor, other, bottom) {
            detour.take(editor, latch);
        }
    }
    Some(())
}

fn is_same_test(editor: &Editor, id: NodeId, test: Branch) -> bool {
    let branch = editor.graph.nodes[id].fork().map(|it| it.toward(test.targets[0]));
    branch.is_some_and(|it| (it.condition, it.targets) == (test.condition, test.targets))
}

/// Turns `if b then while b do S` into `while b do S`, also where the guard has come to look
/// different, or to skip more than the loop.
pub(super) fn drop_guard(editor: &mut Editor, of: Loop) -> Option<()> {
    let header = editor.cfg.loops().header(of);
    let test = editor.graph.exit_test(&editor.cfg, of, header)?;
    let (entries, _) = editor.entries_and_latches(of)?;
    for entry in entries {
        let (guard, first) = match editor.graph.nodes[entry] {
            Node::Code(..) => (editor.sole_predecessor(entry), entry),
            _ => (Some(entry), header),
        };
        guard.and_then(|guard| replace_guard(editor, guard, first, header, test));
    }
    Some(())
}

/// Drops `guard` if it need not skip `first`, which is `header` or statements just before it.
fn replace_guard(
    editor: &mut Editor,
    guard: NodeId,
    first: NodeId,
    header: NodeId,
    test: Branch,
) -> Option<()> {
    let branch = editor.graph.nodes[guard].fork()?.toward(first);
    let (skip, code) = (branch.targets[1], editor.graph.nodes[first].code());
    // A statement that the source has before the guard was sunk past it, and is no new work.
    let is_free = |(action, span): &(Action, Span)| {
        *span != Span::default() && span.end() <= branch.span.start()
            || matches!(action, Action::Assign(_, ExprTree::Leaf(_)))
    };
    (code.iter().all(is_free) && can_speculate(editor.graph, code, skip)).then_some(())?;
    let effects = editor.graph.trees.test_effects(branch.condition);
    let is_repeated =
        code.is_empty() && branch.condition == test.condition && !effects.changes_state;
    (is_repeated || !effects.may_trap).then_some(())?;
    let mut path = path_along(editor, guard, skip);
    code.iter().for_each(|(action, _)| path.run(editor.graph, action));
    (is_repeated || path.proves(editor.graph, !test.condition)).then_some(())?;
    (skip != header && runs_alike(editor.graph, path, [test.targets[1], skip], guard))
        .then_some(())?;
    editor.replace(guard, Node::Code(Code::new(), first));
    Some(())
}

/// The test `bottom` at `latch`, and its forms with a copy in place of an operand. Copy propagation
/// makes `b := r; b != 0` test `r`, which says nothing about the way in.
fn equivalent_tests(editor: &mut Editor, latch: NodeId, bottom: Branch) -> Vec<Branch> {
    let (Some(before), Formula::Compare(lhs, relation, rhs)) =
        (editor.sole_predecessor(latch), editor.graph.trees[bottom.condition.formula])
    else {
        return vec![bottom];
    };
    if editor.graph.trees.test_effects(bottom.condition).changes_state {
        return vec![bottom];
    }
    let recent = editor.graph.nodes[before].code().iter().rev().take(MAX_CANDIDATES);
    let copies = recent.filter_map(|(action, _)| match *action {
        Action::Assign(copy, source @ ExprTree::Leaf(_)) if [lhs, rhs].contains(&source) => {
            Some((ExprTree::Leaf(copy.into()), source))
        }
        _ => None,
    });
    let mut tests = Vec::new();
    for (copy, source) in copies.collect::<Vec<_>>() {
        let are_equal = editor.graph.trees.compare(copy, Relation::Eq, source);
        if path_along(editor, before, latch).proves(editor.graph, are_equal) {
            let [lhs, rhs] = [lhs, rhs].map(|it| if it == source { copy } else { it });
            let condition =
                editor.graph.trees.compare(lhs, bottom.condition.relation(relation), rhs);
            tests.push(Branch { condition, ..bottom });
        }
    }
    tests.push(bottom);
    tests
}
