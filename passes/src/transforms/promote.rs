//! Register promotion: a global lives in a temporary where no call can see it.
//!
//! Needs: summaries, loops. Works best on rotated loops.
//! Leaves: no global integer that only the main body mentions. Any other is loaded before the
//! outermost loop whose calls leave it alone, and stored again where that loop ends.
//!
//! A run that fails in the loop skips the store, but then no global can be seen any more.

use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::cfg::{Cfg, Exit, Loop};
use whilec_ir::{
    Block, Executions, Global, Inst, InstKind, Op, Operand, Origin, Place, Program, Var,
};

use super::edit::{LoopEdits, prepend};
use crate::analyses::Summaries;
use crate::analyses::loops::structure::exits;
use crate::dataflow::BitSet;
use crate::{Pass, Remarks};

/// The most globals that one loop takes. Each costs up to two operations for an entry.
const MAX_PER_LOOP: usize = 12;
/// The most exits of a loop that takes a global which it stores to.
const MAX_EXITS: usize = 8;
/// The most levels of loops within one that takes globals. It keeps a deep nest linear.
const MAX_HEIGHT: u8 = 6;

pub(crate) struct Promote;

impl Pass for Promote {
    fn name(&self) -> &str {
        "promote"
    }

    fn description(&self) -> &str {
        "keep a global in a temporary where no call can see it"
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        if program.symbols().declarations().globals().len() == 0 {
            return;
        }
        promote_in_main(program, remarks);
        let summaries = Summaries::of(program);
        program.for_each_body_mut(|_, body| promote_in_loops(body, &summaries, remarks));
    }
}

/// How some blocks use one global.
#[derive(Clone, Copy)]
struct Usage {
    first: Origin,
    is_stored: bool,
}

fn accessed_global(inst: &Inst) -> Option<Global> {
    match inst.op() {
        Op::Load(_, Place::Global(global)) | Op::Store(Place::Global(global), _) => Some(global),
        _ => None,
    }
}

fn usages(body: &Program, blocks: &[Block]) -> IndexMap<Global, Usage, FxBuildHasher> {
    let mut usages = IndexMap::default();
    for inst in blocks.iter().flat_map(|&block| body.insts(block)) {
        if let Some(global) = accessed_global(inst) {
            let usage =
                usages.entry(global).or_insert(Usage { first: inst.origin, is_stored: false });
            usage.is_stored |= inst.def().is_none();
        }
    }
    usages
}

/// Turns the loads and stores of the globals that have `temps` into copies.
fn replace_accesses(body: &mut Program, blocks: &[Block], temps: &FxHashMap<Global, Var>) {
    for &block in blocks {
        for inst in body.insts_mut(block) {
            let Some(&temp) = accessed_global(inst).and_then(|it| temps.get(&it)) else { continue };
            let copy = match inst.op() {
                Op::Store(_, value) => InstKind::Copy(temp, value),
                _ => InstKind::Copy(inst.def().expect("a load assigns"), temp.into()),
            };
            *inst = Inst::new(copy, inst.origin.rewritten());
        }
    }
}

fn promote_in_main(program: &mut Program, remarks: &mut Remarks) {
    if program.symbols().is_procedure() {
        return;
    }
    let mut shared = EntitySet::new();
    shared.extend(
        program.procedures().flat_map(|(_, it)| it.all_insts()).filter_map(accessed_global),
    );
    let blocks: Vec<Block> = program.blocks().collect();
    let (mut temps, mut starts) = (FxHashMap::default(), Vec::new());
    for (global, usage) in usages(program, &blocks).into_iter().filter(|it| !shared.contains(it.0))
    {
        remarks.changed("globals promoted", usage.first, || {
            format!("no procedure mentions {}", program.symbols().show(global))
        });
        let temp = program.symbols_mut().new_temp();
        temps.insert(global, temp);
        let origin = usage.first.restricted_to(Executions::Generated);
        starts.push(Inst::new(InstKind::Copy(temp, Operand::ZERO), origin));
    }
    replace_accesses(program, &blocks, &temps);
    prepend(program, starts);
}

fn promote_in_loops(body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
    let cfg = body.cfg();
    let (loops, mut edits) = (cfg.loops(), LoopEdits::default());
    let mut heights = SecondaryMap::<Loop, u8>::new();
    for of in loops.iter().rev() {
        if let Some(parent) = loops.parent(of) {
            heights[parent] = heights[parent].max(heights[of].saturating_add(1));
        }
    }
    for of in loops.iter().filter(|&of| loops.is_natural(of) && heights[of] <= MAX_HEIGHT) {
        promote_in_loop(body, &cfg, of, summaries, &mut edits, remarks);
    }
    edits.apply(body, &cfg);
}

fn promote_in_loop(
    body: &mut Program,
    cfg: &Cfg,
    of: Loop,
    summaries: &Summaries,
    edits: &mut LoopEdits,
    remarks: &mut Remarks,
) {
    let blocks = cfg.blocks_of(of);
    let usages = usages(body, blocks);
    if usages.is_empty() {
        return;
    }
    let nothing = BitSet::empty(body.symbols().declarations().globals().len());
    let (mut calls_read, mut calls_write) = (nothing.clone(), nothing);
    for callee in blocks.iter().flat_map(|&it| body.insts(it)).filter_map(|it| it.op().callee()) {
        calls_read.union(&summaries.call(callee).reads);
        calls_write.union(&summaries.call(callee).writes);
    }
    let exits: Vec<Exit> = exits(body, cfg, of).collect();

    let mut temps = FxHashMap::default();
    for (global, Usage { first, is_stored }) in usages {
        let name = || body.symbols().show(global);
        if calls_write.contains(global) || is_stored && calls_read.contains(global) {
            remarks.missed(first, || {
                format!("{} stays in memory: a call in the loop uses it", name())
            });
        } else if temps.len() < MAX_PER_LOOP && (!is_stored || exits.len() <= MAX_EXITS) {
            remarks.changed("globals promoted", first, || {
                format!("{} is kept in a temporary during the loop", name())
            });
            let (temp, place) = (body.symbols_mut().new_temp(), Place::Global(global));
            let inst = |op| Inst::from_op(op, first.restricted_to(Executions::Generated));
            temps.insert(global, temp);
            edits.on_entry(of, [inst(Op::Load(temp, place))]);
            for &exit in exits.iter().filter(|_| is_stored) {
                edits.on_exit(exit, vec![inst(Op::Store(place, temp.into()))]);
            }
        }
    }
    replace_accesses(body, blocks, &temps);
}
