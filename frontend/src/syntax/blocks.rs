//! Nests the phrases of a file into statements, with a stack of the blocks that are open.

use whilec_ir::{Diagnostic, Origin, Span, Var};

use super::layout::{Place, Places, Ruler};
use super::phrases::Phrase;
use super::scopes::Scopes;
use super::style::Style;
use super::token::{Closer, Opener};
use super::{Bodies, MAX_NESTING, errors};
use crate::Ast;
use crate::ast::{Builder, OpenBody, Stmt};

pub(super) fn nest(
    source: &str,
    mut phrases: Vec<(Phrase, Span)>,
    builder: Builder,
    bodies: Bodies,
) -> Result<Ast, Diagnostic> {
    let mut nester = Nester {
        source,
        style: Style::of(&phrases),
        bodies,
        builder,
        blocks: Vec::new(),
        brackets: 0,
        ruler: Ruler::new(source),
        scopes: Scopes::default(),
        last_closed: None,
    };
    let mut rest = &mut phrases[..];
    while let Some((phrase, span)) = rest.split_off_first_mut() {
        nester.add(std::mem::replace(phrase, Phrase::Empty), *span, rest)?;
    }
    nester.finish()
}

/// Where a phrase stands.
#[derive(Clone, Copy)]
struct Mark {
    span: Span,
    places: Places,
}

/// A bracket or a body that has not ended yet.
struct Block {
    kind: Kind,
    /// Its bracket or keyword.
    opening: Mark,
    /// Its first phrase, and whether that is a bracket.
    first: Option<(Mark, bool)>,
}

#[derive(Clone, Copy)]
enum Kind {
    Bracket(Opener),
    Then(OpenBody),
    Else(OpenBody),
    Loop(OpenBody),
}

impl Kind {
    fn is_body(self) -> bool {
        !matches!(self, Kind::Bracket(_))
    }

    fn is_closed_by(self, closer: Closer) -> bool {
        match self {
            Kind::Bracket(opener) => closer == opener.closer(),
            Kind::Loop(_) => matches!(closer, Closer::End | Closer::Done | Closer::EndWhile),
            _ => matches!(closer, Closer::End | Closer::Done | Closer::EndIf),
        }
    }
}

struct Nester<'s> {
    source: &'s str,
    style: Style,
    bodies: Bodies,
    builder: Builder,
    blocks: Vec<Block>,
    /// The number of brackets among `blocks`.
    brackets: usize,
    ruler: Ruler<'s>,
    scopes: Scopes,
    /// What the last phrase closed, if it was a closer.
    last_closed: Option<Kind>,
}

