//! The edges that leave each loop.

use cranelift_entity::SecondaryMap;

use super::{Cfg, Digraph, Loop};
use crate::{Block, Lists};

/// An edge that leaves a loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit {
    /// Its source, in the loop.
    pub from: Block,
    /// Its target, outside.
    pub to: Block,
}

/// The most loops that one edge is listed as an exit of. Without a bound, a nest that can be left
/// from every level would have the square of its depth in exits.
const MAX_LOOPS_LEFT: usize = 8;

/// The exits of the loops, those that start in an inner loop included.
pub struct Exits {
    lists: Lists<Loop, Exit>,
    is_incomplete: SecondaryMap<Loop, bool>,
}

impl Exits {
    /// The exits of the loops of `graph`, whose shape is `cfg`.
    pub fn new(graph: &impl Digraph, cfg: &Cfg) -> Exits {
        let loops = cfg.loops();
        let mut pairs = Vec::new();
        let mut unlisted = Vec::new();
        for &from in cfg.order() {
            for &to in graph.targets(from) {
                let mut left = loops_left(cfg, loops.innermost(from), to);
                pairs.extend(left.by_ref().take(MAX_LOOPS_LEFT).map(|it| (it, Exit { from, to })));
                unlisted.extend(left.next().map(|it| (it, to)));
            }
        }
        // For each loop, the least and greatest position that an unlisted edge from within leads to.
        let mut extremes = SecondaryMap::<Loop, _>::with_default((usize::MAX, 0));
        let merge = |(a, b): (usize, usize), (c, d)| (a.min(c), b.max(d));
        for (of, to) in unlisted {
            extremes[of] = merge(extremes[of], (cfg.position(to), cfg.position(to)));
        }
        let mut is_incomplete = SecondaryMap::new();
        for of in loops.iter().rev() {
            let ((least, greatest), inside) = (extremes[of], loops.positions(of));
            is_incomplete[of] = least < inside.start || greatest >= inside.end;
            if let Some(parent) = loops.parent(of) {
                extremes[parent] = merge(extremes[parent], extremes[of]);
            }
        }
        Exits { lists: Lists::from_pairs(loops.iter().len(), &pairs), is_incomplete }
    }

    /// The exits of a loop, unless one of them starts too deep inside it.
    pub fn of(&self, of: Loop) -> Option<&[Exit]> {
        (!self.is_incomplete[of]).then(|| &self.lists[of])
    }
}

/// The loops, from `innermost` outward, that a jump to `to` leaves.
fn loops_left(cfg: &Cfg, innermost: Option<Loop>, to: Block) -> impl Iterator<Item = Loop> {
    let around = std::iter::successors(innermost, |&it| cfg.loops().parent(it));
    around.take_while(move |&it| !cfg.is_in_loop(to, it))
}
