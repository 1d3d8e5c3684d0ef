//! What the search hands to the checker. Nothing in it is taken on trust.

use cranelift_entity::entity_impl;

use super::facts::Fact;
use super::lemmas::Lemma;
use super::state::{Pair, Side, State, Substitution, Variable};
use super::terms::{Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PointId(u32);
entity_impl!(PointId, "point");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SegmentId(u32);
entity_impl!(SegmentId, "segment");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ContractId(u32);
entity_impl!(ContractId, "contract");

/// A graph that every pair of runs follows. The first point is where they start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Certificate {
    pub(crate) points: Vec<Point>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) contracts: Vec<Contract>,
}

/// A place in each program, with an invariant.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// The contract that this helps to prove, or none for the main bodies.
    pub(crate) scope: Option<ContractId>,
    pub(crate) state: State,
    /// For each side, a rank that falls in lexicographic order on any way to another point on which
    /// that side takes no step.
    pub(crate) ranks: Pair<Vec<Term>>,
    pub(crate) next: SegmentId,
}

/// The claim that two frames which start as `entry` says do the same reads and writes, and then
/// fail alike, or both run forever, or return as `exit` says.
#[derive(Clone, Debug)]
pub(crate) struct Contract {
    /// The sides that take part. Any other is idle inside, and so the call must end.
    pub(crate) sides: Pair<bool>,
    pub(crate) entry: PointId,
    /// Older symbols are its inputs, which keep their values from the entry to the exit. The other
    /// symbols of the exit are its outputs.
    pub(crate) first_output: Symbol,
    pub(crate) exit: State,
}

/// A stretch of the way from a point on.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) moves: Vec<Move>,
    pub(crate) end: End,
}

#[derive(Clone, Debug)]
pub(crate) enum Move {
    /// One side takes this many steps that cannot be seen.
    Steps(Side, u32),
    /// One side passes a pure call that has returned before.
    Recall(Side),
    /// Both read. The new symbol stands for the integer.
    Read(Symbol),
    /// Both write the same line.
    Write,
    /// The goal of the lemma becomes known.
    Infer(Box<Lemma>),
    /// A variable gets a term that is known to equal its own.
    Rewrite(Variable, Term),
}

#[derive(Clone, Debug)]
pub(crate) enum End {
    /// The fact holds in the first of these segments, and not in the second.
    Cases(Fact, [SegmentId; 2]),
    /// The state is an instance of that point's.
    Jump(PointId, Substitution),
    /// The innermost frames are an instance of the contract's entry. The next segment goes on from
    /// its exit, with new symbols from `outputs` on.
    Apply { contract: ContractId, inputs: Substitution, outputs: Symbol, next: SegmentId },
    /// The state is an instance of the exit of the scope's contract.
    Return(Substitution),
    /// Both runs are over, and have ended alike.
    Finish,
    /// The facts contradict each other.
    Absurd,
}
