//! Sends a jump through a test that is sure to pass it on to the same place.

use rustc_hash::FxHashSet;
use whilec_ir::{Int, Operand, Relation, Span};

use super::editor::Editor;
use super::path::Path;
use super::speculate::is_dead;
use crate::raise::action::{Action, Printed};
use crate::raise::graph::{Branch, Dialect, Graph, Node, NodeId};
use crate::raise::trees::{Condition, ExprTree};

/// How far before a jump to look for what is known on it: in dominators, and in statements and tests.
const MAX_DOMINATORS: usize = 24;
const MAX_STEPS: usize = 256;
/// How many operands of a test are tried as the variable to assign.
const MAX_OPERANDS: usize = 6;

/// A jump, and what must be assigned on it to make the test hold.
pub(super) struct Detour {
    from: NodeId,
    to: NodeId,
    assignment: Option<(Action, Span)>,
}

impl Detour {
    /// The detour for the jump from `from` to the first target of `test`, if `test` is known to hold
    /// there.
    pub(super) fn known(editor: &Editor, from: NodeId, test: Branch) -> Option<Detour> {
        let to = test.targets[0];
        let holds = path_along(editor, from, to).proves(editor.graph, test.condition);
        holds.then_some(Detour { from, to, assignment: None })
    }

    /// Likewise, or else one that makes `test` hold by a copy to a variable that is dead there.
    /// The full dialect has `do` and `break` for that.
    pub(super) fn known_or_forced(
        editor: &mut Editor,
        from: NodeId,
        test: Branch,
    ) -> Option<Detour> {
        let to = test.targets[0];
        let mut path = path_along(editor, from, to);
        if path.proves(editor.graph, test.condition) {
            return Some(Detour { from, to, assignment: None });
        }
        (editor.graph.dialect == Dialect::Core).then_some(())?;
        let action = deciding_copies(editor, test.condition).into_iter().find(|action| {
            let mut path = path.clone();
            path.run(editor.graph, action);
            path.proves(editor.graph, test.condition)
                && action.assigned().is_some_and(|var| is_dead(editor.graph, var, to))
        })?;
        Some(Detour { from, to, assignment: Some((action, test.span)) })
    }

    pub(super) fn take(self, editor: &mut Editor, test: NodeId) {
        let next = self.assignment.map_or(test, |it| editor.add(Node::Code(vec![it], test)));
        editor.redirect(self.from, self.to, next);
    }
}

/// The copies that put a variable of `condition` at or next to what it is compared with.
fn deciding_copies(editor: &mut Editor, condition: Condition) -> Vec<Action> {
    let comparisons = editor.graph.trees.comparisons(condition);
    let sides: Vec<_> =
        comparisons.flat_map(|(a, b)| [(a, b), (b, a)]).take(MAX_OPERANDS).collect();
    let mut copies = Vec::new();
    for side in sides {
        let (ExprTree::Leaf(Operand::Var(var)), ExprTree::Leaf(bound)) = side else { continue };
        copies.push(Action::Assign(var, ExprTree::Leaf(bound)));
        if let Operand::Const(bound) = bound {
            let symbols = &mut editor.graph.symbols;
            let near =
                [1, -1].map(|step| symbols.constant(&symbols.value(bound) + &Int::from(step)));
            copies.extend(near.map(|value| Action::Assign(var, ExprTree::Leaf(value.into()))));
        }
    }
    copies
}

