//! Loop-invariant code motion.
//!
//! Needs: the places of definitions; bounds, if a product or division is invariant.
//! Works best on rotated loops.
//! Leaves: each invariant operation computed before the outermost loop that it can leave, into a
//! temporary, and a copy where it stood.
//!
//! An operation that every entry to the loop runs moves for free. One that may be skipped is
//! speculated: a loop takes only a few, and only cheap ones. A division that may fail moves only if
//! nothing can be seen of the loop before it.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{
    BinOp, Block, Executions, Expr, Hints, Inst, InstKind, Location, Operand, Program, Symbols, Var,
};

use super::edit::{Edits, LoopEdits, restrict};
use crate::analyses::loops::bounds::HeaderBounds;
use crate::analyses::loops::nest::Nest;
use crate::analyses::loops::occurrences::Occurrences;
use crate::analyses::range_hints;
use crate::analyses::speculation::{Size, is_always_cheap, may_speculate};
use crate::{Pass, Remarks};

/// The most operations that an entry to a loop may compute in vain.
const MAX_SPECULATED: usize = 8;

pub(crate) struct Licm;

impl Pass for Licm {
    fn name(&self) -> &str {
        "licm"
    }

    fn description(&self) -> &str {
        "compute before a loop what the loop does not change"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        if cfg.loops().is_empty() {
            return;
        }
        let definitions = Occurrences::definitions(program, &cfg, |_| false);
        let analyses =
            Analyses { program, cfg: &cfg, definitions, bounds: HeaderBounds::new(program, &cfg) };
        let mut plan = Planner::plan(&analyses, SecondaryMap::new());
        if plan.speculated.values().any(|&wanted| wanted > MAX_SPECULATED) {
            // Such a loop takes none at all, or each run of the pass would add a few more.
            plan.speculated.values_mut().filter(|it| **it <= MAX_SPECULATED).for_each(|it| *it = 0);
            plan = Planner::plan(&analyses, plan.speculated);
        }
        plan.apply(program, &cfg, remarks);
    }
}

struct Analyses<'p> {
    program: &'p Program,
    cfg: &'p Cfg,
    definitions: Occurrences<'p>,
    bounds: HeaderBounds<'p>,
}

/// A value that can be had before a loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum InvariantValue {
    Operand(Operand),
    /// The result of the [`Hoist`] with this index.
    Hoisted(usize),
}

/// That a variable was given, in `block`, a value that the loop `of` at `depth` does not change.
#[derive(Clone, Copy)]
struct Invariant {
    value: InvariantValue,
    of: Loop,
    depth: usize,
    block: Block,
}

struct Hoist {
    at: Location,
    out_of: Loop,
    op: BinOp,
    operands: [InvariantValue; 2],
}

/// Why an invariant operation stays.
enum Obstacle {
    MayFail(Operand),
    Costly(Expr),
    TooMuchSpeculation,
}

#[derive(Default)]
struct Plan {
    hoists: Vec<Hoist>,
    misses: Vec<(Location, Obstacle)>,
    /// The statements that a division which may fail moves past. A failing run now skips them.
    overtaken: Vec<Location>,
    /// How many operations each loop was asked to speculate.
    speculated: SecondaryMap<Loop, usize>,
}

struct Planner<'f, 'p> {
    analyses: &'f Analyses<'p>,
    nest: Nest<'p>,
    /// How many of each variable's definitions the walk has passed.
    passed: SecondaryMap<Var, u32>,
    /// The variables whose last definition so far is invariant.
    invariants: FxHashMap<Var, Invariant>,
    /// The sizes of the results of the first few hoists.
    sizes: Vec<Size>,
    /// The statements in loops so far, but for those that are overtaken already.
    walked: Vec<Location>,
    plan: Plan,
}

