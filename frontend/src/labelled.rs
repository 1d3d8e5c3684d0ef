//! The program as the book's flow graph, with one elementary block for each label.

use std::fmt;
use std::sync::{Arc, OnceLock};

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::cfg::Cfg;
use whilec_ir::flow::{Algebra, FlowGraph};
use whilec_ir::{BinOp, Block, Const, Int, Label, Location, Relation, Span, Symbols, Var};

use crate::Ast;
use crate::ast::{Expr, ExprId, Loop, Sequence, Stmt, StmtId, TestId};
use crate::outcomes::Outcomes;
use crate::print::{self, Form};

/// An arithmetic expression of a [`Labelled`] program. Those that are written alike are equal.
///
/// Terms are ordered by where they first occur, each after its subterms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);
entity_impl!(Term, "term");

/// An expression whose operands are terms.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Const(Const),
    Var(Var),
    Neg(Term),
    Binary(Term, BinOp, Term),
}

/// Where control goes from an elementary block.
#[derive(Clone, Copy, Debug)]
struct Flow {
    /// Only the first `count` are successors.
    targets: [Block; 2],
    count: u8,
    is_final: bool,
}

impl Flow {
    /// Goes to `first`, if any, or on to `last`, where none is the end of the program.
    fn new(first: Option<StmtId>, last: Option<StmtId>) -> Flow {
        let mut flow = Flow { targets: [Block::new(0); 2], count: 0, is_final: last.is_none() };
        for stmt in first.into_iter().chain(last) {
            flow.targets[usize::from(flow.count)] = Block::new(stmt.index());
            flow.count += 1;
        }
        flow
    }
}

/// A program as *Principles of Program Analysis* sees it: a [`FlowGraph`] with one block for
/// each label, in source order.
///
/// [`Display`](fmt::Display) gives the program with all its labels.
#[derive(Debug)]
pub struct Labelled<'a> {
    ast: &'a Ast,
    flows: Vec<Flow>,
    /// The term of each expression, and the first expression of each term.
    terms: Vec<Term>,
    examples: PrimaryMap<Term, ExprId>,
    cfg: OnceLock<Arc<Cfg>>,
}

