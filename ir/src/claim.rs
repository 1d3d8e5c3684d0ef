//! What a warning says of every run, in a form that can be tested against one.

use crate::{Block, Location};

/// A claim about a program, made at a place in its source. Blocks and locations are those of the
/// program as it is lowered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// No run gets to any code within the place.
    Unreachable,
    /// The test or comparison at the place always has this result.
    ConstantTest(bool),
    /// The divisor of the operation at the place is always 0.
    ZeroDivisor,
    /// Nothing reads the value that this instruction assigns.
    UnusedValue(Location),
    /// A run that goes round the loop with this header never leaves it.
    EndlessLoop(Block),
}
