//! Catches a declaration that, in the dialect it comes from, would make a second variable.

use rustc_hash::FxHashMap;
use whilec_ir::{Diagnostic, Span, Var};

/// Where a block opens; the whole file is the block without a place.
pub(super) type Scope = Option<Span>;

/// The block that each declared variable belongs to, and its depth.
#[derive(Default)]
pub(super) struct Scopes(FxHashMap<Var, (usize, Scope)>);

impl Scopes {
    /// Notes a declaration at `depth`, where `scope_at` gives the open block of each depth.
    pub(super) fn declare(
        &mut self,
        (var, is_new): (Var, bool),
        span: Span,
        depth: usize,
        scope_at: impl Fn(usize) -> Scope,
    ) -> Result<(), Diagnostic> {
        let shadows = match self.0.insert(var, (depth, scope_at(depth))) {
            Some((outer, scope)) => outer < depth && scope_at(outer) == scope,
            None => !is_new && depth > 0,
        };
        if !shadows {
            return Ok(());
        }
        Err(Diagnostic::new(span, "local variables are not part of this While")
            .with_caption("the program already has a variable of this name")
            .with_hint("rename the inner variable or, if both are one, drop this declaration"))
    }
}
