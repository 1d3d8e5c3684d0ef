//! Warns of texts that have one reading, which is probably not what their author meant.

mod comments;
mod names;

use whilec_ir::{Diagnostic, Span};

use super::quote::quote;
use crate::Ast;

/// What a [`SyntaxWarning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum SyntaxWarningKind {
    DivisionAsComment,
    IgnoredDecrement,
    EmptyBody,
    MisspeltName,
    NothingRuns,
}

/// A place where a program probably does not say what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct SyntaxWarning {
    pub kind: SyntaxWarningKind,
    pub diagnostic: Diagnostic,
}

impl SyntaxWarningKind {
    pub(crate) fn with(self, diagnostic: Diagnostic) -> SyntaxWarning {
        SyntaxWarning { kind: self, diagnostic }
    }
}

/// The warnings that need the whole tree. `only_observed` are the names in `observe` that stand
/// nowhere else.
pub(super) fn find(source: &str, ast: &Ast, only_observed: &[Span]) -> Vec<SyntaxWarning> {
    let mut warnings = names::find(source, ast, only_observed);
    warnings.extend(ast.all_statements().filter_map(|stmt| comments::after(source, ast, stmt)));
    warnings
}

/// `--x` at `span`, in an expression.
pub(super) fn double_negation(span: Span) -> SyntaxWarning {
    let diagnostic = Diagnostic::new(span, "this `--` does not decrement")
        .with_caption("these are two minus signs, which cancel")
        .with_hint("decrement in a statement of its own, or write `-(-x)` if this is meant");
    SyntaxWarningKind::IgnoredDecrement.with(diagnostic)
}

/// The body of `keyword` is just `semicolon`, and the statement at `next` comes after it.
pub(super) fn empty_body(
    source: &str,
    keyword: Span,
    semicolon: Span,
    next: Span,
) -> SyntaxWarning {
    let keyword = quote(source, keyword);
    let diagnostic = Diagnostic::new(semicolon, format!("this `;` is the whole body of {keyword}"))
        .with_related(next, format!("so this is not part of the {keyword}"))
        .with_hint("delete the `;`, or write `skip` if the body is meant to be empty");
    SyntaxWarningKind::EmptyBody.with(diagnostic)
}