impl Nester<'_> {
    fn add(
        &mut self,
        phrase: Phrase,
        span: Span,
        rest: &[(Phrase, Span)],
    ) -> Result<(), Diagnostic> {
        let mark = Mark { span, places: self.ruler.measure(span.start()) };
        self.last_closed = None;
        match phrase {
            Phrase::Else => return self.add_else(mark),
            Phrase::Close(closer) => return self.add_closer(closer, span),
            _ => self.end_bodies_before(&phrase, mark, rest)?,
        }
        if let Phrase::Declare { .. } | Phrase::Observe = phrase {
            self.check_declaration_place(span)?;
        }
        if let Some(block) = self.blocks.last_mut() {
            block.first.get_or_insert((mark, matches!(phrase, Phrase::Open(_))));
        }
        match phrase {
            Phrase::Stmt(stmt, origin) => self.add_stmt(stmt, origin, mark),
            Phrase::Open(opener) => self.add_opener(opener, mark)?,
            Phrase::Declare { var, is_new } => self.declare(var, is_new, span)?,
            _ => {}
        }
        Ok(())
    }

    fn add_stmt(&mut self, stmt: Stmt, origin: Origin, mark: Mark) {
        let kind: Option<fn(OpenBody) -> Kind> = match stmt {
            Stmt::If(..) => Some(Kind::Then),
            Stmt::While(..) => Some(Kind::Loop),
            _ => None,
        };
        let id = self.builder.stmt(stmt, origin);
        if let Some(kind) = kind {
            self.push(kind(self.builder.open(id)), mark);
        }
    }

    fn add_opener(&mut self, opener: Opener, mark: Mark) -> Result<(), Diagnostic> {
        self.brackets += 1;
        if self.brackets > MAX_NESTING {
            return Err(errors::too_deep(mark.span, "brackets"));
        }
        self.push(Kind::Bracket(opener), mark);
        Ok(())
    }

    fn add_else(&mut self, mark: Mark) -> Result<(), Diagnostic> {
        if self.style == Style::Open {
            let owner = self.owner_of_else(mark)?;
            self.end_bodies_down_to(owner.map_or(0, |index| index + 1), mark.span)?;
        }
        match self.blocks.last() {
            Some(&Block { kind: Kind::Then(body), opening, .. }) => {
                self.blocks.pop();
                let otherwise = self.builder.close(body, opening.span);
                self.push(Kind::Else(otherwise), mark);
                Ok(())
            }
            _ => Err(self.stray_else(mark.span)),
        }
    }

    fn add_closer(&mut self, closer: Closer, span: Span) -> Result<(), Diagnostic> {
        if self.style == Style::Open {
            self.end_bodies_down_to(0, span)?;
        }
        match self.blocks.last() {
            Some(block) if block.kind.is_closed_by(closer) => {
                self.last_closed = Some(block.kind);
                self.pop();
                Ok(())
            }
            _ => Err(self.stray_closer(closer, span)),
        }
    }

    fn finish(mut self) -> Result<Ast, Diagnostic> {
        let end = self.source.trim_end().len();
        let end = Span::new(end, end);
        if self.style == Style::Open {
            self.end_bodies_down_to(0, end)?;
        }
        match (&self.blocks[..], self.last_closed) {
            // As in Pascal, one `end` does for `program name begin`.
            ([], _)
            | (
                [Block { kind: Kind::Bracket(Opener::Program), .. }],
                Some(Kind::Bracket(Opener::Begin | Opener::Brace)),
            ) => Ok(self.builder.finish()),
            _ => Err(self.unclosed(end)),
        }
    }

    fn push(&mut self, kind: Kind, opening: Mark) {
        self.blocks.push(Block { kind, opening, first: None });
    }

    fn pop(&mut self) {
        let Some(block) = self.blocks.pop() else { return };
        match block.kind {
            Kind::Bracket(_) => self.brackets -= 1,
            Kind::Then(body) | Kind::Else(body) | Kind::Loop(body) => {
                self.builder.close(body, block.opening.span);
            }
        }
    }

    /// Ends bodies until `depth` blocks are left or a bracket is on top, because of what is at `span`.
    fn end_bodies_down_to(&mut self, depth: usize, span: Span) -> Result<(), Diagnostic> {
        while let Some(block) = self.blocks[depth..].last().filter(|block| block.kind.is_body()) {
            if block.first.is_none() {
                return Err(self.missing_body(block, span));
            }
            self.pop();
        }
        Ok(())
    }

    /// In the open style, ends the bodies that have their statement and do not take `phrase` too.
    fn end_bodies_before(
        &mut self,
        phrase: &Phrase,
        mark: Mark,
        rest: &[(Phrase, Span)],
    ) -> Result<(), Diagnostic> {
        let mut witness = None;
        while let Some(&Block { kind, opening, first: Some(first) }) = self.blocks.last()
            && kind.is_body()
            && self.style == Style::Open
        {
            if self.bodies != Bodies::Single {
                let next_line = *witness.get_or_insert_with(|| self.next_line(phrase, mark, rest));
                let mut candidates = [Some(mark), next_line].into_iter().flatten();
                let claim = candidates.find_map(|it| self.claim(opening, first, it, mark));
                if claim.transpose()?.is_some() {
                    break;
                }
            }
            self.pop();
        }
        Ok(())
    }

    /// If only simple statements fill the rest of the line of `mark`, the statement that starts
    /// the next. Where that belongs, they do too.
    fn next_line(&self, phrase: &Phrase, mark: Mark, rest: &[(Phrase, Span)]) -> Option<Mark> {
        let is_simple = |phrase: &Phrase| matches!(phrase, Phrase::Stmt(..)) && !phrase.is_head();
        if mark.places[0].starts_line() {
            return None;
        }
        let (mut ruler, mut previous) = (self.ruler.clone(), phrase);
        for (phrase, span) in rest {
            if !is_simple(previous) || !matches!(phrase, Phrase::Stmt(..)) {
                return None;
            }
            let places = ruler.measure(span.start());
            if places[0].starts_line() {
                return Some(Mark { span: *span, places });
            }
            previous = phrase;
        }
        None
    }

    /// Whether the indentation of `witness` puts `next` into the body after `keyword`: no, yes, or
    /// yes but that is an error.
    fn claim(
        &self,
        keyword: Mark,
        (first, is_bracket): (Mark, bool),
        witness: Mark,
        next: Mark,
    ) -> Option<Result<(), Diagnostic>> {
        let is_lenient = self.bodies == Bodies::Indent && !is_bracket;
        let is_empty = &self.source[first.span.range()] == ";";
        let is_inside = |width: usize| {
            let [keyword, first, it] = [keyword, first, witness].map(|mark| mark.places[width]);
            let is_telling = it.starts_line() || first.starts_line() && !is_bracket;
            is_telling
                && (it.lines_up_in(keyword, first)
                    || is_lenient && it.is_indented_in(keyword, first)
                    || is_empty && it.is_indented_in(keyword, Place::default()))
        };
        let mut readings = (0..witness.places.len()).map(is_inside);
        if !readings.clone().any(|is_inside| is_inside) {
            None
        } else if self.bodies != Bodies::Indent {
            Some(Err(self.contradiction(keyword.span, first.span, next.span)))
        } else if readings.all(|is_inside| is_inside) {
            Some(Ok(()))
        } else {
            Some(Err(errors::mixed_tabs(witness.span, first.span)))
        }
    }

    /// The index of the `if` that takes the `else` at `mark`: the nearest, unless the indentation
    /// names another.
    fn owner_of_else(&self, mark: Mark) -> Result<Option<usize>, Diagnostic> {
        let bodies = self.blocks.iter().enumerate().rev().take_while(|(_, it)| it.kind.is_body());
        let mut candidates = bodies.filter(|(_, block)| matches!(block.kind, Kind::Then(_)));
        let Some((nearest, inner)) = candidates.next() else { return Ok(None) };
        let widths = || mark.places.iter().zip(inner.opening.places);
        let is_outdented = widths().all(|(it, inner)| it.starts_line() && it.column < inner.margin);
        if self.bodies == Bodies::Single || !is_outdented {
            return Ok(Some(nearest));
        }
        let outer = self.blocks[..nearest].iter().enumerate().rev().take(MAX_NESTING);
        let aligned = outer.take_while(|(_, it)| it.kind.is_body()).find(|(_, block)| {
            let mut widths = mark.places.iter().zip(block.opening.places);
            matches!(block.kind, Kind::Then(_))
                && widths.any(|(it, outer)| [outer.margin, outer.column].contains(&it.column))
        });
        match aligned {
            None => Ok(Some(nearest)),
            Some((index, _)) if self.bodies == Bodies::Indent => Ok(Some(index)),
            Some((_, outer)) => {
                Err(errors::dangling_else(mark.span, inner.opening.span, outer.opening.span))
            }
        }
    }

    /// A declaration is no statement, so it cannot be the one statement of a body.
    fn check_declaration_place(&self, span: Span) -> Result<(), Diagnostic> {
        let is_body = self.blocks.last().is_some_and(|block| block.kind.is_body());
        if is_body && self.style == Style::Open && self.bodies != Bodies::Indent {
            let hint = "put brackets round the body, or move the declaration to the top";
            return Err(Diagnostic::new(span, "a declaration cannot be a body").with_hint(hint));
        }
        Ok(())
    }

    fn declare(&mut self, var: Var, is_new: bool, span: Span) -> Result<(), Diagnostic> {
        let scope_at = |depth: usize| Some(self.blocks[depth.checked_sub(1)?].opening.span);
        self.scopes.declare((var, is_new), span, self.blocks.len(), scope_at)
    }

    fn stray_else(&self, span: Span) -> Diagnostic {
        Diagnostic::new(span, "this `else` has no `if`")
    }

    fn stray_closer(&self, _closer: Closer, span: Span) -> Diagnostic {
        Diagnostic::new(span, "this closes nothing")
    }

    fn unclosed(&self, end: Span) -> Diagnostic {
        Diagnostic::new(
            self.blocks.last().map_or(end, |it| it.opening.span),
            "this is never closed",
        )
    }

    fn missing_body(&self, block: &Block, span: Span) -> Diagnostic {
        Diagnostic::new(span, "expected a statement")
            .with_related(block.opening.span, "this needs a body")
    }

    fn contradiction(&self, _keyword: Span, _first: Span, next: Span) -> Diagnostic {
        Diagnostic::new(next, "the indentation contradicts the grammar")
            .with_hint("add brackets, or pass `--bodies indent` or `--bodies single`")
    }
}
