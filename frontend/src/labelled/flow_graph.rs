//! What each elementary block defines, uses and computes.
//!
//! An array is one variable, which a store both uses and defines. In the graph of one body, a call
//! in the same way uses every global that it can reach, and defines those that it may change. In that
//! of a whole program, calls, entries and exits leave all that to the analysis.

use std::sync::Arc;

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Block, Int, Location, Relation, Symbols, Var};

use super::outcomes::Outcomes;
use super::terms::Shape;
use super::{Elementary, Labelled, Term};
use crate::ast::{Access, Expr, ExprId, Stmt, StmtId, TestId};

impl Labelled<'_> {
    /// The condition at `from`, and the value of it that leads to `to`.
    fn guard(&self, from: Block, to: Block) -> Option<(TestId, bool)> {
        let (Elementary::Stmt(stmt), flow) = &self.blocks.all[from] else { return None };
        Some((self.ast[*stmt].condition()?, (to == flow.successors()[0]) == flow.first_is_true))
    }

    /// The variable that `stmt` gives the value of an expression, if that is all it changes.
    fn assignment(&self, stmt: StmtId) -> Option<(Var, ExprId)> {
        match self.ast[stmt] {
            Stmt::Assign(var, value) => Some((var, value)),
            Stmt::Return(value) => {
                self.whole.as_ref()?.results[self.ast.procedure_around(stmt)?].zip(value)
            }
            _ => None,
        }
    }

    /// Visits what a statement without calls uses.
    fn for_each_use_in(&self, stmt: StmtId, mut visit: impl FnMut(Var)) {
        self.for_each_subexpression(stmt, |expr| match self.ast[expr] {
            // A variable that is no term has just been read.
            Expr::Var(var) if self.terms.of(expr).is_some() => visit(var),
            Expr::Load(array, _) => visit(array),
            _ => {}
        });
        self.ast.for_each_target(stmt, |var, access| {
            if access == Access::Store {
                visit(var);
            }
        });
    }

    fn for_each_subexpression(&self, stmt: StmtId, mut visit: impl FnMut(ExprId)) {
        self.ast.for_each_expr(stmt, |root| self.ast.postorder(root).for_each(&mut visit));
    }
}

