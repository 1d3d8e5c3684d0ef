//! Weighs indentation against the open style's rule that a body is one statement.

use whilec_ir::{Diagnostic, Span};

use super::{Block, BlockParser, Fallible, FirstItem, Kind, Located};
use crate::syntax::flat::FlatItem;
use crate::syntax::layout::{Place, starts_line};
use crate::syntax::warnings::{self, SyntaxWarning};
use crate::syntax::{Bodies, MAX_NESTING};

const SINGLE_HINT: &str = "or pass `--bodies single` for the book's rule, whatever the indentation";

impl BlockParser<'_> {
    /// If only simple statements follow `at` on its line, the statement that starts the next
    /// line. Where that belongs, they do too.
    pub(super) fn next_line(&self, at: Located, siblings: &[(FlatItem, Span)]) -> Option<Located> {
        if self.bodies == Bodies::Single || at.places[0].is_first() {
            return None;
        }
        let mut columns = self.columns.clone();
        for (item, span) in siblings {
            let places = columns.measure(span.start());
            match item {
                FlatItem::Stmt(..) if places[0].is_first() => {
                    return Some(Located { span: *span, places });
                }
                FlatItem::Stmt(..) if !item.is_head() => {}
                _ => break,
            }
        }
        None
    }

    /// Whether `body`, which has a statement, takes the one at `next` as well.
    pub(super) fn takes_more(
        &self,
        body: &Block,
        next: Located,
        next_line: Option<Located>,
    ) -> Fallible<bool> {
        let Some((first, start)) = body.first.filter(|_| self.bodies != Bodies::Single) else {
            return Ok(false);
        };
        let mut keyword = body.opening;
        if matches!(body.kind, Kind::Else(_)) && first.places[0].is_first() {
            // An `else` starts no statement, so a line right under that of `} else` is in its body.
            keyword.places = keyword.places.map(Place::at_margin);
        }
        for candidate in std::iter::once(next).chain(next_line) {
            let is_in_body = self.is_in_body_by_tab_width(keyword, first, start, candidate);
            match self.bodies {
                _ if !is_in_body.contains(&true) => {}
                Bodies::Indent if !is_in_body.contains(&false) => return Ok(true),
                Bodies::Indent => return Err(mixed_tabs(candidate.span, first.span)),
                _ => return Err(self.contradiction(body, first.span, start, next.span)),
            }
        }
        Ok(false)
    }

    /// For each width of tabs, whether `candidate` is laid out as part of the body after `keyword`.
    fn is_in_body_by_tab_width(
        &self,
        keyword: Located,
        first: Located,
        start: FirstItem,
        candidate: Located,
    ) -> [bool; 3] {
        // A statement in mid-line tells nothing, unless the body has the line to itself.
        let is_telling = candidate.places[0].is_first()
            || start == FirstItem::Statement && starts_line(self.source, first.span.start());
        std::array::from_fn(|width| {
            let [keyword, first, it] = [keyword, first, candidate].map(|at| at.places[width]);
            is_telling
                && match start {
                    FirstItem::Semicolon | FirstItem::SemicolonAndMore => {
                        it.is_indented_under(keyword, Place::default())
                    }
                    FirstItem::Statement if self.bodies == Bodies::Indent => {
                        it.is_indented_under(keyword, first)
                    }
                    _ => it.lines_up_under(keyword, first),
                }
        })
    }

    /// A warning if `body` is only a `;`, and what comes `next` looks like the body that was meant.
    pub(super) fn stray_semicolon(
        &self,
        body: &Block,
        next: Located,
        item: FirstItem,
    ) -> Option<SyntaxWarning> {
        let (semicolon, FirstItem::Semicolon) = body.first? else { return None };
        let (keyword, place) = (body.opening, next.places[0]);
        // A loop may do its work in its test, but an `if` with no arm is of no use.
        let is_suspect = matches!(body.kind, Kind::Then(_))
            || item == FirstItem::Bracket
            || !place.is_first()
            || place.column > keyword.places[0].column;
        is_suspect
            .then(|| warnings::empty_body(self.source, keyword.span, semicolon.span, next.span))
    }

    /// The index of the `if` that takes the `else` at `at`: the nearest, unless the indentation
    /// names another.
    pub(super) fn owner_of_else(&self, at: Located) -> Fallible<Option<usize>> {
        let Some((nearest, inner)) = open_ifs(&self.blocks, usize::MAX).next() else {
            return Ok(None);
        };
        let widths = |block: &Block| at.places.into_iter().zip(block.opening.places);
        let is_outdented =
            widths(inner).all(|(it, inner)| it.is_first() && it.column < inner.margin);
        if self.bodies == Bodies::Single || !is_outdented {
            return Ok(Some(nearest));
        }
        let is_under =
            |(it, outer): (Place, Place)| [outer.margin, outer.column].contains(&it.column);
        let mut outer_ifs = open_ifs(&self.blocks[..nearest], MAX_NESTING);
        match outer_ifs.find(|(_, outer)| widths(outer).any(is_under)) {
            None => Ok(Some(nearest)),
            Some((index, _)) if self.bodies == Bodies::Indent => Ok(Some(index)),
            Some((_, outer)) => Err(dangling_else(at.span, inner.opening.span, outer.opening.span)),
        }
    }

    fn contradiction(&self, body: &Block, first: Span, start: FirstItem, next: Span) -> Diagnostic {
        let keyword = self.quote(body.opening.span);
        let message = format!("this statement is indented as if it were in the body of {keyword}");
        let cause = match start {
            FirstItem::Semicolon | FirstItem::SemicolonAndMore => {
                "the body is empty, because this `;` ends it"
            }
            FirstItem::Bracket => "the body is only this bracket",
            FirstItem::Statement => "without brackets, the body is only this statement",
        };
        let remedy = match start {
            FirstItem::Semicolon => "delete the `;`",
            _ => "put brackets round the whole body: `( ...; ... )`",
        };
        Diagnostic::new(next, message)
            .with_caption("by the book's rule this comes after the body")
            .with_related(first, cause)
            .with_hint(remedy)
            .with_hint("or pass `--bodies indent` to let the indentation decide")
            .with_hint(SINGLE_HINT)
    }
}

/// The `if`s without an `else` among the last `reach` blocks and inside the last bracket, from
/// the inside out.
fn open_ifs(blocks: &[Block], reach: usize) -> impl Iterator<Item = (usize, &Block)> {
    let blocks = blocks.iter().enumerate().rev().take(reach);
    let bodies = blocks.take_while(|(_, block)| block.kind.is_body());
    bodies.filter(|(_, block)| matches!(block.kind, Kind::Then(_)))
}

fn mixed_tabs(span: Span, first: Span) -> Diagnostic {
    Diagnostic::new(span, "whether this statement is in the body depends on the width of a tab")
        .with_related(first, "the body starts here")
        .with_hint("indent with tabs alone or with spaces alone, or put brackets round the body")
}

fn dangling_else(span: Span, nearest: Span, aligned: Span) -> Diagnostic {
    Diagnostic::new(span, "this `else` could belong to either `if`")
        .with_related(aligned, "it lines up with this one")
        .with_related(nearest, "but by the book's rule it goes to the nearest")
        .with_hint("put brackets round the inner `if`, with or without the `else`")
        .with_hint("or pass `--bodies indent` to let the indentation decide")
        .with_hint(SINGLE_HINT)
}
