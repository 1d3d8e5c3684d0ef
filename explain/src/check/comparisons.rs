//! Matches the comparisons of While with the branches that they are lowered to.

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_frontend::Ast;
use whilec_frontend::ast::{Expr, ExprId, Sequence, Stmt, StmtId, Test, TestId};
use whilec_ir::{Block, Label, Program, Span};

/// The comparisons of one body, apart from those of `assert` and `assume`, which need no branch.
pub(super) struct Comparisons<'a> {
    pub(super) ast: &'a Ast,
    pub(super) statements: Sequence,
    /// The tests that stand as values, each with its place.
    pub(super) values: Vec<(TestId, Span)>,
    /// The block that each comparison ends, by its right side.
    branches: FxHashMap<ExprId, Block>,
}

#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub(super) block: Block,
    pub(super) span: Span,
}

/// The blocks that end in a test.
pub(super) fn branches(program: &Program) -> impl Iterator<Item = Block> {
    program.blocks().filter(|&block| program.terminator(block).test().is_some())
}

impl<'a> Comparisons<'a> {
    /// `body` is the lowered form of `statements`.
    pub(super) fn new(ast: &'a Ast, statements: Sequence, body: &Program) -> Comparisons<'a> {
        let mut by_statement = FxHashMap::<Option<Label>, Vec<Block>>::default();
        for block in branches(body) {
            by_statement.entry(body.terminator_origin(block).label()).or_default().push(block);
        }
        let mut comparisons =
            Comparisons { ast, statements, values: Vec::new(), branches: FxHashMap::default() };
        for stmt in statements.with_nested() {
            if !matches!(ast[stmt], Stmt::Assert(_) | Stmt::Assume(_))
                && let Some(blocks) = by_statement.remove(&Some(ast.label(stmt)))
            {
                comparisons.add(stmt, blocks);
            }
        }
        comparisons
    }

    /// Lowering makes the `blocks` of a statement in the order of evaluation, in which a comparison
    /// comes straight after its right side.
    fn add(&mut self, stmt: StmtId, blocks: Vec<Block>) {
        let ast = self.ast;
        let mut exprs = Vec::new();
        ast.for_each_expr(stmt, |root| exprs.extend(ast.postorder(root)));
        let mut tests = Vec::from_iter(ast[stmt].test());
        for &expr in &exprs {
            if let Expr::Truth(test) = ast[expr] {
                tests.push(test);
                self.values.push((test, ast.span(expr)));
            }
        }
        let right_sides: FxHashSet<ExprId> =
            tests.into_iter().flat_map(|test| ast.compared(test).skip(1).step_by(2)).collect();
        self.branches.extend(exprs.into_iter().filter(|it| right_sides.contains(it)).zip(blocks));
    }

    /// The result of `root`, if it follows from the results that `compare` knows. That is shown each
    /// operand from left to right: a comparison, or nothing for `true` and `false`.
    pub(super) fn evaluate(
        &self,
        root: TestId,
        mut compare: impl FnMut(Option<Comparison>) -> Option<bool>,
    ) -> Option<bool> {
        enum Task {
            Visit(TestId),
            Negate,
            /// Combines two results, either of which decides if it is this one.
            Combine(bool),
        }
        use Task::{Combine, Negate, Visit};

        let ast = self.ast;
        let mut tasks = vec![Visit(root)];
        let mut results: Vec<Option<bool>> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Visit(test) => match ast[test] {
                    Test::Bool(holds) => results.push(compare(None).or(Some(holds))),
                    Test::Compare(a, _, b) => {
                        let span = ast.span(a).to(ast.span(b));
                        results.push(compare(Some(Comparison { block: self.branches[&b], span })));
                    }
                    Test::Not(inner) => tasks.extend([Negate, Visit(inner)]),
                    Test::And(a, b) => tasks.extend([Combine(false), Visit(b), Visit(a)]),
                    Test::Or(a, b) => tasks.extend([Combine(true), Visit(b), Visit(a)]),
                },
                Negate => {
                    let inner = results.pop()?;
                    results.push(inner.map(|holds| !holds));
                }
                Combine(decisive) => {
                    let (b, a) = (results.pop()?, results.pop()?);
                    results.push(if [a, b].contains(&Some(decisive)) {
                        Some(decisive)
                    } else {
                        a.and(b)
                    });
                }
            }
        }
        results.pop()?
    }
}
