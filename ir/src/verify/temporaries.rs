//! Finds a read of a temporary that may be unassigned.
//!
//! A set of assigned temporaries for each block would be quadratic. Most temporaries never leave
//! their block. For each of the others, a search goes back from its reads toward the entry, and
//! leaps up the dominator tree over stretches that do not assign it.

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::cfg::Cfg;
use crate::{Block, Lists, Location, Program, Var};

/// A temporary and a reachable place that reads it, such that some path there does not assign it.
pub(crate) fn find_unassigned_read(program: &Program) -> Option<(Var, Location)> {
    let exposed = exposed_reads(program);
    if exposed.is_empty() {
        return None;
    }
    let cfg = program.cfg();
    let var_count = program.symbols().var_count();
    let reads = Lists::from_pairs(var_count, &exposed);
    let mut assignments = Vec::new();
    for (position, &block) in cfg.order().iter().enumerate() {
        let assigned = program.insts(block).iter().filter_map(|inst| inst.def());
        assignments.extend(assigned.filter(|&var| !reads[var].is_empty()).map(|it| (it, position)));
    }
    let assignments = Lists::from_pairs(var_count, &assignments);
    let mut search = Search::new(&cfg);
    let mut all_reads =
        program.symbols().vars().flat_map(|v| reads[v].iter().map(move |&at| (v, at)));
    all_reads.find(|&(temp, at)| {
        cfg.is_reachable(at.block())
            && search.may_be_unassigned(temp, &assignments[temp], at.block())
    })
}

/// The reads of temporaries that no assignment precedes in the same block.
fn exposed_reads(program: &Program) -> Vec<(Var, Location)> {
    let symbols = program.symbols();
    // One more than the index of the last block that assigned each variable.
    let mut assigned_in = vec![0; symbols.var_count()];
    let mut exposed = Vec::new();
    for block in program.blocks() {
        let stamp = block.as_u32() + 1;
        let mut note_read = |assigned_in: &[u32], var: Var, at| {
            if assigned_in[var.index()] != stamp && symbols.is_temp(var) {
                exposed.push((var, at));
            }
        };
        for (at, inst) in program.located(block) {
            inst.for_each_use(|var| note_read(&assigned_in, var, at));
            if let Some(dest) = inst.def() {
                assigned_in[dest.index()] = stamp;
            }
        }
        if let Some(test) = program.terminator(block).test() {
            let end = Location::new(block, program.insts(block).len());
            test.vars().for_each(|var| note_read(&assigned_in, var, end));
        }
    }
    exposed
}

/// A block's place in the dominator tree. Blocks are known by their position in block order.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    parent: u32,
    /// A further ancestor, spaced as in Myers's skew-binary lists, so a climb is logarithmic.
    leap: u32,
    depth: u32,
}

struct Search<'c> {
    cfg: &'c Cfg,
    tree: Vec<Ancestry>,
    /// The last temporary for which the search passed the start of each block.
    visited: SecondaryMap<Block, Option<Var>>,
    pending: Vec<usize>,
}

impl<'c> Search<'c> {
    fn new(cfg: &'c Cfg) -> Search<'c> {
        let mut tree = vec![Ancestry::default(); cfg.order().len()];
        for (position, &block) in cfg.order().iter().enumerate() {
            let Some(parent) = cfg.dominators().parent(block) else { continue };
            let parent = cfg.position(parent);
            let near = tree[parent];
            let far = tree[near.leap as usize];
            let is_even = near.depth - far.depth == far.depth - tree[far.leap as usize].depth;
            let leap = if is_even { far.leap } else { parent as u32 };
            tree[position] = Ancestry { parent: parent as u32, leap, depth: near.depth + 1 };
        }
        Search { cfg, tree, visited: SecondaryMap::new(), pending: Vec::new() }
    }

    /// Whether some path to the start of `block` avoids the sorted positions that assign `temp`.
    fn may_be_unassigned(&mut self, temp: Var, assigning: &[usize], block: Block) -> bool {
        let assigns = |position: usize| assigning.binary_search(&position).is_ok();
        self.pending.push(self.cfg.position(block));
        while let Some(position) = self.pending.pop() {
            // A path of forward edges leads here from each dominator, the entry included, and
            // meets only blocks that lie between the two in block order.
            let earlier = &assigning[..assigning.partition_point(|&it| it < position)];
            let Some(&nearest) = earlier.last() else { return true };
            let top = self.highest_dominator_after(nearest, position);
            let block = self.cfg.order()[top];
            if self.visited[block].replace(temp) != Some(temp)
                && !assigns(self.tree[top].parent as usize)
            {
                let sources = self.cfg.predecessors(block).iter().map(|&it| self.cfg.position(it));
                self.pending.extend(sources.filter(|&source| !assigns(source)));
            }
        }
        false
    }

    fn highest_dominator_after(&self, bound: usize, mut position: usize) -> usize {
        loop {
            let Ancestry { parent, leap, .. } = self.tree[position];
            match [leap, parent].into_iter().find(|&above| above as usize > bound) {
                Some(above) => position = above as usize,
                None => return position,
            }
        }
    }
}
