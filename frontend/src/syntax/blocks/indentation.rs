//! Weighs indentation against the open style's rule that a body is one statement.

use whilec_ir::{Diagnostic, Span};

use super::{Block, Fallible, Kind, Mark, Nester, Start};
use crate::syntax::layout::{Place, starts_line};
use crate::syntax::phrases::Phrase;
use crate::syntax::{Bodies, MAX_NESTING};

const SINGLE_HINT: &str = "or pass `--bodies single` for the book's rule, whatever the indentation";

impl Nester<'_> {
    /// If only simple statements follow `mark` on its line, the statement that starts the next
    /// line. Where that belongs, they do too.
    pub(super) fn next_line(&self, mark: Mark, siblings: &[(Phrase, Span)]) -> Option<Mark> {
        if self.bodies == Bodies::Single || mark.places[0].is_first() {
            return None;
        }
        let mut ruler = self.ruler.clone();
        for (phrase, span) in siblings {
            let places = ruler.measure(span.start());
            match phrase {
                Phrase::Stmt(..) if places[0].is_first() => {
                    return Some(Mark { span: *span, places });
                }
                Phrase::Stmt(..) if !phrase.is_head() => {}
                _ => break,
            }
        }
        None
    }

    /// Whether `body`, which has a statement, takes the one at `next` as well.
    pub(super) fn takes_more(
        &self,
        body: &Block,
        next: Mark,
        next_line: Option<Mark>,
    ) -> Fallible<bool> {
        let Some((first, start)) = body.first.filter(|_| self.bodies != Bodies::Single) else {
            return Ok(false);
        };
        let mut keyword = body.opening;
        if matches!(body.kind, Kind::Else(_)) && first.places[0].is_first() {
            // An `else` starts no statement, so a line right under that of `} else` is in its body.
            keyword.places = keyword.places.map(Place::at_margin);
        }
        for witness in std::iter::once(next).chain(next_line) {
            let verdicts = self.verdicts(keyword, first, start, witness);
            match self.bodies {
                _ if !verdicts.contains(&true) => {}
                Bodies::Indent if !verdicts.contains(&false) => return Ok(true),
                Bodies::Indent => return Err(mixed_tabs(witness.span, first.span)),
                _ => return Err(self.contradiction(body, first.span, start, next.span)),
            }
        }
        Ok(false)
    }

    /// For each width of tabs, whether `witness` is laid out as part of the body after `keyword`.
    fn verdicts(&self, keyword: Mark, first: Mark, start: Start, witness: Mark) -> [bool; 3] {
        // A statement in mid-line tells nothing, unless the body has the line to itself.
        let is_telling = witness.places[0].is_first()
            || start == Start::Statement && starts_line(self.source, first.span.start());
        std::array::from_fn(|width| {
            let [keyword, first, it] = [keyword, first, witness].map(|mark| mark.places[width]);
            is_telling
                && match start {
                    Start::Semicolon => it.is_indented_under(keyword, Place::default()),
                    Start::Statement if self.bodies == Bodies::Indent => {
                        it.is_indented_under(keyword, first)
                    }
                    _ => it.lines_up_under(keyword, first),
                }
        })
    }

    /// The index of the `if` that takes the `else` at `mark`: the nearest, unless the indentation
    /// names another.
    pub(super) fn owner_of_else(&self, mark: Mark) -> Fallible<Option<usize>> {
        let Some((nearest, inner)) = open_ifs(&self.blocks, usize::MAX).next() else {
            return Ok(None);
        };
        let widths = |block: &Block| mark.places.into_iter().zip(block.opening.places);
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
            Some((_, outer)) => {
                Err(dangling_else(mark.span, inner.opening.span, outer.opening.span))
            }
        }
    }

    fn contradiction(&self, body: &Block, first: Span, start: Start, next: Span) -> Diagnostic {
        let keyword = self.quote(body.opening.span);
        let message = format!("this statement is indented as if it were in the body of {keyword}");
        let cause = match start {
            Start::Semicolon => "the body is empty, because this `;` ends it",
            Start::Bracket => "the body is only this bracket",
            Start::Statement => "without brackets, the body is only this statement",
        };
        Diagnostic::new(next, message)
            .with_caption("by the book's rule this comes after the body")
            .with_related(first, cause)
            .with_hint("put brackets round the whole body: `( ...; ... )`")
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
