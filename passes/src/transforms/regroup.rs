//! Brings the invariant parts of a sum, product or test together, and computes them before the loop.
//!
//! Needs: the places of definitions; bounds, for a product. Works best after `licm`.
//! Leaves: `(v + a) + b` as `v + (a + b)`, `(v * a) * b` as `v * (a * b)` and `v + a < b` as
//! `v < b - a`, where a loop changes `v` but not `a` or `b`. The first operation becomes a copy.

use std::collections::BTreeMap;
use std::sync::Arc;

use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::Loop;
use whilec_ir::{BinOp, Expr, InstKind, Int, Location, Program, Test, UseCounts, Var};

use super::edit::{FormulaBuilder, LoopEdits, mark_rewritten};
use crate::analyses::loops::bounds::HeaderBounds;
use crate::analyses::loops::occurrences::Occurrences;
use crate::analyses::loops::structure::own_blocks;
use crate::analyses::speculation::costly_terms;
use crate::{Pass, Remarks};

/// Each costs an operation on entry, so a loop with more is left alone.
const MAX_REGROUPINGS: usize = 8;

pub(crate) struct Regroup;

impl Pass for Regroup {
    fn name(&self) -> &str {
        "regroup"
    }

    fn description(&self) -> &str {
        "combine the invariant parts of sums, products and tests before the loop"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        if cfg.loops().is_empty() {
            return;
        }
        let definitions = Occurrences::definitions(program, &cfg, |_| false);
        let planner = Planner {
            program,
            definitions,
            bounds: HeaderBounds::new(program, &cfg),
            use_counts: program.use_counts(),
        };
        let mut plans = Vec::new();
        for of in cfg.loops().iter().filter(|&of| cfg.loops().is_natural(of)) {
            let mut plan = Plan::default();
            for block in own_blocks(&cfg, of) {
                for index in 0..=program.insts(block).len() {
                    planner.regroup(Location::new(block, index), of, &mut plan);
                }
            }
            plans
                .extend((1..=MAX_REGROUPINGS).contains(&plan.bypassed.len()).then_some((of, plan)));
        }
        let mut loop_edits = LoopEdits::default();
        for (of, plan) in plans {
            plan.apply(program, of, &mut loop_edits, remarks);
        }
        loop_edits.apply(program, &cfg);
    }
}

/// The sign of `factor`, if it is 1 or -1.
fn unit_sign(factor: &Polynomial) -> Option<Int> {
    factor.as_constant().filter(|factor| factor.bits() == 1)
}

#[derive(Default)]
struct Plan {
    /// The operations that now only pass on this operand.
    bypassed: Vec<(Location, Var)>,
    /// The variable that each of their readers gets it in, and what the reader computes from that.
    readers: BTreeMap<Location, (Var, Polynomial)>,
}

struct Planner<'p> {
    program: &'p Program,
    definitions: Occurrences<'p>,
    bounds: HeaderBounds<'p>,
    use_counts: Arc<UseCounts>,
}

impl Planner<'_> {
    /// Plans to merge into the operation or test `at` the one that only it reads.
    fn regroup(&self, at: Location, of: Loop, plan: &mut Plan) -> Option<()> {
        let expr = self.expr(at).filter(|_| plan.bypassed.len() <= MAX_REGROUPINGS)?;
        let (var, def) =
            expr.vars().filter(|&var| self.use_counts.is_read_once(var)).find_map(|var| {
                let [def] = *self.definitions.in_loop(var, of) else { return None };
                (def.block() == at.block() && def < at).then_some((var, def))
            })?;
        let (_, outer) = self.linear(expr, of)?;
        let (operand, inner) =
            plan.readers.get(&def).cloned().or_else(|| self.linear(self.expr(def)?, of))?;
        let merged = outer.replace(var, &inner.replace(operand, &Polynomial::var(var)));
        let (factor, offset) = merged.divide_by_var(var);
        let is_product = offset.is_zero() && self.program.get(at).is_some();
        // The source may never see `a * b` even where it computes `(v * a) * b`: `v` may be zero.
        let is_cheap =
            || costly_terms(&factor, |it| self.bounds.size(it.into(), of)).next().is_none();
        (unit_sign(&factor).is_some() || is_product && is_cheap()).then_some(())?;
        plan.readers.remove(&def);
        plan.bypassed.push((def, operand));
        plan.readers.insert(at, (var, merged));
        Some(())
    }

    /// The operation at `at`, or for a test its left side less its right.
    fn expr(&self, at: Location) -> Option<Expr> {
        let difference = |test: Test| Expr::new(test.lhs, BinOp::Sub, test.rhs);
        match self.program.get(at) {
            Some(inst) => inst.expr().filter(|expr| !expr.op.divides()),
            None => self.program.terminator(at.block()).test().map(difference),
        }
    }

    /// The operand of `expr` that the loop changes, if there is just one, and `expr` in terms of it.
    fn linear(&self, expr: Expr, of: Loop) -> Option<(Var, Polynomial)> {
        let mut changing =
            expr.vars().filter(|&var| !self.definitions.is_invariant(var.into(), of));
        let (Some(var), None) = (changing.next(), changing.next()) else { return None };
        let [lhs, rhs] = [expr.lhs, expr.rhs].map(|it| Polynomial::of(it, self.program.symbols()));
        Some((var, lhs.apply(expr.op, &rhs)?))
    }
}

impl Plan {
    fn apply(
        self,
        program: &mut Program,
        of: Loop,
        loop_edits: &mut LoopEdits,
        remarks: &mut Remarks,
    ) {
        for (at, operand) in self.bypassed {
            let inst = program.inst(at).clone();
            let InstKind::Binary(dest, expr) = inst.kind else { unreachable!("it is linear") };
            remarks.changed("operations regrouped", inst.origin, || {
                format!(
                    "the invariant part of {} joins that of its reader",
                    program.symbols().show(expr)
                )
            });
            program.inst_mut(at).kind = InstKind::Copy(dest, operand.into());
            mark_rewritten(program, at);
        }
        for (at, (var, value)) in self.readers {
            let (factor, offset) = value.divide_by_var(var);
            let is_negated = unit_sign(&factor).map(|sign| sign.is_negative());
            let (origin, dest) = (program.origin(at), program.get(at).and_then(|inst| inst.def()));
            let mut code = FormulaBuilder::new(program.symbols_mut(), origin);
            let invariant = code.polynomial(&match (is_negated, dest) {
                (None, _) => factor,
                (Some(false), None) => -&offset,
                (Some(_), _) => offset,
            });
            loop_edits.on_entry(of, code.finish());
            mark_rewritten(program, at);
            if let Some(dest) = dest {
                let expr = match is_negated {
                    None => Expr::new(var, BinOp::Mul, invariant),
                    Some(false) => Expr::new(var, BinOp::Add, invariant),
                    Some(true) => Expr::new(invariant, BinOp::Sub, var),
                };
                program.inst_mut(at).kind = InstKind::Binary(dest, expr);
            } else if let Some(test) = program.test_mut(at.block()) {
                let sides = if is_negated == Some(true) {
                    [invariant, var.into()]
                } else {
                    [var.into(), invariant]
                };
                [test.lhs, test.rhs] = sides;
            }
        }
    }
}
