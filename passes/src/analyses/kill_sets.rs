//! What an assignment to each variable kills.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use whilec_ir::{Lists, Var};

use crate::dataflow::BitSet;

/// Up to this many elements are removed one at a time, and more with a mask.
const MAX_SINGLE_REMOVALS: usize = 4;

pub(crate) struct KillSets<E> {
    lists: Lists<Var, E>,
    masks: FxHashMap<Var, BitSet<E>>,
}

impl<E: EntityRef> KillSets<E> {
    /// Each of `mentions` is a variable and an element of `0..universe` that it kills.
    pub(crate) fn new(var_count: usize, universe: usize, mentions: &[(Var, E)]) -> KillSets<E> {
        let lists = Lists::from_pairs(var_count, mentions);
        let mut masks = FxHashMap::default();
        for &(var, _) in mentions.iter().filter(|(var, _)| lists[*var].len() > MAX_SINGLE_REMOVALS)
        {
            masks.entry(var).or_insert_with(|| BitSet::of(universe, lists[var].iter().copied()));
        }
        KillSets { lists, masks }
    }

    #[inline]
    pub(crate) fn kill(&self, var: Var, set: &mut BitSet<E>) {
        match &self.lists[var] {
            few if few.len() <= MAX_SINGLE_REMOVALS => {
                few.iter().for_each(|&element| set.remove(element))
            }
            _ => set.subtract(&self.masks[&var]),
        }
    }
}
