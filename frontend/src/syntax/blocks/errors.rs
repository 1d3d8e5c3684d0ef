//! The messages for items that do not nest.

use whilec_ir::{Diagnostic, Span};

use super::{Block, BlockParser, FirstItem, Kind, Located, Style};
use crate::syntax::token::{Closer, Opener};

const MIXED_STYLES: &str = "a file cannot mix the two block styles: either close every `if` and \
                            `while` with `end`, `fi` or `od`, or close none and use brackets";

/// What went by on the way to a fault, and may explain it.
#[derive(Default)]
pub(super) struct ErrorNotes {
    /// The first word that closed a body, which shows the closed style.
    first_closer: Option<Span>,
    /// The first block whose closer is indented less than it is, and that closer.
    misaligned: Option<(Span, Span)>,
    /// The last `if` that ended without an `else`.
    last_if: Option<Span>,
}

impl ErrorNotes {
    pub(super) fn note_closer(&mut self, block: &Block, closer: Located) {
        if block.kind.is_body() {
            self.first_closer.get_or_insert(closer.span);
        }
        let (opening, closing) = (block.opening.places[0], closer.places[0]);
        if closing.is_first() && closing.column < opening.margin {
            self.misaligned.get_or_insert((block.opening.span, closer.span));
        }
    }

    pub(super) fn note_end(&mut self, block: &Block) {
        if let Kind::Then(_) = block.kind {
            self.last_if = Some(block.opening.span);
        }
    }
}

