//! What an analysis needs to know of a program, so that one analysis serves source and IR alike.

use std::hash::Hash;
use std::sync::Arc;

use crate::cfg::{Cfg, Digraph};
use crate::{
    BinOp, Block, Expr, Inst, InstKind, Int, Location, Op, Operand, Place, Program, Relation,
    Symbols, Test, Var,
};

/// How many instructions before a test may tell more about it.
const FEW: usize = 6;

/// A graph of blocks whose statements define, use and compute things. Block 0 is the entry.
///
/// In the IR a block's statements are its instructions and then its terminator. In labelled source
/// each block is one elementary block of the book.
pub trait FlowGraph {
    /// An arithmetic expression, trivial or not. Those that are spelt alike are equal.
    type Term: Copy + Eq + Hash;

    /// The variables that the statements mention.
    fn symbols(&self) -> &Symbols;

    /// The order of the blocks, their predecessors and their loops.
    fn cfg(&self) -> Arc<Cfg>;

    /// The number of blocks, reachable or not.
    fn block_count(&self) -> usize;

    /// The blocks that may follow `block`, of which there are at most two.
    /// A test lists its true target first.
    fn successors(&self, block: Block) -> &[Block];

    /// Whether a run may finish after `block`. A final loop test has a successor as well.
    fn is_final(&self, block: Block) -> bool;

    /// The number of statements in `block`, which is at least one.
    fn statement_count(&self, block: Block) -> usize;

    /// Visits the variables that a statement assigns, once each, with the terms that they get.
    /// A variable that is read from the input has none.
    fn for_each_def(&self, at: Location, visit: impl FnMut(Var, Option<Self::Term>));

    /// Visits the variables that a statement reads, some perhaps twice.
    fn for_each_use(&self, at: Location, visit: impl FnMut(Var));

    /// Visits the non-trivial terms that a statement computes, subterms included.
    fn for_each_computed(&self, at: Location, visit: impl FnMut(Self::Term));

    /// A variable that the assignment at `at` divides by, and that is therefore not zero afterwards.
    #[inline]
    fn divisor(&self, _at: Location) -> Option<Var> {
        None
    }

    /// Visits comparisons without which the run ends at `at`, and which therefore hold afterwards.
    /// They speak of the values from before the statement.
    #[inline]
    fn for_each_requirement(
        &self,
        _at: Location,
        _visit: impl FnMut(Self::Term, Relation, Self::Term),
    ) {
    }

    /// Visits comparisons that hold whenever control passes from `from` to `to`.
    fn for_each_condition(
        &self,
        from: Block,
        to: Block,
        visit: impl FnMut(Self::Term, Relation, Self::Term),
    );

    /// Whether a test can send control from `from` to `to`, given which comparisons `may_hold`.
    /// Only a graph with literal or compound tests needs it: of a plain comparison,
    /// [`for_each_condition`](FlowGraph::for_each_condition) tells all.
    #[inline]
    fn is_feasible(
        &self,
        _from: Block,
        _to: Block,
        _may_hold: impl Fn(Self::Term, Relation, Self::Term) -> bool,
    ) -> bool {
        true
    }

    /// A sum, difference or product that the temporary `var` has got just before `at`, and still equals.
    #[doc(hidden)]
    #[inline]
    fn recent_definition(&self, _var: Var, _at: Location) -> Option<Self::Term> {
        None
    }

    /// Visits the variables in `term`, some perhaps twice.
    fn for_each_var(&self, term: Self::Term, visit: impl FnMut(Var));

    /// The variable, if `term` is nothing more.
    fn as_var(&self, term: Self::Term) -> Option<Var>;

    /// The value of `term` in `algebra`.
    fn evaluate<A: Algebra>(&self, term: Self::Term, algebra: &A) -> A::Value;
}

impl<G: FlowGraph> Digraph for G {
    #[inline]
    fn node_count(&self) -> usize {
        self.block_count()
    }

    #[inline]
    fn targets(&self, block: Block) -> &[Block] {
        self.successors(block)
    }
}

/// An abstract meaning for arithmetic, such as constants or intervals. Negation is `0 - a`.
pub trait Algebra {
    /// What is known of an integer.
    type Value;

    /// What is known of a literal.
    fn constant(&self, value: Int) -> Self::Value;

    /// What is known of a variable.
    fn variable(&self, var: Var) -> Self::Value;

    /// What is known of `lhs op rhs`.
    fn binary(&self, lhs: Self::Value, op: BinOp, rhs: Self::Value) -> Self::Value;

    /// What is known of `var op var`.
    #[inline]
    fn with_itself(&self, var: Var, op: BinOp) -> Self::Value {
        self.binary(self.variable(var), op, self.variable(var))
    }
}

/// The right-hand side of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A variable or a constant.
    Operand(Operand),
    /// An operation, in its [canonical](Expr::canonical) spelling.
    Expr(Expr),
}

impl FlowGraph for Program {
    type Term = Term;

    #[inline]
    fn symbols(&self) -> &Symbols {
        self.symbols()
    }

    fn cfg(&self) -> Arc<Cfg> {
        self.cfg()
    }

    #[inline]
    fn block_count(&self) -> usize {
        self.block_count()
    }

    #[inline]
    fn successors(&self, block: Block) -> &[Block] {
        self.successors(block)
    }

    #[inline]
    fn is_final(&self, block: Block) -> bool {
        self.successors(block).is_empty()
    }

