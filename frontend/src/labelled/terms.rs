//! Tells which expressions are written alike.
//!
//! A term is arithmetic on constants and on variables as they are when its statement starts.
//! Anything with an element, a choice, a call or a test in it is none, so no analysis can take it
//! for available or constant. Nor is a variable that its own statement may have changed by then.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::{BinOp, Const, Var};

use super::effects::Effects;
use crate::Ast;
use crate::ast::{Expr, ExprId, Place, Sequence, Stmt, StmtId};

/// An arithmetic expression of a [`Labelled`](super::Labelled) program. Those that are written
/// alike are equal.
///
/// Terms are ordered by where they first occur, each after its subterms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);
entity_impl!(Term, "term");

/// An expression whose operands are terms.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Shape {
    Const(Const),
    Var(Var),
    Neg(Term),
    Binary(Term, BinOp, Term),
}

/// The terms of one body.
#[derive(Debug, Default)]
pub(super) struct Terms {
    /// The term of each expression from the one numbered `first`.
    occurrences: Vec<PackedOption<Term>>,
    first: usize,
    /// The first expression of each term.
    examples: PrimaryMap<Term, ExprId>,
    known: FxHashMap<Shape, Term>,
}

impl Terms {
    pub(super) fn new(ast: &Ast, body: Sequence, effects: &Effects) -> Terms {
        let mut roots = Vec::new();
        body.with_nested().for_each(|stmt| ast.for_each_expr(stmt, |root| roots.push(root)));
        let first = roots.iter().min().and_then(|&root| ast.postorder(root).next());
        let mut terms = Terms { first: first.map_or(0, ExprId::index), ..Terms::default() };
        let end = roots.iter().max().map_or(0, |last| last.index() + 1);
        terms.occurrences.resize(end - terms.first, None.into());
        body.with_nested().for_each(|stmt| terms.add_statement(ast, stmt, effects));
        terms
    }

    fn add_statement(&mut self, ast: &Ast, stmt: StmtId, effects: &Effects) {
        let mut changed = FxHashSet::default();
        ast.for_each_call(stmt, |call| {
            if ast[stmt] != Stmt::Call(call) {
                changed.extend(effects.changed_by(ast[call].callee));
            }
        });
        let Stmt::Read(places) = &ast[stmt] else {
            return ast.for_each_expr(stmt, |root| self.add(ast, root, &changed));
        };
        for &place in places {
            match place {
                Place::Var(var) => drop(changed.insert(var)),
                Place::Element(_, index) => self.add(ast, index, &changed),
            }
        }
    }

    fn add(&mut self, ast: &Ast, root: ExprId, changed: &FxHashSet<Var>) {
        for expr in ast.postorder(root) {
            let Some(shape) = self.shape(ast[expr], changed) else { continue };
            let term = *self.known.entry(shape).or_insert_with(|| self.examples.push(expr));
            self.occurrences[expr.index() - self.first] = term.into();
        }
    }

    fn shape(&self, expr: Expr, changed: &FxHashSet<Var>) -> Option<Shape> {
        match expr {
            Expr::Const(constant) => Some(Shape::Const(constant)),
            Expr::Var(var) => (!changed.contains(&var)).then_some(Shape::Var(var)),
            Expr::Neg(operand) => Some(Shape::Neg(self.of(operand)?)),
            Expr::Binary(a, op, b) => Some(Shape::Binary(self.of(a)?, op, self.of(b)?)),
            Expr::Load(..) | Expr::Call(_) | Expr::Input | Expr::Truth(_) => None,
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
        self.examples[term]
    }
}
