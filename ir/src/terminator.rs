//! Terminators.

use crate::{Block, Test};

/// How a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminator {
    /// `goto L`
    Goto(Block),
    /// `if test goto L else M`, with the targets in that order.
    Branch(Test, [Block; 2]),
    /// `return`, which reads the program's [observed](crate::Program::observed) variables.
    Return,
}

impl Terminator {
    /// The blocks that may come next. A branch lists its true target first.
    #[inline]
    pub fn successors(&self) -> &[Block] {
        match self {
            Terminator::Goto(target) => std::slice::from_ref(target),
            Terminator::Branch(_, targets) => targets,
            Terminator::Return => &[],
        }
    }

    /// The blocks that may come next, to be replaced.
    #[inline]
    pub fn successors_mut(&mut self) -> &mut [Block] {
        match self {
            Terminator::Goto(target) => std::slice::from_mut(target),
            Terminator::Branch(_, targets) => targets,
            Terminator::Return => &mut [],
        }
    }

    /// The condition, if this is a branch.
    #[inline]
    pub fn test(&self) -> Option<Test> {
        match self {
            Terminator::Branch(test, _) => Some(*test),
            _ => None,
        }
    }

    /// What is known to hold when this leaves for `target`, which is one of its successors.
    #[inline]
    pub fn condition_for(&self, target: Block) -> Option<Test> {
        match *self {
            Terminator::Branch(test, [yes, no]) if yes != no => {
                Some(if target == yes { test } else { test.negated() })
            }
            _ => None,
        }
    }
}
