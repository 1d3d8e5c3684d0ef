//! A map whose copies share what they have in common. Two states of a long program are then
//! compared in a time that follows their difference.

use std::rc::Rc;

use super::terms::{Symbol, Term};

const DIGIT_BITS: u32 = 4;
const RADIX: usize = 1 << DIGIT_BITS;

/// A value that has symbols in it.
pub(crate) trait Symbolic: Copy + Eq {
    /// No symbol in the value is newer than this.
    fn newest(self) -> Symbol;
}

impl Symbolic for Term {
    fn newest(self) -> Symbol {
        Term::newest(self)
    }
}

/// A map from numbers to values, which branches on one digit of a key at each depth.
#[derive(Clone, Debug, Default)]
pub(crate) enum Trie<V> {
    #[default]
    Empty,
    Leaf(u32, V),
    Branch(Rc<Branch<V>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Branch<V> {
    /// No symbol in the children is newer than this.
    newest: Symbol,
    children: [Trie<V>; RADIX],
}

/// The low half of a key is taken from its top, so that neighbours share most of their way.
fn digit(key: u32, depth: u32) -> usize {
    const POSITIONS: [u32; 8] = [3, 2, 1, 0, 4, 5, 6, 7];
    (key >> (POSITIONS[depth as usize] * DIGIT_BITS)) as usize % RADIX
}

impl<V: Symbolic> Trie<V> {
    pub(crate) fn get(&self, key: u32) -> Option<V> {
        self.get_below(key, 0)
    }

    fn get_below(&self, key: u32, depth: u32) -> Option<V> {
        match self {
            Trie::Empty => None,
            Trie::Leaf(found, value) => (*found == key).then_some(*value),
            Trie::Branch(branch) => branch.children[digit(key, depth)].get_below(key, depth + 1),
        }
    }

    /// Gives `key` a value, or removes it.
    pub(crate) fn set(&mut self, key: u32, value: Option<V>) {
        let (mut node, mut depth) = (self, 0);
        loop {
            if let Trie::Leaf(other, kept) = *node
                && other != key
            {
                let mut children = [const { Trie::Empty }; RADIX];
                children[digit(other, depth)] = Trie::Leaf(other, kept);
                *node = Trie::Branch(Rc::new(Branch { newest: kept.newest(), children }));
            }
            let Trie::Branch(branch) = node else {
                return *node = value.map_or(Trie::Empty, |value| Trie::Leaf(key, value));
            };
            let branch = Rc::make_mut(branch);
            branch.newest = branch.newest.max(value.map(V::newest).unwrap_or_default());
            (node, depth) = (&mut branch.children[digit(key, depth)], depth + 1);
        }
    }

    /// No symbol in any value is newer than this.
    pub(crate) fn newest(&self) -> Symbol {
        match self {
            Trie::Empty => Symbol::default(),
            Trie::Leaf(_, value) => value.newest(),
            Trie::Branch(branch) => branch.newest,
        }
    }

    /// The entries that `other` lacks, and those that have a symbol from `oldest` on.
    pub(crate) fn beyond(&self, other: &Trie<V>, oldest: Symbol) -> Vec<(u32, V)> {
        let mut entries = Vec::new();
        self.collect_beyond(other, oldest, 0, &mut entries);
        entries
    }

    fn collect_beyond(&self, other: &Self, oldest: Symbol, depth: u32, into: &mut Vec<(u32, V)>) {
        match (self, other) {
            (Trie::Empty, _) => {}
            (&Trie::Leaf(key, value), _) => {
                if value.newest() >= oldest || other.get_below(key, depth) != Some(value) {
                    into.push((key, value));
                }
            }
            (Trie::Branch(ours), Trie::Branch(theirs)) => {
                if ours.newest >= oldest || !Rc::ptr_eq(ours, theirs) {
                    for (ours, theirs) in ours.children.iter().zip(&theirs.children) {
                        ours.collect_beyond(theirs, oldest, depth + 1, into);
                    }
                }
            }
            // A leaf answers for its key at any depth.
            (Trie::Branch(ours), _) => {
                ours.children
                    .iter()
                    .for_each(|it| it.collect_beyond(other, oldest, depth + 1, into));
            }
        }
    }
}
