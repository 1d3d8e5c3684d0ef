//! Dominators and post-dominators against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use whilec::ir::Block;
use whilec::ir::cfg::{ControlPoint, PostDominators};

use super::{for_seeds, programs};

/// The nodes that some path from `start` reaches without passing `avoided`.
fn reached<N: Copy + Ord>(start: N, avoided: N, successors: impl Fn(N) -> Vec<N>) -> BTreeSet<N> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(node) = pending.pop() {
        if node != avoided && reached.insert(node) {
            pending.extend(successors(node));
        }
    }
    reached
}

#[test]
fn a_dominator_is_on_every_path_from_the_entry() {
    for_seeds(600, |rng| {
        let program = programs::any(rng).lower();
        let cfg = program.cfg();
        for &above in cfg.order() {
            let bypassing = reached(program.entry(), above, |it| program.successors(it).to_vec());
            for &below in cfg.order() {
                assert_eq!(cfg.dominators().dominates(above, below), !bypassing.contains(&below));
            }
        }
    });
}

#[test]
fn the_immediate_post_dominator_is_the_first_point_on_every_path() {
    for_seeds(600, |rng| {
        let program = programs::any(rng).lower();
        let cfg = program.cfg();
        let tree = PostDominators::new(&program, &cfg);
        let blocks: BTreeMap<ControlPoint, Block> =
            cfg.order().iter().map(|&block| (tree.point(block), block)).collect();
        let successors = |point| match blocks.get(&point).map(|&it| (it, program.successors(it))) {
            None | Some((_, [])) => vec![ControlPoint::EXIT],
            Some((from, targets)) => {
                targets.iter().map(|&to| tree.across(&cfg, from, to)).collect()
            }
        };
        for (&point, &block) in &blocks {
            let mut later = reached(point, ControlPoint::EXIT, successors).into_iter().skip(1);
            let first =
                later.find(|&it| !reached(point, it, successors).contains(&ControlPoint::EXIT));
            assert_eq!(tree.parent(block), first.unwrap_or(ControlPoint::EXIT));
        }
    });
}
