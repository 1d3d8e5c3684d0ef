//! Nests the items of a file into statements, with a stack of the blocks that are open.

mod compounds;
mod errors;
mod indentation;
mod procedures;
mod scopes;
mod style;

use whilec_ir::{Diagnostic, Origin, Span, Var};

use self::errors::ErrorNotes;
pub(super) use self::procedures::delimit_procedures;
use self::scopes::Scopes;
use self::style::Style;
use super::Bodies;
use super::flat::{FlatItem, PreviousMention};
use super::layout::{ColumnCounter, Places};
use super::limits::{MAX_NESTING, too_deep};
use super::quote::quote;
use super::token::{Closer, Opener};
use super::warnings::SyntaxWarning;
use crate::Ast;
use crate::ast::{Builder, OpenBody, Stmt};

type Fallible<T = ()> = Result<T, Diagnostic>;

pub(super) fn nest(
    source: &str,
    mut items: Vec<(FlatItem, Span)>,
    builder: Builder,
    bodies: Bodies,
    warnings: &mut Vec<SyntaxWarning>,
) -> Fallible<Ast> {
    let mut parser = BlockParser {
        source,
        style: Style::of(&items),
        bodies,
        builder,
        blocks: Vec::new(),
        brackets: 0,
        last_closed: None,
        columns: ColumnCounter::new(source),
        scopes: Scopes::new(&items, 0, 0),
        main: None,
        notes: ErrorNotes::default(),
        warnings,
    };
    let mut rest = &mut items[..];
    while let Some((item, span)) = rest.split_off_first_mut() {
        parser.add(std::mem::replace(item, FlatItem::Empty), *span, rest)?;
    }
    parser.finish()
}

/// Where an item stands.
#[derive(Clone, Copy)]
struct Located {
    span: Span,
    places: Places,
}

/// A bracket or a body that has not ended yet.
#[derive(Clone, Copy)]
struct Block {
    kind: Kind,
    /// Its bracket or keyword.
    opening: Located,
    first: Option<(Located, FirstItem)>,
    /// Whether it is the `else` of an `elif`, which ends when its `if` does.
    is_elif: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Bracket(Opener),
    Then(OpenBody),
    Else(OpenBody),
    Loop(OpenBody),
    /// `repeat` or `do`.
    Repeat(OpenBody),
    Procedure,
}

/// What the first item of a block is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FirstItem {
    Bracket,
    Semicolon,
    /// A `;`, after which the body went on.
    SemicolonAndMore,
    Statement,
}

impl Kind {
    /// Whether the block style says where it ends.
    fn is_body(self) -> bool {
        matches!(self, Kind::Then(_) | Kind::Else(_) | Kind::Loop(_))
    }

    fn is_closed_by(self, closer: Closer) -> bool {
        match self {
            Kind::Bracket(opener) => closer == opener.closer(),
            Kind::Loop(_) => matches!(closer, Closer::End | Closer::Done | Closer::EndWhile),
            Kind::Then(_) | Kind::Else(_) => {
                matches!(closer, Closer::End | Closer::Done | Closer::EndIf)
            }
            Kind::Repeat(_) | Kind::Procedure => false,
        }
    }
}

struct BlockParser<'s> {
    source: &'s str,
    style: Style,
    bodies: Bodies,
    builder: Builder,
    blocks: Vec<Block>,
    /// The number of brackets among `blocks`.
    brackets: usize,
    /// What the last item closed, if it was a closer.
    last_closed: Option<Kind>,
    columns: ColumnCounter<'s>,
    scopes: Scopes,
    /// The style and scopes of the main body, while a procedure is open.
    main: Option<(Style, Scopes)>,
    notes: ErrorNotes,
    warnings: &'s mut Vec<SyntaxWarning>,
}

