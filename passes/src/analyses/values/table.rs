//! The table that gives equal nodes equal numbers.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use whilec_ir::algebra::Linear;
use whilec_ir::{BinOp, Const};

/// The most terms in a sum. A longer one is a sum of sums.
pub(super) const MAX_TERMS: usize = 4;

/// An integer that the program computes. A value's operands have smaller numbers than it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);
entity_impl!(Value, "value");

impl Value {
    pub(crate) const ZERO: Value = Value(0);
}

/// What a value is made of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// Nothing known: an input, or a variable where paths with different values meet.
    Unknown,
    /// A constant that does not fit a word.
    Literal(Const),
    /// An operation that algebra can say no more of.
    Op(Value, BinOp, Value),
    /// A value, which is not itself an offset, plus a constant other than zero.
    Offset(Value, i64),
    /// A sum of multiples, padded with zeros. [`Value::ZERO`] is the empty one.
    Sum([(Value, i32); MAX_TERMS]),
}

impl Node {
    #[inline]
    fn newest_operand(&self) -> Value {
        match *self {
            Node::Unknown | Node::Literal(_) => Value::ZERO,
            Node::Op(lhs, _, rhs) => lhs.max(rhs),
            Node::Offset(base, _) => base,
            Node::Sum(terms) => terms.iter().fold(Value::ZERO, |max, term| max.max(term.0)),
        }
    }
}

struct Entry {
    node: Node,
    /// The first few values whose newest operand this is. Looking here touches only recent memory,
    /// where one large hash table would miss the cache for every instruction.
    users: [PackedOption<Value>; 4],
}

pub(crate) struct Values {
    entries: PrimaryMap<Value, Entry>,
    /// The nodes that found no room among the `users` of their newest operand.
    overflow: FxHashMap<Node, Value>,
}

impl Values {
    pub(super) fn new(capacity: usize) -> Values {
        let entries = PrimaryMap::with_capacity(capacity);
        let mut values = Values { entries, overflow: FxHashMap::default() };
        values.add(Node::Sum([(Value::ZERO, 0); MAX_TERMS]));
        values
    }

    #[inline]
    pub(crate) fn node(&self, value: Value) -> Node {
        self.entries[value].node
    }

    /// A value that equals no other.
    #[inline]
    pub(crate) fn unknown(&mut self) -> Value {
        self.add(Node::Unknown)
    }

    #[inline]
    fn add(&mut self, node: Node) -> Value {
        self.entries.push(Entry { node, users: Default::default() })
    }

    #[inline]
    pub(super) fn intern(&mut self, node: Node) -> Value {
        let (owner, new) = (node.newest_operand(), self.entries.next_key());
        for (slot, user) in self.entries[owner].users.into_iter().enumerate() {
            match user.expand() {
                Some(user) if self.entries[user].node == node => return user,
                Some(_) => {}
                None => {
                    self.entries[owner].users[slot] = new.into();
                    return self.add(node);
                }
            }
        }
        match *self.overflow.entry(node).or_insert(new) {
            value if value == new => self.add(node),
            known => known,
        }
    }

    /// `base + offset`, where `base` is not itself an offset.
    #[inline]
    pub(super) fn offset(&mut self, base: Value, offset: i64) -> Value {
        if offset == 0 { base } else { self.intern(Node::Offset(base, offset)) }
    }

    /// The `base` and `offset` that make up `value`.
    #[inline]
    pub(crate) fn split(&self, value: Value) -> (Value, i64) {
        match self.entries[value].node {
            Node::Offset(base, offset) => (base, offset),
            _ => (value, 0),
        }
    }

    /// The constant that `value` is, if it is one that fits a word.
    #[inline]
    pub(crate) fn constant(&self, value: Value) -> Option<i64> {
        let (base, offset) = self.split(value);
        (base == Value::ZERO).then_some(offset)
    }

    /// `value`, spelt out as a sum.
    #[inline]
    pub(crate) fn linear(&self, value: Value) -> Linear<Value> {
        let (base, constant) = self.split(value);
        let mut linear = Linear::constant(constant);
        for &(value, multiple) in &self.terms(base) {
            linear.add_term(value, i64::from(multiple).into());
        }
        linear
    }

    /// The value of `linear`, unless it has too many terms or too large a coefficient for a node.
    #[inline]
    pub(crate) fn sum(&mut self, linear: &Linear<Value>) -> Option<Value> {
        let constant = linear.constant_term().to_i64()?;
        let mut padded = [(Value::ZERO, 0); MAX_TERMS];
        let slots = padded.get_mut(..linear.terms().len())?;
        for (slot, (value, multiple)) in slots.iter_mut().zip(linear.terms()) {
            *slot = (*value, multiple.to_i64()?.try_into().ok()?);
        }
        let base = match *slots {
            [] => Value::ZERO,
            [(only, 1)] => only,
            _ => self.intern(Node::Sum(padded)),
        };
        Some(self.offset(base, constant))
    }

    /// `lhs + factor * rhs`, in the common case that those are two values, and neither is a sum.
    #[inline]
    pub(super) fn pair(&mut self, lhs: Value, factor: i32, rhs: Value) -> Option<Value> {
        if lhs == rhs || [lhs, rhs].into_iter().any(|it| matches!(self.node(it), Node::Sum(_))) {
            return None;
        }
        let mut terms = [(Value::ZERO, 0); MAX_TERMS];
        terms[usize::from(rhs < lhs)] = (lhs, 1);
        terms[usize::from(lhs < rhs)] = (rhs, factor);
        Some(self.intern(Node::Sum(terms)))
    }

    /// The terms of `base`, which is not an offset, each with its coefficient.
    #[inline]
    pub(crate) fn terms(&self, base: Value) -> SmallVec<[(Value, i32); MAX_TERMS]> {
        match self.entries[base].node {
            Node::Sum(terms) => {
                SmallVec::from_buf_and_len(terms, terms.partition_point(|term| term.1 != 0))
            }
            _ => smallvec![(base, 1)],
        }
    }
}
