//! Finds the loops that do nothing but count, and what they leave behind.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, SecondaryMap};
use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Exit, Exits, Loop};
use whilec_ir::{BinOp, Inst, Program, Var};

use super::bounds::HeaderBounds;
use super::evolution::{Recurrence, SymbolicTrip};
use super::occurrences::Occurrences;
use super::products::Products;
use super::structure::{LatchDominators, own_blocks};
use super::trip_count::TripCount;
use crate::analyses::live_into;
use crate::dataflow::BitSet;

/// A loop without effects whose number of trips is known.
pub(crate) struct CountedLoop {
    pub(crate) of: Loop,
    /// The exit whose test does the counting.
    pub(crate) exit: Exit,
    pub(crate) count: TripCount,
    /// The variables that the loop assigns and later code needs, as they stand at that test.
    pub(crate) results: Vec<(Var, Recurrence)>,
    /// Whether formulas for those would compute a costly product that the loop may not.
    pub(crate) has_costly_product: bool,
    /// Whether they may also run if the gap is just closed from the start. The guard of an inner
    /// loop then often follows from the outer loop's test.
    pub(crate) allows_no_trip: bool,
}

impl CountedLoop {
    /// Whether nothing at all would show that the loop was left out.
    pub(crate) fn is_dead(&self) -> bool {
        self.results.is_empty() && self.count.always_ends()
    }
}

/// Why a loop without effects is not a [`CountedLoop`].
pub(crate) enum Obstacle {
    UnknownCount,
    SeveralExits,
    NoClosedForm(Var),
}

/// Which of the loops without effects are of interest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    All,
    /// Those within another loop without effects, unless either takes a remainder.
    Inner,
}

/// The verdict on each loop in `scope` whose inner loops are all dead, inner loops first.
pub(crate) fn counted_loops(
    program: &Program,
    cfg: &Cfg,
    scope: Scope,
) -> Vec<Result<CountedLoop, (Exit, Obstacle)>> {
    let exits = Exits::new(program, cfg);
    let mut candidates = effect_free_loops(program, cfg, &exits, scope);
    if scope == Scope::Inner {
        let mut effect_free = EntitySet::new();
        effect_free.extend(candidates.iter().map(|&(of, _)| of));
        candidates
            .retain(|&(of, _)| cfg.loops().parent(of).is_some_and(|it| effect_free.contains(it)));
    }
    if candidates.is_empty() {
        return Vec::new();
    }
    let live = live_into(program, candidates.iter().map(|(_, exits)| exits[0].to));
    let analyzer = LoopAnalyzer {
        program,
        cfg,
        scope,
        definitions: OnceCell::new(),
        bounds: HeaderBounds::new(program, cfg),
    };
    let mut has_inner_work = SecondaryMap::<Loop, bool>::new();
    let mut verdicts = Vec::new();
    for (of, exits) in candidates {
        let last = *exits.last().expect("a candidate has an exit");
        let verdict = (!has_inner_work[of]).then(|| analyzer.count(of, exits, &live[&last.to]));
        if let Some(parent) = cfg.loops().parent(of) {
            let is_dead = matches!(&verdict, Some(Ok(counted)) if counted.is_dead());
            has_inner_work[parent] |= !is_dead || !cfg.is_in_loop(last.to, parent);
        }
        verdicts.extend(verdict.map(|verdict| verdict.map_err(|obstacle| (last, obstacle))));
    }
    verdicts
}

/// The natural loops, inner ones first, that have no effect, lead to one place, and hold only such.
fn effect_free_loops<'e>(
    program: &Program,
    cfg: &Cfg,
    exits: &'e Exits,
    scope: Scope,
) -> Vec<(Loop, &'e [Exit])> {
    let loops = cfg.loops();
    let mut holds_other = SecondaryMap::<Loop, bool>::new();
    let rules_out = |inst: &Inst| {
        inst.has_effect()
            || scope == Scope::Inner && inst.expr().is_some_and(|it| it.op == BinOp::Rem)
    };
    let with_exits = |of: Loop| {
        let exits = exits.of(of).filter(|exits| {
            !holds_other[of]
                && loops.is_natural(of)
                && exits.first().is_some_and(|first| exits.iter().all(|it| it.to == first.to))
                && !own_blocks(cfg, of).flat_map(|block| program.insts(block)).any(rules_out)
        });
        if let Some(parent) = loops.parent(of) {
            holds_other[parent] |= exits.is_none();
        }
        Some((of, exits?))
    };
    loops.iter().rev().filter_map(with_exits).collect()
}

struct LoopAnalyzer<'p> {
    program: &'p Program,
    cfg: &'p Cfg,
    scope: Scope,
    definitions: OnceCell<Occurrences<'p>>,
    bounds: HeaderBounds<'p>,
}

