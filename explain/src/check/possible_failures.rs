//! Divisions and indices that fail in some run, whose input is shown.

use rustc_hash::FxHashSet;
use whilec_frontend::Unit;
use whilec_ir::Diagnostic;
use whilec_validate::proof::{Check, CheckKind, find_failures};

use super::{Warning, WarningKind};

/// Those that the `known` warnings do not say always fail.
pub(super) fn warnings(unit: &Unit, known: &[Warning]) -> Vec<Warning> {
    let is_certain = |it: &&Warning| {
        matches!(it.kind, WarningKind::DivisionByZero | WarningKind::IndexOutOfRange)
    };
    let certain: FxHashSet<_> =
        known.iter().filter(is_certain).map(|it| it.diagnostic.span).collect();
    let is_wanted =
        |it: Check| it.kind != CheckKind::Assertion && !certain.contains(&it.origin.span());
    let failures = find_failures(unit, is_wanted).into_iter().map(|(check, input)| {
        let (kind, message) = match check.kind {
            CheckKind::Divisor => (WarningKind::PossibleDivisionByZero, "this may divide by zero"),
            _ => (WarningKind::PossibleIndexOutOfRange, "this index may be out of range"),
        };
        let diagnostic = Diagnostic::new(check.origin.span(), message)
            .with_caption(format!("it fails with {input}"))
            .with_hint("test for that first, or rule such inputs out with `assume`");
        kind.warning(diagnostic)
    });
    failures.collect()
}
