//! Tells which expressions are written alike.
//!
//! A term is arithmetic on constants and on variables as they are when its statement starts.
//! Anything with an element, a choice or a test in it is none, so no analysis can take it for
//! available or constant. Nor is a variable that its own statement may have changed by then. A call
//! is a term only in the graph of a whole program, where a variable holds its value.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use whilec_ir::{BinOp, Const, Var};

use crate::Ast;
use crate::ast::{CallId, Expr, ExprId, Place, Stmt, StmtId};

/// An arithmetic expression of a [`Labelled`](super::Labelled) program. Those that are written
/// alike are equal.
///
/// Terms are ordered by where they first occur, each after its subterms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);
entity_impl!(Term, "term");

/// An expression whose operands are terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Const(Const),
    Var(Var),
    Neg(Term),
    Binary(Term, BinOp, Term),
}

/// The terms of some statements.
#[derive(Debug, Default)]
pub(super) struct Terms {
    /// The term of each expression from the one numbered `first`.
    occurrences: Vec<PackedOption<Term>>,
    first: usize,
    /// The shape of each term, and its first expression.
    shapes: PrimaryMap<Term, (Shape, ExprId)>,
    known: FxHashMap<Shape, Term>,
}

impl Terms {
    /// The terms of `statements`, in which calls may have changed the `stale` variables.
    /// `value_of` gives the variable that holds the value of a call, if any.
    pub(super) fn new(
        ast: &Ast,
        statements: impl Iterator<Item = StmtId> + Clone,
        stale: &FxHashSet<ExprId>,
        value_of: impl Fn(CallId) -> Option<Var>,
    ) -> Terms {
        let mut roots = Vec::new();
        statements.clone().for_each(|stmt| ast.for_each_expr(stmt, |root| roots.push(root)));
        let first = roots.iter().min().and_then(|&root| ast.postorder(root).next());
        let mut terms = Terms { first: first.map_or(0, ExprId::index), ..Terms::default() };
        let end = roots.iter().max().map_or(0, |last| last.index() + 1);
        terms.occurrences.resize(end - terms.first, None.into());
        let variable = |expr| match ast[expr] {
            Expr::Var(var) if !stale.contains(&expr) => Some(var),
            Expr::Call(call) => value_of(call),
            _ => None,
        };
        statements.for_each(|stmt| terms.add_statement(ast, stmt, variable));
        terms
    }

    /// `variable` gives the variable that has the value of an operand, if any.
    fn add_statement(&mut self, ast: &Ast, stmt: StmtId, variable: impl Fn(ExprId) -> Option<Var>) {
        let Stmt::Read(places) = &ast[stmt] else {
            return ast.for_each_expr(stmt, |root| self.add(ast, root, &variable));
        };
        let mut read = FxHashSet::default();
        for &place in places {
            match place {
                Place::Var(var) => drop(read.insert(var)),
                Place::Element(_, index) => {
                    self.add(ast, index, |expr| variable(expr).filter(|var| !read.contains(var)));
                }
            }
        }
    }

    fn add(&mut self, ast: &Ast, root: ExprId, variable: impl Fn(ExprId) -> Option<Var>) {
        for expr in ast.postorder(root) {
            let shape = match ast[expr] {
                Expr::Const(constant) => Some(Shape::Const(constant)),
                Expr::Var(_) | Expr::Call(_) => variable(expr).map(Shape::Var),
                Expr::Neg(operand) => self.of(operand).map(Shape::Neg),
                Expr::Binary(a, op, b) => {
                    self.of(a).zip(self.of(b)).map(|(a, b)| Shape::Binary(a, op, b))
                }
                Expr::Load(..) | Expr::Input | Expr::Truth(_) => None,
            };
            let Some(shape) = shape else { continue };
            let term = *self.known.entry(shape).or_insert_with(|| self.shapes.push((shape, expr)));
            self.occurrences[expr.index() - self.first] = term.into();
        }
    }

    /// The term that `expr` is an occurrence of, if any.
    #[inline]
    pub(super) fn of(&self, expr: ExprId) -> Option<Term> {
        self.occurrences[expr.index() - self.first].expand()
    }

    /// An occurrence of `term`.
    #[inline]
    pub(super) fn example(&self, term: Term) -> ExprId {
        self.shapes[term].1
    }

    #[inline]
    pub(super) fn shape(&self, term: Term) -> Shape {
        self.shapes[term].0
    }

    /// The shapes of `term` and its subterms, in the order of evaluation.
    pub(super) fn postorder(&self, term: Term) -> impl Iterator<Item = Shape> + use<> {
        let mut reversed = SmallVec::<[Shape; 8]>::new();
        let mut pending: SmallVec<[Term; 8]> = smallvec![term];
        while let Some(term) = pending.pop() {
            reversed.push(self.shape(term));
            match self.shape(term) {
                Shape::Const(_) | Shape::Var(_) => {}
                Shape::Neg(operand) => pending.push(operand),
                Shape::Binary(lhs, _, rhs) => pending.extend([lhs, rhs]),
            }
        }
        reversed.into_iter().rev()
    }
}
