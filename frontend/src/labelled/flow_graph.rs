//! What each elementary block defines, uses and computes.
//!
//! An array is one variable, which a store both uses and defines. In the same way a call uses every
//! global that it can reach, and defines those that it may change.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Block, Int, Location, Relation, Symbols, Var};

use super::outcomes::Outcomes;
use super::{Elementary, Labelled, Term};
use crate::ast::{Access, Expr, ExprId, Stmt, StmtId, TestId};

impl Labelled<'_> {
    /// The condition at `from`, and the value of it that leads to `to`.
    fn guard(&self, from: Block, to: Block) -> Option<(TestId, bool)> {
        let (Elementary::Stmt(stmt), flow) = &self.blocks.all[from] else { return None };
        Some((self.ast[*stmt].condition()?, (to == flow.successors()[0]) == flow.first_is_true))
    }

    fn for_each_subexpression(&self, stmt: StmtId, mut visit: impl FnMut(ExprId)) {
        self.ast.for_each_expr(stmt, |root| self.ast.postorder(root).for_each(&mut visit));
    }
}

impl FlowGraph for Labelled<'_> {
    type Term = Term;

    fn symbols(&self) -> &Symbols {
        self.ast.symbols()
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
        self.blocks.all[block].1.is_final
    }

    #[inline]
    fn statement_count(&self, _: Block) -> usize {
        1
    }

    fn for_each_def(&self, at: Location, mut visit: impl FnMut(Var, Option<Term>)) {
        let ast = self.ast;
        let mut defined = IndexSet::<Var, FxBuildHasher>::default();
        match self.elementary(at.block()) {
            Elementary::Stmt(stmt) => {
                if let Stmt::Assign(var, value) = ast[stmt]
                    && ast.is_direct(value)
                {
                    return visit(var, self.terms.of(value));
                }
                ast.for_each_call(stmt, |call| {
                    defined.extend(self.effects.changed_by(ast[call].callee))
                });
                if !matches!(ast[stmt], Stmt::Call(_)) {
                    ast.for_each_target(stmt, |var, _| defined.extend([var]));
                }
            }
            Elementary::Returned(stmt) => ast.for_each_target(stmt, |var, _| defined.extend([var])),
            Elementary::Entry(procedure) => defined.extend(&ast[procedure].parameters),
            Elementary::Exit(_) => {}
        }
        defined.into_iter().for_each(|var| visit(var, None));
    }

    fn for_each_use(&self, at: Location, mut visit: impl FnMut(Var)) {
        let ast = self.ast;
        match self.elementary(at.block()) {
            Elementary::Stmt(stmt) => {
                self.for_each_subexpression(stmt, |expr| match ast[expr] {
                    // A variable that is no term has just been read, or is among those of a call.
                    Expr::Var(var) if self.terms.of(expr).is_some() => visit(var),
                    Expr::Load(array, _) => visit(array),
                    Expr::Call(call) => {
                        self.effects.mentioned_by(ast[call].callee).for_each(&mut visit)
                    }
                    _ => {}
                });
                if let Stmt::Call(call) = ast[stmt] {
                    self.effects.mentioned_by(ast[call].callee).for_each(&mut visit);
                }
                ast.for_each_target(stmt, |var, access| {
                    if access == Access::Store {
                        visit(var);
                    }
                });
            }
            Elementary::Exit(procedure) => ast[procedure].results.iter().copied().for_each(visit),
            Elementary::Returned(_) | Elementary::Entry(_) => {}
        }
    }

    fn for_each_computed(&self, at: Location, mut visit: impl FnMut(Term)) {
        let Elementary::Stmt(stmt) = self.elementary(at.block()) else { return };
        self.for_each_subexpression(stmt, |expr| {
            if let Expr::Neg(_) | Expr::Binary(..) = self.ast[expr] {
                self.terms.of(expr).into_iter().for_each(&mut visit);
            }
        });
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
        self.ast.for_each_mention_in(self.terms.example(term), |var, _, _| visit(var));
    }

    fn as_var(&self, term: Term) -> Option<Var> {
        match self.ast[self.terms.example(term)] {
            Expr::Var(var) => Some(var),
            _ => None,
        }
    }

    fn evaluate<A: Algebra>(&self, term: Term, algebra: &A) -> A::Value {
        let mut values = Vec::new();
        let pop = |values: &mut Vec<_>| values.pop().expect("operands come before their operator");
        for expr in self.ast.postorder(self.terms.example(term)) {
            let value = match self.ast[expr] {
                Expr::Const(constant) => algebra.constant(self.symbols().value(constant)),
                Expr::Var(var) => algebra.variable(var),
                Expr::Neg(_) => {
                    algebra.binary(algebra.constant(Int::ZERO), BinOp::Sub, pop(&mut values))
                }
                Expr::Binary(_, op, _) => {
                    let rhs = pop(&mut values);
                    algebra.binary(pop(&mut values), op, rhs)
                }
                Expr::Load(..) | Expr::Call(_) | Expr::Input | Expr::Truth(_) => {
                    unreachable!("a term is arithmetic")
                }
            };
            values.push(value);
        }
        pop(&mut values)
    }
}
