//! Loop unswitching: a test that a loop does not change chooses between two copies of it.
//!
//! Needs: loops. Works best after `licm`.
//! Leaves: the first such test of each small innermost loop before it. In each copy, the arm that is
//! not taken stays for `simplify-cfg`.

use smallvec::SmallVec;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, Executions, Program, Terminator, Var};

use super::edit::{GrowthBudget, add_preheader, duplicate};
use crate::analyses::loops::structure::small_innermost_loops;
use crate::{Pass, Remarks};

pub(crate) struct Unswitch;

impl Pass for Unswitch {
    fn name(&self) -> &str {
        "unswitch"
    }

    fn description(&self) -> &str {
        "take a test that a loop does not change before it, with a copy of the loop for each outcome"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let (cfg, mut budget) = (program.cfg(), GrowthBudget::of(program));
        let mut chosen = Vec::new();
        for (of, size) in small_innermost_loops(program, &cfg) {
            let Some(branch) = invariant_branch(program, &cfg, of) else { continue };
            let origin = program.terminator_origin(branch).as_written();
            if budget.spend(size) {
                remarks.changed("loops unswitched", origin, || {
                    "the loop does not change this test, which now chooses a copy of it".into()
                });
                chosen.push((of, branch));
            } else {
                remarks.missed(origin, || "not unswitched: the program has grown enough".into());
            }
        }
        // One loop may end in the header of the next, whose entries are then to be copied as well.
        for (of, branch) in chosen.into_iter().rev() {
            unswitch(program, &cfg, of, branch);
        }
    }
}

/// The first block of the loop that ends in a test which the loop does not change.
fn invariant_branch(program: &Program, cfg: &Cfg, of: Loop) -> Option<Block> {
    let blocks = cfg.blocks_of(of);
    let insts = blocks.iter().flat_map(|&block| program.insts(block));
    let assigned: SmallVec<[Var; 16]> = insts.filter_map(|inst| inst.def()).collect();
    blocks.iter().copied().find(|&block| match *program.terminator(block) {
        Terminator::Branch(test, [yes, no]) if yes != no => {
            let mut vars = test.lhs.var().into_iter().chain(test.rhs.var()).peekable();
            vars.peek().is_some() && vars.all(|var| !assigned.contains(&var))
        }
        _ => false,
    })
}

fn unswitch(program: &mut Program, cfg: &Cfg, of: Loop, branch: Block) {
    let test = program.terminator(branch).test().expect("it was chosen for its test");
    let origin = program.terminator_origin(branch).restricted_to(Executions::Generated);
    let (header, choice) = (cfg.loops().header(of), add_preheader(program, cfg, of));
    let copies = duplicate(program, cfg.blocks_of(of));
    program.terminate(choice, Terminator::Branch(test, [header, copies[&header]]), origin);
    for (arm, block) in [branch, copies[&branch]].into_iter().enumerate() {
        program.set_terminator(block, Terminator::Goto(program.successors(block)[arm]));
    }
}
