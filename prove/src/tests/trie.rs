//! The trie against a plain map.

use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::checker::terms::Symbol;
use crate::checker::trie::{Symbolic, Trie};

impl Symbolic for u32 {
    fn newest(self) -> Symbol {
        Symbol(self)
    }
}

/// Keys that share many digits, at every position.
fn edits() -> impl Strategy<Value = Vec<(u32, Option<u32>)>> {
    let key = (0..4u32, 0..8u32, 0..3u32).prop_map(|(digit, at, low)| digit << (4 * at) | low);
    prop::collection::vec((key, prop::option::weighted(0.8, 0..6u32)), 0..40)
}

fn apply(edits: &[(u32, Option<u32>)], (trie, map): &mut (Trie<u32>, BTreeMap<u32, u32>)) {
    for &(key, value) in edits {
        trie.set(key, value);
        _ = value.map_or(map.remove(&key), |value| map.insert(key, value));
    }
}

proptest! {
    #[test]
    fn copies_differ_as_plain_maps_do(shared in edits(), a in edits(), b in edits(), oldest in 0..8u32) {
        let mut ours = Default::default();
        apply(&shared, &mut ours);
        let mut theirs = ours.clone();
        apply(&a, &mut ours);
        apply(&b, &mut theirs);

        for (key, _) in [shared, a, b].concat() {
            prop_assert_eq!(ours.0.get(key), ours.1.get(&key).copied());
        }
        prop_assert!(ours.1.values().all(|&value| Symbol(value) <= ours.0.newest()));
        let mut found = ours.0.beyond(&theirs.0, Symbol(oldest));
        found.sort_unstable();
        let is_beyond = |&(key, value): &(u32, u32)| value >= oldest || theirs.1.get(&key) != Some(&value);
        prop_assert_eq!(found, ours.1.into_iter().filter(is_beyond).collect::<Vec<_>>());
    }
}
