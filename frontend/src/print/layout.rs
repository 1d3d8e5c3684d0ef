//! The brackets, line breaks and indentation of statements.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::line::Line;
use super::{Begun, Form};
use crate::Ast;
use crate::ast::{Loop, LoopKind, Sequence, Stmt, StmtId};

pub(super) const INDENT: isize = 2;
/// A line this short is never worth breaking, and one piece of text is cheaper than many.
const UNBROKEN: usize = 48;

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

/// What is written as one statement: a `for` takes in the assignment that starts its counter.
#[derive(Clone, Copy)]
pub(super) struct Item {
    start: Option<StmtId>,
    stmt: StmtId,
}

pub(super) fn items(ast: &Ast, stmts: impl Iterator<Item = StmtId>) -> impl Iterator<Item = Item> {
    let mut stmts = stmts.peekable();
    std::iter::from_fn(move || {
        let stmt = stmts.next()?;
        Some(match stmts.next_if(|&next| starts_counter(ast, stmt, next)) {
            Some(next) => Item { start: Some(stmt), stmt: next },
            None => Item { start: None, stmt },
        })
    })
}

fn starts_counter(ast: &Ast, stmt: StmtId, next: StmtId) -> bool {
    let (&Stmt::Assign(var, _), Stmt::Loop(Loop { step, .. })) = (&ast[stmt], &ast[next]) else {
        return false;
    };
    let steps_var = |it| matches!(ast[it], Stmt::Assign(counter, _) if counter == var);
    stmt.index() + 1 == next.index() && ast.statements(*step).any(steps_var)
}

