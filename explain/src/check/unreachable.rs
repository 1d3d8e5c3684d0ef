//! Code that no run gets to.

use whilec_ir::{Diagnostic, Location, Span};

use super::{RangeFacts, Subject, Warning, WarningKind};
use crate::locations::locations;

/// One warning for each stretch of the source whose statements are all unreachable.
pub(super) fn warnings(subject: &Subject, facts: &RangeFacts) -> Vec<Warning> {
    let program = &subject.program;
    if program.blocks().all(|block| facts.is_reached(block)) {
        return Vec::new();
    }
    // `goto` and `return` do no work, and lowering leaves unreachable ones after `while true`.
    let does_work = |&at: &Location| {
        program.get(at).is_some() || program.terminator(at.block()).test().is_some()
    };
    let mut statements: Vec<_> = locations(program)
        .filter(does_work)
        .map(|at| (subject.statement_span(at), !facts.is_reached(at.block())))
        .collect();
    // A test is reached if any of its comparisons is, and such a one sorts first.
    statements.sort();
    statements.dedup_by_key(|&mut (span, _)| span);

    let stretches = statements.chunk_by(|(_, first), (_, second)| first == second);
    stretches
        .filter_map(|stretch| {
            let unreached = stretch.iter().filter(|&&(_, is_unreached)| is_unreached);
            unreached.map(|&(span, _)| span).reduce(Span::to)
        })
        .map(|span| {
            let diagnostic = Diagnostic::new(span, "this code is unreachable");
            WarningKind::UnreachableCode.warning(diagnostic.with_caption("no run gets here"))
        })
        .collect()
}
