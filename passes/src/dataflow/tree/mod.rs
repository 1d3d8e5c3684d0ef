//! A persistent array of chunks: the storage of every large fact.
//!
//! The facts of neighbouring blocks differ in a few places. So a copy shares the whole tree, a write
//! copies one path, and a join skips shared subtrees by pointer. Blank chunks take no room.

mod merge;

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use whilec_ir::steps;

use self::merge::LastMerge;
pub(super) use self::merge::{MergeOp, Merged};

const LEVEL_BITS: u32 = 4;
const FANOUT: usize = 1 << LEVEL_BITS;

/// A leaf of a [`Tree`].
pub(super) trait Chunk: Clone + Eq {
    fn blank() -> Self;

    fn is_blank(&self) -> bool;

    /// Merges two chunks place by place.
    fn merge(&self, other: &Self, op: MergeOp) -> Merged<Self>;
}

/// It grows taller when a chunk beyond its end is written.
#[derive(Clone)]
pub(super) struct Tree<C> {
    root: Subtree<C>,
    height: u32,
}

/// `None` is a subtree of blank chunks, and nothing else is.
type Subtree<C> = Option<Rc<Node<C>>>;

#[derive(Clone, PartialEq, Eq)]
enum Node<C> {
    Leaf(C),
    Inner([Subtree<C>; FANOUT], LastMerge<C>),
}

/// Which child of a node at `height` holds the chunk `index`.
#[inline]
fn child_index(index: usize, height: u32) -> usize {
    (index >> ((height - 1) * LEVEL_BITS)) % FANOUT
}

/// The number of chunks under a node at `height`.
#[inline]
fn chunks_under(height: u32) -> usize {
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
        if index >= chunks_under(self.height) {
            return None;
        }
        let (mut node, mut height) = (self.root.as_deref()?, self.height);
        loop {
            match node {
                Node::Leaf(chunk) => return Some(chunk),
                Node::Inner(children, _) => {
                    node = children[child_index(index, height)].as_deref()?
                }
            }
            height -= 1;
        }
    }

    /// The chunk at `index`, for a write that does not leave it blank.
    #[inline]
    pub(super) fn get_mut(&mut self, index: usize) -> &mut C {
        while index >= chunks_under(self.height) {
            self.grow();
        }
        let (mut subtree, mut height) = (&mut self.root, self.height);
        loop {
            match make_unique(subtree.get_or_insert_with(|| blank_node(height))) {
                Node::Leaf(chunk) => return chunk,
                Node::Inner(children, _) => subtree = &mut children[child_index(index, height)],
            }
            height -= 1;
        }
    }

    #[cold]
    fn grow(&mut self) {
        let mut children = [const { None }; FANOUT];
        children[0] = self.root.take();
        (self.root, self.height) = (inner(children), self.height + 1);
    }

    /// This tree, made at least as tall as `other`.
    #[inline]
    fn as_tall_as(&self, other: &Tree<C>) -> Cow<'_, Tree<C>> {
        let mut tree = Cow::Borrowed(self);
        while tree.height < other.height {
            tree.to_mut().grow();
        }
        tree
    }

    /// Blanks the chunks in `range`.
    pub(super) fn clear(&mut self, range: Range<usize>) {
        let range = range.start..range.end.min(chunks_under(self.height));
        if !range.is_empty() {
            clear(&mut self.root, self.height, range);
        }
    }

    /// The first chunk in `range` that is not blank, with its index.
    pub(super) fn first_in(&self, range: Range<usize>) -> Option<(usize, &C)> {
        let range = range.start..range.end.min(chunks_under(self.height));
        if range.is_empty() { None } else { first_in(self.root.as_deref()?, self.height, range) }
    }

    /// Replaces each chunk that `other` overlaps with what `without` makes of the two, if anything.
    /// Subtrees that the trees share become blank.
    pub(super) fn subtract(&mut self, other: &Tree<C>, without: &impl Fn(&C, &C) -> Option<C>) {
        let (ours, theirs) = (self.as_tall_as(other), other.as_tall_as(self));
        if let Some(root) = subtract(&ours.root, &theirs.root, without) {
            *self = Tree { root, height: ours.height };
        }
    }

    /// Visits the chunks of this tree that `other` may not have too, each with its index.
    pub(super) fn for_each_unshared(&self, other: &Tree<C>, visit: &mut impl FnMut(usize, &C)) {
        for_each_unshared(&self.as_tall_as(other).root, &other.as_tall_as(self).root, 0, visit);
    }
}

