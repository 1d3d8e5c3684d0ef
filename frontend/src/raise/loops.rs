//! Brings the test of each loop to its top, where `while` has it.

use cranelift_entity::EntitySet;
use whilec_ir::Symbols;
use whilec_ir::cfg::{Cfg, Loop};

use super::fold::Action;
use super::graph::{Branch, Graph, Node, NodeId};
use super::symbolic::Path;
use super::terms::{Formula, Term};

/// Loops that share a header come apart one a round.
const MAX_ROUNDS: usize = 4;
/// How far before a loop to look for the reason that its test holds.
const MAX_PATH_NODES: usize = 8;
const MAX_PATH_STATEMENTS: usize = 64;
/// The most statements that are written twice to get them out of the way of a loop's test.
const MAX_PEELED: usize = 4;

pub(super) fn normalise(graph: &mut Graph, symbols: &Symbols) {
    graph.tidy();
    let mut cfg = graph.cfg();
    for _ in 0..MAX_ROUNDS {
        let mut changed = EntitySet::new();
        for of in cfg.loops().iter() {
            unrotate(graph, &cfg, of, symbols, &mut changed);
        }
        if changed.is_empty() {
            break;
        }
        graph.tidy();
        cfg = graph.cfg();
    }
    if cfg.loops().iter().filter_map(|of| peel(graph, &cfg, of)).count() > 0 {
        graph.tidy();
    }
}

/// The branch at `id`, if it is directly in the loop, stays when it holds and leaves when not.
pub(super) fn exit_test(graph: &Graph, cfg: &Cfg, of: Loop, id: NodeId) -> Option<Branch> {
    let branch = graph.nodes[id].fork().filter(|_| cfg.loops().innermost(id) == Some(of))?;
    let is_inside = |target| cfg.is_reachable(target) && cfg.is_in_loop(target, of);
    match branch.targets {
        [yes, no] if is_inside(yes) == is_inside(no) => None,
        [yes, no] => Some(branch.toward(if is_inside(yes) { yes } else { no })),
    }
}

/// The nodes that lead to the header of a loop: those from outside, and its latches.
fn entries_and_latches(cfg: &Cfg, of: Loop) -> (&[NodeId], &[NodeId]) {
    let predecessors = cfg.predecessors(cfg.loops().header(of));
    predecessors.split_at(predecessors.partition_point(|&from| !cfg.is_in_loop(from, of)))
}

/// Turns `do S while b` into `while b do S` if `b` is known to hold on the way in.
fn unrotate(
    graph: &mut Graph,
    cfg: &Cfg,
    of: Loop,
    symbols: &Symbols,
    changed: &mut EntitySet<NodeId>,
) -> Option<()> {
    let header = cfg.loops().header(of);
    let (entries, latches) = entries_and_latches(cfg, of);
    // `cfg` no longer knows all the paths from a guard that was changed in this round.
    entries.iter().all(|&entry| !changed.contains(entry)).then_some(())?;
    let (&latch, others) = latches.split_last().filter(|(latch, _)| **latch != header)?;
    let bottom = exit_test(graph, cfg, of, latch).filter(|it| it.targets[0] == header)?;
    others.iter().all(|&other| graph.nodes[other].fork().is_some()).then_some(())?;
    let mut candidates = equivalent_tests(graph, cfg, latch, bottom, symbols).into_iter();
    let (bottom, replacements) = candidates.find_map(|bottom| {
        let enter = |&entry| {
            let mut path = path_to(graph, cfg, entry, symbols);
            let replacement = absorb_guard(graph, &mut path, entry, bottom);
            step(graph, &mut path, entry, header);
            path.holds(bottom.condition).then_some(replacement)
        };
        Some((bottom, entries.iter().map(enter).collect::<Option<Vec<_>>>()?))
    })?;
    graph.nodes[latch] = Node::Test(bottom);
    for (&entry, replacement) in entries.iter().zip(replacements) {
        changed.insert(entry);
        if let Some(node) = replacement {
            graph.nodes[entry] = node;
        }
        graph.nodes[entry].retarget(|next| if next == header { latch } else { next });
    }
    Some(())
}

