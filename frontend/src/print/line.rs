//! The text of expressions, tests and simple statements, with no more brackets than they need.

use std::fmt::Write;

use whilec_ir::{BinOp, Quoted, Relation, Show, Var, VarName};

use crate::Ast;
use crate::ast::{Argument, Expr, ExprId, Stmt, StmtId, Test, TestId};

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
    Infix(&'static str),
    Close,
}

/// A text in the making, with the spaces at which it may be broken.
pub(super) struct Line<'a> {
    ast: &'a Ast,
    pub(super) text: String,
    pub(super) breaks: Vec<usize>,
    pieces: Vec<Piece>,
}

impl<'a> Line<'a> {
    pub(super) fn new(ast: &'a Ast) -> Line<'a> {
        Line { ast, text: String::new(), breaks: Vec::new(), pieces: Vec::new() }
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Writes a simple statement, or the test of an `if` or `while`.
    pub(super) fn elementary(&mut self, stmt: StmtId) {
        match &self.ast[stmt] {
            Stmt::Skip => self.push("skip"),
            Stmt::Assign(var, value) => self.assignment(*var, *value),
            Stmt::Read(vars) => self.variables("read", vars),
            Stmt::Write(arguments) => self.list("write", arguments, Line::argument),
            Stmt::If(test, ..) | Stmt::While(test, _) => self.test(*test),
        }
    }

    fn assignment(&mut self, var: Var, value: ExprId) {
        self.name(var);
        self.push(" := ");
        // Without brackets, `x := input` would be a read.
        let is_keyword = matches!(self.ast[value], Expr::Var(source)
            if self.is_called(source, &["input", "INPUT", "read", "READ"]));
        self.open_if(is_keyword);
        self.expr(value);
    }

    pub(super) fn variables(&mut self, keyword: &str, vars: &[Var]) {
        self.list(keyword, vars, Line::name);
    }

    fn list<T: Copy>(&mut self, keyword: &str, items: &[T], write: fn(&mut Self, T)) {
        self.push(keyword);
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.push(",");
                self.breaks.push(self.text.len());
            }
            self.push(" ");
            write(self, item);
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

    pub(super) fn test(&mut self, test: TestId) {
        self.write_out(Piece::Test(test, Level::Or));
    }

    fn write_out(&mut self, first: Piece) {
        self.pieces.push(first);
        while let Some(piece) = self.pieces.pop() {
            match piece {
                Piece::Expr(expr, least) => self.expand_expr(expr, least),
                Piece::Test(test, least) => self.expand_test(test, least),
                Piece::Close => self.push(")"),
                Piece::Infix(symbol) => {
                    self.breaks.push(self.text.len());
                    self.text.extend([" ", symbol, " "]);
                }
            }
        }
    }

    fn expand_expr(&mut self, expr: ExprId, least: Level) {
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
        }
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

    fn infix(&mut self, lhs: Piece, symbol: &'static str, rhs: Piece) {
        self.pieces.extend([rhs, Piece::Infix(symbol), lhs]);
    }

    /// Puts brackets round the pieces that are added next.
    fn open_if(&mut self, is_needed: bool) {
        if is_needed {
            self.push("(");
            self.pieces.push(Piece::Close);
        }
    }
}
