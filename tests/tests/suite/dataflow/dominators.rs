//! Dominators and post-dominators against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use whilec::ir::Block;
use whilec::ir::cfg::{Place, PostDominators};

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
fn the_immediate_post_dominator_is_the_first_place_on_every_path() {
    for_seeds(600, |rng| {
        let program = programs::any(rng).lower();
        let cfg = program.cfg();
        let tree = PostDominators::new(&program, &cfg);
        let blocks: BTreeMap<Place, Block> =
            cfg.order().iter().map(|&block| (tree.place(block), block)).collect();
        let successors = |place| match blocks.get(&place).map(|&it| (it, program.successors(it))) {
            None | Some((_, [])) => vec![Place::EXIT],
            Some((from, targets)) => {
                targets.iter().map(|&to| tree.across(&cfg, from, to)).collect()
            }
        };
        for (&place, &block) in &blocks {
            let mut later = reached(place, Place::EXIT, successors).into_iter().skip(1);
            let first = later.find(|&it| !reached(place, it, successors).contains(&Place::EXIT));
            assert_eq!(tree.parent(block), first.unwrap_or(Place::EXIT));
        }
    });
}
