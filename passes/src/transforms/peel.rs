//! Loop peeling, so that loads and calls which the loop does not change can leave it.
//!
//! Needs: summaries, loops. Works best after `licm` and `copy-prop`.
//! Leaves: a copy of the first trip before each small innermost loop that makes the same load or
//! pure call on every trip. `gvn` then reuses its value. Hoisting would do the same in less room,
//! but a load or a call may fail, and so must not overtake anything that can be seen.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Array, Block, Inst, Op, Place, Program};

use super::edit::{GrowthBudget, duplicate};
use crate::analyses::Summaries;
use crate::analyses::loops::structure::{LatchDominators, entries, small_innermost_loops};
use crate::dataflow::BitSet;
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
        for (of, size) in small_innermost_loops(body, &cfg) {
            if let Some(inst) = invariant_access(body, &cfg, of, summaries)
                && budget.spend(size)
            {
                remarks.changed("loops peeled", inst.origin, || {
                    format!(
                        "the first trip is copied, since {} is the same on all",
                        body.symbols().show(inst)
                    )
                });
                chosen.push(of);
            }
        }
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

/// A load of a cell or a pure call that every trip makes, and whose value the loop does not change.
fn invariant_access<'p>(
    body: &'p Program,
    cfg: &Cfg,
    of: Loop,
    summaries: &Summaries,
) -> Option<&'p Inst> {
    let mut assigned = EntitySet::new();
    let mut local_writes = FxHashSet::default();
    let mut global_writes = BitSet::empty(body.symbols().declarations().globals().len());
    for inst in cfg.blocks_of(of).iter().flat_map(|&block| body.insts(block)) {
        assigned.extend(inst.def());
        match (inst.op(), inst.op().array()) {
            (Op::Call(_, callee, _), _) => _ = global_writes.union(&summaries.call(callee).writes),
            (Op::Load(..), _) => {}
            (Op::Store(Place::Global(global), _), _) | (_, Some(Array::Global(global))) => {
                global_writes.insert(global);
            }
            (_, Some(Array::Local(var))) => _ = local_writes.insert(var),
            _ => {}
        }
    }
    let is_invariant = |inst: &&Inst| {
        let mut is_fixed = match inst.op() {
            Op::Load(_, Place::Cell(Array::Local(var), _)) => !local_writes.contains(&var),
            Op::Load(_, Place::Cell(Array::Global(global), _)) => !global_writes.contains(global),
            Op::Call(Some(_), callee, _) => {
                let summary = summaries.call(callee);
                summary.is_pure() && (summary.reads.is_empty() || global_writes.is_empty())
            }
            _ => false,
        };
        inst.for_each_use(|var| is_fixed &= !assigned.contains(var));
        is_fixed
    };
    let on_every_trip = LatchDominators::new(cfg, of);
    let blocks = cfg.blocks_of(of).iter().filter(|&&block| on_every_trip.contains(block));
    blocks.flat_map(|&block| body.insts(block)).find(is_invariant)
}
