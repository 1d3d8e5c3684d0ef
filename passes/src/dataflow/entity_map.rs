//! The lattice of maps from entities to the values of another lattice.

use std::fmt;
use std::marker::PhantomData;

use cranelift_entity::EntityRef;

use super::Lattice;
use super::tree::{Chunk, MergeOp, Merged, Tree};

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
    fn merge(&self, other: &Values<V>, _: MergeOp) -> Merged<Values<V>> {
        let joined = |ours: &V, theirs: &V| {
            let mut joined = ours.clone();
            joined.join(theirs);
            joined
        };
        let (mut ours_grew, mut theirs_grew) = (false, false);
        for (ours, theirs) in self.0.iter().zip(&other.0).filter(|(ours, theirs)| ours != theirs) {
            let joined = joined(ours, theirs);
            ours_grew |= joined != *ours;
            theirs_grew |= joined != *theirs;
        }
        Merged::of(ours_grew, theirs_grew, || {
            Values(std::array::from_fn(|key| joined(&self.0[key], &other.0[key])))
        })
    }
}

/// A value for each entity, joined key by key. Cloning is free.
///
/// `V::default()` must be the top of `V`. Keys with that value take no room.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct EntityMap<K, V: Lattice + Default> {
    chunks: Tree<Values<V>>,
    /// The index and the value of the last key that was [set briefly](EntityMap::set_transient).
    transient: Option<(usize, V)>,
    keys: PhantomData<K>,
}

impl<K: EntityRef, V: Lattice + Default> EntityMap<K, V> {
    /// The map that knows nothing of any key.
    pub fn top() -> EntityMap<K, V> {
        EntityMap { chunks: Tree::blank(0), transient: None, keys: PhantomData }
    }

    /// The map that gives `value` to the keys `0..universe`.
    pub fn filled(universe: usize, value: &V) -> EntityMap<K, V> {
        let mut map = EntityMap::top();
        (0..universe).for_each(|key| map.set(K::new(key), value.clone()));
        map
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> V {
        if let Some((_, value)) = self.transient.as_ref().filter(|it| it.0 == key.index()) {
            return value.clone();
        }
        let chunk = self.chunks.get(key.index() / CHUNK_LEN);
        chunk.map_or_else(V::default, |values| values.0[key.index() % CHUNK_LEN].clone())
    }

    /// Gives `key` the value `value`.
    #[inline]
    pub fn set(&mut self, key: K, value: V) {
        if let Some((_, known)) = self.transient.as_mut().filter(|it| it.0 == key.index()) {
            *known = value;
            return;
        }
        // Looking first spares the copy of a shared chunk.
        let (chunk, is_top) = (key.index() / CHUNK_LEN, value == V::default());
        let known = self.chunks.get(chunk).map(|values| &values.0[key.index() % CHUNK_LEN]);
        if known.map_or(is_top, |known| *known == value) {
            return;
        }
        let values = self.chunks.get_mut(chunk);
        values.0[key.index() % CHUNK_LEN] = value;
        if is_top && values.is_blank() {
            self.chunks.clear(chunk..chunk + 1);
        }
    }

    /// Gives `key` a value until the next such call or join, and top after that. It costs no chunk.
    #[inline]
    pub(crate) fn set_transient(&mut self, key: K, value: V) {
        self.transient = None;
        self.set(key, V::default());
        self.transient = Some((key.index(), value));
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
        self.transient = None;
        self.chunks.merge(&other.chunks, MergeOp::Intersection)
    }
}

impl<K: EntityRef + fmt::Debug, V: Lattice + Default + fmt::Debug> fmt::Debug for EntityMap<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut map = f.debug_map();
        self.for_each_difference(&EntityMap::top(), |key, value| {
            map.entry(&key, value);
        });
        map.finish()
    }
}
