//! Jump threading.
//!
//! Needs: ranges, loops.
//! Leaves: an edge into a join, on which a nearby test is already decided, leads to a copy of the
//! code in between and then straight to the arm. Each edge copies a bounded number of instructions.
//! No loop gains a second entry.

mod explore;

use whilec_ir::{Block, Program, Terminator};

use self::explore::{Explorer, Route};
use crate::analyses::RangeAnalysis;
use crate::dataflow::sweep;
use crate::{Pass, Remarks};

pub(crate) struct Thread;

impl Pass for Thread {
    fn name(&self) -> &str {
        "thread"
    }

    fn description(&self) -> &str {
        "jump past a test on the paths that already decide it"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let (cfg, analysis) = (program.cfg(), RangeAnalysis::new(program));
        let mut routes = Vec::new();
        sweep(program, &analysis, |at, ranges| {
            if program.get(at).is_none() {
                let explorer =
                    Explorer { program, cfg: &cfg, analysis: &analysis, from: at.block() };
                routes.extend(explorer.routes(ranges).map(|(to, route)| (at.block(), to, route)));
            }
        });
        // Every copy is made before any edge moves, so that all copy the same program.
        let mut build = |(from, to, route)| (from, to, build(program, from, &route, remarks));
        for (from, to, copy) in routes.into_iter().map(&mut build).collect::<Vec<_>>() {
            program.redirect(from, to, copy);
        }
    }
}

/// Makes the blocks of `route`, which starts at the end of `from`, and gives the first.
fn build(program: &mut Program, from: Block, route: &Route, remarks: &mut Remarks) -> Block {
    let (original, terminator) = match *route {
        Route::To(block) => return block,
        Route::Through { block, outcome, ref next } => {
            if let Some((holds, test)) = outcome.zip(program.terminator(block).test()) {
                let last = program.insts(from).last().map(|inst| inst.origin);
                let source = last.unwrap_or(program.terminator_origin(from));
                let origin = program.terminator_origin(block);
                remarks.changed_from("jumps threaded", origin, Some(source), || {
                    format!("{} is {holds} on the path", program.symbols().show(test))
                });
            }
            (block, Terminator::Goto(build(program, from, next, remarks)))
        }
        Route::Fork { block, test, ref arms } => {
            let arms = arms.each_ref().map(|arm| build(program, from, arm, remarks));
            (block, Terminator::Branch(test, arms))
        }
    };
    let copy = program.add_block();
    *program.insts_mut(copy) = program.insts(original).to_vec();
    program.terminate(copy, terminator, program.terminator_origin(original));
    copy
}
