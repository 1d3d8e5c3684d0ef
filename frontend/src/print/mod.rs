//! Lays a syntax tree out as While, in the book's open style.
//!
//! Every body but a single simple statement gets brackets, so the text reads the same whatever
//! [`Bodies`](crate::Bodies) says.

mod line;

use std::fmt;

use cranelift_entity::EntitySet;
use pretty::{Arena, DocAllocator, DocBuilder};
use whilec_ir::Var;

use self::line::Line;
use crate::Ast;
use crate::ast::{Expr, ExprId, Sequence, Stmt, StmtId, TestId};

const WIDTH: usize = 80;
const INDENT: isize = 2;
/// A line this short is never worth breaking, and one piece of text is cheaper than many.
const UNBROKEN: usize = 48;

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Labelled,
    OneLine,
}

impl fmt::Display for Ast {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        program(self, Form::Plain, f)
    }
}

impl Ast {
    /// The text of `expr`.
    #[doc(hidden)]
    pub fn expr_text(&self, expr: ExprId) -> String {
        self.text_of(|line| line.expr(expr))
    }

    /// The text of `test`.
    #[doc(hidden)]
    pub fn test_text(&self, test: TestId) -> String {
        self.text_of(|line| line.test(test))
    }

    /// The text that the label of `stmt` stands for: a simple statement, or just a test.
    pub(crate) fn elementary_text(&self, stmt: StmtId) -> String {
        self.text_of(|line| line.elementary(stmt))
    }

    fn text_of(&self, write: impl FnOnce(&mut Line)) -> String {
        let mut line = Line::new(self);
        write(&mut line);
        line.text
    }
}

/// Writes the whole of `ast`, with its declarations.
pub(crate) fn program(ast: &Ast, form: Form, out: &mut dyn fmt::Write) -> fmt::Result {
    for declaration in declarations(ast) {
        let arena = Arena::new();
        Layout::new(ast, &arena, form).fill(declaration).render_fmt(WIDTH, out)?;
        out.write_str(";\n")?;
    }
    statements(ast, ast.statements(ast.body()), form, out)?;
    out.write_str("\n")
}

pub(crate) fn on_one_line(ast: &Ast, stmts: impl Iterator<Item = StmtId>) -> String {
    let mut text = String::new();
    statements(ast, stmts, Form::OneLine, &mut text).expect("a string takes any text");
    text
}

/// Lays out one statement at a time, so that only its document is in memory.
fn statements(
    ast: &Ast,
    stmts: impl Iterator<Item = StmtId>,
    form: Form,
    out: &mut dyn fmt::Write,
) -> fmt::Result {
    let (width, separator) =
        if form == Form::OneLine { (usize::MAX / 2, "; ") } else { (WIDTH, ";\n") };
    for (index, stmt) in stmts.enumerate() {
        out.write_str(if index == 0 { "" } else { separator })?;
        let arena = Arena::new();
        Layout::new(ast, &arena, form).statement(stmt).render_fmt(width, out)?;
    }
    Ok(())
}

/// The `var` and `observe` declarations that the text needs to mean what `ast` does.
fn declarations(ast: &Ast) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let declared: Vec<Var> = ast.symbols().vars().filter(|&var| ast.is_declared(var)).collect();
    if !declared.is_empty() {
        lines.push_mut(Line::new(ast)).variables("var", &declared);
    }
    if !observes_by_default(ast, &declared) {
        let line = lines.push_mut(Line::new(ast));
        match *ast.observed() {
            [] => line.push("observe none"),
            [var] if line.is_called(var, &["none", "NONE", "all", "ALL"]) => {
                line.push(&format!("observe ({})", ast.symbols().name(var)));
            }
            _ => line.variables("observe", ast.observed()),
        }
    }
    lines
}

fn observes_by_default(ast: &Ast, declared: &[Var]) -> bool {
    if ast.writes() {
        return ast.observed().is_empty();
    }
    let mut mentioned = EntitySet::new();
    mentioned.extend(declared.iter().copied());
    for stmt in ast.all_statements() {
        match &ast[stmt] {
            Stmt::Assign(var, _) => mentioned.extend([*var]),
            Stmt::Read(vars) => mentioned.extend(vars.iter().copied()),
            _ => {}
        }
    }
    mentioned.extend(ast.all_exprs().filter_map(|expr| match ast[expr] {
        Expr::Var(var) => Some(var),
        _ => None,
    }));
    mentioned.iter().count() == ast.observed().len()
        && ast.observed().iter().all(|&var| mentioned.contains(var))
}

struct Layout<'a, 'd> {
    ast: &'a Ast,
    arena: &'d Arena<'d>,
    form: Form,
    /// The documents of statements that wait for the one around them, with the first on top.
    done: Vec<Doc<'d>>,
}

impl<'a, 'd> Layout<'a, 'd> {
    fn new(ast: &'a Ast, arena: &'d Arena<'d>, form: Form) -> Self {
        Layout { ast, arena, form, done: Vec::new() }
    }

    /// Works backward through `root` and all that is in it, so that bodies come before their owners.
    fn statement(mut self, root: StmtId) -> Doc<'d> {
        for stmt in self.ast.subtree(root).rev() {
            let doc = match self.ast[stmt] {
                Stmt::While(_, body) => {
                    let head = self.elementary("while ", stmt, " do");
                    head.append(self.body(body, self.needs_brackets(body))).group()
                }
                Stmt::If(_, then, otherwise) => self.conditional(stmt, then, otherwise),
                _ => self.elementary("", stmt, ""),
            };
            self.done.push(doc);
        }
        self.take()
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

    fn needs_brackets(&self, body: Sequence) -> bool {
        !body.is_empty()
            && self.ast.sole_statement(body).is_none_or(|stmt| self.ast[stmt].test().is_some())
    }

    fn body(&mut self, body: Sequence, in_brackets: bool) -> Doc<'d> {
        let mut doc = self.take();
        if !in_brackets {
            return self.arena.line().append(doc).nest(INDENT);
        }
        for _ in self.ast.statements(body).skip(1) {
            doc = doc.append(";").append(self.new_line()).append(self.take());
        }
        let edge = if self.form == Form::OneLine { self.arena.nil() } else { self.new_line() };
        let inside = edge.clone().append(doc).nest(INDENT);
        self.arena.text(" (").append(inside).append(edge).append(")")
    }

    fn take(&mut self) -> Doc<'d> {
        self.done.pop().expect("a body is laid out before its owner")
    }

    fn new_line(&self) -> Doc<'d> {
        if self.form == Form::OneLine { self.arena.space() } else { self.arena.hardline() }
    }

    fn elementary(&self, before: &str, stmt: StmtId, after: &str) -> Doc<'d> {
        let mut line = Line::new(self.ast);
        line.push(before);
        if self.form == Form::Labelled {
            line.push("[");
            line.elementary(stmt);
            line.push(&format!("]^{}", self.ast.label(stmt)));
        } else {
            line.elementary(stmt);
        }
        line.push(after);
        self.fill(line)
    }

    /// Puts as much of `line` on each line as fits, and indents the rest deeper than a body.
    fn fill(&self, line: Line) -> Doc<'d> {
        if line.text.len() <= UNBROKEN || self.form == Form::OneLine {
            return self.arena.text(line.text);
        }
        let starts = std::iter::once(0).chain(line.breaks.iter().map(|space| space + 1));
        let ends = line.breaks.iter().copied().chain([line.text.len()]);
        let words = starts.zip(ends).map(|(start, end)| line.text[start..end].to_owned());
        self.arena.intersperse(words, self.arena.softline()).nest(2 * INDENT)
    }
}
