//! Catches a declaration that, in the dialect it comes from, would make a second variable.

use rustc_hash::FxHashMap;
use whilec_ir::{Diagnostic, Span, Var};

use super::{Block, Fallible};
use crate::syntax::flat::{FlatItem, Mention};

pub(super) struct Scopes {
    /// The number of open brackets that were opened before anything else, and so hide nothing.
    outer_brackets: usize,
    /// The depth of each variable's last declaration, and where the block at that depth opened.
    declared: FxHashMap<Var, (usize, Option<Span>)>,
}

impl Scopes {
    pub(super) fn new(items: &[(FlatItem, Span)]) -> Scopes {
        let outer_brackets =
            items.iter().take_while(|it| matches!(it.0, FlatItem::Open(_))).count();
        Scopes { outer_brackets, declared: FxHashMap::default() }
    }

    /// Notes that only `depth` blocks are still open.
    pub(super) fn note_depth(&mut self, depth: usize) {
        self.outer_brackets = self.outer_brackets.min(depth);
    }

    /// Notes a declaration of `var` inside `blocks`.
    pub(super) fn declare(
        &mut self,
        var: Var,
        mention: Mention,
        span: Span,
        blocks: &[Block],
    ) -> Fallible {
        let scope_at = |depth: usize| blocks[..depth].last().map(|block| block.opening.span);
        let depth = blocks.len();
        let hides_another = match self.declared.insert(var, (depth, scope_at(depth))) {
            Some((outer, scope)) => outer < depth && scope_at(outer) == scope,
            None => mention == Mention::Later && depth > self.outer_brackets,
        };
        if !hides_another {
            return Ok(());
        }
        Err(Diagnostic::new(span, "local variables are not part of the language")
            .with_caption("the program already has a variable of this name")
            .with_hint("rename the inner variable or, if the two are one, drop this declaration"))
    }
}