impl<C: Chunk> PartialEq for Tree<C> {
    fn eq(&self, other: &Tree<C>) -> bool {
        self.as_tall_as(other).root == other.as_tall_as(self).root
    }
}

impl<C: Chunk> Eq for Tree<C> {}

impl<C: Chunk + Hash> Hash for Tree<C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for_each_unshared(&self.root, &None, 0, &mut |index, chunk| (index, chunk).hash(state));
    }
}

fn blank_node<C: Chunk>(height: u32) -> Rc<Node<C>> {
    Rc::new(match height {
        0 => Node::Leaf(C::blank()),
        _ => Node::Inner([const { None }; FANOUT], LastMerge::none()),
    })
}

fn leaf<C: Chunk>(chunk: C) -> Subtree<C> {
    (!chunk.is_blank()).then(|| Rc::new(Node::Leaf(chunk)))
}

fn inner<C>(children: [Subtree<C>; FANOUT]) -> Subtree<C> {
    let is_blank = children.iter().all(Option::is_none);
    (!is_blank).then(|| Rc::new(Node::Inner(children, LastMerge::none())))
}

/// Makes `node` ours alone, to be written.
#[inline]
fn make_unique<C: Chunk>(node: &mut Rc<Node<C>>) -> &mut Node<C> {
    let node = Rc::make_mut(node);
    if let Node::Inner(_, last_merge) = node {
        last_merge.forget();
    }
    node
}

/// Splits `range`, which lies under a node at `height`, into a range under each child.
#[inline]
fn split_by_child(range: Range<usize>, height: u32) -> impl Iterator<Item = (usize, Range<usize>)> {
    let width = chunks_under(height - 1);
    (child_index(range.start, height)..child_index(range.end - 1, height) + 1).map(move |child| {
        let base = child * width;
        (child, range.start.saturating_sub(base)..width.min(range.end - base))
    })
}

fn clear<C: Chunk>(subtree: &mut Subtree<C>, height: u32, range: Range<usize>) {
    let Some(node) = subtree else { return };
    if range.len() < chunks_under(height)
        && let Node::Inner(children, _) = make_unique(node)
    {
        split_by_child(range, height)
            .for_each(|(child, part)| clear(&mut children[child], height - 1, part));
        if children.iter().any(Option::is_some) {
            return;
        }
    }
    *subtree = None;
}

fn first_in<C>(node: &Node<C>, height: u32, range: Range<usize>) -> Option<(usize, &C)> {
    steps::add(1);
    match node {
        Node::Leaf(chunk) => Some((0, chunk)),
        Node::Inner(children, _) => split_by_child(range, height).find_map(|(child, part)| {
            let (index, chunk) = first_in(children[child].as_deref()?, height - 1, part)?;
            Some((child * chunks_under(height - 1) + index, chunk))
        }),
    }
}

/// The replacement of `left`, if it needs one.
fn subtract<C: Chunk>(
    left: &Subtree<C>,
    right: &Subtree<C>,
    without: &impl Fn(&C, &C) -> Option<C>,
) -> Option<Subtree<C>> {
    let (left, right) = (left.as_ref()?, right.as_ref()?);
    steps::add(1);
    if Rc::ptr_eq(left, right) {
        return Some(None);
    }
    match (&**left, &**right) {
        (Node::Leaf(left), Node::Leaf(right)) => without(left, right).map(leaf),
        (Node::Inner(lefts, _), Node::Inner(rights, _)) => {
            let mut children = None;
            for child in (0..FANOUT).filter(|&it| lefts[it].is_some() && rights[it].is_some()) {
                if let Some(subtree) = subtract(&lefts[child], &rights[child], without) {
                    children.get_or_insert_with(|| lefts.clone())[child] = subtree;
                }
            }
            children.map(inner)
        }
        _ => unreachable!("the trees have one height"),
    }
}

fn for_each_unshared<C>(
    left: &Subtree<C>,
    right: &Subtree<C>,
    index: usize,
    visit: &mut impl FnMut(usize, &C),
) {
    let Some(left) = left else { return };
    steps::add(1);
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
