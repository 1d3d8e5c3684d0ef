//! The join of two trees. It gives back the nodes of either side wherever it can, so that facts go
//! on sharing them.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use whilec_ir::steps;

use super::{Chunk, FANOUT, Node, Subtree, Tree, inner, leaf};

/// How a merge treats blank places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dataflow) enum MergeOp {
    /// The other side wins.
    Union,
    /// The blank wins.
    Intersection,
}

/// The side that a merge gave back unchanged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dataflow) enum Side {
    Both,
    Left,
    Right,
}

pub(in crate::dataflow) enum Merged<T> {
    Kept(Side),
    New(T),
}

/// The node that this one was last merged into, and with what result.
///
/// On a second trip round a long loop, the old and the new fact differ in the same large subtrees
/// at every block. Remembering the answer keeps that trip linear. The weak pointer cannot go stale,
/// since `Rc::make_mut` moves a node that has one.
pub(super) struct LastMerge<C>(RefCell<Option<MergeRecord<C>>>);

struct MergeRecord<C> {
    left: Weak<Node<C>>,
    op: MergeOp,
    kept: Side,
}

impl<C> LastMerge<C> {
    pub(super) fn none() -> LastMerge<C> {
        LastMerge(RefCell::new(None))
    }

    #[inline]
    pub(super) fn forget(&mut self) {
        *self.0.get_mut() = None;
    }

    fn lookup(&self, left: &Rc<Node<C>>, op: MergeOp) -> Option<Side> {
        let record = self.0.borrow();
        let record = record.as_ref()?;
        (record.left.as_ptr() == Rc::as_ptr(left) && record.op == op).then_some(record.kept)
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

impl<T> Merged<T> {
    /// The outcome of a merge whose result differs from the sides as given.
    #[inline]
    pub(in crate::dataflow) fn of(
        differs_from_left: bool,
        differs_from_right: bool,
        result: impl FnOnce() -> T,
    ) -> Merged<T> {
        match (differs_from_left, differs_from_right) {
            (false, false) => Merged::Kept(Side::Both),
            (false, true) => Merged::Kept(Side::Left),
            (true, false) => Merged::Kept(Side::Right),
            (true, true) => Merged::New(result()),
        }
    }
}

impl<C: Chunk> Tree<C> {
    /// Merges `other` into this tree, and tells whether that changed it.
    pub(in crate::dataflow) fn merge(&mut self, other: &Tree<C>, op: MergeOp) -> bool {
        while self.height < other.height {
            self.grow();
        }
        let other = other.as_tall_as(self);
        self.root = match merge(&self.root, &other.root, op) {
            Merged::Kept(Side::Both | Side::Left) => return false,
            Merged::Kept(Side::Right) => other.root.clone(),
            Merged::New(root) => root,
        };
        true
    }
}

#[inline]
fn merge<C: Chunk>(left: &Subtree<C>, right: &Subtree<C>, op: MergeOp) -> Merged<Subtree<C>> {
    Merged::Kept(match (left, right, op) {
        (None, None, _) => Side::Both,
        (Some(left), Some(right), _) if Rc::ptr_eq(left, right) => Side::Both,
        (Some(left), Some(right), _) => return merge_nodes(left, right, op),
        (_, None, MergeOp::Union) | (None, _, MergeOp::Intersection) => Side::Left,
        (None, _, MergeOp::Union) | (_, None, MergeOp::Intersection) => Side::Right,
    })
}

fn merge_nodes<C: Chunk>(
    left: &Rc<Node<C>>,
    right: &Rc<Node<C>>,
    op: MergeOp,
) -> Merged<Subtree<C>> {
    steps::add(1);
    match (&**left, &**right) {
        (Node::Leaf(left), Node::Leaf(right)) => match left.merge(right, op) {
            Merged::Kept(side) => Merged::Kept(side),
            Merged::New(chunk) => Merged::New(leaf(chunk)),
        },
        (Node::Inner(lefts, _), Node::Inner(rights, last_merge)) => {
            if let Some(kept) = last_merge.lookup(left, op) {
                return Merged::Kept(kept);
            }
            let merged = merge_children(lefts, rights, op);
            if let Merged::Kept(kept) = merged {
                last_merge.0.replace(Some(MergeRecord { left: Rc::downgrade(left), op, kept }));
            }
            merged
        }
        _ => unreachable!("the trees have one height"),
    }
}

fn merge_children<C: Chunk>(
    lefts: &[Subtree<C>; FANOUT],
    rights: &[Subtree<C>; FANOUT],
    op: MergeOp,
) -> Merged<Subtree<C>> {
    let mut children = [const { None }; FANOUT];
    // A bit for each child.
    let (mut left_only, mut right_only, mut new) = (0u32, 0u32, 0u32);
    let address =
        |subtree: &Subtree<C>| subtree.as_deref().map_or(std::ptr::null(), std::ptr::from_ref);
    for child in (0..FANOUT).filter(|&child| address(&lefts[child]) != address(&rights[child])) {
        match merge(&lefts[child], &rights[child], op) {
            Merged::Kept(Side::Both) => {}
            Merged::Kept(Side::Left) => left_only |= 1 << child,
            Merged::Kept(Side::Right) => right_only |= 1 << child,
            Merged::New(subtree) => (children[child], new) = (subtree, new | 1 << child),
        }
    }
    Merged::of(right_only | new != 0, left_only | new != 0, || {
        for child in (0..FANOUT).filter(|child| new & 1 << child == 0) {
            let side = if left_only & 1 << child != 0 { lefts } else { rights };
            children[child] = side[child].clone();
        }
        inner(children)
    })
}
