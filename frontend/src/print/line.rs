//! The text of expressions, tests and simple statements, with no more brackets than they need.

use std::fmt::Write;

use whilec_ir::{BinOp, Quoted, Relation, Show, Var, VarName};

use super::Progress;
use crate::Ast;
use crate::ast::{Argument, CallId, Expr, ExprId, Loop, Place, Stmt, StmtId, Store, Test, TestId};

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Relation,
    Sum,
    Product,
    Prefix,
}

/// Something that is still to be written. A node gets brackets if it binds less than its level.
#[derive(Clone, Copy)]
enum Piece {
    Expr(ExprId, Level),
    Test(TestId, Level),
    Var(Var),
    Infix(&'static str),
    Comma,
    Close(&'static str),
}

/// A text in the making, with the spaces at which it may be broken.
pub(super) struct Line<'a> {
    ast: &'a Ast,
    pub(super) text: String,
    pub(super) breaks: Vec<usize>,
    pieces: Vec<Piece>,
    pub(super) progress: Option<&'a Progress>,
}

impl<'a> Line<'a> {
    pub(super) fn new(ast: &'a Ast) -> Line<'a> {
        Line { ast, text: String::new(), breaks: Vec::new(), pieces: Vec::new(), progress: None }
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Writes a simple statement, or the test of an `if` or a loop.
    pub(super) fn elementary(&mut self, stmt: StmtId) {
        match self.ast[stmt] {
            Stmt::Skip => self.push("skip"),
            Stmt::Break => self.push("break"),
            Stmt::Continue => self.push("continue"),
            Stmt::Return(None) => self.push("return"),
            Stmt::Return(Some(value)) => self.list("return ", &[value], Line::expr),
            Stmt::Assign(var, value) => self.assignment(Place::Var(var), None, value),
            Stmt::Store(Store { array, index, update, value }) => {
                self.assignment(Place::Element(array, index), update, value);
            }
            Stmt::NewArray(array, size) => {
                self.list("int ", &[Place::Element(array, size)], Line::place)
            }
            Stmt::Read(ref places) => self.list("read ", places, Line::place),
            Stmt::Write(ref arguments) => self.list("write ", arguments, Line::argument),
            Stmt::Assert(test) => self.list("assert ", &[test], Line::test),
            Stmt::Assume(test) => self.list("assume ", &[test], Line::test),
            Stmt::Call(call) => self.call(call),
            Stmt::If(test, ..) | Stmt::Loop(Loop { test, .. }) => self.test(test),
        }
    }

    /// Writes `call` as a statement.
    pub(super) fn call(&mut self, call: CallId) {
        self.push("call ");
        self.expand_call(call);
        self.write_pieces();
    }

    /// Writes what [`elementary`](Line::elementary) does, as in `[x := 1]^4`.
    pub(super) fn labelled(&mut self, stmt: StmtId) {
        self.push("[");
        self.elementary(stmt);
        self.push(&format!("]^{}", self.ast.label(stmt)));
        if let Stmt::Call(call) = self.ast[stmt]
            && let Some(label) = self.ast[call].return_label
        {
            self.push(&format!("_{label}"));
        }
    }

    fn assignment(&mut self, place: Place, update: Option<BinOp>, value: ExprId) {
        self.place(place);
        self.text.extend([" ", update.map_or(":", BinOp::symbol), "= "]);
        // Without brackets, `x := input` would be a read.
        let is_keyword = matches!(self.ast[value], Expr::Var(source)
            if self.is_called(source, &["input", "INPUT", "read", "READ"]));
        self.open_if(is_keyword);
        self.expr(value);
    }

    /// Writes `keyword`, which ends with its space, and then `vars`.
    pub(super) fn variables(&mut self, keyword: &str, vars: &[Var]) {
        self.list(keyword, vars, Line::name);
    }

    fn list<T: Copy>(&mut self, keyword: &str, items: &[T], write: fn(&mut Self, T)) {
        self.push(keyword);
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.comma();
            }
            write(self, item);
        }
    }

    pub(super) fn comma(&mut self) {
        self.push(",");
        self.space();
    }

    /// A space at which the line may be broken.
    pub(super) fn space(&mut self) {
        self.breaks.push(self.text.len());
        self.push(" ");
    }

    fn place(&mut self, place: Place) {
        match place {
            Place::Var(var) => self.name(var),
            Place::Element(array, index) => {
                self.expand_element(array, index);
                self.write_pieces();
            }
        }
    }

    fn argument(&mut self, argument: Argument) {
        match argument {
            Argument::Value(value) => self.expr(value),
            Argument::Text(text) => {
                let quoted = Quoted(self.ast.symbols().text(text));
                write!(self.text, "{quoted}").expect("a string takes any text");
            }
        }
    }

    fn name(&mut self, var: Var) {
        var.print(self.ast.symbols(), &mut self.text);
    }

    pub(super) fn is_called(&self, var: Var, names: &[&str]) -> bool {
        matches!(self.ast.symbols().name(var), VarName::Named(name) if names.contains(&name))
    }

    pub(super) fn expr(&mut self, expr: ExprId) {
        self.write_out(Piece::Expr(expr, Level::Or));
    }