impl LoopAnalyzer<'_> {
    /// What dead inner loops assign is never read, so only the loop's own blocks matter.
    fn count(&self, of: Loop, exits: &[Exit], live: &BitSet<Var>) -> Result<CountedLoop, Obstacle> {
        let (program, symbols) = (self.program, self.program.symbols());
        let results = self.results(of, live)?;
        if exits.len() > 1 && !results.is_empty() {
            return Err(Obstacle::SeveralExits);
        }

        let on_every_trip = LatchDominators::new(self.cfg, of);
        let mut trip = SymbolicTrip::default();
        let (mut tests, mut values) = (Vec::new(), Vec::new());
        let mut products_before_test = 0;
        for block in own_blocks(self.cfg, of) {
            if !on_every_trip.contains(block) {
                program.insts(block).iter().for_each(|inst| trip.clobber(inst));
                continue;
            }
            program.insts(block).iter().for_each(|inst| trip.run(inst, symbols));
            let to = exits[0].to;
            if program.successors(block).contains(&to)
                && let Some(test) = program.terminator(block).condition_for(to)
                && let Some(lhs) = trip.operand(test.lhs, symbols)
                && let Some(rhs) = trip.operand(test.rhs, symbols)
                && let Some(difference) = lhs.apply(BinOp::Sub, &rhs)
            {
                tests.push((Exit { from: block, to }, difference, test.relation.negated()));
                products_before_test = trip.products.len();
                let value = |&var: &Var| {
                    trip.operand(var.into(), symbols).ok_or(Obstacle::NoClosedForm(var))
                };
                values = results.iter().map(value).collect::<Result<_, _>>()?;
            }
        }

        let recurrence = |value| trip.recurrence(value, |var| self.on_entry(var, of));
        let mut counts = tests.into_iter().filter_map(|(exit, difference, relation)| {
            Some((exit, TripCount::new(&recurrence(difference)?, relation)?))
        });
        let (exit, count) = counts
            .find(|(_, count)| exits.len() == 1 || count.always_ends())
            .ok_or(Obstacle::UnknownCount)?;
        let close = |(var, value)| Ok((var, recurrence(value).ok_or(Obstacle::NoClosedForm(var))?));
        let results: Vec<_> =
            results.into_iter().zip(values).map(close).collect::<Result<_, _>>()?;

        // The guards run whenever the first test would. The formulas run only if a whole trip
        // would, unless the count is exact.
        let before_test = &trip.products[..products_before_test];
        let before_formulas = if count.is_exact { before_test } else { &trip.products };
        let differences = || results.iter().flat_map(|(_, recurrence)| &recurrence.differences);
        let has_costly_product = !self.is_covered([&count.gap, &count.stride], before_test, of)
            || !self.is_covered(differences(), before_formulas, of);
        let allows_no_trip =
            self.scope == Scope::Inner && self.is_covered(differences(), before_test, of);
        Ok(CountedLoop { of, exit, count, results, has_costly_product, allows_no_trip })
    }

    /// Whether `values` cost little more than the `products` that the first trip computes.
    /// A formula also multiplies them by the number of trips, which is small in any run that ends.
    fn is_covered<'v>(
        &self,
        values: impl IntoIterator<Item = &'v Polynomial>,
        products: &[[Polynomial; 2]],
        of: Loop,
    ) -> bool {
        let on_entry = |factor: &Polynomial| factor.substitute(|var| self.on_entry(var, of));
        let products = Products::new(products.iter().map(|it| it.each_ref().map(on_entry)));
        values.into_iter().all(|it| products.cover(it, |var| self.bounds.size(var.into(), of)))
    }

    /// The `live` variables that the loop assigns. One that ends as a quotient or a remainder rules
    /// out a closed form, which saves most loops from being run symbolically.
    fn results(&self, of: Loop, live: &BitSet<Var>) -> Result<Vec<Var>, Obstacle> {
        let insts = own_blocks(self.cfg, of).flat_map(|block| self.program.insts(block));
        let divides = |inst: &Inst| inst.expr().is_some_and(|expr| expr.op.divides());
        let results: BTreeMap<Var, bool> = insts
            .filter_map(|inst| Some((inst.def().filter(|&var| live.contains(var))?, divides(inst))))
            .collect();
        let check =
            |(var, divides)| if divides { Err(Obstacle::NoClosedForm(var)) } else { Ok(var) };
        results.into_iter().map(check).collect()
    }

    fn on_entry(&self, var: Var, of: Loop) -> Polynomial {
        let definitions = self
            .definitions
            .get_or_init(|| Occurrences::definitions(self.program, self.cfg, |_| true));
        definitions.value_on_entry(self.program, var, of)
    }
}