impl BlockParser<'_> {
    fn add(&mut self, item: FlatItem, span: Span, rest: &[(FlatItem, Span)]) -> Fallible {
        let at = Located { span, places: self.columns.measure(span.start()) };
        self.last_closed = None;
        match item {
            FlatItem::Else => self.add_else(at),
            FlatItem::Close(closer) => self.add_closer(closer, at),
            FlatItem::Declared(var, previous) => self.declare(var, previous, span),
            FlatItem::Elif(test, origin) => self.add_elif(test, origin, at),
            FlatItem::Loop(head) => self.add_loop(*head, at),
            FlatItem::Repeat => self.add_repeat(at),
            FlatItem::Until(kind, test, origin) => self.add_until(kind, test, origin, at),
            FlatItem::Procedure(head) => self.add_procedure(head.header, at, rest),
            FlatItem::EndProcedure(label) => self.end_procedure(label, at),
            FlatItem::ExitLabel(_) => Err(compounds::stray_exit_label(span)),
            FlatItem::Empty => self.start(FirstItem::Semicolon, at, &[]),
            FlatItem::Open(opener) => {
                self.start(FirstItem::Bracket, at, &[])?;
                self.add_opener(opener, at)
            }
            FlatItem::Declaration => {
                self.start(FirstItem::Statement, at, &[])?;
                self.check_declaration(span)
            }
            FlatItem::Stmt(stmt, origin) => {
                self.start(
                    FirstItem::Statement,
                    at,
                    if stmt.test().is_none() { rest } else { &[] },
                )?;
                self.add_stmt(stmt, origin, at);
                Ok(())
            }
        }
    }

    /// Finds the block for the statement that starts at `at`. If it is a simple one, `siblings`
    /// are the items after it.
    fn start(&mut self, start: FirstItem, at: Located, siblings: &[(FlatItem, Span)]) -> Fallible {
        if self.style == Style::Open && self.full_body().is_some() {
            let next_line = self.next_line(at, siblings);
            while let Some(body) = self.full_body()
                && !self.takes_more(body, at, next_line)?
            {
                let warning = self.stray_semicolon(body, at, start);
                self.warnings.extend(warning);
                self.pop();
            }
        }
        if let Some(block) = self.blocks.last_mut() {
            match &mut block.first {
                Some((_, first @ FirstItem::Semicolon)) => *first = FirstItem::SemicolonAndMore,
                first => drop(first.get_or_insert((at, start))),
            }
        }
        Ok(())
    }

    /// The innermost block, if it is a body that has a statement.
    fn full_body(&self) -> Option<&Block> {
        self.blocks.last().filter(|block| block.kind.is_body() && block.first.is_some())
    }

    fn add_stmt(&mut self, stmt: Stmt, origin: Origin, at: Located) {
        let kind: Option<fn(OpenBody) -> Kind> = match stmt {
            Stmt::If(..) => Some(Kind::Then),
            Stmt::Loop(_) => Some(Kind::Loop),
            _ => None,
        };
        let id = self.builder.stmt(stmt, origin);
        if let Some(kind) = kind {
            self.push(kind(self.builder.open(id)), at);
        }
    }

    fn add_opener(&mut self, opener: Opener, at: Located) -> Fallible {
        self.brackets += 1;
        if self.brackets > MAX_NESTING {
            return Err(too_deep(at.span, "brackets"));
        }
        self.push(Kind::Bracket(opener), at);
        Ok(())
    }

    fn add_else(&mut self, at: Located) -> Fallible {
        if self.style == Style::Open {
            let owner = self.owner_of_else(at)?.ok_or_else(|| self.stray_else(at.span))?;
            self.end_bodies_down_to(owner + 1, at.span)?;
        }
        let Some(&Block { kind: Kind::Then(body), opening, .. }) = self.blocks.last() else {
            return Err(self.stray_else(at.span));
        };
        self.blocks.pop();
        let otherwise = self.builder.close(body, opening.span);
        self.push(Kind::Else(otherwise), at);
        Ok(())
    }

    fn add_closer(&mut self, closer: Closer, at: Located) -> Fallible {
        if self.style == Style::Open {
            self.end_bodies_down_to(0, at.span)?;
        }
        let Some(block) = self.blocks.last().filter(|block| block.kind.is_closed_by(closer)) else {
            return Err(self.stray_closer(closer, at.span));
        };
        self.notes.note_closer(block, at);
        self.last_closed = Some(block.kind);
        self.pop();
        while self.blocks.last().is_some_and(|block| block.is_elif) {
            self.pop();
        }
        Ok(())
    }

    fn declare(&mut self, var: Var, previous: PreviousMention, span: Span) -> Fallible {
        self.builder.declare(var, span);
        self.scopes.declare(var, previous, span, &self.blocks)
    }

    /// A declaration is no statement, so it cannot be the one statement of a body.
    fn check_declaration(&self, span: Span) -> Fallible {
        if self.style == Style::Open && self.bodies != Bodies::Indent && self.full_body().is_some()
        {
            let hint = "put brackets round the body, or move the declaration to the top";
            return Err(Diagnostic::new(span, "a declaration cannot be a body").with_hint(hint));
        }
        Ok(())
    }

    fn finish(mut self) -> Fallible<Ast> {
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
            ) => self.builder.finish(),
            ([.., block], _) => Err(self.unclosed(block, end)),
        }
    }

    /// Ends bodies until `depth` blocks are left or a bracket is on top, to get to what is at `span`.
    fn end_bodies_down_to(&mut self, depth: usize, span: Span) -> Fallible {
        while let Some(block) = self.blocks[depth..].last().filter(|block| block.kind.is_body()) {
            if block.first.is_none() {
                return Err(self.missing_body(block, span));
            }
            self.pop();
        }
        Ok(())
    }

    fn push(&mut self, kind: Kind, opening: Located) {
        self.blocks.push(Block { kind, opening, first: None, is_elif: false });
    }

    fn pop(&mut self) {
        let Some(block) = self.blocks.pop() else { return };
        self.notes.note_end(&block);
        self.scopes.note_depth(self.blocks.len());
        match block.kind {
            Kind::Bracket(_) => self.brackets -= 1,
            Kind::Repeat(_) | Kind::Procedure => {}
            Kind::Then(body) | Kind::Else(body) | Kind::Loop(body) => {
                self.builder.close(body, block.opening.span);
            }
        }
    }

    /// The source text at `span`, as a message shows it.
    fn quote(&self, span: Span) -> String {
        quote(self.source, span)
    }
}
