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
    BinOp, Block, Executions, Expr, Inst, InstKind, Location, Operand, Program, Symbols, Var,
};

use super::edit::{Edits, LoopEdits, restrict};
use crate::analyses::loops::bounds::HeaderBounds;
use crate::analyses::loops::nest::Nest;
use crate::analyses::loops::occurrences::Occurrences;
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

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        if cfg.loops().is_empty() {
            return;
        }
        let definitions = Occurrences::definitions(program, &cfg, |_| false);
        let facts =
            Facts { program, cfg: &cfg, definitions, bounds: HeaderBounds::new(program, &cfg) };
        let mut plan = Planner::plan(&facts, SecondaryMap::new());
        if plan.speculated.values().any(|&wanted| wanted > MAX_SPECULATED) {
            // Such a loop takes none at all, or each run of the pass would add a few more.
            plan.speculated.values_mut().filter(|it| **it <= MAX_SPECULATED).for_each(|it| *it = 0);
            plan = Planner::plan(&facts, plan.speculated);
        }
        plan.carry_out(program, &cfg, remarks);
    }
}

struct Facts<'p> {
    program: &'p Program,
    cfg: &'p Cfg,
    definitions: Occurrences<'p>,
    bounds: HeaderBounds<'p>,
}

/// A value that can be had before a loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Operand(Operand),
    /// The result of the [`Hoist`] with this index.
    Hoisted(usize),
}

/// That a variable was given, in `block`, a value that the loop `of` at `depth` does not change.
#[derive(Clone, Copy)]
struct Invariant {
    value: Value,
    of: Loop,
    depth: usize,
    block: Block,
}

struct Hoist {
    at: Location,
    out_of: Loop,
    op: BinOp,
    operands: [Value; 2],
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
    facts: &'f Facts<'p>,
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
    fn plan(facts: &Facts, speculated: SecondaryMap<Loop, usize>) -> Plan {
        let (nest, plan) = (Nest::new(facts.cfg), Plan { speculated, ..Plan::default() });
        let passed = SecondaryMap::with_capacity(facts.program.symbols().var_count());
        let (invariants, sizes, walked) = Default::default();
        let mut planner = Planner { facts, nest, passed, invariants, sizes, walked, plan };
        for &block in facts.cfg.order() {
            planner.nest.enter(block);
            if planner.nest.depth() > 0 {
                facts.program.located(block).for_each(|(at, inst)| planner.visit(at, inst));
                planner.walked.push(Location::new(block, facts.program.insts(block).len()));
                planner.nest.leave(facts.program, block);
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
    fn invariance(&self, operand: Operand, block: Block) -> Option<(Value, usize)> {
        let Some(var) = operand.var() else { return Some((Value::Operand(operand), 0)) };
        let Facts { cfg, definitions, .. } = self.facts;
        let (earlier, later) = definitions.of(var).split_at(self.passed[var] as usize);
        let without =
            |def: Option<&Location>| def.map_or(0, |def| self.nest.outside_from(def.block()));
        // The last definition is the only one that reaches here if it dominates this block, and
        // every loop that brings a later one round passes it too.
        let known = self.invariants.get(&var).filter(|known| {
            self.nest.loop_at(known.depth) == Some(known.of)
                && cfg.dominators().dominates(known.block, block)
                && without(later.first()) <= self.nest.outside_from(known.block)
        });
        if let Some(known) = known {
            return Some((known.value, known.depth));
        }
        let depth = without(earlier.last()).max(without(later.first()));
        (depth < self.nest.depth()).then_some((Value::Operand(operand), depth))
    }

    /// Plans to move `expr` as far out as it may go. Gives its value, and the depth that it leaves.
    fn hoist(&mut self, at: Location, expr: Expr) -> Option<(Value, usize)> {
        let (lhs, lhs_depth) = self.invariance(expr.lhs, at.block())?;
        let (rhs, rhs_depth) = self.invariance(expr.rhs, at.block())?;
        let furthest = lhs_depth.max(rhs_depth).max(self.nest.natural_from());
        let outermost = self.nest.loop_at(furthest)?;
        let for_free = furthest.max(self.nest.unavoidable_from());
        let certain = for_free.max(self.nest.uninterrupted_from());
        let unnoticed = for_free.max(self.nest.effect_free_from());

        let obstacle =
            if unnoticed > furthest && expr.may_trap() && self.may_be_zero(rhs, outermost) {
                Some((unnoticed, Obstacle::MayFail(expr.rhs)))
            } else if certain > furthest && !self.is_cheap(expr, [lhs, rhs], outermost) {
                Some((certain, Obstacle::Costly(expr)))
            } else if for_free > furthest && !self.speculate(outermost) {
                Some((for_free, Obstacle::TooMuchSpeculation))
            } else {
                None
            };
        let depth = obstacle.as_ref().map_or(furthest, |&(depth, _)| depth);
        let Some(out_of) = self.nest.loop_at(depth) else {
            self.plan.misses.extend(obstacle.map(|(_, obstacle)| (at, obstacle)));
            return None;
        };
        if expr.may_trap() && self.may_be_zero(rhs, out_of) {
            let is_inside = |at: &mut Location| self.facts.cfg.is_in_loop(at.block(), out_of);
            self.plan.overtaken.extend(std::iter::from_fn(|| self.walked.pop_if(is_inside)));
        }
        self.plan.hoists.push(Hoist { at, out_of, op: expr.op, operands: [lhs, rhs] });
        Some((Value::Hoisted(self.plan.hoists.len() - 1), depth))
    }

    fn may_be_zero(&self, divisor: Value, of: Loop) -> bool {
        match divisor {
            Value::Operand(Operand::Var(var)) => self.facts.bounds.range(var, of).may_be_zero(),
            Value::Operand(constant) => constant == Operand::ZERO,
            Value::Hoisted(_) => true,
        }
    }

    /// Whether `expr`, with these `operands`, may be computed in vain before the loop.
    fn is_cheap(&mut self, expr: Expr, operands: [Value; 2], of: Loop) -> bool {
        if is_always_cheap(expr, self.facts.program.symbols()) {
            return true;
        }
        while let Some(hoist) = self.plan.hoists.get(self.sizes.len()) {
            let [lhs, rhs] = hoist.operands.map(|it| self.size(it, hoist.out_of));
            self.sizes.push(lhs.apply(hoist.op, rhs));
        }
        may_speculate(operands.map(|it| self.size(it, of)))
    }

    fn size(&self, value: Value, of: Loop) -> Size {
        match value {
            Value::Operand(operand) => self.facts.bounds.size(operand, of),
            Value::Hoisted(index) => self.sizes[index],
        }
    }

    /// Whether the loop takes one more operation that an entry to it may not need.
    fn speculate(&mut self, of: Loop) -> bool {
        self.plan.speculated[of] += 1;
        self.plan.speculated[of] <= MAX_SPECULATED
    }
}

impl Plan {
    fn carry_out(self, program: &mut Program, cfg: &Cfg, remarks: &mut Remarks) {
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
                Value::Operand(operand) => operand,
                Value::Hoisted(index) => results[index].into(),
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
