//! What a warning says of every run, in a form that can be tested against one.

use crate::{Block, Body, Location, Var};

/// A claim about a program, made at a place in its source. Blocks, locations and variables are those
/// of the program as it is lowered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// No run gets to any code within the place.
    Unreachable,
    /// The test, comparison or assertion at the place always has this result.
    ConstantTest(bool),
    /// The divisor of the operation at the place is always 0.
    ZeroDivisor,
    /// Nothing reads the value that this instruction assigns.
    UnusedValue(Body, Location),
    /// A run that goes round the loop with this header never leaves it.
    EndlessLoop(Body, Block),
    /// The index of this load or store is always out of range.
    BadIndex(Body, Location),
    /// No run enters this body.
    NeverCalled(Body),
    /// No run returns from this body.
    NeverReturns(Body),
    /// This variable is 0 whenever its body returns.
    ZeroResult(Body, Var),
}
