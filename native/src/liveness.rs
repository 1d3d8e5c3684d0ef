//! Which shared variables of a region are live where. Only those are kept up to date in its frame.

use cranelift_entity::EntitySet;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use whilec_ir::{Block, Inst, Var};

use crate::region::{Region, ends_segment};

/// Shared variables, by their indices.
pub(crate) type Live = FixedBitSet;

#[derive(Default)]
pub(crate) struct Liveness {
    at_start: FxHashMap<Block, Live>,
    /// What may be live at the start of any other block.
    elsewhere: Live,
}

impl Liveness {
    /// Looks at the blocks of `scope`, which are in reverse postorder.
    pub(crate) fn new(region: &Region, scope: &[Block], long_lived: &EntitySet<Var>) -> Liveness {
        let none = Live::with_capacity(region.shared.len());
        let mut elsewhere = none.clone();
        for (index, &var) in region.shared.iter().enumerate() {
            elsewhere.set(index, long_lived.contains(var));
        }
        let at_start = scope.iter().map(|&block| (block, none.clone())).collect();
        let mut liveness = Liveness { at_start, elsewhere };
        loop {
            let mut has_grown = false;
            for &block in scope.iter().rev() {
                let live = liveness.walk_back(region, block, |_, _| {});
                has_grown |= live != *liveness.at_start(block);
                liveness.at_start.insert(block, live);
            }
            if !has_grown {
                return liveness;
            }
        }
    }

    pub(crate) fn at_start(&self, block: Block) -> &Live {
        self.at_start.get(&block).unwrap_or(&self.elsewhere)
    }

    /// What is live after the terminator of `block`.
    pub(crate) fn at_end(&self, region: &Region, block: Block) -> Live {
        let mut live = Live::with_capacity(region.shared.len());
        for &successor in region.program.successors(block) {
            live.union_with(self.at_start(successor));
        }
        live
    }

    /// What is live after each instruction of `block` that ends a segment, from the last to the first.
    pub(crate) fn after_segments(&self, region: &Region, block: Block) -> Vec<Live> {
        let mut sets = Vec::new();
        self.walk_back(region, block, |inst, live| {
            sets.extend(ends_segment(inst.op()).then(|| live.clone()));
        });
        sets
    }

    /// Shows each instruction with what is live after it, and gives what is live before the first.
    fn walk_back(
        &self,
        region: &Region,
        block: Block,
        mut visit: impl FnMut(&Inst, &Live),
    ) -> Live {
        let set = |live: &mut Live, var, is_live| {
            if let Some(index) = region.shared.get_index_of(&var) {
                live.set(index, is_live);
            }
        };
        let mut live = self.at_end(region, block);
        region.program.for_each_terminator_use(block, |var| set(&mut live, var, true));
        for inst in region.program.insts(block).iter().rev() {
            visit(inst, &live);
            inst.def().into_iter().for_each(|var| set(&mut live, var, false));
            inst.for_each_use(|var| set(&mut live, var, true));
        }
        live
    }
}
