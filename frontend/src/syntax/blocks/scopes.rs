//! Catches a declaration that, in the dialect it comes from, would make a second variable.

use rustc_hash::FxHashMap;
use whilec_ir::{Diagnostic, Span, Var};

use super::{Block, Fallible};
use crate::syntax::flat::{FlatItem, PreviousMention};

/// The declarations of the main body, or of one procedure.
pub(super) struct Scopes {
    /// The number of open blocks that were opened before anything else, and so hide nothing.
    outer_blocks: usize,
    /// A name that stood last before this offset stood in another body.
    start: usize,
    /// The depth of each variable's last declaration, and where the block at that depth opened.
    declared: FxHashMap<Var, (usize, Option<Span>)>,
}

impl Scopes {
    /// Those of the body of `items`, which starts at the offset `start` inside `depth` blocks.
    pub(super) fn new(items: &[(FlatItem, Span)], start: usize, depth: usize) -> Scopes {
        let brackets = items.iter().take_while(|it| matches!(it.0, FlatItem::Open(_))).count();
        Scopes { outer_blocks: depth + brackets, start, declared: FxHashMap::default() }
    }

    /// Notes that the body goes on at `offset`, after a procedure.
    pub(super) fn resume_at(&mut self, offset: usize) {
        self.start = offset;
    }

    /// Notes that only `depth` blocks are still open.
    pub(super) fn note_depth(&mut self, depth: usize) {
        self.outer_blocks = self.outer_blocks.min(depth);
    }

    /// Notes a declaration of `var` inside `blocks`.
    pub(super) fn declare(
        &mut self,
        var: Var,
        previous: PreviousMention,
        span: Span,
        blocks: &[Block],
    ) -> Fallible {
        let scope_at = |depth: usize| blocks[..depth].last().map(|block| block.opening.span);
        let depth = blocks.len();
        let hides_another = match self.declared.insert(var, (depth, scope_at(depth))) {
            Some((outer, scope)) => outer < depth && scope_at(outer) == scope,
            None => {
                previous.is_some_and(|it| it as usize >= self.start) && depth > self.outer_blocks
            }
        };
        if !hides_another {
            return Ok(());
        }
        Err(Diagnostic::new(span, "local variables of a block are not part of the language")
            .with_caption("there is already a variable of this name")
            .with_hint("rename the inner variable or, if the two are one, drop this declaration"))
    }
}