impl FlowGraph for Labelled<'_> {
    type Term = Term;

    fn symbols(&self) -> &Symbols {
        self.whole.as_ref().map_or(self.ast.symbols(), |whole| &whole.symbols)
    }

    fn cfg(&self) -> Arc<Cfg> {
        Arc::clone(self.cfg.get_or_init(|| Arc::new(Cfg::new(self))))
    }

    fn block_count(&self) -> usize {
        self.blocks.all.len()
    }

    #[inline]
    fn successors(&self, block: Block) -> &[Block] {
        self.blocks.all[block].1.successors()
    }

    #[inline]
    fn is_final(&self, block: Block) -> bool {
        self.blocks.all[block].1.is_final && self.blocks.bodies[0].contains(&block.index())
    }

    #[inline]
    fn statement_count(&self, _: Block) -> usize {
        1
    }

    fn for_each_def(&self, at: Location, mut visit: impl FnMut(Var, Option<Term>)) {
        let (ast, elementary) = (self.ast, self.elementary(at.block()));
        if let Elementary::Stmt(stmt) = elementary
            && let Some((var, value)) = self.assignment(stmt)
        {
            return visit(var, self.terms.of(value));
        }
        let mut defined = IndexSet::<Var, FxBuildHasher>::default();
        match (self.segments.get(&at.block()), elementary) {
            (Some(segment), _) => defined.extend(&segment.assigned),
            (None, Elementary::Stmt(stmt)) => {
                ast.for_each_target(stmt, |var, _| defined.extend([var]));
            }
            _ => {}
        }
        match elementary {
            _ if self.whole.is_some() => {}
            Elementary::Call(_, call) => defined.extend(self.effects.changed_by(ast[call].callee)),
            Elementary::Returned(_, call) => defined.extend(&ast[call].results),
            Elementary::Entry(procedure) => defined.extend(&ast[procedure].parameters),
            Elementary::Stmt(_) | Elementary::Exit(_) => {}
        }
        defined.into_iter().for_each(|var| visit(var, None));
    }

    fn for_each_use(&self, at: Location, mut visit: impl FnMut(Var)) {
        let (ast, elementary) = (self.ast, self.elementary(at.block()));
        match (self.segments.get(&at.block()), elementary) {
            (Some(segment), _) => segment.used.iter().copied().for_each(&mut visit),
            (None, Elementary::Stmt(stmt)) => self.for_each_use_in(stmt, &mut visit),
            _ => {}
        }
        match elementary {
            _ if self.whole.is_some() => {}
            Elementary::Call(_, call) => {
                self.effects.mentioned_by(ast[call].callee).for_each(visit);
            }
            Elementary::Exit(procedure) => ast[procedure].results.iter().copied().for_each(visit),
            Elementary::Stmt(_) | Elementary::Returned(..) | Elementary::Entry(_) => {}
        }
    }

    fn for_each_computed(&self, at: Location, mut visit: impl FnMut(Term)) {
        let mut visit = |expr| self.terms.of(expr).into_iter().for_each(&mut visit);
        match (self.segments.get(&at.block()), self.elementary(at.block())) {
            (Some(segment), _) => segment.computed.iter().copied().for_each(visit),
            (None, Elementary::Stmt(stmt)) => self.for_each_subexpression(stmt, |expr| {
                if let Expr::Neg(_) | Expr::Binary(..) = self.ast[expr] {
                    visit(expr);
                }
            }),
            _ => {}
        }
    }

    fn for_each_condition(
        &self,
        from: Block,
        to: Block,
        mut visit: impl FnMut(Term, Relation, Term),
    ) {
        let Some((test, value)) = self.guard(from, to) else { return };
        Outcomes::new(self.ast, test, |_, _, _| true).for_each_implied(value, |a, relation, b| {
            if let Some((a, b)) = self.terms.of(a).zip(self.terms.of(b)) {
                visit(a, relation, b);
            }
        });
    }

    fn is_feasible(
        &self,
        from: Block,
        to: Block,
        may_hold: impl Fn(Term, Relation, Term) -> bool,
    ) -> bool {
        let may_hold = |a, relation, b| {
            self.terms.of(a).zip(self.terms.of(b)).is_none_or(|(a, b)| may_hold(a, relation, b))
        };
        let guard = self.guard(from, to);
        guard.is_none_or(|(test, value)| Outcomes::new(self.ast, test, may_hold).may_be(value))
    }

    fn for_each_var(&self, term: Term, mut visit: impl FnMut(Var)) {
        for shape in self.terms.postorder(term) {
            if let Shape::Var(var) = shape {
                visit(var);
            }
        }
    }

    fn as_var(&self, term: Term) -> Option<Var> {
        match self.terms.shape(term) {
            Shape::Var(var) => Some(var),
            _ => None,
        }
    }

    fn evaluate<A: Algebra>(&self, term: Term, algebra: &A) -> A::Value {
        let mut values = Vec::new();
        let pop = |values: &mut Vec<_>| values.pop().expect("operands come before their operator");
        for shape in self.terms.postorder(term) {
            let value = match shape {
                Shape::Const(constant) => algebra.constant(self.symbols().value(constant)),
                Shape::Var(var) => algebra.variable(var),
                Shape::Neg(_) => {
                    algebra.binary(algebra.constant(Int::ZERO), BinOp::Sub, pop(&mut values))
                }
                Shape::Binary(_, op, _) => {
                    let rhs = pop(&mut values);
                    algebra.binary(pop(&mut values), op, rhs)
                }
            };
            values.push(value);
        }
        pop(&mut values)
    }
}
