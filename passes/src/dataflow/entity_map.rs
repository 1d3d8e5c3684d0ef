//! The lattice of maps from entities to the values of another lattice.

use std::fmt;
use std::marker::PhantomData;

use cranelift_entity::EntityRef;

use super::Lattice;
use super::tree::{Chunk, Rule, Tree};

const CHUNK_LEN: usize = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Values<V>([V; CHUNK_LEN]);

impl<V: Lattice + Default> Chunk for Values<V> {
    fn blank() -> Values<V> {
        Values(Default::default())
    }

    #[inline]
    fn is_blank(&self) -> bool {
        self.0.iter().all(|value| *value == V::default())
    }

    #[inline]
    fn merge(&self, other: &Values<V>, _: Rule) -> Values<V> {
        let mut joined = self.clone();
        for (ours, theirs) in joined.0.iter_mut().zip(&other.0) {
            ours.join(theirs);
        }
        joined
    }
}

/// A value for each of the entities `0..universe`, joined key by key. Cloning is free.
///
/// `V::default()` must be the top of `V`. Keys with that value take no room.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct EntityMap<K, V> {
    chunks: Tree<Values<V>>,
    keys: PhantomData<K>,
}

impl<K: EntityRef, V: Lattice + Default> EntityMap<K, V> {
    /// The map that knows nothing of any key.
    pub fn top(universe: usize) -> EntityMap<K, V> {
        EntityMap { chunks: Tree::blank(universe.div_ceil(CHUNK_LEN)), keys: PhantomData }
    }

    /// The map that gives every key `value`.
    pub fn filled(universe: usize, value: &V) -> EntityMap<K, V> {
        let mut map = EntityMap::top(universe);
        (0..universe).for_each(|key| map.set(K::new(key), value.clone()));
        map
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> V {
        let chunk = self.chunks.get(key.index() / CHUNK_LEN);
        chunk.map_or_else(V::default, |values| values.0[key.index() % CHUNK_LEN].clone())
    }

    /// Gives `key` the value `value`.
    #[inline]
    pub fn set(&mut self, key: K, value: V) {
        // Looking first spares the copy of a shared chunk.
        if self.get(key) == value {
            return;
        }
        let (chunk, is_top) = (key.index() / CHUNK_LEN, value == V::default());
        let values = self.chunks.get_mut(chunk);
        values.0[key.index() % CHUNK_LEN] = value;
        if is_top && values.is_blank() {
            self.chunks.clear(chunk..chunk + 1);
        }
    }

    /// Visits the keys whose value here is not top and differs from that in `other`.
    pub(crate) fn for_each_difference(&self, other: &Self, mut visit: impl FnMut(K, &V)) {
        self.chunks.for_each_unshared(&other.chunks, &mut |chunk, values| {
            for (offset, value) in values.0.iter().enumerate() {
                let key = K::new(chunk * CHUNK_LEN + offset);
                if *value != V::default() && *value != other.get(key) {
                    visit(key, value);
                }
            }
        });
    }
}

impl<K: EntityRef, V: Lattice + Default> Lattice for EntityMap<K, V> {
    #[inline]
    fn join(&mut self, other: &EntityMap<K, V>) -> bool {
        self.chunks.merge(&other.chunks, Rule::Intersection)
    }
}

impl<K: EntityRef + fmt::Debug, V: Lattice + Default + fmt::Debug> fmt::Debug for EntityMap<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut map = f.debug_map();
        self.for_each_difference(&EntityMap::top(u32::MAX as usize), |key, value| {
            map.entry(&key, value);
        });
        map.finish()
    }
}
