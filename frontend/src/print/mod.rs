//! Lays a syntax tree out as While, in the book's open style.
//!
//! Every body but a single simple statement gets brackets, so the text reads the same whatever
//! [`Bodies`](crate::Bodies) says.

mod declarations;
mod layout;
mod line;

use std::fmt;

use pretty::Arena;
use rustc_hash::FxHashMap;

use self::layout::{INDENT, Layout};
use self::line::Line;
use crate::Ast;
use crate::ast::{CallId, ExprId, ProcId, Sequence, StmtId, TestId};

const WIDTH: usize = 80;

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

    /// The text of `call` as a statement, even if it is an operand.
    pub(crate) fn call_text(&self, call: CallId) -> String {
        self.text_of(|line| line.call(call))
    }

    fn text_of(&self, write: impl FnOnce(&mut Line)) -> String {
        let mut line = Line::new(self);
        write(&mut line);
        line.text
    }
}

/// Writes the whole of `ast`: its declarations, its procedures, and the main body.
pub(crate) fn program(ast: &Ast, form: Form, out: &mut dyn fmt::Write) -> fmt::Result {
    let mut printer = Printer { ast, form, begun: None, out };
    for declaration in declarations::of_globals(ast) {
        printer.line(declaration, 0, ";\n")?;
    }
    ast.procedures().try_for_each(|procedure| printer.procedure(procedure))?;
    printer.statements(ast.statements(ast.body()), 0)?;
    printer.out.write_str("\n")
}

/// A statement that a run is in the middle of.
pub(crate) struct Begun {
    pub(crate) stmt: StmtId,
    /// Whether it is a `repeat` or `do` whose test comes next, and which is by now a `while`.
    pub(crate) is_past_body: bool,
    pub(crate) progress: Option<Progress>,
}

/// How far the operands of a statement have been evaluated.
pub(crate) struct Progress {
    /// The latest call.
    pub(crate) call: ExprId,
    /// What stands for that call, and for the operands before it.
    pub(crate) values: FxHashMap<ExprId, String>,
}

/// What is left to run of `sequence`, whose first statement may have been `begun`.
pub(crate) fn on_one_line(ast: &Ast, sequence: Sequence, begun: Option<&Begun>) -> String {
    let mut text = String::new();
    let mut printer = Printer { ast, form: Form::OneLine, begun, out: &mut text };
    printer.statements(ast.statements(sequence), 0).expect("a string takes any text");
    text
}

struct Printer<'a> {
    ast: &'a Ast,
    form: Form,
    begun: Option<&'a Begun>,
    out: &'a mut dyn fmt::Write,
}

impl Printer<'_> {
    fn procedure(&mut self, procedure: ProcId) -> fmt::Result {
        let (header, closer) = declarations::brackets(self.ast, procedure, self.form);
        self.line(header, 0, "\n")?;
        if let Some(locals) = declarations::of_locals(self.ast, procedure) {
            self.line(locals, INDENT, ";\n")?;
        }
        self.statements(self.ast.statements(self.ast[procedure].body), INDENT)?;
        writeln!(self.out, "\n{closer};")
    }

    fn line(&mut self, line: Line, indent: isize, end: &str) -> fmt::Result {
        let arena = Arena::new();
        let doc = Layout::new(self.ast, &arena, self.form).fill(line);
        layout::indented(doc, indent).render_fmt(WIDTH, self.out)?;
        self.out.write_str(end)
    }

    /// Lays out one statement at a time, so that only its document is in memory.
    fn statements(&mut self, stmts: impl Iterator<Item = StmtId>, indent: isize) -> fmt::Result {
        let (width, separator) =
            if self.form == Form::OneLine { (usize::MAX / 2, "; ") } else { (WIDTH, ";\n") };
        for (index, item) in layout::items(self.ast, stmts).enumerate() {
            self.out.write_str(if index == 0 { "" } else { separator })?;
            let arena = Arena::new();
            let mut layout = Layout::new(self.ast, &arena, self.form);
            layout.begun = self.begun;
            layout::indented(layout.whole(item), indent).render_fmt(width, self.out)?;
        }
        Ok(())
    }
}
