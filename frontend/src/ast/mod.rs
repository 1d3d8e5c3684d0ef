//! The syntax tree. It does not know which spelling the source used.
//!
//! Index an [`Ast`] with a handle to get a node. The nodes are hidden, so that the language can grow.
//!
//! Operator chains and `else if` chains make the tree arbitrarily deep, so walk it with
//! [`Ast::all_statements`], [`Ast::postorder`] or a stack of your own, not by recursion.
//!
//! Names are resolved: each local of each procedure is a [`Var`] of its own, which
//! [`Ast::owner`] tells from a global. An array is a [`Var`] too; see [`Ast::is_array`].

mod build;
mod nodes;
mod procedures;
mod walk;

use std::ops::{Index, Range};

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use id_arena::Arena;
use rustc_hash::FxHashMap;
use whilec_ir::{Label, Origin, Span, Symbols, Var};

use crate::SyntaxWarning;
pub(crate) use build::{
    Builder, Counter, Direction, Header, Mode, Observation, OpenBody, Parameter,
};
use nodes::Compact;
pub use nodes::{
    Argument, Expr, ExprId, Loop, LoopKind, Place, Sequence, Stmt, StmtId, Store, Test, TestId,
};
pub use procedures::{Call, CallId, INPUT_FUNCTIONS, ProcId, Procedure};
pub use walk::Access;

/// A While program, as [`parse`](crate::parse) reads it or [`raise`](crate::raise()) makes it.
///
/// [`Display`](std::fmt::Display) gives it in the core syntax, without labels.
#[derive(Clone, Debug)]
pub struct Ast {
    /// The globals come first, and then the locals of each procedure.
    symbols: Symbols,
    /// In postorder, so an expression is a contiguous run that ends at its root.
    exprs: Arena<(Expr, Span), Compact<ExprId>>,
    /// For each expression, whether it is not [direct](Ast::is_direct). It may be cut short.
    indirect: Vec<bool>,
    tests: Arena<Test, Compact<TestId>>,
    /// In preorder, so a sequence is a contiguous run. The main body comes first.
    stmts: Arena<(Stmt, Origin), Compact<StmtId>>,
    calls: PrimaryMap<CallId, Call>,
    procedures: PrimaryMap<ProcId, Procedure>,
    input_function: &'static str,
    invariants: FxHashMap<StmtId, (TestId, Span)>,
    owners: SecondaryMap<Var, PackedOption<ProcId>>,
    arrays: EntitySet<Var>,
    declared: EntitySet<Var>,
    observed: Vec<Var>,
    warnings: Vec<SyntaxWarning>,
}

impl Ast {
    fn empty(symbols: Symbols) -> Ast {
        Ast {
            symbols,
            exprs: Arena::new(),
            indirect: Vec::new(),
            tests: Arena::new(),
            stmts: Arena::new(),
            calls: PrimaryMap::new(),
            procedures: PrimaryMap::new(),
            input_function: INPUT_FUNCTIONS[0],
            invariants: FxHashMap::default(),
            owners: SecondaryMap::new(),
            arrays: EntitySet::new(),
            declared: EntitySet::new(),
            observed: Vec::new(),
            warnings: Vec::new(),
        }
    }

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

    pub(crate) fn add_warnings(&mut self, warnings: Vec<SyntaxWarning>) {
        self.warnings.extend(warnings);
        self.warnings.sort_by_key(|warning| warning.diagnostic.span);
    }

    /// Whether a declaration such as `int x` names `var`, which is then meant to start at 0.
    pub fn is_declared(&self, var: Var) -> bool {
        self.declared.contains(var)
    }

    /// Whether `var` is an array.
    #[inline]
    pub fn is_array(&self, var: Var) -> bool {
        self.arrays.contains(var)
    }

    /// The main body, which has at least one statement. If the source has none, that is the call
    /// which is implied, or `skip`.
    pub fn body(&self) -> Sequence {
        let first_procedure = self.procedures.values().next();
        Sequence { start: 0, end: first_procedure.map_or(self.end(), |it| it.body.start) }
    }

    /// The number of statements.
    #[inline]
    fn end(&self) -> u32 {
        self.stmts.len() as u32
    }

    /// The `I` of `while b invariant I do S`, with its place. It is no part of a run, so no walk of
    /// the statement visits it.
    pub fn invariant(&self, stmt: StmtId) -> Option<(TestId, Span)> {
        self.invariants.get(&stmt).copied()
    }

    /// The statements of `sequence`, without those nested in them.
    pub fn statements(&self, mut sequence: Sequence) -> impl Iterator<Item = StmtId> {
        std::iter::from_fn(move || {
            let (first, rest) = self.split_first(sequence)?;
            sequence = rest;
            Some(first)
        })
    }

    /// Every statement: those of the main body and then of each procedure, in source order.
    pub fn all_statements(
        &self,
    ) -> impl DoubleEndedIterator<Item = StmtId> + ExactSizeIterator + use<> {
        (0..self.end()).map(StmtId)
    }

    /// The statements with these `numbers`.
    pub(crate) fn statements_numbered(
        &self,
        numbers: Range<usize>,
    ) -> impl Iterator<Item = StmtId> + Clone + use<> {
        (numbers.start as u32..self.end().min(numbers.end as u32)).map(StmtId)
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
            Stmt::If(_, _, last) | Stmt::Loop(Loop { body: last, .. }) => last.end,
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

    /// The label and place of `stmt`. The place of an `if` or a loop is that of its test.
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

    /// Whether the program has a `write`, and so observes nothing unless it says otherwise.
    pub(crate) fn writes(&self) -> bool {
        self.all_statements().any(|stmt| matches!(self[stmt], Stmt::Write(_)))
    }

    /// The first `if` or loop that lies inside `limit` others. An `else if` is on the level of
    /// its chain.
    pub(crate) fn first_nested_beyond(&self, limit: usize) -> Option<StmtId> {
        let mut enclosing_ends = Vec::new();
        for stmt in self.all_statements() {
            let last = match self[stmt] {
                Stmt::If(_, then, otherwise) if self.else_if(otherwise).is_some() => then,
                Stmt::If(_, _, last) | Stmt::Loop(Loop { body: last, .. }) => last,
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