/// Runs the nearest dominators of the jump from `from` to `to`, and forgets what the nodes between
/// them assign.
pub(super) fn path_along(editor: &Editor, from: NodeId, to: NodeId) -> Path {
    let graph = &*editor.graph;
    let mut budget = MAX_STEPS;
    // Each dominator, the next, and the nodes that may run between the two.
    let mut legs = vec![(from, to, Vec::new())];
    while let Some(&(id, ..)) = legs.last().filter(|_| legs.len() < MAX_DOMINATORS) {
        budget = budget.saturating_sub(graph.nodes[id].size());
        let earlier = match editor.sole_predecessor(id) {
            _ if budget == 0 => None,
            Some(before) => Some((before, Vec::new())),
            None => region_before(editor, id, &mut budget),
        };
        let Some((dominator, between)) = earlier else { break };
        legs.push((dominator, id, between));
    }
    let mut path = Path::default();
    for (id, next, between) in legs.into_iter().rev() {
        // Only the first node can be longer than the budget.
        let code = graph.nodes[id].code();
        let recent = &code[code.len().saturating_sub(MAX_STEPS)..];
        recent.iter().for_each(|(action, _)| path.run(graph, action));
        let leads_on = |target| target == next || between.contains(&target);
        match graph.nodes[id].fork().map(|branch| (branch.condition, branch.targets.map(leads_on)))
        {
            Some((condition, [yes, no])) if yes != no => {
                path.assume(graph, condition.negated_if(no))
            }
            _ => path.forget_test(graph, &graph.nodes[id]),
        }
        for node in between.into_iter().map(|it| &graph.nodes[it]) {
            node.code().iter().for_each(|(action, _)| path.forget(graph, action));
            path.forget_test(graph, node);
        }
    }
    path
}

/// A dominator of `join`, and the nodes that may run between the two.
fn region_before(
    editor: &Editor,
    join: NodeId,
    budget: &mut usize,
) -> Option<(NodeId, Vec<NodeId>)> {
    let top = editor.cfg.dominators().parent(join)?;
    let (mut pending, mut seen, mut between) =
        (vec![join], FxHashSet::from_iter([top]), Vec::new());
    while let Some(id) = pending.pop() {
        // The edits so far may have opened a way round `top`.
        (id != editor.graph.entry()).then_some(())?;
        for from in editor.predecessors(id) {
            *budget = budget.checked_sub(1)?;
            if seen.insert(from) {
                *budget = budget.checked_sub(editor.graph.nodes[from].size())?;
                between.push(from);
                pending.push(from);
            }
        }
    }
    Some((top, between))
}

/// Whether, at the end of `path`, the code from `general` on does what that from `special` on does,
/// without help from `guard`. Threading makes the second from the first, less the decided tests.
pub(super) fn runs_alike(
    graph: &mut Graph,
    mut path: Path,
    [general, special]: [NodeId; 2],
    guard: NodeId,
) -> bool {
    // Each is a node, and how many of its statements have run.
    let mut places = [(general, 0), (special, 0)];
    for _ in 0..MAX_DOMINATORS {
        let actions =
            places.map(|(id, done)| graph.nodes[id].code().get(done).map(|it| it.0.clone()));
        let jumps = places.map(|(id, _)| graph.nodes[id].jump());
        match (actions, jumps, graph.nodes[places[0].0].fork()) {
            _ if places[0] == places[1] => return true,
            _ if places[0].0 == guard => break,
            ([_, None], [_, Some(next)], _) => places[1] = (next, 0),
            ([None, _], [Some(next), _], _) => places[0] = (next, 0),
            (_, _, Some(test)) => {
                let mut outcomes = [test, test.inverted()].into_iter();
                let Some(taken) = outcomes.find(|it| path.proves(graph, it.condition)) else {
                    break;
                };
                places[0] = (taken.targets[0], 0);
            }
            ([Some(a), Some(b)], ..) if does_the_same(graph, &mut path, &a, &b) => {
                path.run(graph, &a);
                places = places.map(|(id, done)| (id, done + 1));
            }
            _ => break,
        }
    }
    false
}

fn does_the_same(graph: &mut Graph, path: &mut Path, a: &Action, b: &Action) -> bool {
    let mut are_equal = |a, b| {
        let condition = graph.trees.compare(a, Relation::Eq, b);
        a == b || path.proves(graph, condition)
    };
    match (a, b) {
        (&Action::Assign(x, a), &Action::Assign(y, b)) => x == y && are_equal(a, b),
        (Action::Write(a), Action::Write(b)) if a.len() == b.len() => {
            a.iter().zip(b).all(|items| match items {
                (&Printed::Value(a), &Printed::Value(b)) => are_equal(a, b),
                (a, b) => a == b,
            })
        }
        _ => a == b,
    }
}
