//! Removes the parts of procedures that no caller needs.
//!
//! Needs: the call graph, live variables. Works best after `dce`.
//! Leaves: no procedure that the main body cannot reach, no parameter that is not read or is only
//! passed on in its own place, and no result that no call keeps.

use cranelift_entity::{EntitySet, SecondaryMap};
use whilec_ir::{Body, CallGraph, Inst, Op, Operand, Proc, Program, Var};

use crate::analyses::inputs;
use crate::{Pass, Remarks};

pub(crate) struct DeadProcs;

impl Pass for DeadProcs {
    fn name(&self) -> &str {
        "dead-procs"
    }

    fn description(&self) -> &str {
        "remove unused procedures, parameters and results"
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        remove_unreachable(program, remarks);
        remove_parameters(program, remarks);
        remove_results(program, remarks);
    }
}

pub(super) fn remove_unreachable(program: &mut Program, remarks: &mut Remarks) {
    let graph = CallGraph::of(program);
    let is_reachable = |procedure| graph.is_reachable(Body::Procedure(procedure));
    for (procedure, body) in program.procedures().filter(|&(it, _)| !is_reachable(it)) {
        remarks.changed("procedures removed", body.entry_origin(), || {
            format!("no call of {} is left", body.symbols().show(procedure))
        });
    }
    program.retain_procedures(is_reachable);
}

fn remove_parameters(program: &mut Program, remarks: &mut Remarks) {
    let mut is_needed = SecondaryMap::<Proc, Vec<bool>>::new();
    program.for_each_body_mut(|name, body| {
        let Body::Procedure(own) = name else { return };
        let needed = needed_parameters(own, body);
        is_needed[own] = body.symbols().parameters().map(|var| needed.contains(var)).collect();
        let (kept, dropped): (Vec<Var>, Vec<Var>) =
            body.symbols().parameters().partition(|&var| needed.contains(var));
        for var in dropped {
            remarks.changed("parameters removed", body.entry_origin(), || {
                let symbols = body.symbols();
                format!("{} does not need its parameter {}", symbols.show(own), symbols.show(var))
            });
        }
        body.symbols_mut().set_parameters(kept);
    });
    for_each_inst_mut(program, |inst| {
        if let Op::Call(dest, callee, arguments) = inst.op()
            && is_needed[callee].contains(&false)
        {
            let pairs = arguments.iter().zip(&is_needed[callee]);
            let kept: Vec<Operand> =
                pairs.filter(|(_, is_kept)| **is_kept).map(|it| *it.0).collect();
            *inst = Inst::from_op(Op::Call(dest, callee, &kept), inst.origin.rewritten());
        }
    });
}

/// The variables whose values on entry `body` reads, other than to pass each on in its own place.
fn needed_parameters(own: Proc, body: &Program) -> EntitySet<Var> {
    let parameters: Vec<Var> = body.symbols().parameters().collect();
    let mut is_read = EntitySet::new();
    for inst in body.all_insts() {
        match inst.op() {
            Op::Call(_, callee, arguments) if callee == own => {
                let moved = arguments.iter().zip(&parameters).filter(|&(&it, &to)| it != to.into());
                is_read.extend(moved.filter_map(|(argument, _)| argument.var()));
            }
            _ => inst.for_each_use(|var| _ = is_read.insert(var)),
        }
    }
    for block in body.blocks() {
        body.for_each_terminator_use(block, |var| _ = is_read.insert(var));
    }
    let mut needed = EntitySet::new();
    needed.extend(inputs(body).into_iter().filter(|&var| is_read.contains(var)));
    needed
}

fn remove_results(program: &mut Program, remarks: &mut Remarks) {
    let mut is_kept = EntitySet::new();
    for inst in program.bodies().flat_map(|(_, body)| body.all_insts()) {
        is_kept.extend(inst.op().callee().filter(|_| inst.def().is_some()));
    }
    program.for_each_body_mut(|name, body| {
        if let Body::Procedure(own) = name
            && !is_kept.contains(own)
            && !body.observed().is_empty()
        {
            remarks.changed("results removed", body.entry_origin(), || {
                format!("no call needs the result of {}", body.symbols().show(own))
            });
            body.set_observed([]);
        }
    });
}

fn for_each_inst_mut(program: &mut Program, mut visit: impl FnMut(&mut Inst)) {
    program.for_each_body_mut(|_, body| {
        body.blocks().for_each(|block| body.insts_mut(block).iter_mut().for_each(&mut visit));
    });
}
