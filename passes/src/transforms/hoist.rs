//! Code hoisting.
//!
//! Needs: very busy expressions.
//! Leaves: an expression that both arms of a branch compute is computed once, before the branch.
//! That makes the program shorter; a run does the same work.

use whilec_ir::{Block, Executions, Inst, Location, Program, Terminator};

use super::cse::reuse_available;
use crate::analyses::Expressions;
use crate::analyses::anticipation::{Anticipation, Barrier};
use crate::dataflow::sweep;
use crate::{Pass, Remarks};

pub(crate) struct Hoist;

impl Pass for Hoist {
    fn name(&self) -> &str {
        "hoist"
    }

    fn description(&self) -> &str {
        "compute an expression that both arms need once, before the branch"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let hoisted = find(program);
        for (block, inst) in &hoisted {
            compute_early(program, *block, inst, "expressions hoisted", "every arm needs", remarks);
        }
        if !hoisted.is_empty() {
            reuse_available(program, remarks);
        }
    }
}

/// Each branching block, with a computation of each expression that is very busy at its end.
fn find(program: &Program) -> Vec<(Block, Inst)> {
    let expressions = Expressions::repeated(program);
    // Past a join, the computation would have to stay for the sake of the other paths.
    let anticipation = Anticipation::new(program, &expressions, Barrier::Joins);
    let mut hoisted = Vec::new();
    sweep(program, &anticipation, |at: Location, busy| {
        if let (None, &Terminator::Branch(_, [yes, no])) =
            (program.get(at), program.terminator(at.block()))
            && yes != no
        {
            let computations = busy.iter().map(|it| anticipation.next_computation(it, yes));
            hoisted.extend(computations.map(|inst| (at.block(), inst.clone())));
        }
    });
    hoisted
}

/// Computes the expression of `inst` into a new temporary at the end of `block`.
pub(super) fn compute_early(
    program: &mut Program,
    block: Block,
    inst: &Inst,
    what: &'static str,
    why: &str,
    remarks: &mut Remarks,
) {
    let mut early = inst.clone();
    early.origin = inst.origin.restricted_to(Executions::Generated);
    let temp = program.symbols_mut().new_temp();
    *early.def_mut().expect("an operation assigns") = temp;
    remarks.changed(what, inst.origin, || {
        format!("{} is computed earlier: {why} it", program.symbols().show(&early))
    });
    program.insts_mut(block).push(early);
}
