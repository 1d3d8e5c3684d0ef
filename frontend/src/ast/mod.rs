//! The syntax tree. It does not know which spelling the source used.
//!
//! Index an [`Ast`] with a handle to get a node. The nodes are hidden, so that the language can grow.
//!
//! Operator chains and `else if` chains make the tree arbitrarily deep, so walk it with
//! [`Ast::all_statements`], [`Ast::postorder`] or a stack of your own, not by recursion.

mod build;
mod nodes;

use std::ops::Index;

use cranelift_entity::EntitySet;
use id_arena::Arena;
use whilec_ir::{Label, Origin, Span, Symbols, Var};

use crate::SyntaxWarning;
pub(crate) use build::{Builder, OpenBody};
use nodes::Compact;
pub use nodes::{Argument, Expr, ExprId, Sequence, Stmt, StmtId, Test, TestId};

/// A While program, as [`parse`](crate::parse) reads it or [`raise`](crate::raise()) makes it.
///
/// [`Display`](std::fmt::Display) gives it in the core syntax, without labels.
#[derive(Clone, Debug)]
pub struct Ast {
    symbols: Symbols,
    /// In postorder, so an expression is a contiguous run that ends at its root.
    exprs: Arena<(Expr, Span), Compact<ExprId>>,
    /// In postorder too.
    tests: Arena<Test, Compact<TestId>>,
    /// In preorder, so a sequence is a contiguous run.
    stmts: Arena<(Stmt, Origin), Compact<StmtId>>,
    declared: EntitySet<Var>,
    observed: Vec<Var>,
    warnings: Vec<SyntaxWarning>,
}

impl Ast {
    /// The variables, constants and texts.
    #[inline]
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The variables whose final values are results, sorted by name.
    pub fn observed(&self) -> &[Var] {
        &self.observed
    }

    /// Makes `vars` the observed variables.
    pub fn set_observed(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.observed = self.symbols.sorted_by_name(vars);
    }
}

#[doc(hidden)]
impl Ast {
    /// Where the source probably does not say what was meant, in the order of the places.
    pub fn warnings(&self) -> &[SyntaxWarning] {
        &self.warnings
    }

    pub(crate) fn set_warnings(&mut self, warnings: Vec<SyntaxWarning>) {
        self.warnings = warnings;
        self.warnings.sort_by_key(|warning| warning.diagnostic.span);
    }

    /// Whether a declaration such as `int x` names `var`, which is then meant to start at 0.
    pub fn is_declared(&self, var: Var) -> bool {
        self.declared.contains(var)
    }

    /// The whole program, which has at least one statement.
    pub fn body(&self) -> Sequence {
        Sequence { start: 0, end: self.stmts.len() as u32 }
    }

    /// The statements of `sequence`, without those nested in them.
    pub fn statements(&self, mut sequence: Sequence) -> impl Iterator<Item = StmtId> {
        std::iter::from_fn(move || {
            let (first, rest) = self.split_first(sequence)?;
            sequence = rest;
            Some(first)
        })
    }

    /// Every statement of the program, in source order.
    pub fn all_statements(
        &self,
    ) -> impl DoubleEndedIterator<Item = StmtId> + ExactSizeIterator + use<> {
        (0..self.body().end).map(StmtId)
    }

    /// The first statement of `sequence`, and those after it.
    #[inline]
    pub(crate) fn split_first(&self, sequence: Sequence) -> Option<(StmtId, Sequence)> {
        let first = sequence.first()?;
        Some((first, Sequence { start: self.end_of(first), ..sequence }))
    }

    /// `stmt` and every statement nested in it, in source order.
    pub(crate) fn subtree(&self, stmt: StmtId) -> impl DoubleEndedIterator<Item = StmtId> + use<> {
        (stmt.0..self.end_of(stmt)).map(StmtId)
    }

    #[inline]
    fn end_of(&self, stmt: StmtId) -> u32 {
        match self[stmt] {
            Stmt::If(_, _, last) | Stmt::While(_, last) => last.end,
            _ => stmt.0 + 1,
        }
    }

    /// The statement of `sequence`, if it has exactly one.
    pub(crate) fn sole_statement(&self, sequence: Sequence) -> Option<StmtId> {
        self.split_first(sequence).filter(|(_, rest)| rest.is_empty()).map(|(first, _)| first)
    }

