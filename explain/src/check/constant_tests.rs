//! Tests that are always true or always false.
//!
//! The analysis judges one comparison at a time. A test of While may combine several, so its
//! result is put together from theirs. An assertion is meant to be always true, and is left out.

use rustc_hash::FxHashSet;
use whilec_frontend::ast::{Stmt, TestId};
use whilec_ir::claim::Claim;
use whilec_ir::{Block, Diagnostic, Span};

use super::comparisons::{Comparison, Comparisons, branches};
use super::wording::reason;
use super::{Checked, Warning, WarningKind};

/// Warns of the tests with only one result, apart from those of the `explained` blocks.
pub(super) fn warnings(
    body: &Checked,
    comparisons: Option<&Comparisons>,
    explained: &FxHashSet<Block>,
) -> Vec<Warning> {
    let mut checker = TestChecker { body, explained, warnings: Vec::new() };
    match comparisons {
        Some(comparisons) => checker.source(comparisons),
        None => branches(body.program()).for_each(|block| checker.branch(block)),
    }
    checker.warnings
}

struct TestChecker<'a> {
    body: &'a Checked<'a>,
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
    fn constant(&self, Comparison { block, span }: Comparison) -> Option<Constant> {
        let outcome = self.body.facts.outcomes.get(&block)?;
        (!self.explained.contains(&block)).then_some(Constant { block, span, holds: outcome.holds })
    }

    /// Judges a branch of the IR.
    fn branch(&mut self, block: Block) {
        let (program, facts) = (self.body.program(), &self.body.facts);
        let span = program.terminator_origin(block).span();
        let Some(constant) = self.constant(Comparison { block, span }) else { return };
        let cfg = program.cfg();
        let keeps_looping = cfg.loops().innermost(block).is_some_and(|around| {
            let only_stays = |&to| cfg.is_in_loop(to, around) == facts.is_taken(block, to);
            program.successors(block).iter().all(only_stays)
        });
        if !(keeps_looping && self.compares_literals(&constant)) {
            self.warn("test", span, constant.holds, &[constant], None);
        }
    }

    /// Judges the tests of While.
    fn source(&mut self, comparisons: &Comparisons) {
        let ast = comparisons.ast;
        for stmt in comparisons.statements.with_nested() {
            let Some(test) = ast[stmt].test() else { continue };
            let goes_round =
                |holds| matches!(ast[stmt], Stmt::Loop(it) if it.kind.repeats_on() == holds);
            self.test(comparisons, test, ast.origin(stmt).span(), goes_round);
        }
        for &(test, span) in &comparisons.values {
            self.test(comparisons, test, span, |_| true);
        }
    }

    /// Judges `test`, which stands at `span`. Literals may spell a result that `may_be_meant`.
    fn test(
        &mut self,
        comparisons: &Comparisons,
        test: TestId,
        span: Span,
        may_be_meant: impl Fn(bool) -> bool,
    ) {
        let (mut constants, mut first) = (Vec::new(), None);
        let result = comparisons.evaluate(test, |comparison| {
            first.get_or_insert(comparison?.span);
            let constant = self.constant(comparison?)?;
            Some(constants.push_mut(constant).holds)
        });
        let Some(holds) = result else {
            for constant in constants {
                self.warn("comparison", constant.span, constant.holds, &[constant], None);
            }
            return;
        };
        let is_meant = |constant| may_be_meant(holds) && self.compares_literals(constant);
        if !constants.iter().all(is_meant) {
            self.warn("test", span, holds, &constants, first);
        }
    }

    /// `while 1 = 1` is a way to spell `while true`.
    fn compares_literals(&self, constant: &Constant) -> bool {
        let test = self.body.program().terminator(constant.block).test();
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
            && let Some(test) = self.body.program().terminator(cause.block).test()
            && let Some(reason) =
                reason(self.body, test, self.body.facts.outcomes[&cause.block].sides)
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
}