impl Planner<'_, '_> {
    fn plan(analyses: &Analyses, speculated: SecondaryMap<Loop, usize>) -> Plan {
        let (nest, plan) = (Nest::new(analyses.cfg), Plan { speculated, ..Plan::default() });
        let passed = SecondaryMap::with_capacity(analyses.program.symbols().var_count());
        let (invariants, sizes, walked) = Default::default();
        let mut planner = Planner { analyses, nest, passed, invariants, sizes, walked, plan };
        for &block in analyses.cfg.order() {
            planner.nest.enter(block);
            if planner.nest.depth() > 0 {
                analyses.program.located(block).for_each(|(at, inst)| planner.visit(at, inst));
                planner.walked.push(Location::new(block, analyses.program.insts(block).len()));
                planner.nest.leave(analyses.program, block);
            } else {
                planner.invariants = FxHashMap::default();
            }
        }
        planner.plan
    }

    fn visit(&mut self, at: Location, inst: &Inst) {
        let block = at.block();
        let found = match inst.kind {
            InstKind::Copy(_, source) => self.invariance(source, block),
            InstKind::Binary(_, expr) => self.hoist(at, expr),
            InstKind::Read(_) | InstKind::Write(_) => None,
        };
        self.walked.push(at);
        self.nest.note_effect(inst, found.map_or(self.nest.depth(), |(_, depth)| depth));
        let Some(dest) = inst.def() else { return };
        self.passed[dest] += 1;
        match found.and_then(|(value, depth)| Some((value, depth, self.nest.loop_at(depth)?))) {
            Some((value, depth, of)) => {
                self.invariants.insert(dest, Invariant { value, of, depth, block })
            }
            None => self.invariants.remove(&dest),
        };
    }

    /// The value of `operand` in `block`, and the depth of the outermost loop that keeps it.
    fn invariance(&self, operand: Operand, block: Block) -> Option<(InvariantValue, usize)> {
        let Some(var) = operand.var() else { return Some((InvariantValue::Operand(operand), 0)) };
        let Analyses { cfg, definitions, .. } = self.analyses;
        let (earlier, later) = definitions.of(var).split_at(self.passed[var] as usize);
        let outside_of =
            |def: Option<&Location>| def.map_or(0, |def| self.nest.outside_from(def.block()));
        // The last definition is the only one that reaches here if it dominates this block, and
        // every loop that brings a later one round passes it too.
        let known = self.invariants.get(&var).filter(|known| {
            self.nest.loop_at(known.depth) == Some(known.of)
                && cfg.dominators().dominates(known.block, block)
                && outside_of(later.first()) <= self.nest.outside_from(known.block)
        });
        if let Some(known) = known {
            return Some((known.value, known.depth));
        }
        let depth = outside_of(earlier.last()).max(outside_of(later.first()));
        (depth < self.nest.depth()).then_some((InvariantValue::Operand(operand), depth))
    }

    /// Plans to move `expr` as far out as it may go. Gives its value, and the depth that it leaves.
    fn hoist(&mut self, at: Location, expr: Expr) -> Option<(InvariantValue, usize)> {
        let (lhs, lhs_depth) = self.invariance(expr.lhs, at.block())?;
        let (rhs, rhs_depth) = self.invariance(expr.rhs, at.block())?;
        let furthest = lhs_depth.max(rhs_depth).max(self.nest.natural_from());
        let outermost = self.nest.loop_at(furthest)?;
        let unavoidable = furthest.max(self.nest.unavoidable_from());
        let certain = unavoidable.max(self.nest.uninterrupted_from());
        let effect_free = unavoidable.max(self.nest.effect_free_from());

        let obstacle =
            if effect_free > furthest && expr.may_trap() && self.may_be_zero(rhs, outermost) {
                Some((effect_free, Obstacle::MayFail(expr.rhs)))
            } else if certain > furthest && !self.is_cheap(expr, [lhs, rhs], outermost) {
                Some((certain, Obstacle::Costly(expr)))
            } else if unavoidable > furthest && !self.speculate(outermost) {
                Some((unavoidable, Obstacle::TooMuchSpeculation))
            } else {
                None
            };
        let depth = obstacle.as_ref().map_or(furthest, |&(depth, _)| depth);
        let Some(out_of) = self.nest.loop_at(depth) else {
            self.plan.misses.extend(obstacle.map(|(_, obstacle)| (at, obstacle)));
            return None;
        };
        if expr.may_trap() && self.may_be_zero(rhs, out_of) {
            let is_inside = |at: &mut Location| self.analyses.cfg.is_in_loop(at.block(), out_of);
            self.plan.overtaken.extend(std::iter::from_fn(|| self.walked.pop_if(is_inside)));
        }
        self.plan.hoists.push(Hoist { at, out_of, op: expr.op, operands: [lhs, rhs] });
        Some((InvariantValue::Hoisted(self.plan.hoists.len() - 1), depth))
    }

