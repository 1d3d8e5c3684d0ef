//! A persistent array of chunks: the storage of every large fact.
//!
//! The facts of neighbouring blocks differ in a few places. So a copy shares the whole tree, a write
//! copies one path, and a join skips shared subtrees by pointer. Blank chunks take no room.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::{Rc, Weak};

use super::Work;

const LEVEL_BITS: u32 = 4;
const FANOUT: usize = 1 << LEVEL_BITS;

/// A leaf of a [`Tree`].
pub(super) trait Chunk: Clone + PartialEq {
    fn blank() -> Self;

    fn is_blank(&self) -> bool;

    /// Merges two chunks place by place.
    fn merge(&self, other: &Self, rule: Rule) -> Self;
}

/// How a merge treats blank places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// The other side wins.
    Union,
    /// The blank wins.
    Intersection,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Tree<C> {
    root: Link<C>,
    height: u32,
}

/// `None` is a subtree of blank chunks, and nothing else is.
type Link<C> = Option<Rc<Node<C>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node<C> {
    Leaf(C),
    Inner([Link<C>; FANOUT], LastMerge<C>),
}

/// The side that a merge gave back unchanged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Both,
    Left,
    Right,
}

enum Merged<C> {
    Kept(Side),
    New(Link<C>),
}

/// The node that this one was last merged into, and with what result.
///
/// On a second trip round a long loop, the old and the new fact differ in the same large subtrees
/// at every block. Remembering the answer keeps that trip linear. The weak pointer cannot go stale,
/// since `Rc::make_mut` moves a node that has one.
struct LastMerge<C>(RefCell<Option<Answer<C>>>);

struct Answer<C> {
    left: Weak<Node<C>>,
    rule: Rule,
    kept: Side,
}

impl<C> LastMerge<C> {
    fn none() -> LastMerge<C> {
        LastMerge(RefCell::new(None))
    }

    fn recall(&self, left: &Rc<Node<C>>, rule: Rule) -> Option<Side> {
        let answer = self.0.borrow();
        let answer = answer.as_ref()?;
        (answer.left.as_ptr() == Rc::as_ptr(left) && answer.rule == rule).then_some(answer.kept)
    }
}

impl<C> Clone for LastMerge<C> {
    fn clone(&self) -> LastMerge<C> {
        LastMerge::none()
    }
}

impl<C> PartialEq for LastMerge<C> {
    fn eq(&self, _: &LastMerge<C>) -> bool {
        true
    }
}

impl<C> Eq for LastMerge<C> {}

impl<C> Hash for LastMerge<C> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Which child of a node at `height` holds the chunk `index`.
#[inline]
fn digit(index: usize, height: u32) -> usize {
    (index >> ((height - 1) * LEVEL_BITS)) % FANOUT
}

/// The number of chunks under a node at `height`.
#[inline]
fn span(height: u32) -> usize {
    1 << (height * LEVEL_BITS)
}

impl<C: Chunk> Tree<C> {
    /// A tree with room for `len` chunks, all blank.
    pub(super) fn blank(len: usize) -> Tree<C> {
        Tree { root: None, height: len.next_power_of_two().ilog2().div_ceil(LEVEL_BITS) }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.root.is_none()
    }

    /// The chunk at `index`, unless it is blank.
    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&C> {
        debug_assert!(index < span(self.height), "the index is outside the universe");
        let (mut node, mut height) = (self.root.as_deref()?, self.height);
        loop {
            match node {
                Node::Leaf(chunk) => return Some(chunk),
                Node::Inner(children, _) => node = children[digit(index, height)].as_deref()?,
            }
            height -= 1;
        }
    }

    /// The chunk at `index`, for a write that does not leave it blank.
    #[inline]
    pub(super) fn get_mut(&mut self, index: usize) -> &mut C {
        assert!(index < span(self.height), "the index is outside the universe");
        let (mut link, mut height) = (&mut self.root, self.height);
        loop {
            match own(link.get_or_insert_with(|| blank_node(height))) {
                Node::Leaf(chunk) => return chunk,
                Node::Inner(children, _) => link = &mut children[digit(index, height)],
            }
            height -= 1;
        }
    }