pub(super) fn indented(doc: Doc<'_>, indent: isize) -> Doc<'_> {
    if indent == 0 { doc } else { doc.indent(indent.unsigned_abs()) }
}

pub(super) struct Layout<'a, 'd> {
    ast: &'a Ast,
    arena: &'d Arena<'d>,
    form: Form,
    /// The documents of the compound statements that wait for the one around them, with the first
    /// on top. That of a `for` starts at its first `;`.
    done: Vec<Doc<'d>>,
    pub(super) begun: Option<&'a Begun>,
}

impl<'a, 'd> Layout<'a, 'd> {
    pub(super) fn new(ast: &'a Ast, arena: &'d Arena<'d>, form: Form) -> Self {
        Layout { ast, arena, form, done: Vec::new(), begun: None }
    }

    /// Works backward through `item` and all that is in it, so that bodies come before their owners.
    pub(super) fn whole(mut self, item: Item) -> Doc<'d> {
        for stmt in self.ast.subtree(item.stmt).rev() {
            let doc = match self.ast[stmt] {
                Stmt::If(_, then, otherwise) => self.conditional(stmt, then, otherwise),
                Stmt::Loop(it) => self.looping(stmt, it),
                _ => continue,
            };
            self.done.push(doc);
        }
        self.item(item)
    }

    fn item(&mut self, Item { start, stmt }: Item) -> Doc<'d> {
        match self.ast[stmt] {
            Stmt::Loop(it) if !it.step.is_empty() => {
                let start = start.map(|start| self.elementary("", start, ""));
                self.arena.text("for (").append(start).append(self.take())
            }
            Stmt::If(..) | Stmt::Loop(_) => self.take(),
            _ => self.elementary("", stmt, ""),
        }
    }

    fn conditional(&mut self, stmt: StmtId, then: Sequence, otherwise: Sequence) -> Doc<'d> {
        let is_chain = self.ast.else_if(otherwise).is_some();
        let in_brackets = self.needs_brackets(then) || !is_chain && self.needs_brackets(otherwise);
        let first = self.elementary("if ", stmt, " then").append(self.body(then, in_brackets));
        let gap = |otherwise| if in_brackets { self.arena.space() } else { otherwise };
        if otherwise.is_empty() {
            first.group()
        } else if is_chain {
            first.group().append(gap(self.new_line())).append("else ").append(self.take())
        } else {
            let keyword = gap(self.arena.line()).append("else");
            first.append(keyword).append(self.body(otherwise, in_brackets)).group()
        }
    }

    fn looping(&mut self, stmt: StmtId, it: Loop) -> Doc<'d> {
        let Loop { kind, step, body, .. } = it;
        let (opener, closer) = match kind {
            LoopKind::While if !step.is_empty() => return self.for_loop(stmt, step, body),
            LoopKind::While => return self.while_loop(stmt, it),
            _ if self.begun(stmt).is_some_and(|it| it.is_past_body) => {
                return self.while_loop(stmt, it);
            }
            LoopKind::DoWhile => ("do", " while "),
            LoopKind::RepeatUntil => ("repeat", " until "),
        };
        let body = self.bracketed(" (", body, ")");
        self.arena.text(opener).append(body).append(self.elementary(closer, stmt, ""))
    }

    fn while_loop(&mut self, stmt: StmtId, Loop { kind, test, body, .. }: Loop) -> Doc<'d> {
        let mut head = self.start_line("while ", stmt);
        if kind.repeats_on() {
            self.write(&mut head, stmt)
        } else {
            head.negation(test)
        }
        self.invariant(&mut head, stmt);
        head.push(" do");
        self.fill(head).append(self.body(body, self.needs_brackets(body))).group()
    }

    fn for_loop(&mut self, stmt: StmtId, step: Sequence, body: Sequence) -> Doc<'d> {
        let mut head = self.line("; ", stmt);
        for (index, part) in self.ast.statements(step).enumerate() {
            head.push(if index == 0 { ";" } else { "," });
            head.space();
            head.progress = None;
            self.write(&mut head, part);
        }
        head.push(")");
        self.invariant(&mut head, stmt);
        self.fill(head).append(self.bracketed(" {", body, "}"))
    }

    fn invariant(&self, head: &mut Line, stmt: StmtId) {
        if let Some((invariant, _)) = self.ast.invariant(stmt) {
            head.space();
            head.progress = None;
            head.push("invariant ");
            head.test(invariant);
        }
    }

    fn needs_brackets(&self, body: Sequence) -> bool {
        !body.is_empty()
            && self.ast.sole_statement(body).is_none_or(|stmt| self.ast[stmt].test().is_some())
    }

    fn body(&mut self, body: Sequence, in_brackets: bool) -> Doc<'d> {
        if in_brackets {
            return self.bracketed(" (", body, ")");
        }
        self.arena.line().append(self.sequence(body)).nest(INDENT)
    }

    fn bracketed(&mut self, opener: &'static str, body: Sequence, closer: &'static str) -> Doc<'d> {
        let edge = if self.form == Form::OneLine { self.arena.nil() } else { self.new_line() };
        let inside = edge.clone().append(self.sequence(body)).nest(INDENT);
        self.arena.text(opener).append(inside).append(edge).append(closer)
    }

    fn sequence(&mut self, sequence: Sequence) -> Doc<'d> {
        let mut doc = self.arena.nil();
        for (index, item) in items(self.ast, self.ast.statements(sequence)).enumerate() {
            if index > 0 {
                doc = doc.append(";").append(self.new_line());
            }
            doc = doc.append(self.item(item));
        }
        doc
    }

    fn take(&mut self) -> Doc<'d> {
        self.done.pop().expect("a body is laid out before its owner")
    }

    fn new_line(&self) -> Doc<'d> {
        if self.form == Form::OneLine { self.arena.space() } else { self.arena.hardline() }
    }

    fn elementary(&self, before: &str, stmt: StmtId, after: &str) -> Doc<'d> {
        let mut line = self.line(before, stmt);
        line.push(after);
        self.fill(line)
    }

    fn line(&self, before: &str, stmt: StmtId) -> Line<'a> {
        let mut line = self.start_line(before, stmt);
        self.write(&mut line, stmt);
        line
    }

    fn start_line(&self, before: &str, stmt: StmtId) -> Line<'a> {
        let mut line = Line::new(self.ast);
        line.progress = self.begun(stmt).and_then(|it| it.progress.as_ref());
        line.push(before);
        line
    }

    fn begun(&self, stmt: StmtId) -> Option<&'a Begun> {
        self.begun.filter(|it| it.stmt == stmt)
    }

    fn write(&self, line: &mut Line, stmt: StmtId) {
        if self.form == Form::Labelled { line.labelled(stmt) } else { line.elementary(stmt) }
    }

    /// Puts as much of `line` on each line as fits, and indents the rest deeper than a body.
    pub(super) fn fill(&self, line: Line) -> Doc<'d> {
        if line.text.len() <= UNBROKEN || self.form == Form::OneLine {
            return self.arena.text(line.text);
        }
        let starts = std::iter::once(0).chain(line.breaks.iter().map(|space| space + 1));
        let ends = line.breaks.iter().copied().chain([line.text.len()]);
        let words = starts.zip(ends).map(|(start, end)| line.text[start..end].to_owned());
        self.arena.intersperse(words, self.arena.softline()).nest(2 * INDENT)
    }
}
