//! How large and how deep a program may be.

use whilec_ir::{Diagnostic, Span};

/// The size of the largest source file that is read.
#[doc(hidden)]
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// How deeply statements or brackets may nest. Operator chains and `else if` chains are flat.
#[doc(hidden)]
pub const MAX_NESTING: usize = 1000;

pub(super) fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("{what} are nested more than {MAX_NESTING} levels deep"))
        .with_caption("this is one level too many")
        .with_hint("sequences, operator chains and `else if` chains are flat, and have no limit")
}
