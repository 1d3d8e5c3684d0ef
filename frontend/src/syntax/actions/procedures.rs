//! The headers of procedures, and calls.

use std::mem::take;

use whilec_ir::{Diagnostic, Label, Origin, Span};

use super::{Actions, Fallible};
use crate::ast::{CallId, ExprId, Header, Mode, Parameter, Stmt};
use crate::syntax::flat::{FlatItem, ProcedureHead};
use crate::syntax::token::ProcedureKind;

/// The header that is being read.
#[derive(Default)]
pub(super) struct Signature {
    parameters: Vec<(Span, Option<Mode>)>,
    /// The last `val` or `res`.
    mode: Option<Mode>,
    semicolons: Vec<Span>,
    /// Whether the last header was C's, and so may be a prototype.
    is_from_c: bool,
}

impl Actions<'_> {
    pub(in crate::syntax) fn parameter_mode(&mut self, mode: Mode) {
        self.signature.mode = Some(mode);
    }

    pub(in crate::syntax) fn parameter_semicolon(&mut self, span: Span) {
        self.signature.semicolons.push(span);
    }

    pub(in crate::syntax) fn parameter(&mut self, name: Span) {
        self.signature.parameters.push((name, self.signature.mode));
    }

    /// Adds the header at `whole`, whose parameters were just read.
    pub(in crate::syntax) fn procedure(
        &mut self,
        kind: ProcedureKind,
        name: Span,
        label: Option<Label>,
        has_is: bool,
        whole: Span,
    ) -> Fallible {
        let Signature { mut parameters, mode, semicolons, .. } = take(&mut self.signature);
        let is_from_c = matches!(kind, ProcedureKind::Void | ProcedureKind::Typed);
        parameters.pop_if(|(name, _)| is_from_c && self.text(*name) == "void");
        // Without `val` and `res`, a `;` is that of IMP, and the results follow it.
        let results = match semicolons[..] {
            [_, second, ..] if mode.is_none() => {
                return Err(Diagnostic::new(second, "a header has one `;`, before the results")
                    .with_hint("write `procedure p(a, b; c, d)`")
                    .into());
            }
            [semicolon] if mode.is_none() => Some(semicolon),
            _ => None,
        };
        let parameters = parameters.into_iter().map(|(span, mode)| {
            let by_place = if results.is_some_and(|it| it < span) { Mode::Res } else { Mode::Val };
            Parameter { name: self.variable(span), mode: mode.unwrap_or(by_place), span }
        });
        let header = Header {
            parameters: parameters.collect(),
            name: self.text(name).into(),
            span: name,
            is_function: matches!(kind, ProcedureKind::Function | ProcedureKind::Typed),
            is_all_local: results.is_some(),
            entry: Origin::new(whole, label),
        };
        self.has_main |= &*header.name == "main";
        self.signature.is_from_c = is_from_c;
        self.push(FlatItem::Procedure(ProcedureHead { header, has_is }.into()), whole);
        Ok(())
    }

    /// A `;` follows the last header. In C, that only announces a procedure.
    pub(super) fn drop_prototype(&mut self) {
        if take(&mut self.signature.is_from_c) {
            self.list.pop();
            self.builder.forget_unused_names();
        }
    }

    /// Notes the argument after `count` others, and gives the new count.
    pub(in crate::syntax) fn call_argument(&mut self, value: ExprId, count: u32) -> u32 {
        self.call_arguments.push(value);
        count + 1
    }

    /// A call of `name` with the last `count` arguments.
    pub(in crate::syntax) fn call(
        &mut self,
        name: Span,
        count: u32,
        before_semicolon: Option<u32>,
    ) -> CallId {
        self.is_basic = false;
        let arguments = self.call_arguments.split_off(self.call_arguments.len() - count as usize);
        self.builder.call(self.text(name), name, arguments, before_semicolon.map(|it| it as usize))
    }

    pub(in crate::syntax) fn call_without_brackets(&mut self, name: Span, whole: Span) {
        let call = self.call(name, 0, None);
        self.simple(Stmt::Call(call), whole);
    }
}
