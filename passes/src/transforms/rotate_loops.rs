//! Loop rotation: `while b do S` becomes `if b then do S while b`.
//!
//! A run does the same operations as before. But the first test now stands alone, where it can often
//! be decided, and the body is sure to run once the loop is entered, so code can leave it for free.
//!
//! Leaves: no natural loop that is tested at the top and not at the bottom, unless its header is
//! too large to copy.

use cranelift_entity::SecondaryMap;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, Executions, Program};

use super::edit::restrict_block;
use crate::analyses::loops::structure::latches;
use crate::{Pass, Remarks};

/// The most instructions that are copied for one loop.
const MAX_HEADER: usize = 16;

pub(crate) struct RotateLoops;

impl Pass for RotateLoops {
    fn name(&self) -> &str {
        "rotate-loops"
    }

    fn description(&self) -> &str {
        "test a loop once before it starts, and then at its bottom"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        let chosen = choose(program, &cfg, remarks);
        // A header may be the latch of an outer loop, so all jumps move before any is copied.
        let new_latches: Vec<_> = chosen.iter().map(|&of| add_latch(program, &cfg, of)).collect();
        for (of, latch) in chosen.into_iter().zip(new_latches) {
            let header = cfg.loops().header(of);
            *program.insts_mut(latch) = program.insts(header).to_vec();
            program.terminate(
                latch,
                *program.terminator(header),
                program.terminator_origin(header),
            );
            restrict_block(program, header, Executions::FirstTrip);
            restrict_block(program, latch, Executions::LaterTrips);
        }
    }
}

fn choose(program: &Program, cfg: &Cfg, remarks: &mut Remarks) -> Vec<Loop> {
    let loops = cfg.loops();
    let mut is_chosen = SecondaryMap::<Loop, bool>::new();
    for of in loops.iter().rev().filter(|&of| loops.is_natural(of)) {
        let header = loops.header(of);
        let is_inside = |block: &Block| cfg.is_in_loop(*block, of);
        let can_exit = |block| !program.successors(block).iter().all(is_inside);
        if !can_exit(header) || latches(cfg, of).any(can_exit) {
            continue;
        }
        // The body becomes the header. If an inner loop starts there, the two would become one.
        let body = program.successors(header).iter().copied().find(is_inside);
        if body.and_then(|body| loops.headed_by(body)).is_some_and(|inner| !is_chosen[inner]) {
            continue;
        }
        let (origin, size) =
            (program.terminator_origin(header).as_written(), program.insts(header).len());
        if size > MAX_HEADER {
            remarks.missed(origin, || format!("not rotated: its test takes {size} instructions"));
        } else {
            remarks
                .changed("loops rotated", origin, || "the loop is now tested at its bottom".into());
            is_chosen[of] = true;
        }
    }
    loops.iter().filter(|&of| is_chosen[of]).collect()
}

/// Sends the back edges of a loop to a new block.
fn add_latch(program: &mut Program, cfg: &Cfg, of: Loop) -> Block {
    let new = program.add_block();
    latches(cfg, of).for_each(|latch| program.redirect(latch, cfg.loops().header(of), new));
    new
}