    /// Blanks the chunks in `range`.
    pub(super) fn clear(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            clear(&mut self.root, self.height, range);
        }
    }

    /// The first chunk in `range` that is not blank, with its index.
    pub(super) fn first_in(&self, range: Range<usize>) -> Option<(usize, &C)> {
        let range = range.start..range.end.min(span(self.height));
        if range.is_empty() { None } else { first_in(self.root.as_deref()?, self.height, range) }
    }

    /// Merges `other` into this tree, and tells whether that changed it.
    pub(super) fn merge(&mut self, other: &Tree<C>, rule: Rule) -> bool {
        assert_eq!(self.height, other.height, "the facts have one universe");
        self.root = match merge(&self.root, &other.root, rule) {
            Merged::Kept(Side::Both | Side::Left) => return false,
            Merged::Kept(Side::Right) => other.root.clone(),
            Merged::New(root) => root,
        };
        true
    }

    /// Replaces each chunk that `other` overlaps with what `without` makes of the two, if anything.
    /// Subtrees that the trees share become blank.
    pub(super) fn subtract(&mut self, other: &Tree<C>, without: &impl Fn(&C, &C) -> Option<C>) {
        assert_eq!(self.height, other.height, "the facts have one universe");
        if let Some(root) = subtract(&self.root, &other.root, without) {
            self.root = root;
        }
    }

    /// Visits the chunks of this tree that `other` may not have too, each with its index.
    pub(super) fn for_each_unshared(&self, other: &Tree<C>, visit: &mut impl FnMut(usize, &C)) {
        for_each_unshared(&self.root, &other.root, 0, visit);
    }
}

fn blank_node<C: Chunk>(height: u32) -> Rc<Node<C>> {
    Rc::new(match height {
        0 => Node::Leaf(C::blank()),
        _ => Node::Inner([const { None }; FANOUT], LastMerge::none()),
    })
}

fn leaf<C: Chunk>(chunk: C) -> Link<C> {
    (!chunk.is_blank()).then(|| Rc::new(Node::Leaf(chunk)))
}

fn inner<C>(children: [Link<C>; FANOUT]) -> Link<C> {
    let is_blank = children.iter().all(Option::is_none);
    (!is_blank).then(|| Rc::new(Node::Inner(children, LastMerge::none())))
}

/// Makes `node` ours alone, to be written.
#[inline]
fn own<C: Chunk>(node: &mut Rc<Node<C>>) -> &mut Node<C> {
    let node = Rc::make_mut(node);
    if let Node::Inner(_, last_merge) = node {
        *last_merge.0.get_mut() = None;
    }
    node
}

/// Splits `range`, which lies under a node at `height`, into a range under each child.
#[inline]
fn parts(range: Range<usize>, height: u32) -> impl Iterator<Item = (usize, Range<usize>)> {
    let width = span(height - 1);
    (digit(range.start, height)..digit(range.end - 1, height) + 1).map(move |child| {
        let base = child * width;
        (child, range.start.saturating_sub(base)..width.min(range.end - base))
    })
}

fn clear<C: Chunk>(link: &mut Link<C>, height: u32, range: Range<usize>) {
    let Some(node) = link else { return };
    if range.len() < span(height)
        && let Node::Inner(children, _) = own(node)
    {
        parts(range, height)
            .for_each(|(child, part)| clear(&mut children[child], height - 1, part));
        if children.iter().any(Option::is_some) {
            return;
        }
    }
    *link = None;
}

fn first_in<C>(node: &Node<C>, height: u32, range: Range<usize>) -> Option<(usize, &C)> {
    match node {
        Node::Leaf(chunk) => Some((0, chunk)),
        Node::Inner(children, _) => parts(range, height).find_map(|(child, part)| {
            let (index, chunk) = first_in(children[child].as_deref()?, height - 1, part)?;
            Some((child * span(height - 1) + index, chunk))
        }),
    }
}

#[inline]
fn merge<C: Chunk>(left: &Link<C>, right: &Link<C>, rule: Rule) -> Merged<C> {
    Merged::Kept(match (left, right, rule) {
        (None, None, _) => Side::Both,
        (Some(left), Some(right), _) if Rc::ptr_eq(left, right) => Side::Both,
        (Some(left), Some(right), _) => return merge_nodes(left, right, rule),
        (_, None, Rule::Union) | (None, _, Rule::Intersection) => Side::Left,
        (None, _, Rule::Union) | (_, None, Rule::Intersection) => Side::Right,
    })
}

