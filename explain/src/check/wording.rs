//! Ranges in words.

use whilec_ir::{Operand, Test};
use whilec_passes::analyses::Interval;

use super::Checked;

/// What is known of the operands of `test`, whose ranges are `sides`.
pub(super) fn reason(body: &Checked, test: Test, sides: [Interval; 2]) -> Option<String> {
    if test.lhs == test.rhs {
        return Some("both sides of the comparison are the same".to_owned());
    }
    let operands = [(test.lhs, "the left side"), (test.rhs, "the right side")];
    let clauses: Vec<_> = std::iter::zip(operands, sides)
        .filter_map(|((operand, side), range)| clause(body, operand, side, range))
        .collect();
    (!clauses.is_empty()).then(|| format!("{} here", clauses.join(" and ")))
}

/// That `operand` is in `range`, unless it is a literal. A temporary goes by its `role`.
pub(super) fn clause(
    body: &Checked,
    operand: Operand,
    role: &str,
    range: Interval,
) -> Option<String> {
    operand.var()?;
    Some(format!("{} is {}", body.name_or(operand, role), in_words(range)?))
}

/// `range` as the end of a sentence, unless there is nothing to say.
fn in_words(range: Interval) -> Option<String> {
    let (low, high) = (range.low(), range.high());
    let spans_zero = low.is_none_or(|low| low < 0) && high.is_none_or(|high| high > 0);
    let has_gap = spans_zero && !range.may_be_zero();
    let bounds = match (low, high) {
        (Some(low), Some(high)) if low == high => format!("always {low}"),
        (Some(low), Some(high)) => format!("between {low} and {high}"),
        (Some(low), None) => format!("at least {low}"),
        (None, Some(high)) => format!("at most {high}"),
        (None, None) => return has_gap.then(|| "never 0".to_owned()),
    };
    Some(if has_gap { bounds + " but never 0" } else { bounds })
}
