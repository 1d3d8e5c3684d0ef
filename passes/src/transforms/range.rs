//! Uses what is known of the bounds of variables.
//!
//! Needs: ranges.
//! Leaves: no test that the bounds decide, no check that they show to pass, no read of a variable that can have only one value, no
//! remainder that changes nothing, and no unused division whose divisor cannot be zero.

use rustc_hash::FxHashSet;
use whilec_ir::flow::Term;
use whilec_ir::{
    BinOp, Block, Expr, Hints, InstKind, Location, Op, Operand, Program, Relation, Terminator, Test,
};

use super::dce::remove_dead_code;
use super::fold::{KnownUse, for_each_replaceable_use, simplify, substitute};
use crate::analyses::{Interval, RangeAnalysis, Ranges, Summaries, range_hints};
use crate::dataflow::sweep;
use crate::{Claim, Pass, Remarks};

pub(crate) struct Range;

impl Pass for Range {
    fn name(&self) -> &str {
        "range"
    }

    fn description(&self) -> &str {
        "decide tests from the bounds of variables, and remove divisions that cannot fail"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let analysis = RangeAnalysis::sparse(program);
        let mut rewrites = Rewrites::default();
        sweep(program, &analysis, |at, ranges| {
            rewrites.inspect(Site { program, analysis: &analysis, at, ranges }, remarks);
        });
        substitute(program, &rewrites.known_uses, remarks);
        for (at, result) in rewrites.replacements {
            let source = match result {
                Replacement::Constant(value) => program.symbols_mut().constant(value).into(),
                Replacement::Dividend(dividend) => dividend,
            };
            let inst = program.inst_mut(at);
            inst.kind = InstKind::Copy(inst.def().expect("an operation assigns"), source);
        }
        for (block, target) in rewrites.jumps {
            program.set_terminator(block, Terminator::Goto(target));
        }
        if !rewrites.cannot_fail.is_empty() {
            let summaries = Summaries::unknown(program.symbols());
            remove_dead_code(program, &summaries, remarks, |at| rewrites.cannot_fail.contains(&at));
        }
        if !rewrites.known_uses.is_empty() {
            simplify(program, remarks);
        }
    }
}

/// What an operation is known to give.
enum Replacement {
    Constant(i64),
    Dividend(Operand),
}

#[derive(Default)]
struct Rewrites {
    known_uses: Vec<KnownUse>,
    replacements: Vec<(Location, Replacement)>,
    jumps: Vec<(Block, Block)>,
    /// Divisions and checks.
    cannot_fail: FxHashSet<Location>,
}

/// A statement, and the ranges before it.
#[derive(Clone, Copy)]
struct Site<'a> {
    program: &'a Program,
    analysis: &'a RangeAnalysis<'a, Program>,
    at: Location,
    ranges: &'a Ranges,
}

impl Site<'_> {
    #[inline]
    fn range(self, operand: Operand) -> Interval {
        self.analysis.evaluate(Term::Operand(operand), self.ranges)
    }

    fn decide(self, test: Test) -> Option<bool> {
        self.range(test.lhs).decide(test.relation, self.range(test.rhs))
    }

    fn report(self, what: &'static str, test: Test, holds: bool, remarks: &mut Remarks) {
        let (origin, claim) = (self.program.origin(self.at), Claim::Outcome(test, holds));
        let because = || self.describe([test.lhs, test.rhs]);
        remarks.proved(what, origin, None, claim, self.program.symbols(), because);
    }

    /// The ranges of the variables among `operands`, in words.
    fn describe(self, operands: [Operand; 2]) -> String {
        let symbols = self.program.symbols();
        let variables = operands.into_iter().filter(|operand| operand.var().is_some());
        let parts = variables.map(|it| format!(", {} is in {}", symbols.show(it), self.range(it)));
        parts.collect::<String>().replacen(',', ":", 1)
    }
}

impl Rewrites {
    #[inline]
    fn inspect(&mut self, site: Site, remarks: &mut Remarks) {
        let Site { program, at, ranges, .. } = site;
        let is_replaced = match program.get(at) {
            Some(inst) => match inst.op() {
                Op::Binary(_, expr) => self.inspect_operation(site, expr, remarks),
                Op::Check(_, test) => self.inspect_check(site, test, remarks),
                _ => false,
            },
            None => self.inspect_terminator(site, remarks),
        };
        if !is_replaced {
            for_each_replaceable_use(program, at, |var| {
                if let Some(value) = ranges.get(var).single() {
                    self.known_uses.push(KnownUse { at, var, value: value.into() });
                }
            });
        }
    }

    #[inline]
    fn inspect_operation(&mut self, site: Site, expr: Expr, remarks: &mut Remarks) -> bool {
        // Any other operation has one result only if it has constant operands.
        if !expr.op.divides() {
            return false;
        }
        let (dividend, divisor) = (site.range(expr.lhs), site.range(expr.rhs));
        if divisor.may_be_zero() || divisor.is_empty() {
            return false;
        }
        let is_below = |relation, bound| dividend.decide(relation, bound) == Some(true);
        let is_small = || is_below(Relation::Lt, divisor) && dividend.low() >= Some(0);
        let replacement = match dividend.apply(expr.op, divisor).single() {
            Some(value) => Replacement::Constant(value),
            None if expr.op == BinOp::Rem && is_small() => Replacement::Dividend(expr.lhs),
            None => {
                self.cannot_fail.extend(expr.may_trap().then_some(site.at));
                return false;
            }
        };
        remarks.changed("divisions removed", site.program.origin(site.at), || {
            let symbols = site.program.symbols();
            let result = match replacement {
                Replacement::Constant(value) => value.to_string(),
                Replacement::Dividend(dividend) => symbols.show(dividend),
            };
            format!("{} is {result}{}", symbols.show(expr), site.describe([expr.lhs, expr.rhs]))
        });
        self.replacements.push((site.at, replacement));
        true
    }

    fn inspect_check(&mut self, site: Site, test: Test, remarks: &mut Remarks) -> bool {
        let passes = site.decide(test) == Some(true);
        if passes {
            site.report("checks removed", test, true, remarks);
            self.cannot_fail.insert(site.at);
        }
        passes
    }

    fn inspect_terminator(&mut self, site: Site, remarks: &mut Remarks) -> bool {
        let Site { program, at, .. } = site;
        let Terminator::Branch(test, [yes, no]) = *program.terminator(at.block()) else {
            return false;
        };
        let Some(holds) = site.decide(test) else { return false };
        site.report("branches decided", test, holds, remarks);
        self.jumps.push((at.block(), if holds { yes } else { no }));
        true
    }
}