    /// Writes `not test`.
    pub(super) fn negation(&mut self, test: TestId) {
        self.push("not ");
        self.write_out(Piece::Test(test, Level::Prefix));
    }

    pub(super) fn test(&mut self, test: TestId) {
        self.write_out(Piece::Test(test, Level::Or));
    }

    fn write_out(&mut self, first: Piece) {
        self.pieces.push(first);
        self.write_pieces();
    }

    fn write_pieces(&mut self) {
        while let Some(piece) = self.pieces.pop() {
            match piece {
                Piece::Expr(expr, least) => self.expand_expr(expr, least),
                Piece::Test(test, least) => self.expand_test(test, least),
                Piece::Var(var) => self.name(var),
                Piece::Comma => self.comma(),
                Piece::Close(bracket) => self.push(bracket),
                Piece::Infix(symbol) => {
                    self.space();
                    self.text.extend([symbol, " "]);
                }
            }
        }
    }

    fn expand_expr(&mut self, expr: ExprId, least: Level) {
        if let Some(value) = self.progress.and_then(|it| it.values.get(&expr)) {
            self.part_from_minus();
            return self.push(value);
        }
        match self.ast[expr] {
            Expr::Const(constant) => {
                self.part_from_minus();
                whilec_ir::Operand::Const(constant).print(self.ast.symbols(), &mut self.text);
            }
            Expr::Var(var) => {
                // Without brackets, `NOT - 1 > 0` would be a negation.
                self.open_if(self.is_called(var, &["NOT"]));
                self.name(var);
            }
            Expr::Neg(operand) => {
                self.part_from_minus();
                self.push("-");
                self.pieces.push(Piece::Expr(operand, Level::Prefix));
            }
            Expr::Binary(lhs, op, rhs) => {
                let (level, tighter) = match op {
                    BinOp::Add | BinOp::Sub => (Level::Sum, Level::Product),
                    BinOp::Mul | BinOp::Div | BinOp::Rem => (Level::Product, Level::Prefix),
                };
                self.open_if(level < least);
                self.infix(Piece::Expr(lhs, level), op.symbol(), Piece::Expr(rhs, tighter));
            }
            Expr::Load(array, index) => self.expand_element(array, index),
            Expr::Call(call) => self.expand_call(call),
            Expr::Input => self.text.extend([self.ast.input_function(), "()"]),
            Expr::Truth(test) => {
                self.open_if(true);
                self.pieces.push(Piece::Test(test, Level::Or));
            }
        }
    }

    fn expand_element(&mut self, array: Var, index: ExprId) {
        self.name(array);
        self.push("[");
        self.pieces.extend([Piece::Close("]"), Piece::Expr(index, Level::Or)]);
    }

    fn expand_call(&mut self, call: CallId) {
        let call = &self.ast[call];
        self.push(&self.ast[call.callee].name);
        self.open_if(true);
        let arguments = call.arguments.iter().map(|&it| Piece::Expr(it, Level::Or));
        let results = call.results.iter().map(|&it| Piece::Var(it));
        self.pieces
            .extend(arguments.chain(results).rev().flat_map(|it| [Piece::Comma, it]).skip(1));
    }

    /// Two dashes in a row may start a comment.
    fn part_from_minus(&mut self) {
        if self.text.ends_with('-') {
            self.push(" ");
        }
    }

    fn expand_test(&mut self, test: TestId, least: Level) {
        match self.ast[test] {
            Test::Bool(truth) => self.push(if truth { "true" } else { "false" }),
            Test::Not(inner) => {
                self.push("not ");
                self.pieces.push(Piece::Test(inner, Level::Prefix));
            }
            Test::Compare(lhs, relation, rhs) => {
                let symbol = if relation == Relation::Eq { "=" } else { relation.symbol() };
                self.open_if(Level::Relation < least);
                self.infix(Piece::Expr(lhs, Level::Sum), symbol, Piece::Expr(rhs, Level::Sum));
            }
            Test::And(_, rhs) | Test::Or(_, rhs) if self.has_reached(rhs) => {
                self.pieces.push(Piece::Test(rhs, least));
            }
            Test::And(lhs, rhs) => {
                self.open_if(Level::And < least);
                self.infix(Piece::Test(lhs, Level::And), "and", Piece::Test(rhs, Level::Relation));
            }
            Test::Or(lhs, rhs) => {
                self.open_if(Level::Or < least);
                self.infix(Piece::Test(lhs, Level::Or), "or", Piece::Test(rhs, Level::And));
            }
        }
    }

    /// Whether a run has got as far as `test`, so that what stands before it has not decided.
    fn has_reached(&self, test: TestId) -> bool {
        self.progress.is_some_and(|progress| {
            let first = self.ast.compared(test).flat_map(|it| self.ast.postorder(it)).next();
            first.is_some_and(|first| first <= progress.call)
        })
    }

    fn infix(&mut self, lhs: Piece, symbol: &'static str, rhs: Piece) {
        self.pieces.extend([rhs, Piece::Infix(symbol), lhs]);
    }

    /// Puts brackets round the pieces that are added next.
    fn open_if(&mut self, is_needed: bool) {
        if is_needed {
            self.push("(");
            self.pieces.push(Piece::Close(")"));
        }
    }
}
