//! A cheap bound on liveness, for code that treats a block's own variables apart.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{Block, Program, Var};

impl Program {
    /// The variables whose values may matter at the start of one of `blocks`: the observed ones, and
    /// those that such a block reads before it assigns them.
    #[doc(hidden)]
    pub fn long_lived_vars(&self, blocks: impl IntoIterator<Item = Block>) -> EntitySet<Var> {
        let mut long_lived = EntitySet::new();
        long_lived.extend(self.observed().iter().copied());
        let mut assigned_in = SecondaryMap::<Var, Option<Block>>::new();
        for block in blocks {
            let mut note_read = |var, assigned_in: Option<Block>| {
                if assigned_in != Some(block) {
                    long_lived.insert(var);
                }
            };
            for inst in self.insts(block) {
                inst.for_each_use(|var| note_read(var, assigned_in[var]));
                if let Some(dest) = inst.def() {
                    assigned_in[dest] = Some(block);
                }
            }
            if let Some(test) = self.terminator(block).test() {
                test.vars().for_each(|var| note_read(var, assigned_in[var]));
            }
        }
        long_lived
    }
}
