//! Operands, and the passage between tests and values.

use whilec_ir::run::MAX_RUN_BITS;
use whilec_ir::{Diagnostic, Int, Span};

use super::{Actions, Fallible};
use crate::ast::{Expr, ExprId, Test, TestId};
use crate::syntax::comments::Dialect;
use crate::syntax::errors::nested_update;
use crate::syntax::warnings;

impl Actions<'_> {
    #[inline]
    pub(in crate::syntax) fn variable_expr(&mut self, name: Span) -> ExprId {
        let var = self.variable(name);
        self.builder.expr(Expr::Var(var), name)
    }

    #[inline]
    pub(in crate::syntax) fn number(&mut self, span: Span) -> Fallible<ExprId> {
        // A digit is worth over three bits, so a hopeless literal need not be converted.
        let digits = self.text(span);
        let may_fit = digits.trim_start_matches('0').len() <= MAX_RUN_BITS / 3;
        let value = may_fit.then(|| digits.parse::<Int>().ok()).flatten();
        let Some(value) = value.filter(|value| value.bits() <= MAX_RUN_BITS) else {
            let message = format!("this number has more than the limit of {MAX_RUN_BITS} bits");
            return Err(Diagnostic::new(span, message).into());
        };
        let constant = self.builder.symbols().constant(value);
        Ok(self.builder.expr(Expr::Const(constant), span))
    }

    /// `-operand`. Where `--x` is also a statement, it is no double negation.
    pub(in crate::syntax) fn negate(&mut self, operand: ExprId, span: Span) -> Fallible<ExprId> {
        let is_name_start = |it: char| it.is_alphabetic() || it == '_';
        if self.text(span).strip_prefix("--").is_some_and(|rest| rest.starts_with(is_name_start)) {
            let dashes = Span::new(span.start(), span.start() + 2);
            if self.dialect != Dialect::Basic {
                return Err(nested_update(dashes).into());
            }
            self.warnings.push(warnings::double_negation(dashes));
        }
        Ok(self.builder.negate(operand, span))
    }

    /// `+operand`, whose sign is at `offset`. In `x--+1`, it is more likely a sum.
    pub(in crate::syntax) fn plus(&mut self, operand: ExprId, offset: u32) -> Fallible<ExprId> {
        self.is_basic = false;
        let offset = offset as usize;
        if self.source[..offset].ends_with("--") {
            return Err(nested_update(Span::new(offset - 2, offset)).into());
        }
        Ok(operand)
    }

    pub(in crate::syntax) fn test_as_value(&mut self, test: TestId, span: Span) -> ExprId {
        self.is_basic = false;
        self.builder.as_value(test, span)
    }

    pub(in crate::syntax) fn value_as_test(&mut self, value: ExprId, span: Span) -> TestId {
        self.is_basic = false;
        if let Expr::Var(var) = self.builder[value]
            && self.text(span).contains("nondet")
            && self.builder.symbols().lookup("nondet") == Some(var)
        {
            self.builder.read_unless_defined(var);
        }
        self.builder.as_test(value)
    }

    /// `not value`, where `value` is at `span`.
    pub(in crate::syntax) fn not_value(
        &mut self,
        sign: Span,
        value: ExprId,
        span: Span,
    ) -> Fallible<TestId> {
        self.refuse_bitwise(sign)?;
        if self.text(sign) == "!"
            && matches!(self.builder[value], Expr::Binary(..))
            && self.builder.span(value) == span
        {
            return Err(Diagnostic::new(
                sign,
                "this `!` could negate one operand or all that follows",
            )
            .with_hint("write `!(a + b)` or `(!a) + b`")
            .into());
        }
        let test = self.value_as_test(value, span);
        Ok(self.builder.test(Test::Not(test)))
    }

    /// `sign` is a connective with an integer for an operand.
    pub(in crate::syntax) fn refuse_bitwise(&self, sign: Span) -> Fallible {
        let (written, word) = match self.text(sign) {
            written @ "&" => (written, "and"),
            written @ "|" => (written, "or"),
            written @ "~" => (written, "not"),
            _ => return Ok(()),
        };
        Err(Diagnostic::new(sign, "operations on bits are not part of the language")
            .with_caption(format!("`{written}` takes tests, and this one has an integer"))
            .with_hint(format!("write `{word}` if the integer stands for a truth"))
            .with_hint("`x % 2` is the lowest bit of `x`, and `x / 2` the rest")
            .into())
    }
}
