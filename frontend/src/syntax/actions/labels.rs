//! The labels that are written.

use whilec_ir::{Diagnostic, Label, Origin, Span};

use super::{Actions, Fallible};
use crate::ast::Stmt;
use crate::syntax::flat::FlatItem;

impl Actions<'_> {
    pub(in crate::syntax) fn label(&mut self, span: Span) -> Fallible<Label> {
        let number = label_number(self.text(span)).filter(|&number| number < u32::MAX);
        let Some(number) = number else {
            let hint = format!("the largest label is {}", u32::MAX - 1);
            return Err(Diagnostic::new(span, "this label is too large").with_hint(hint).into());
        };
        let label = Label::from_u32(number);
        let Some(first) = self.labels.insert(label, span) else { return Ok(label) };
        Err(Diagnostic::new(span, format!("label {label} is used twice"))
            .with_caption("used again here")
            .with_related(first, "first used here")
            .with_hint("give each statement and test a number of its own, or leave the number out")
            .into())
    }

    /// Labels the simple statement just read, which with its brackets is at `whole`.
    pub(in crate::syntax) fn label_last(&mut self, label: Option<Label>, whole: Span) {
        if let Some((FlatItem::Stmt(_, origin), span)) = self.list.last_mut() {
            *origin = Origin::new(origin.span(), label);
            *span = whole;
        }
    }

    /// Gives the call just read its label and its return label.
    pub(in crate::syntax) fn label_call(
        &mut self,
        first: Label,
        (second, span): (Label, Span),
        whole: Span,
    ) -> Fallible {
        let Some(&(FlatItem::Stmt(Stmt::Call(call), _), _)) = self.list.last() else {
            let error = Diagnostic::new(span, "only a call has a second label");
            return Err(error.with_hint("write `[x := 1]^4`, but `[call p(a, z)]^4_5`").into());
        };
        self.builder.label_return(call, second);
        self.label_last(Some(first), whole);
        Ok(())
    }
}

/// The number in a label, in plain, raised or lowered digits.
fn label_number(label: &str) -> Option<u32> {
    let small = |digit| {
        let digits = "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉".chars().zip((0..10).cycle());
        digits.into_iter().find(|it| it.0 == digit).map(|it| it.1)
    };
    let mut digits = label.chars().filter_map(|it| it.to_digit(10).or_else(|| small(it)));
    digits.try_fold(0u32, |number, digit| number.checked_mul(10)?.checked_add(digit))
}