fn merge_nodes<C: Chunk>(left: &Rc<Node<C>>, right: &Rc<Node<C>>, rule: Rule) -> Merged<C> {
    Work::add(1);
    match (&**left, &**right) {
        (Node::Leaf(left), Node::Leaf(right)) if left == right => Merged::Kept(Side::Both),
        (Node::Leaf(left), Node::Leaf(right)) => match left.merge(right, rule) {
            merged if merged == *left => Merged::Kept(Side::Left),
            merged if merged == *right => Merged::Kept(Side::Right),
            merged => Merged::New(leaf(merged)),
        },
        (Node::Inner(lefts, _), Node::Inner(rights, last_merge)) => {
            if let Some(kept) = last_merge.recall(left, rule) {
                return Merged::Kept(kept);
            }
            let merged = merge_children(lefts, rights, rule);
            if let Merged::Kept(kept) = merged {
                last_merge.0.replace(Some(Answer { left: Rc::downgrade(left), rule, kept }));
            }
            merged
        }
        _ => unreachable!("the trees have one height"),
    }
}

fn merge_children<C: Chunk>(
    lefts: &[Link<C>; FANOUT],
    rights: &[Link<C>; FANOUT],
    rule: Rule,
) -> Merged<C> {
    let mut children = [const { None }; FANOUT];
    // A bit for each child.
    let (mut left_only, mut right_only, mut new) = (0u32, 0u32, 0u32);
    for child in 0..FANOUT {
        match merge(&lefts[child], &rights[child], rule) {
            Merged::Kept(Side::Both) => {}
            Merged::Kept(Side::Left) => left_only |= 1 << child,
            Merged::Kept(Side::Right) => right_only |= 1 << child,
            Merged::New(link) => (children[child], new) = (link, new | 1 << child),
        }
    }
    match (left_only, right_only, new) {
        (0, 0, 0) => Merged::Kept(Side::Both),
        (_, 0, 0) => Merged::Kept(Side::Left),
        (0, _, 0) => Merged::Kept(Side::Right),
        _ => {
            for child in (0..FANOUT).filter(|child| new & 1 << child == 0) {
                let side = if left_only & 1 << child != 0 { lefts } else { rights };
                children[child] = side[child].clone();
            }
            Merged::New(inner(children))
        }
    }
}

/// The replacement of `left`, if it needs one.
fn subtract<C: Chunk>(
    left: &Link<C>,
    right: &Link<C>,
    without: &impl Fn(&C, &C) -> Option<C>,
) -> Option<Link<C>> {
    let (left, right) = (left.as_ref()?, right.as_ref()?);
    if Rc::ptr_eq(left, right) {
        return Some(None);
    }
    match (&**left, &**right) {
        (Node::Leaf(left), Node::Leaf(right)) => without(left, right).map(leaf),
        (Node::Inner(lefts, _), Node::Inner(rights, _)) => {
            let mut children = None;
            for child in (0..FANOUT).filter(|&it| lefts[it].is_some() && rights[it].is_some()) {
                if let Some(link) = subtract(&lefts[child], &rights[child], without) {
                    children.get_or_insert_with(|| lefts.clone())[child] = link;
                }
            }
            children.map(inner)
        }
        _ => unreachable!("the trees have one height"),
    }
}

fn for_each_unshared<C>(
    left: &Link<C>,
    right: &Link<C>,
    index: usize,
    visit: &mut impl FnMut(usize, &C),
) {
    let Some(left) = left else { return };
    match (&**left, right.as_deref()) {
        (_, Some(right)) if std::ptr::eq(&**left, right) => {}
        (Node::Leaf(chunk), _) => visit(index, chunk),
        (Node::Inner(lefts, _), right) => {
            for (child, left) in lefts.iter().enumerate() {
                let right = match right {
                    Some(Node::Inner(rights, _)) => &rights[child],
                    _ => &None,
                };
                for_each_unshared(left, right, index * FANOUT + child, visit);
            }
        }
    }
}
