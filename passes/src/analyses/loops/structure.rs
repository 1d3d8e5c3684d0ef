//! The parts of a loop: its latches, entries, exits, own blocks, and those that every trip runs.

use cranelift_entity::SecondaryMap;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, Lists, Program};

/// The blocks of the loop that jump back to its header.
pub(crate) fn latches(cfg: &Cfg, of: Loop) -> impl DoubleEndedIterator<Item = Block> {
    let sources = cfg.predecessors(cfg.loops().header(of)).iter().copied();
    sources.filter(move |&source| cfg.is_in_loop(source, of))
}

/// The blocks outside the loop that jump to its header.
pub(crate) fn entries(cfg: &Cfg, of: Loop) -> impl Iterator<Item = Block> {
    let sources = cfg.predecessors(cfg.loops().header(of)).iter().copied();
    sources.filter(move |&source| !cfg.is_in_loop(source, of))
}

/// The blocks of the loop that are in no inner loop, in order.
pub(crate) fn own_blocks(cfg: &Cfg, of: Loop) -> impl Iterator<Item = Block> {
    let mut positions = cfg.loops().positions(of);
    std::iter::from_fn(move || {
        loop {
            let block = cfg.order()[positions.next()?];
            match cfg.loops().headed_by(block).filter(|&inner| inner != of) {
                Some(inner) => positions.start = cfg.loops().positions(inner).end,
                None => return Some(block),
            }
        }
    })
}

/// An edge that leaves a loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exit {
    pub(crate) from: Block,
    pub(crate) to: Block,
}

/// The most loops that one edge is listed as an exit of. Without a bound, a nest that can be left
/// from every level would have the square of its depth in exits.
const MAX_LOOPS_LEFT: usize = 8;

/// The exits of the loops, those that start in an inner loop included.
pub(crate) struct Exits {
    lists: Lists<Loop, Exit>,
    is_incomplete: SecondaryMap<Loop, bool>,
}

impl Exits {
    pub(crate) fn new(program: &Program, cfg: &Cfg) -> Exits {
        let loops = cfg.loops();
        let mut pairs = Vec::new();
        let mut unlisted = Vec::new();
        for &from in cfg.order() {
            for &to in program.successors(from) {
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
    pub(crate) fn of(&self, of: Loop) -> Option<&[Exit]> {
        (!self.is_incomplete[of]).then(|| &self.lists[of])
    }
}

/// The loops, from `innermost` outward, that a jump to `to` leaves.
fn loops_left(cfg: &Cfg, innermost: Option<Loop>, to: Block) -> impl Iterator<Item = Loop> {
    let around = std::iter::successors(innermost, |&it| cfg.loops().parent(it));
    around.take_while(move |&it| !cfg.is_in_loop(to, it))
}

/// The blocks of a natural loop that run exactly once on every trip round it.
#[derive(Clone, Copy)]
pub(crate) struct LatchDominators<'c> {
    cfg: &'c Cfg,
    of: Loop,
    /// The last block that dominates every latch.
    end: Block,
}

impl<'c> LatchDominators<'c> {
    pub(crate) fn new(cfg: &'c Cfg, of: Loop) -> LatchDominators<'c> {
        let dominators = cfg.dominators();
        // Starting from the last latch spares the climb out of the inner loops.
        let end = latches(cfg, of).rev().reduce(|mut common, latch| {
            while !dominators.dominates(common, latch) {
                common = dominators.parent(common).expect("the entry dominates every block");
            }
            common
        });
        LatchDominators { cfg, of, end: end.expect("a loop has a latch") }
    }

    pub(crate) fn contains(self, block: Block) -> bool {
        self.cfg.loops().innermost(block) == Some(self.of)
            && self.cfg.dominators().dominates(block, self.end)
    }
}