impl BlockParser<'_> {
    /// `block` is still open at `found`, where it cannot be.
    pub(super) fn unclosed(&self, block: &Block, found: Span) -> Diagnostic {
        let closer = match block.kind {
            Kind::Bracket(Opener::Paren) => "`)`",
            Kind::Bracket(Opener::Brace) => "`}`",
            Kind::Bracket(Opener::Begin | Opener::Program) => "`end`",
            Kind::Then(_) | Kind::Else(_) => "`end` or `fi`",
            Kind::Loop(_) => "`end` or `od`",
            Kind::Repeat(_) if self.is_do(block) => "`while` and a test",
            Kind::Repeat(_) => "`until` and a test",
            Kind::Procedure => "`end`",
        };
        let opening = block.opening.span;
        let mut error =
            Diagnostic::new(opening, format!("this {} is never closed", self.quote(opening)))
                .with_caption("opened here")
                .with_related(found, format!("expected {closer} before {}", self.quote(found)));
        if let Some((inner, closer)) = self.notes.misaligned.filter(|(inner, _)| *inner > opening) {
            error = error
                .with_related(inner, "going by the indentation, the closer is missing for this one")
                .with_related(closer, "which took this instead");
        }
        match block.kind {
            Kind::Bracket(_) => error,
            Kind::Repeat(_) if self.is_do(block) => {
                error.with_hint("write `do S while b;`, or `while b do S`")
            }
            Kind::Repeat(_) => error.with_hint("write `repeat S until b`"),
            Kind::Procedure => {
                error.with_hint("write `proc p(val a, res b) is S end`, or `fun f(a) { S }`")
            }
            Kind::Then(_) | Kind::Else(_) | Kind::Loop(_) => {
                self.explain_closed_style(block, error)
            }
        }
    }

    fn is_do(&self, block: &Block) -> bool {
        self.source[block.opening.span.range()].eq_ignore_ascii_case("do")
    }

    pub(super) fn stray_until(&self, span: Span) -> Diagnostic {
        match self.blocks.last() {
            Some(block) if self.blocks.iter().any(|it| matches!(it.kind, Kind::Repeat(_))) => {
                self.unclosed(block, span)
            }
            _ => Diagnostic::new(span, format!("this {} has no `repeat`", self.quote(span)))
                .with_hint("write `repeat S until b`"),
        }
    }

    /// The header at `at` stands in a procedure or a statement, or after one that lacks its closer.
    pub(super) fn misplaced_procedure(&self, at: Located) -> Diagnostic {
        let mut blocks = self.blocks.iter().skip_while(|it| matches!(it.kind, Kind::Bracket(_)));
        let outer = blocks.next().expect("it is inside more than brackets");
        let (place, opening) = (at.places[0], outer.opening);
        if place.is_first() && place.column <= opening.places[0].margin {
            let is_closable = |it: &&Block| self.style == Style::Closed || !it.kind.is_body();
            return self.unclosed(blocks.filter(is_closable).last().unwrap_or(outer), at.span);
        }
        Diagnostic::new(at.span, "nested procedures are not part of the language")
            .with_related(opening.span, format!("it is inside this {}", self.quote(opening.span)))
            .with_hint("declare it at the top level, and pass it the local variables that it needs")
    }

    fn explain_closed_style(&self, block: &Block, error: Diagnostic) -> Diagnostic {
        let is_chain = matches!(self.blocks[..], [.., ref outer, _] | [ref outer]
            if matches!(outer.kind, Kind::Else(_)));
        match self.notes.first_closer {
            _ if is_chain && !matches!(block.kind, Kind::Loop(_)) => {
                error.with_hint("every `if` of an `else if` chain needs a closer of its own")
            }
            Some(closer) if matches!(block.first, Some((_, FirstItem::Bracket))) => {
                error.with_related(closer, "this body has a closer").with_hint(MIXED_STYLES)
            }
            _ => error.with_hint("once one `if` or `while` has a closer, all need one"),
        }
    }

    pub(super) fn stray_closer(&self, closer: Closer, span: Span) -> Diagnostic {
        let found = self.quote(span);
        let is_for_a_body = closer.is_word() && closer != Closer::End;
        match self.blocks.last() {
            Some(block) if block.kind.is_body() && is_for_a_body => {
                let opening = block.opening.span;
                Diagnostic::new(span, format!("{found} cannot close {}", self.quote(opening)))
                    .with_related(opening, "this is still open")
                    .with_hint(
                        "`fi` closes an `if`, `od` closes a `while`, and `end` closes either",
                    )
            }
            Some(block) if self.style == Style::Closed || !closer.is_word() => {
                self.unclosed(block, span)
            }
            Some(block)
                if self
                    .blocks
                    .iter()
                    .any(|outer| outer.kind.is_closed_by(closer) && !outer.kind.is_body()) =>
            {
                self.unclosed(block, span)
            }
            _ if self.style == Style::Open && closer.is_word() => {
                Diagnostic::new(span, format!("this {found} closes nothing"))
                    .with_caption("the file's other bodies are marked by brackets")
                    .with_hint(MIXED_STYLES)
            }
            _ => Diagnostic::new(span, format!("this {found} closes nothing"))
                .with_caption("nothing is open here"),
        }
    }

    pub(super) fn stray_else(&self, span: Span) -> Diagnostic {
        let error = Diagnostic::new(span, "this `else` has no `if`");
        let is_inside_then = self.blocks.iter().any(|block| matches!(block.kind, Kind::Then(_)));
        let ended_if = self.notes.last_if;
        let is_inside = |block: &Block| ended_if.is_some_and(|it| it > block.opening.span);
        let bracket = self.blocks.iter().rfind(|block| !block.kind.is_body());
        let innermost = if self.style == Style::Open { bracket } else { self.blocks.last() };
        match (innermost, self.blocks.last()) {
            (Some(block), _) if is_inside_then && !is_inside(block) => self.unclosed(block, span),
            (_, Some(block @ Block { kind: Kind::Else(_), .. })) if !is_inside(block) => {
                error.with_related(block.opening.span, "the last `if` already has this `else`")
            }
            _ => match ended_if {
                Some(ended) if self.style == Style::Open => error
                    .with_related(ended, "this `if` ended after one statement")
                    .with_hint("put brackets round several: `if b then (S; T) else U`"),
                Some(ended) => error
                    .with_related(ended, "this `if` is already closed")
                    .with_hint("the closer comes last: `if b then S else T end`"),
                None => error,
            },
        }
    }

    pub(super) fn missing_body(&self, block: &Block, found: Span) -> Diagnostic {
        let opening = block.opening.span;
        Diagnostic::new(found, format!("expected a statement, found {}", self.quote(found)))
            .with_related(opening, format!("this {} needs a body", self.quote(opening)))
            .with_hint("`skip` does nothing")
    }
}