    fn may_be_zero(&self, divisor: InvariantValue, of: Loop) -> bool {
        match divisor {
            InvariantValue::Operand(Operand::Var(var)) => {
                self.analyses.bounds.range(var, of).may_be_zero()
            }
            InvariantValue::Operand(constant) => constant == Operand::ZERO,
            InvariantValue::Hoisted(_) => true,
        }
    }

    /// Whether `expr`, with these `operands`, may be computed in vain before the loop.
    fn is_cheap(&mut self, expr: Expr, operands: [InvariantValue; 2], of: Loop) -> bool {
        let is_count = |value| matches!(value, InvariantValue::Operand(Operand::Var(it)) if self.analyses.bounds.is_count(it));
        if is_always_cheap(expr, self.analyses.program.symbols())
            || operands.into_iter().any(is_count)
        {
            return true;
        }
        while let Some(hoist) = self.plan.hoists.get(self.sizes.len()) {
            let [lhs, rhs] = hoist.operands.map(|it| self.size(it, hoist.out_of));
            self.sizes.push(lhs.apply(hoist.op, rhs));
        }
        may_speculate(operands.map(|it| self.size(it, of)))
    }

    fn size(&self, value: InvariantValue, of: Loop) -> Size {
        match value {
            InvariantValue::Operand(operand) => self.analyses.bounds.size(operand, of),
            InvariantValue::Hoisted(index) => self.sizes[index],
        }
    }

    /// Whether the loop takes one more operation that an entry to it may not need.
    fn speculate(&mut self, of: Loop) -> bool {
        self.plan.speculated[of] += 1;
        self.plan.speculated[of] <= MAX_SPECULATED
    }
}

impl Plan {
    fn apply(self, program: &mut Program, cfg: &Cfg, remarks: &mut Remarks) {
        for (at, obstacle) in self.misses {
            remarks.missed(program.origin(at), || obstacle.describe(program.symbols()));
        }
        let (mut edits, mut loop_edits) = (Edits::default(), LoopEdits::default());
        let mut results = Vec::<Var>::with_capacity(self.hoists.len());
        let mut computed = FxHashMap::<(Loop, Expr), Var>::default();
        for Hoist { at, out_of, operands, .. } in self.hoists {
            let Inst { kind: InstKind::Binary(dest, expr), origin, .. } = *program.inst(at) else {
                unreachable!("only operations are hoisted");
            };
            let [lhs, rhs] = operands.map(|value| match value {
                InvariantValue::Operand(operand) => operand,
                InvariantValue::Hoisted(index) => results[index].into(),
            });
            let moved = Expr::new(lhs, expr.op, rhs);
            let result = *computed.entry((out_of, moved.canonical())).or_insert_with(|| {
                let temp = program.symbols_mut().new_temp();
                loop_edits.on_entry(
                    out_of,
                    [Inst::new(InstKind::Binary(temp, moved), origin.rewritten())],
                );
                temp
            });
            results.push(result);
            edits.replace(at, InstKind::Copy(dest, result.into()));
            remarks.changed("operations hoisted", origin, || {
                format!("{} is the same on every trip round the loop", program.symbols().show(expr))
            });
        }
        self.overtaken.into_iter().for_each(|at| restrict(program, at, Executions::SomePaths));
        edits.apply(program);
        loop_edits.apply(program, cfg);
    }
}

impl Obstacle {
    fn describe(self, symbols: &Symbols) -> String {
        match self {
            Obstacle::MayFail(divisor) => {
                format!("not hoisted: {} may be zero", symbols.show(divisor))
            }
            Obstacle::Costly(expr) => {
                format!("not hoisted: {} may be costly, and may not be needed", symbols.show(expr))
            }
            Obstacle::TooMuchSpeculation => {
                format!(
                    "not hoisted: the loop has over {MAX_SPECULATED} invariants that it may skip"
                )
            }
        }
    }
}
