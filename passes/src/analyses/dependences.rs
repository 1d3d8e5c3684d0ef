//! Which variables of a loop depend on which, whatever the order of its statements.
//!
//! In `x1 := x2; x2 := x3; ...` news travels one link for each trip round the loop. An analysis that
//! is [still going](crate::dataflow::Analysis::hasten) after many trips follows the links here.

use rustc_hash::FxHashMap;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location, Var};

use crate::dataflow::{EntityMap, Lattice};

/// Visits each assigned variable with each variable that its value, or the test just before its
/// block, reads.
fn for_each_dependence(graph: &impl FlowGraph, blocks: &[Block], mut visit: impl FnMut(Var, Var)) {
    let cfg = graph.cfg();
    for &block in blocks {
        let guard = cfg.sole_predecessor(block);
        let guard = guard.map(|guard| Location::new(guard, graph.statement_count(guard) - 1));
        for at in (0..graph.statement_count(block)).map(|index| Location::new(block, index)) {
            graph.for_each_def(at, |assigned, _| {
                for reader in guard.into_iter().chain([at]) {
                    graph.for_each_use(reader, |read| visit(assigned, read));
                }
            });
        }
    }
}

/// Visits all that `links` lead to from `pending`.
fn for_each_reachable(
    mut links: FxHashMap<Var, Vec<Var>>,
    mut pending: Vec<Var>,
    mut visit: impl FnMut(Var),
) {
    while let Some(var) = pending.pop() {
        let next = links.remove(&var).unwrap_or_default();
        next.iter().copied().for_each(&mut visit);
        pending.extend(next);
    }
}

/// Visits the variables that `vars` depend on within `blocks`.
pub(super) fn for_each_source(
    graph: &impl FlowGraph,
    blocks: &[Block],
    vars: Vec<Var>,
    visit: impl FnMut(Var),
) {
    let mut links = FxHashMap::<Var, Vec<Var>>::default();
    for_each_dependence(graph, blocks, |assigned, read| {
        links.entry(assigned).or_default().push(read)
    });
    for_each_reachable(links, vars, visit);
}

/// Forgets the `values` that depend, within `blocks`, on one that has changed since `earlier`.
pub(super) fn forget_dependents<V: Lattice + Default>(
    graph: &impl FlowGraph,
    blocks: &[Block],
    earlier: &EntityMap<Var, V>,
    values: &mut EntityMap<Var, V>,
) {
    let mut changed = Vec::new();
    earlier.for_each_difference(values, |var, _| changed.push(var));
    let mut links = FxHashMap::<Var, Vec<Var>>::default();
    for_each_dependence(graph, blocks, |assigned, read| {
        links.entry(read).or_default().push(assigned)
    });
    for_each_reachable(links, changed, |var| values.set(var, V::default()));
}