    /// The `if` that is all of the `else` arm `otherwise`, and so continues a flat chain.
    pub(crate) fn else_if(&self, otherwise: Sequence) -> Option<StmtId> {
        self.sole_statement(otherwise).filter(|&stmt| matches!(self[stmt], Stmt::If(..)))
    }

    /// The label of `stmt`.
    #[inline]
    pub fn label(&self, stmt: StmtId) -> Label {
        self.origin(stmt).label().expect("every statement of a finished tree has a label")
    }

    /// The label and place of `stmt`. The place of an `if` or `while` is that of its test.
    #[inline]
    pub fn origin(&self, stmt: StmtId) -> Origin {
        self.stmts[stmt].1
    }

    /// The place of `expr`.
    #[inline]
    pub fn span(&self, expr: ExprId) -> Span {
        self.exprs[expr].1
    }

    /// The origin of an operation `expr` within `stmt`.
    #[inline]
    pub(crate) fn origin_within(&self, stmt: StmtId, expr: ExprId) -> Origin {
        Origin::new(self.span(expr), self.origin(stmt).label())
    }

    /// The subexpressions of `expr` in the order of evaluation, which ends with `expr` itself.
    #[inline]
    pub fn postorder(&self, expr: ExprId) -> impl ExactSizeIterator<Item = ExprId> + use<> {
        let mut first = expr;
        while let Expr::Neg(left) | Expr::Binary(left, ..) = self[first] {
            first = left;
        }
        (first.0..expr.0 + 1).map(ExprId)
    }

    /// The parts of `test`, each after its own parts.
    pub(crate) fn test_postorder(&self, test: TestId) -> impl Iterator<Item = TestId> + use<> {
        let mut first = test;
        while let Test::Not(left) | Test::And(left, _) | Test::Or(left, _) = self[first] {
            first = left;
        }
        (first.0..test.0 + 1).map(TestId)
    }

    /// Every expression of the program, each after its operands.
    pub(crate) fn all_exprs(&self) -> impl ExactSizeIterator<Item = ExprId> + use<> {
        (0..self.exprs.len() as u32).map(ExprId)
    }

    /// Visits the whole expressions of `stmt` from left to right, but not those of its bodies.
    pub fn for_each_expr(&self, stmt: StmtId, mut visit: impl FnMut(ExprId)) {
        match &self[stmt] {
            Stmt::Skip | Stmt::Read(_) => {}
            Stmt::Assign(_, value) => visit(*value),
            Stmt::Write(arguments) => arguments.iter().filter_map(|it| it.value()).for_each(visit),
            Stmt::If(test, ..) | Stmt::While(test, _) => {
                for part in self.test_postorder(*test) {
                    if let Test::Compare(lhs, _, rhs) = self[part] {
                        visit(lhs);
                        visit(rhs);
                    }
                }
            }
        }
    }

    /// Whether the program has a `write`, and so observes nothing unless it says otherwise.
    pub(crate) fn writes(&self) -> bool {
        self.all_statements().any(|stmt| matches!(self[stmt], Stmt::Write(_)))
    }

    /// The first `if` or `while` that lies inside `limit` others. An `else if` is on the level of
    /// its chain.
    pub(crate) fn first_nested_beyond(&self, limit: usize) -> Option<StmtId> {
        let mut enclosing_ends = Vec::new();
        for stmt in self.all_statements() {
            let last = match self[stmt] {
                Stmt::If(_, then, otherwise) if self.else_if(otherwise).is_some() => then,
                Stmt::If(_, _, last) | Stmt::While(_, last) => last,
                _ => continue,
            };
            while enclosing_ends.pop_if(|end| *end <= stmt.0).is_some() {}
            if enclosing_ends.len() == limit {
                return Some(stmt);
            }
            enclosing_ends.push(last.end);
        }
        None
    }
}

#[doc(hidden)]
impl Index<ExprId> for Ast {
    type Output = Expr;

    #[inline]
    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id].0
    }
}

#[doc(hidden)]
impl Index<TestId> for Ast {
    type Output = Test;

    #[inline]
    fn index(&self, id: TestId) -> &Test {
        &self.tests[id]
    }
}

#[doc(hidden)]
impl Index<StmtId> for Ast {
    type Output = Stmt;

    #[inline]
    fn index(&self, id: StmtId) -> &Stmt {
        &self.stmts[id].0
    }
}
