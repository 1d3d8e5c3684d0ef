//! A list for each key, all in one allocation.

use std::marker::PhantomData;
use std::ops::{Index, Range};

use cranelift_entity::EntityRef;

/// An immutable map from entities to lists. A key that it never saw has the empty list.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Lists<K, V> {
    starts: Vec<u32>,
    values: Vec<V>,
    keys: PhantomData<K>,
}

impl<K: EntityRef, V: Copy> Lists<K, V> {
    /// Groups `pairs` by key, in linear time. Each list keeps the order of `pairs`.
    /// Every key's index is below `key_count`.
    pub fn from_pairs(key_count: usize, pairs: &[(K, V)]) -> Lists<K, V> {
        let Some(&(_, filler)) = pairs.first() else {
            return Lists { starts: Vec::new(), values: Vec::new(), keys: PhantomData };
        };
        let mut starts = vec![0u32; key_count + 1];
        for (key, _) in pairs {
            starts[key.index()] += 1;
        }
        // Each entry becomes the end of its list, and moves to the start as the list is filled.
        let mut total = 0;
        for entry in &mut starts {
            total += *entry;
            *entry = total;
        }
        let mut values = vec![filler; pairs.len()];
        for &(key, value) in pairs.iter().rev() {
            starts[key.index()] -= 1;
            values[starts[key.index()] as usize] = value;
        }
        Lists { starts, values, keys: PhantomData }
    }

    /// All the lists, end to end.
    #[inline]
    pub fn values(&self) -> &[V] {
        &self.values
    }

    /// Where the list of `key` lies in [`values`](Lists::values).
    #[inline]
    pub fn range(&self, key: K) -> Range<usize> {
        match self.starts.get(key.index()..key.index() + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }
}

impl<K: EntityRef, V: Copy> Index<K> for Lists<K, V> {
    type Output = [V];

    #[inline]
    fn index(&self, key: K) -> &[V] {
        &self.values[self.range(key)]
    }
}
