//! Loop peeling, so that later trips can reuse the loads and calls of earlier ones.
//!
//! Needs: summaries, loops, available loads. Works best after `licm` and `copy-prop`.
//! Leaves: a copy of the first trip before each small innermost loop that loads what the trip before
//! had at hand, or makes the same pure call on every trip. `forward-loads` and `gvn` then reuse the
//! value. Hoisting would do the same in less room, but a load or a call may fail, and so must not
//! overtake anything that can be seen.

use std::cell::LazyCell;

use cranelift_entity::EntitySet;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Array, Block, Inst, Op, Program};

use super::edit::{GrowthBudget, duplicate};
use crate::analyses::loops::structure::{LatchDominators, entries, small_innermost_loops};
use crate::analyses::{AvailableLoads, Summaries};
use crate::{Pass, Remarks};

pub(crate) struct Peel;

impl Pass for Peel {
    fn name(&self) -> &str {
        "peel"
    }

    fn description(&self) -> &str {
        "copy the first trip of a loop, so that later trips reuse its loads and pure calls"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        let (cfg, mut budget) = (body.cfg(), GrowthBudget::of(body));
        let mut chosen = Vec::new();
        let loads = LazyCell::new(|| AvailableLoads::new(body, &cfg, summaries));
        for (of, size) in small_innermost_loops(body, &cfg) {
            let load = loads.as_ref().and_then(|loads| carried_load(body, &cfg, of, loads));
            if let Some(inst) = load.or_else(|| invariant_call(body, &cfg, of, summaries))
                && budget.spend(size)
            {
                remarks.changed("loops peeled", inst.origin, || {
                    format!(
                        "the first trip is copied, since later ones have the value of {} at hand",
                        body.symbols().show(inst)
                    )
                });
                chosen.push(of);
            }
        }
        drop(loads);
        // One loop may end in the header of the next, whose entries are then to be copied as well.
        for of in chosen.into_iter().rev() {
            let header = cfg.loops().header(of);
            let copies = duplicate(body, cfg.blocks_of(of));
            let blocks: Vec<Block> = cfg.blocks_of(of).iter().map(|it| copies[it]).collect();
            blocks.into_iter().for_each(|copy| body.redirect(copy, copies[&header], header));
            entries(&cfg, of).for_each(|from| body.redirect(from, header, copies[&header]));
        }
    }
}

/// A load whose value is at hand on every trip but the first.
fn carried_load<'p>(
    body: &'p Program,
    cfg: &Cfg,
    of: Loop,
    loads: &AvailableLoads,
) -> Option<&'p Inst> {
    let mut located = cfg.blocks_of(of).iter().flat_map(|&block| body.located(block));
    let found = located.find(|&(at, _)| loads.is_carried(at, of) && loads.route(at).is_none());
    found.map(|(_, inst)| inst)
}

/// A pure call that every trip makes, and whose value the loop does not change.
fn invariant_call<'p>(
    body: &'p Program,
    cfg: &Cfg,
    of: Loop,
    summaries: &Summaries,
) -> Option<&'p Inst> {
    let (mut assigned, mut changes_globals) = (EntitySet::new(), false);
    for inst in cfg.blocks_of(of).iter().flat_map(|&block| body.insts(block)) {
        assigned.extend(inst.def());
        changes_globals |= match inst.op() {
            Op::Call(_, callee, _) => !summaries.call(callee).writes.is_empty(),
            Op::Store(place, _) => matches!(place.array(), Array::Global(_)),
            Op::NewArray(array, _) => matches!(array, Array::Global(_)),
            _ => false,
        };
    }
    let is_invariant = |inst: &&Inst| {
        let Op::Call(Some(_), callee, _) = inst.op() else { return false };
        let summary = summaries.call(callee);
        let mut is_fixed = summary.is_pure() && (summary.reads.is_empty() || !changes_globals);
        inst.for_each_use(|var| is_fixed &= !assigned.contains(var));
        is_fixed
    };
    let on_every_trip = LatchDominators::new(cfg, of);
    let blocks = cfg.blocks_of(of).iter().filter(|&&block| on_every_trip.contains(block));
    blocks.flat_map(|&block| body.insts(block)).find(is_invariant)
}
