//! `var` and `observe`.

use std::mem::take;

use whilec_ir::{Diagnostic, Origin, Span, Var};

use super::{Actions, Fallible};
use crate::ast::{ExprId, Observation, Stmt};
use crate::syntax::flat::FlatItem;

/// An `observe` declaration as it was written.
pub(super) struct Observe {
    span: Span,
    names: Vec<Span>,
    in_brackets: bool,
}

impl Actions<'_> {
    /// Adds the item of `keyword`, and gives its index.
    pub(in crate::syntax) fn start_declaration(&mut self, keyword: Span) -> u32 {
        self.push(FlatItem::Declaration, keyword);
        self.list.len() as u32 - 1
    }

    /// Ends the declaration at `index`. One of a single array is just a statement.
    pub(in crate::syntax) fn end_declaration(&mut self, index: u32) {
        if let [(_, keyword), (FlatItem::Stmt(Stmt::NewArray(..), origin), span)] =
            &mut self.list[index as usize..]
        {
            *span = keyword.to(*span);
            *origin = Origin::new(*span, None);
            self.list.swap_remove(index as usize);
        }
    }

    pub(in crate::syntax) fn declare(&mut self, name: Span) -> Var {
        let text = self.text(name);
        let previous = self.builder.symbols().lookup(text).map(|it| self.mentions[it].unwrap_or(0));
        let var = self.variable(name);
        self.push(FlatItem::Declared(var, previous), name);
        var
    }

    pub(in crate::syntax) fn new_array(&mut self, (array, size): (Var, ExprId), span: Span) {
        self.simple(Stmt::NewArray(array, size), span);
    }

    pub(in crate::syntax) fn list_observed(&mut self, name: Span) {
        self.names.push(name);
    }

    pub(in crate::syntax) fn observe(&mut self, span: Span, in_brackets: bool) -> Fallible {
        self.push(FlatItem::Declaration, span);
        let declaration = Observe { span, names: take(&mut self.names), in_brackets };
        let Some(first) = self.observed.replace(declaration) else { return Ok(()) };
        Err(Diagnostic::new(span, "the program has two `observe` declarations")
            .with_related(first.span, "the first is here")
            .with_hint("list all the variables in one, as in `observe x, y`")
            .into())
    }

    /// Tells the builder what is observed, and gives the names that stand nowhere else.
    pub(super) fn settle_observation(&mut self) -> Vec<Span> {
        let Some(Observe { mut names, in_brackets, .. }) = self.observed.take() else {
            return Vec::new();
        };
        let (source, symbols) = (self.source, self.builder.symbols());
        let is_unknown = |name: &Span| symbols.lookup(&source[name.range()]).is_none();
        if let (&[word], false) = (&names[..], in_brackets) {
            match &source[word.range()] {
                "none" | "NONE" => names.clear(),
                "all" | "ALL" if is_unknown(&word) => {
                    self.builder.observe(Observation::All);
                    return Vec::new();
                }
                _ => {}
            }
        }
        let unknown = names.iter().copied().filter(is_unknown).collect();
        let observed = names.into_iter().map(|name| (self.variable(name), name)).collect();
        self.builder.observe(Observation::Only(observed));
        unknown
    }
}
