//! Tests that are always true or always false.
//!
//! The analysis judges one comparison at a time. A test of While may combine several, so its
//! result is put together from theirs.

use rustc_hash::FxHashSet;
use whilec_frontend::ast::{Stmt, StmtId, Test, TestId};
use whilec_frontend::{Ast, Unit};
use whilec_ir::claim::Claim;
use whilec_ir::{Block, Diagnostic, Program, Span};
use whilec_passes::analyses::Interval;

use super::{RangeFacts, Subject, Warning, WarningKind, name_or};

/// Warns of the tests with only one result, apart from those of the `explained` blocks.
pub(super) fn warnings(
    subject: &Subject,
    facts: &RangeFacts,
    explained: &FxHashSet<Block>,
) -> Vec<Warning> {
    let program = &subject.program;
    let mut checker = TestChecker { program, facts, explained, warnings: Vec::new() };
    let mut branches = branches(program);
    match subject.unit {
        Unit::While(ast) => {
            ast.all_statements().for_each(|stmt| checker.statement(ast, stmt, &mut branches));
        }
        _ => branches.for_each(|block| checker.branch(block)),
    }
    checker.warnings
}

/// The blocks that end in a test. Lowering makes one for each comparison, in the order of the source.
pub(super) fn branches(program: &Program) -> impl Iterator<Item = Block> {
    program.blocks().filter(|&block| program.terminator(block).test().is_some())
}

struct TestChecker<'a> {
    program: &'a Program,
    facts: &'a RangeFacts,
    explained: &'a FxHashSet<Block>,
    warnings: Vec<Warning>,
}

/// A comparison that has only one result.
struct Constant {
    block: Block,
    span: Span,
    holds: bool,
}

impl TestChecker<'_> {
    fn constant(&self, block: Block, span: Span) -> Option<Constant> {
        let outcome = self.facts.outcomes.get(&block)?;
        (!self.explained.contains(&block)).then_some(Constant { block, span, holds: outcome.holds })
    }

    /// Judges a branch of the IR.
    fn branch(&mut self, block: Block) {
        let span = self.program.terminator_origin(block).span();
        let Some(constant) = self.constant(block, span) else { return };
        let cfg = self.program.cfg();
        let keeps_looping = cfg.loops().innermost(block).is_some_and(|around| {
            let only_stays = |&to| cfg.is_in_loop(to, around) == self.facts.is_taken(block, to);
            self.program.successors(block).iter().all(only_stays)
        });
        if !(keeps_looping && self.compares_literals(&constant)) {
            self.warn("test", span, constant.holds, &[constant], None);
        }
    }

    /// Judges the test of `stmt`, if it has one. Its comparisons are the next of `branches`.
    fn statement(&mut self, ast: &Ast, stmt: StmtId, branches: &mut impl Iterator<Item = Block>) {
        let Some(test) = ast[stmt].test() else { return };
        let (mut constants, mut first) = (Vec::new(), None);
        let result = evaluate(ast, test, |comparison| {
            let span = comparison?;
            let block = branches.next().expect("each comparison has a branch");
            first.get_or_insert(span);
            let constant = self.constant(block, span)?;
            Some(constants.push_mut(constant).holds)
        });
        let Some(holds) = result else {
            for constant in constants {
                self.warn("comparison", constant.span, constant.holds, &[constant], None);
            }
            return;
        };
        let is_deliberate = holds && matches!(ast[stmt], Stmt::Loop(_));
        if constants.iter().any(|constant| !(is_deliberate && self.compares_literals(constant))) {
            self.warn("test", ast.origin(stmt).span(), holds, &constants, first);
        }
    }

    /// `while 1 = 1` is a way to spell `while true`.
    fn compares_literals(&self, constant: &Constant) -> bool {
        let test = self.program.terminator(constant.block).test();
        test.is_some_and(|test| test.vars().next().is_none())
    }

    /// If `span` may hold several comparisons, `first` is the place of the first.
    fn warn(
        &mut self,
        what: &str,
        span: Span,
        holds: bool,
        causes: &[Constant],
        first: Option<Span>,
    ) {
        let mut diagnostic = Diagnostic::new(span, format!("this {what} is always {holds}"));
        if let [cause] = causes
            && let Some(reason) = self.reason(cause.block)
        {
            // In `x > 5 and x < 3`, what is known of `x` holds only at the second comparison.
            diagnostic = if first.is_some_and(|first| first != cause.span) {
                diagnostic.with_related(cause.span, reason)
            } else {
                diagnostic.with_caption(reason)
            };
        }
        self.warnings.push(
            WarningKind::ConstantTest.certain_warning(Claim::ConstantTest(holds), diagnostic),
        );
    }

    /// What is known of the operands of the comparison that ends `block`.
    fn reason(&self, block: Block) -> Option<String> {
        let test = self.program.terminator(block).test()?;
        if test.lhs == test.rhs {
            return Some("both sides of the comparison are the same".to_owned());
        }
        let sides = [(test.lhs, "the left side"), (test.rhs, "the right side")];
        let clauses: Vec<_> = std::iter::zip(sides, self.facts.outcomes[&block].sides)
            .filter(|((operand, _), _)| operand.var().is_some())
            .filter_map(|((operand, side), range)| {
                Some(format!("{} is {}", name_or(self.program, operand, side), in_words(range)?))
            })
            .collect();
        (!clauses.is_empty()).then(|| format!("{} here", clauses.join(" and ")))
    }
}

/// The result of `root`, if it follows from the results that `compare` knows. That is shown each
/// operand from left to right: the place of a comparison, or nothing for `true` and `false`.
pub(super) fn evaluate(
    ast: &Ast,
    root: TestId,
    mut compare: impl FnMut(Option<Span>) -> Option<bool>,
) -> Option<bool> {
    enum Task {
        Visit(TestId),
        Negate,
        /// Combines two results, either of which decides if it is this one.
        Combine(bool),
    }
    use Task::{Combine, Negate, Visit};

    let mut tasks = vec![Visit(root)];
    let mut results: Vec<Option<bool>> = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Visit(test) => match ast[test] {
                Test::Bool(holds) => results.push(compare(None).or(Some(holds))),
                Test::Compare(a, _, b) => results.push(compare(Some(ast.span(a).to(ast.span(b))))),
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

/// `range` as the end of a sentence, unless there is nothing to say.
fn in_words(range: Interval) -> Option<String> {
    let (low, high) = (range.low(), range.high());
    let spans_zero = low.is_none_or(|low| low < 0) && high.is_none_or(|high| high > 0);
    let has_gap = spans_zero && !range.may_be_zero();
    let bounds = match (low, high) {
        (Some(low), Some(high)) if low == high => format!("always {low}"),
        (Some(low), Some(high)) => format!("between {low} and {high}"),
        (Some(low), None) => format!("at least {low}"),
        (None, Some(high)) => format!("at most {high}"),
        (None, None) => return has_gap.then(|| "never 0".to_owned()),
    };
    Some(if has_gap { bounds + " but never 0" } else { bounds })
}
