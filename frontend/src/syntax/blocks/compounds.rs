//! The blocks that the basic language lacks: `elif`, more loops, and procedures.

use std::mem::replace;

use whilec_ir::{Diagnostic, Label, Origin, Span};

use super::scopes::Scopes;
use super::style::Style;
use super::{Block, BlockParser, Fallible, FirstItem, Kind, Located};
use crate::ast::{Header, LoopKind, Stmt, TestId};
use crate::syntax::flat::{FlatItem, LoopControl, LoopHead};
use crate::syntax::token::Opener;

impl BlockParser<'_> {
    /// `else if`, but the inner `if` has no closer of its own.
    pub(super) fn add_elif(&mut self, test: TestId, origin: Origin, at: Located) -> Fallible {
        self.add_else(at)?;
        if let Some(block) = self.blocks.last_mut() {
            (block.first, block.is_elif) = (Some((at, FirstItem::Statement)), true);
        }
        self.add_stmt(Stmt::if_head(test), origin, at);
        Ok(())
    }

    pub(super) fn add_loop(&mut self, head: LoopHead, at: Located) -> Fallible {
        self.start(FirstItem::Statement, at, &[])?;
        let mut declared = Vec::new();
        for (item, span) in head.start {
            match item {
                FlatItem::Stmt(stmt, origin) => drop(self.builder.stmt(stmt, origin)),
                FlatItem::Declared(var, previous) => declared.push((var, previous, span)),
                _ => {}
            }
        }
        let body = match head.control {
            LoopControl::Counter(counter) => self.builder.open_counted(counter),
            LoopControl::Test(test, origin, step) => {
                let step = step.into_iter().filter_map(|(item, _)| match item {
                    FlatItem::Stmt(stmt, origin) => Some((stmt, origin)),
                    _ => None,
                });
                self.builder.open_for(test, origin, step)
            }
        };
        if let Some((invariant, span)) = head.invariant {
            self.builder.set_invariant(body, invariant, span);
        }
        self.push(Kind::Loop(body), at);
        declared.into_iter().try_for_each(|(var, previous, span)| self.declare(var, previous, span))
    }

    pub(super) fn add_repeat(&mut self, at: Located) -> Fallible {
        self.start(FirstItem::Statement, at, &[])?;
        let body = self.builder.open_repeat();
        self.push(Kind::Repeat(body), at);
        Ok(())
    }

    pub(super) fn add_until(
        &mut self,
        kind: LoopKind,
        test: TestId,
        origin: Origin,
        at: Located,
    ) -> Fallible {
        if self.style == Style::Open {
            self.end_bodies_down_to(0, at.span)?;
        }
        let Some(&Block { kind: Kind::Repeat(body), opening, .. }) = self.blocks.last() else {
            return Err(self.stray_until(at.span));
        };
        self.builder.close_repeat(body, opening.span, kind, test, origin);
        self.pop();
        Ok(())
    }

    /// Starts the procedure of `header`, whose body is at the start of `rest`.
    pub(super) fn add_procedure(
        &mut self,
        header: Header,
        at: Located,
        rest: &[(FlatItem, Span)],
    ) -> Fallible {
        if self.main.is_some() {
            return Err(self.misplaced_procedure(at));
        }
        self.start(FirstItem::Statement, at, &[])?;
        if !self.blocks.iter().all(|block| matches!(block.kind, Kind::Bracket(_))) {
            return Err(self.misplaced_procedure(at));
        }
        // A message quotes the keyword.
        let keyword = self.source[at.span.range()]
            .split(|it: char| !it.is_alphanumeric() && it != '_')
            .next();
        let keyword = Span::new(at.span.start(), at.span.start() + keyword.map_or(0, str::len));
        self.push(Kind::Procedure, Located { span: keyword, ..at });

        let ends = |it: &(FlatItem, Span)| {
            matches!(it.0, FlatItem::EndProcedure(_) | FlatItem::Procedure(_))
        };
        let body = &rest[..rest.iter().position(ends).unwrap_or(rest.len())];
        let scopes = Scopes::new(body, at.span.start(), self.blocks.len());
        self.main =
            Some((replace(&mut self.style, Style::of(body)), replace(&mut self.scopes, scopes)));
        for parameter in &header.parameters {
            self.scopes.declare(parameter.name, None, parameter.span, &self.blocks)?;
        }
        self.builder.open_procedure(header);
        Ok(())
    }

    pub(super) fn end_procedure(&mut self, label: Option<Label>, at: Located) -> Fallible {
        if self.style == Style::Open {
            self.end_bodies_down_to(0, at.span)?;
        }
        if let Some(block) = self.blocks.last().filter(|it| !matches!(it.kind, Kind::Procedure)) {
            return Err(self.unclosed(block, at.span));
        }
        self.builder.close_procedure(Origin::new(at.span, label));
        self.pop();
        if let Some(main) = self.main.take() {
            (self.style, self.scopes) = main;
        }
        self.scopes.resume_at(at.span.end());
        // As in Pascal, the closer of the last procedure may do for `program` too.
        self.last_closed = Some(Kind::Bracket(Opener::Begin));
        Ok(())
    }
}

pub(super) fn stray_exit_label(span: Span) -> Diagnostic {
    Diagnostic::new(span, "only the end of a procedure has a label")
        .with_hint("a statement or a test is labelled as in `[x := 1]^4`")
}