    #[inline]
    fn statement_count(&self, block: Block) -> usize {
        self.insts(block).len() + 1
    }

    #[inline]
    fn for_each_def(&self, at: Location, mut visit: impl FnMut(Var, Option<Term>)) {
        let (dest, term) = match self.get(at).map(|inst| &inst.kind) {
            Some(&InstKind::Copy(dest, source)) => (dest, Some(Term::Operand(source))),
            Some(&InstKind::Binary(dest, expr)) => (dest, Some(Term::Expr(expr.canonical()))),
            Some(&InstKind::Read(dest)) => (dest, None),
            Some(InstKind::Write(_)) | None => return,
        };
        visit(dest, term);
    }

    #[inline]
    fn for_each_use(&self, at: Location, visit: impl FnMut(Var)) {
        match self.get(at) {
            Some(inst) => inst.for_each_use(visit),
            None => self.for_each_terminator_use(at.block(), visit),
        }
    }

    #[inline]
    fn for_each_computed(&self, at: Location, mut visit: impl FnMut(Term)) {
        if let Some(expr) = self.get(at).and_then(|inst| inst.expr()) {
            visit(Term::Expr(expr.canonical()));
        }
    }

    #[inline]
    fn divisor(&self, at: Location) -> Option<Var> {
        self.get(at)?.expr().filter(|expr| expr.op.divides())?.rhs.var()
    }

    #[inline]
    fn for_each_requirement(&self, at: Location, mut visit: impl FnMut(Term, Relation, Term)) {
        let Some(inst) = self.get(at).filter(|inst| !inst.is_basic()) else { return };
        let Test { lhs, relation, rhs } = match inst.op() {
            Op::Check(_, test) => test,
            Op::Load(_, Place::Cell(_, natural))
            | Op::Store(Place::Cell(_, natural), _)
            | Op::NewArray(_, natural) => Test::new(natural, Relation::Ge, Operand::ZERO),
            _ => return,
        };
        visit(Term::Operand(lhs), relation, Term::Operand(rhs));
    }

    #[inline]
    fn for_each_condition(
        &self,
        from: Block,
        to: Block,
        mut visit: impl FnMut(Term, Relation, Term),
    ) {
        let Some(Test { lhs, relation, rhs }) = self.terminator(from).condition_for(to) else {
            return;
        };
        visit(Term::Operand(lhs), relation, Term::Operand(rhs));
        // After `i = n`, a test of `n` is one of `i` too.
        for (copy, source) in last_copies(self.insts(from)) {
            if lhs == source.into() {
                visit(Term::Operand(copy.into()), relation, Term::Operand(rhs));
            } else if rhs == source.into() {
                visit(Term::Operand(lhs), relation, Term::Operand(copy.into()));
            }
        }
    }

    #[inline]
    fn recent_definition(&self, var: Var, at: Location) -> Option<Term> {
        let insts = self.symbols().is_temp(var).then(|| &self.insts(at.block())[..at.index()])?;
        let recent = &insts[insts.len().saturating_sub(FEW)..];
        let since = &recent[recent.iter().rposition(|inst| inst.def() == Some(var))?..];
        let expr = since[0].expr().filter(|expr| !expr.op.divides())?;
        let is_assigned = |operand| since.iter().any(|inst| inst.def() == Some(operand));
        (!expr.vars().any(is_assigned)).then_some(Term::Expr(expr))
    }

    #[inline]
    fn for_each_var(&self, term: Term, visit: impl FnMut(Var)) {
        match term {
            Term::Operand(operand) => operand.var().into_iter().for_each(visit),
            Term::Expr(expr) => expr.vars().for_each(visit),
        }
    }

    #[inline]
    fn as_var(&self, term: Term) -> Option<Var> {
        match term {
            Term::Operand(operand) => operand.var(),
            Term::Expr(_) => None,
        }
    }

    #[inline]
    fn evaluate<A: Algebra>(&self, term: Term, algebra: &A) -> A::Value {
        match term {
            Term::Operand(operand) => evaluate_operand(operand, self.symbols(), algebra),
            Term::Expr(Expr { op, lhs: Operand::Var(var), rhs }) if rhs == var.into() => {
                algebra.with_itself(var, op)
            }
            Term::Expr(Expr { op, lhs, rhs }) => {
                let lhs = evaluate_operand(lhs, self.symbols(), algebra);
                algebra.binary(lhs, op, evaluate_operand(rhs, self.symbols(), algebra))
            }
        }
    }
}

/// As a call, this costs several times what it does.
#[inline(always)]
fn evaluate_operand<A: Algebra>(operand: Operand, symbols: &Symbols, algebra: &A) -> A::Value {
    match operand {
        Operand::Var(var) => algebra.variable(var),
        Operand::Const(constant) => algebra.constant(symbols.value(constant)),
    }
}

/// The destinations and sources of those of the last few of `insts` that are copies and still hold.
#[inline]
fn last_copies(insts: &[Inst]) -> impl Iterator<Item = (Var, Var)> {
    insts.iter().enumerate().rev().take(FEW).filter_map(|(index, inst)| {
        let InstKind::Copy(dest, Operand::Var(source)) = inst.kind else { return None };
        let mut assigned_since = insts[index + 1..].iter().filter_map(Inst::def);
        assigned_since.all(|var| var != dest && var != source).then_some((dest, source))
    })
}
