//! `BitSet` and `EntityMap` against plain sets and maps.
//!
//! Both share storage between clones and remember their joins. So each test keeps a pool of values,
//! and goes on cloning, changing and joining the same ones.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, RandomState};

use cranelift_entity::EntityRef;
use fastrand::Rng;
use whilec::ir::Var;
use whilec::passes::analyses::{Constant, Constants};
use whilec::passes::dataflow::{BitSet, Lattice};

use super::{for_seeds, pick};

const POOL: usize = 4;
const OPERATIONS: usize = 300;

/// A few indices, most of them at the edge of a word, a chunk or a subtree, so that values collide.
fn hot_indices(rng: &mut Rng, universe: usize) -> Vec<usize> {
    let near_an_edge = |_| {
        let unit = 1 << rng.u32(..=universe.ilog2());
        (rng.usize(..universe) / unit * unit + universe + rng.usize(..3) - 1) % universe
    };
    (0..14).map(near_an_edge).chain([0, universe - 1]).collect()
}

#[derive(Clone)]
struct Sets {
    real: BitSet<Var>,
    plain: BTreeSet<usize>,
}

impl Sets {
    fn change(&mut self, other: &Sets, hot: &[usize], rng: &mut Rng) {
        let (before, index) = (self.plain.len(), pick(rng, hot));
        match rng.u8(..12) {
            0..4 => {
                self.real.insert(Var::new(index));
                self.plain.insert(index);
            }
            4 => {
                self.real.remove(Var::new(index));
                self.plain.remove(&index);
            }
            5 => {
                let range = index..pick(rng, hot) + rng.usize(..2);
                self.real.remove_range(range.clone());
                self.plain.retain(|it| !range.contains(it));
            }
            6 | 7 => {
                self.plain.extend(&other.plain);
                assert_eq!(self.real.union(&other.real), self.plain.len() != before);
            }
            8 => {
                self.plain.retain(|it| other.plain.contains(it));
                assert_eq!(self.real.intersect(&other.real), self.plain.len() != before);
            }
            9 => {
                self.real.subtract(&other.real);
                self.plain.retain(|it| !other.plain.contains(it));
            }
            _ => *self = other.clone(),
        }
    }

    fn check(&self, other: &Sets, hot: &[usize], rng: &mut Rng) {
        assert!(self.real.iter().map(Var::index).eq(self.plain.iter().copied()));
        assert_eq!(self.real.is_empty(), self.plain.is_empty());
        assert_eq!(self.real == other.real, self.plain == other.plain);
        let (index, end) = (pick(rng, hot), pick(rng, hot));
        assert_eq!(self.real.contains(Var::new(index)), self.plain.contains(&index));
        let within = self.plain.iter().copied().filter(|it| (index..end).contains(it));
        assert!(self.real.iter_range(index..end).map(Var::index).eq(within));

        // These joins leave both sides as they are, so their answers are remembered and asked again.
        assert_eq!(self.real.clone().union(&other.real), !other.plain.is_subset(&self.plain));
        if rng.bool() {
            assert_eq!(
                self.real.clone().intersect(&other.real),
                !self.plain.is_subset(&other.plain)
            );
        }
    }
}

#[test]
fn bit_sets_are_sets() {
    let hasher = RandomState::new();
    for_seeds(200, |rng| {
        let universe = pick(rng, &[1, 63, 64, 65, 1024, 1025, 16_384, 16_385, 262_145, 5_000_000]);
        let hot = hot_indices(rng, universe);
        let mut pool = vec![Sets { real: BitSet::empty(universe), plain: BTreeSet::new() }; POOL];
        for _ in 0..OPERATIONS {
            let (ours, theirs) = (rng.usize(..POOL), rng.usize(..POOL));
            let mut changed = pool.swap_remove(ours);
            changed.change(&pool[theirs % pool.len()], &hot, rng);
            pool.push(changed);
            pool.iter().for_each(|sets| pool.iter().for_each(|other| sets.check(other, &hot, rng)));
        }
        for Sets { real, plain } in pool {
            let rebuilt = BitSet::of(universe, plain.into_iter().map(Var::new));
            assert_eq!(real, rebuilt);
            assert_eq!(hasher.hash_one(real), hasher.hash_one(rebuilt));
        }
    });
}

#[test]
fn a_range_cut_from_a_full_set_leaves_the_rest() {
    for_seeds(60, |rng| {
        let universe = pick(rng, &[1, 64, 100, 1024, 3000, 16_384, 40_000, 270_000]);
        let hot = hot_indices(rng, universe);
        let range = pick(rng, &hot)..pick(rng, &hot) + 1;
        let mut cut_out = BitSet::<Var>::full(universe);
        let mut rest = cut_out.clone();
        rest.remove_range(range.clone());
        cut_out.subtract(&rest);
        assert!(rest.iter().map(Var::index).eq((0..universe).filter(|it| !range.contains(it))));
        assert!(cut_out.iter().map(Var::index).eq(range));
        rest.union(&cut_out);
        assert!(rest == BitSet::full(universe));
    });
    assert!(BitSet::<Var>::full(0).is_empty());
}

#[derive(Clone)]
struct Maps {
    real: Constants,
    /// The values of the hot keys. All others stay NAC.
    plain: BTreeMap<usize, Constant>,
}

impl Maps {
    fn join(&mut self, other: &Maps) {
        let mut changed = false;
        self.plain.iter_mut().for_each(|(key, value)| changed |= value.join(&other.plain[key]));
        assert_eq!(self.real.join(&other.real), changed);
    }

    fn check(&self) {
        for (&key, value) in &self.plain {
            assert_eq!(self.real.get(Var::new(key)), *value);
        }
    }
}

#[test]
fn entity_maps_are_maps() {
    let hasher = RandomState::new();
    let values =
        [Constant::Undef, Constant::Known(1.into()), Constant::Known(2.into()), Constant::Nac];
    for_seeds(100, |rng| {
        let universe = pick(rng, &[1, 7, 8, 9, 128, 129, 2048, 2049, 40_000, 600_000]);
        let hot = hot_indices(rng, universe);
        let plain = hot.iter().map(|&key| (key, Constant::Nac)).collect();
        let mut pool = vec![Maps { real: Constants::top(), plain }; POOL];
        for _ in 0..OPERATIONS {
            let mut changed = pool.swap_remove(rng.usize(..POOL));
            let other = &pool[rng.usize(..pool.len())];
            match rng.u8(..8) {
                0 => changed.join(other),
                1 => changed = other.clone(),
                _ => {
                    let (key, value) = (pick(rng, &hot), pick(rng, &values));
                    changed.real.set(Var::new(key), value.clone());
                    changed.plain.insert(key, value);
                }
            }
            pool.push(changed);
            for maps in &pool {
                maps.check();
                let other = &pool[rng.usize(..POOL)];
                assert_eq!(maps.real == other.real, maps.plain == other.plain);
                let mut joined = maps.clone();
                joined.join(other);
                joined.check();
            }
        }
        for Maps { real, plain } in pool {
            let mut rebuilt = Constants::top();
            plain.into_iter().for_each(|(key, value)| rebuilt.set(Var::new(key), value));
            assert_eq!(real, rebuilt);
            assert_eq!(hasher.hash_one(real), hasher.hash_one(rebuilt));
        }
    });
}
