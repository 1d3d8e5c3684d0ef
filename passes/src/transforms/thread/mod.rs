//! Jump threading.
//!
//! Needs: ranges, loops.
//! Leaves: an edge into a join, on which a nearby test is already decided, leads to a copy of the
//! code in between and then straight to the arm. The copies are bounded for each edge and in all.
//! No loop gains a second entry.

mod explore;

use whilec_ir::{Block, Executions, Hints, Origin, Program, Terminator};

use self::explore::{Explorer, Route};
use super::edit::restrict_block;
use crate::analyses::RangeAnalysis;
use crate::analyses::range_hints;
use crate::dataflow::sweep;
use crate::{Pass, Remarks};

/// A run may add this many instructions to any program,
const FREE_GROWTH: usize = 256;
/// and one more for every so many that it has passed, so that late edges get their share.
const INSTS_PER_COPY: usize = 16;

pub(crate) struct Thread;

impl Pass for Thread {
    fn name(&self) -> &str {
        "thread"
    }

    fn description(&self) -> &str {
        "jump past a test on the paths that already decide it"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        if !cfg.order().iter().any(|&block| explore::may_start_route(program, &cfg, block)) {
            return;
        }
        let analysis = RangeAnalysis::sparse(program);
        let mut routes = Vec::new();
        let (mut passed, mut spent) = (0, 0);
        sweep(program, &analysis, |at, ranges| {
            passed += 1;
            if program.get(at).is_some() {
                return;
            }
            let allowance = (FREE_GROWTH + passed / INSTS_PER_COPY).saturating_sub(spent);
            let from = at.block();
            let explorer = Explorer { program, cfg: &cfg, analysis: &analysis, from, allowance };
            for (edge, route) in explorer.routes(ranges) {
                spent += route.cost(program);
                routes.push((from, edge, route));
            }
        });
        // Every copy is made before any edge moves, so that all copy the same program.
        let starts: Vec<_> =
            routes.iter().map(|(from, _, route)| build(program, *from, route, remarks)).collect();
        for ((from, edge, route), start) in routes.into_iter().zip(starts) {
            restrict_bypassed(program, &route);
            let mut terminator = *program.terminator(from);
            terminator.successors_mut()[edge] = start;
            program.set_terminator(from, terminator);
        }
    }
}

/// Makes the blocks of `route`, which starts at the end of `from`, and gives the first.
fn build(program: &mut Program, from: Block, route: &Route, remarks: &mut Remarks) -> Block {
    let (original, terminator) = match *route {
        Route::To(block) => return block,
        Route::Through { block, outcome, ref next } => {
            if let Some((holds, test)) = outcome.zip(program.terminator(block).test()) {
                let source = start_of_path(program, from).as_written();
                let origin = program.terminator_origin(block);
                remarks.changed_from("jumps threaded", origin, Some(source), || {
                    format!("{} is {holds} on the path", program.symbols().show(test))
                });
            }
            let next = build(program, from, next, remarks);
            if program.insts(block).is_empty() {
                return next;
            }
            (block, Terminator::Goto(next))
        }
        Route::Fork { block, test, ref arms } => {
            let arms = arms.each_ref().map(|arm| build(program, from, arm, remarks));
            (block, Terminator::Branch(test, arms))
        }
    };
    let copy = program.add_block();
    *program.insts_mut(copy) = program.insts(original).to_vec();
    program.terminate(copy, terminator, program.terminator_origin(original));
    restrict_block(program, copy, Executions::SomePaths);
    copy
}

/// The last statement before an edge out of `block`. A plain jump is none.
fn start_of_path(program: &Program, block: Block) -> Origin {
    match (program.terminator(block), program.insts(block).last()) {
        (Terminator::Goto(_), Some(last)) => last.origin,
        _ => program.terminator_origin(block),
    }
}

/// Notes that the blocks which `route` copies no longer see every path.
fn restrict_bypassed(program: &mut Program, route: &Route) {
    let (block, rest) = match route {
        Route::To(_) => return,
        Route::Through { block, next, .. } => (block, std::slice::from_ref(&**next)),
        Route::Fork { block, arms, .. } => (block, &arms[..]),
    };
    restrict_block(program, *block, Executions::SomePaths);
    rest.iter().for_each(|route| restrict_bypassed(program, route));
}
