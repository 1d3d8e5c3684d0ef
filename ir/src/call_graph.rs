//! Which bodies call which, and in what order to visit them.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::{Body, Lists, Program};

/// The calls between bodies, with the strongly connected components: the groups of procedures
/// that are recursive through each other. `B` names a body; the first is the main one.
#[derive(Debug)]
pub struct CallGraph<B: EntityRef = Body> {
    callees: Lists<B, B>,
    callers: Lists<B, B>,
    components: Vec<Vec<B>>,
    component_of: SecondaryMap<B, usize>,
    reachable: EntitySet<B>,
}

impl CallGraph {
    /// The graph of all calls in `program`, whether or not their blocks can be reached.
    pub fn of(program: &Program) -> CallGraph {
        let mut calls = Vec::new();
        for (caller, body) in program.bodies() {
            let callees = body.all_insts().filter_map(|inst| inst.op().callee());
            calls.extend(callees.map(|callee| (caller, Body::Procedure(callee))));
        }
        CallGraph::new(program.bodies().map(|(body, _)| body).collect(), &calls)
    }
}

impl<B: EntityRef> CallGraph<B> {
    /// The graph of `bodies`, with a caller and a callee for each call. This is Kosaraju's algorithm.
    pub fn new(bodies: Vec<B>, calls: &[(B, B)]) -> CallGraph<B> {
        let count = bodies.iter().map(|body| body.index() + 1).max().unwrap_or(0);
        let reversed: Vec<_> = calls.iter().map(|&(caller, callee)| (callee, caller)).collect();
        let (callees, callers) =
            (Lists::from_pairs(count, calls), Lists::from_pairs(count, &reversed));

        let mut seen = EntitySet::new();
        let finished: Vec<B> =
            bodies.iter().flat_map(|&it| postorder(&callees, it, &mut seen)).collect();
        let mut seen = EntitySet::new();
        let groups = finished.iter().rev().map(|&it| postorder(&callers, it, &mut seen));
        let mut components: Vec<_> = groups.filter(|group| !group.is_empty()).collect();
        components.reverse();

        let mut component_of = SecondaryMap::with_capacity(count);
        for (index, component) in components.iter().enumerate() {
            component.iter().for_each(|&body| component_of[body] = index);
        }
        let mut reachable = EntitySet::new();
        postorder(&callees, B::new(0), &mut reachable);
        CallGraph { callees, callers, components, component_of, reachable }
    }

    /// The callee of each call in `body`.
    pub fn callees(&self, body: B) -> &[B] {
        &self.callees[body]
    }

    /// The caller of each call of `body`.
    pub fn callers(&self, body: B) -> &[B] {
        &self.callers[body]
    }

    /// The components, each after all those that it calls.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = &[B]> {
        self.components.iter().map(Vec::as_slice)
    }

    /// Whether the two are one body, or call each other, directly or not.
    pub fn share_component(&self, a: B, b: B) -> bool {
        self.component_of[a] == self.component_of[b]
    }

    /// Whether a call of `body` may lead to another.
    pub fn is_recursive(&self, body: B) -> bool {
        self.components[self.component_of[body]].len() > 1 || self.callees(body).contains(&body)
    }

    /// Whether some chain of calls leads from the main body to `body`.
    pub fn is_reachable(&self, body: B) -> bool {
        self.reachable.contains(body)
    }
}

/// The nodes that `edges` lead to from `root` and that are not yet `seen`, each after its successors.
fn postorder<B: EntityRef>(edges: &Lists<B, B>, root: B, seen: &mut EntitySet<B>) -> Vec<B> {
    let mut finished = Vec::new();
    let mut path = Vec::from_iter(seen.insert(root).then(|| (root, &edges[root])));
    while let Some((node, untried)) = path.last_mut() {
        match untried.split_off_first() {
            Some(&next) => path.extend(seen.insert(next).then(|| (next, &edges[next]))),
            None => {
                finished.push(*node);
                path.pop();
            }
        }
    }
    finished
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    const COUNT: usize = 7;

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn agrees_with_the_transitive_closure(pairs in vec((0..COUNT, 0..COUNT), 0..12)) {
            let mut leads = [[false; COUNT]; COUNT];
            pairs.iter().for_each(|&(from, to)| leads[from][to] = true);
            for (via, from, to) in (0..COUNT.pow(3)).map(|n| (n / COUNT / COUNT, n / COUNT % COUNT, n % COUNT)) {
                leads[from][to] |= leads[from][via] && leads[via][to];
            }
            let calls: Vec<_> = pairs.iter().map(|&(a, b)| (Body::new(a), Body::new(b))).collect();
            let graph = CallGraph::new((0..COUNT).map(Body::new).collect(), &calls);
            let position = |body| graph.bottom_up().position(|it| it.contains(&Body::new(body)));
            for (a, b) in (0..COUNT * COUNT).map(|n| (n / COUNT, n % COUNT)) {
                let are_mutual = a == b || leads[a][b] && leads[b][a];
                prop_assert_eq!(graph.share_component(Body::new(a), Body::new(b)), are_mutual);
                prop_assert!(!leads[a][b] || position(b) <= position(a));
                prop_assert_eq!(graph.is_recursive(Body::new(a)), leads[a][a]);
                prop_assert_eq!(graph.is_reachable(Body::new(a)), a == 0 || leads[0][a]);
            }
        }
    }
}
