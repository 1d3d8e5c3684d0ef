//! What a pass can tell the prover.

use crate::{Block, Body, Int, Relation, Var};

/// What a pass knew of a program before it changed it. The prover checks each hint like a guess of
/// its own, so one that is wrong can only cost a proof.
pub trait Hints {
    /// Comparisons of `var` with constants that hold whenever `block` of `body` starts. It is asked
    /// only where paths join.
    fn bounds(&self, _body: Body, _block: Block, _var: Var) -> Vec<(Relation, Int)> {
        Vec::new()
    }
}