/// The test `bottom` at `latch`, and its forms with a copy in place of an operand. Copy propagation
/// makes `b := r; b != 0` test `r`, which says nothing about the way in.
fn equivalent_tests(
    graph: &mut Graph,
    cfg: &Cfg,
    latch: NodeId,
    bottom: Branch,
    symbols: &Symbols,
) -> Vec<Branch> {
    let before = cfg.sole_predecessor(latch).map(|id| &graph.nodes[id]);
    let (Some(Node::Code(code, _)), Formula::Compare(lhs, relation, rhs)) =
        (before, graph.terms[bottom.condition.formula])
    else {
        return vec![bottom];
    };
    let mut tests = vec![bottom];
    for (action, _) in code.iter().rev().take(MAX_PATH_STATEMENTS) {
        if let Action::Assign(copy, source) = *action
            && [lhs, rhs].contains(&source)
        {
            let [lhs, rhs] =
                [lhs, rhs].map(|it| if it == source { Term::Leaf(copy.into()) } else { it });
            let condition = graph.terms.compare(lhs, relation, rhs);
            tests.push(Branch {
                condition: condition.negated_if(bottom.condition.is_negated),
                ..bottom
            });
        }
    }
    if tests.len() > 1 {
        let mut path = path_to(graph, cfg, latch, symbols);
        tests.retain(|it| {
            it.condition == bottom.condition
                || path.truth(it.condition) == path.truth(bottom.condition)
        });
    }
    tests
}

/// What is left of the test at `entry` without the part that the loop's own test repeats.
fn absorb_guard(graph: &Graph, path: &mut Path, entry: NodeId, bottom: Branch) -> Option<Node> {
    let header = bottom.targets[0];
    let guard = graph.nodes[entry].fork()?.toward(header);
    (guard.targets == bottom.targets).then_some(())?;
    let repeated = path.truth(bottom.condition);
    if path.truth(guard.condition) == repeated {
        return Some(Node::Code(Vec::new(), header));
    }
    match graph.terms[guard.condition.formula] {
        Formula::And(first, last)
            if !guard.condition.is_negated && path.truth(last) == repeated =>
        {
            Some(Node::Test(Branch { condition: first, ..guard }))
        }
        _ => None,
    }
}

/// Runs the nodes that come before `last` on every path.
fn path_to<'a>(graph: &'a Graph, cfg: &Cfg, last: NodeId, symbols: &'a Symbols) -> Path<'a> {
    let backward = std::iter::successors(Some(last), |&id| cfg.sole_predecessor(id));
    let nodes: Vec<_> = backward.take(MAX_PATH_NODES).collect();
    let mut path = Path::new(&graph.terms, symbols);
    nodes.windows(2).rev().for_each(|pair| step(graph, &mut path, pair[1], pair[0]));
    path
}

fn step(graph: &Graph, path: &mut Path, from: NodeId, to: NodeId) {
    match &graph.nodes[from] {
        Node::Code(code, _) => {
            let skipped = code.len().saturating_sub(MAX_PATH_STATEMENTS);
            if skipped > 0 {
                path.forget();
            }
            code[skipped..].iter().for_each(|(action, _)| path.run(action));
        }
        node => {
            if let Some(branch) = node.fork().filter(|branch| branch.targets.contains(&to)) {
                path.assume(branch.toward(to).condition);
            }
        }
    }
}

/// Turns `loop (S; if not b exit; T)` into `S; while b do (T; S)` if `S` is short.
fn peel(graph: &mut Graph, cfg: &Cfg, of: Loop) -> Option<()> {
    let header = cfg.loops().header(of);
    let Node::Code(code, test) = &graph.nodes[header] else { return None };
    (code.len() <= MAX_PEELED).then_some(())?;
    exit_test(graph, cfg, of, *test)?;
    let copy = graph.nodes.push(graph.nodes[header].clone());
    for &entry in entries_and_latches(cfg, of).0 {
        graph.nodes[entry].retarget(|next| if next == header { copy } else { next });
    }
    Some(())
}