impl<'a> Labelled<'a> {
    /// The flow graph of `ast`.
    pub fn new(ast: &'a Ast) -> Labelled<'a> {
        let mut known = FxHashMap::default();
        let mut terms: Vec<Term> = Vec::with_capacity(ast.all_exprs().len());
        let mut examples = PrimaryMap::new();
        for expr in ast.all_exprs() {
            let shape = match ast[expr] {
                Expr::Const(constant) => Shape::Const(constant),
                Expr::Var(var) => Shape::Var(var),
                Expr::Neg(operand) => Shape::Neg(terms[operand.index()]),
                Expr::Binary(a, op, b) => Shape::Binary(terms[a.index()], op, terms[b.index()]),
                _ => unimplemented!("the grammar does not read this yet"),
            };
            terms.push(*known.entry(shape).or_insert_with(|| examples.push(expr)));
        }
        Labelled { ast, flows: flows(ast), terms, examples, cfg: OnceLock::new() }
    }

    /// Every block, in the order of the labels.
    pub fn blocks_by_label(&self) -> Vec<Block> {
        let mut blocks: Vec<Block> = self.blocks().collect();
        blocks.sort_by_key(|&block| self.label(block));
        blocks
    }

    fn blocks(&self) -> impl Iterator<Item = Block> + use<> {
        (0..self.flows.len()).map(Block::new)
    }

    /// The statement that `block` is, or is the test of.
    #[inline]
    fn statement(&self, block: Block) -> StmtId {
        StmtId::from_index(block.index())
    }

    /// The label of `block`.
    pub fn label(&self, block: Block) -> Label {
        self.ast.label(self.statement(block))
    }

    /// The place of `block` in the source.
    pub fn span(&self, block: Block) -> Span {
        self.ast.origin(self.statement(block)).span()
    }

    /// The text of `block`, such as `x := a + b` or `y > 1`.
    pub fn text(&self, block: Block) -> String {
        self.ast.elementary_text(self.statement(block))
    }

    /// The term that `expr` is an occurrence of.
    #[inline]
    fn term(&self, expr: ExprId) -> Term {
        self.terms[expr.index()]
    }

    /// The text of `term`, such as `a + b`.
    pub fn term_text(&self, term: Term) -> String {
        self.ast.expr_text(self.examples[term])
    }

    /// The book's `init`: the label at which a run starts.
    #[doc(hidden)]
    pub fn init(&self) -> Label {
        self.label(Block::new(0))
    }

    /// The book's `final`: the labels after which a run may finish, sorted.
    #[doc(hidden)]
    pub fn finals(&self) -> Vec<Label> {
        let finals = self.blocks_by_label().into_iter().filter(|&block| self.is_final(block));
        finals.map(|block| self.label(block)).collect()
    }

    /// The book's `flow`: the pairs of labels that control may pass between, sorted.
    #[doc(hidden)]
    pub fn flow(&self) -> Vec<(Label, Label)> {
        let edges_from = |from| self.successors(from).iter().map(move |&to| (from, to));
        let edges = self.blocks().flat_map(edges_from);
        let mut flow: Vec<_> = edges.map(|(from, to)| (self.label(from), self.label(to))).collect();
        flow.sort_unstable();
        flow
    }

    /// The test at `from`, and the value of it that leads to `to`.
    fn guard(&self, from: Block, to: Block) -> Option<(TestId, bool)> {
        Some((self.ast[self.statement(from)].test()?, to == self.successors(from)[0]))
    }

    fn for_each_var_of(&self, expr: ExprId, visit: &mut impl FnMut(Var)) {
        for part in self.ast.postorder(expr) {
            if let Expr::Var(var) = self.ast[part] {
                visit(var);
            }
        }
    }
}

fn flows(ast: &Ast) -> Vec<Flow> {
    let mut flows = vec![Flow::new(None, None); ast.all_statements().len()];
    // Each sequence comes with the statement that runs after it.
    let mut pending: Vec<(Sequence, Option<StmtId>)> = vec![(ast.body(), None)];
    while let Some((sequence, after)) = pending.pop() {
        let Some((stmt, rest)) = ast.split_first(sequence) else { continue };
        let next = rest.first().or(after);
        pending.push((rest, after));
        flows[stmt.index()] = match ast[stmt] {
            Stmt::If(_, then, otherwise) => {
                pending.extend([(then, next), (otherwise, next)]);
                Flow::new(then.first(), otherwise.first().or(next))
            }
            Stmt::Loop(Loop { body, .. }) => {
                pending.push((body, Some(stmt)));
                Flow::new(body.first(), next)
            }
            _ => Flow::new(None, next),
        };
    }
    flows
}

impl fmt::Display for Labelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        print::program(self.ast, Form::Labelled, f)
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
        self.flows.len()
    }

    #[inline]
    fn successors(&self, block: Block) -> &[Block] {
        let flow = &self.flows[block.index()];
        &flow.targets[..usize::from(flow.count)]
    }

    #[inline]
    fn is_final(&self, block: Block) -> bool {
        self.flows[block.index()].is_final
    }

    #[inline]
    fn statement_count(&self, _: Block) -> usize {
        1
    }

    fn for_each_def(&self, at: Location, mut visit: impl FnMut(Var, Option<Term>)) {
        match &self.ast[self.statement(at.block())] {
            Stmt::Assign(var, value) => visit(*var, Some(self.term(*value))),
            Stmt::Read(vars) => {
                let distinct: IndexSet<Var, FxBuildHasher> =
                    vars.iter().map(|it| it.var()).collect();
                distinct.into_iter().for_each(|var| visit(var, None));
            }
            _ => {}
        }
    }

    fn for_each_use(&self, at: Location, mut visit: impl FnMut(Var)) {
        let stmt = self.statement(at.block());
        self.ast.for_each_expr(stmt, |expr| self.for_each_var_of(expr, &mut visit));
    }

    fn for_each_computed(&self, at: Location, mut visit: impl FnMut(Term)) {
        let is_operation = |&it: &ExprId| matches!(self.ast[it], Expr::Neg(_) | Expr::Binary(..));
        self.ast.for_each_expr(self.statement(at.block()), |expr| {
            self.ast.postorder(expr).filter(is_operation).for_each(|it| visit(self.term(it)));
        });
    }

    fn for_each_condition(
        &self,
        from: Block,
        to: Block,
        mut visit: impl FnMut(Term, Relation, Term),
    ) {
        let Some((test, value)) = self.guard(from, to) else { return };
        Outcomes::new(self.ast, test, |_, _, _| true)
            .for_each_implied(value, |a, relation, b| visit(self.term(a), relation, self.term(b)));
    }

    fn is_feasible(
        &self,
        from: Block,
        to: Block,
        may_hold: impl Fn(Term, Relation, Term) -> bool,
    ) -> bool {
        let may_hold = |a, relation, b| may_hold(self.term(a), relation, self.term(b));
        let guard = self.guard(from, to);
        guard.is_none_or(|(test, value)| Outcomes::new(self.ast, test, may_hold).may_be(value))
    }

    fn for_each_var(&self, term: Term, mut visit: impl FnMut(Var)) {
        self.for_each_var_of(self.examples[term], &mut visit);
    }

    fn as_var(&self, term: Term) -> Option<Var> {
        match self.ast[self.examples[term]] {
            Expr::Var(var) => Some(var),
            _ => None,
        }
    }

    fn evaluate<A: Algebra>(&self, term: Term, algebra: &A) -> A::Value {
        let mut values = Vec::new();
        let pop = |values: &mut Vec<_>| values.pop().expect("operands come before their operator");
        for expr in self.ast.postorder(self.examples[term]) {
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
                _ => unimplemented!("the grammar does not read this yet"),
            };
            values.push(value);
        }
        pop(&mut values)
    }
}
