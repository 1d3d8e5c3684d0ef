//! Replaces loops that only count by closed forms, and removes those that leave nothing behind.
//!
//! Needs: liveness, and the evolution of values. Works best after `licm`.
//! Leaves: in place of each such loop, a test that it goes round at all, and formulas for its results.
//! Where a loop would never end, an empty endless loop stays. The old blocks stay for `simplify-cfg`.

mod closed_form;

use whilec_ir::cfg::{Cfg, Exit};
use whilec_ir::{Block, Executions, Hints, Program, Symbols, Terminator};

use self::closed_form::{ClosedForm, Guard, GuardTarget};
use super::edit::restrict_block;
use crate::analyses::loops::counted::{CountedLoop, Obstacle, Scope, counted_loops};
use crate::analyses::loops::structure::own_blocks;
use crate::analyses::range_hints;
use crate::{Pass, Remarks};

/// The most operations in a closed form, and so the most that a short loop can lose by it.
const MAX_COST: usize = 24;

pub(crate) struct CloseLoops;

impl Pass for CloseLoops {
    fn name(&self) -> &str {
        "close-loops"
    }

    fn description(&self) -> &str {
        "replace counted loops by closed forms, and remove those that do nothing"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        for verdict in counted_loops(program, &cfg, Scope::All) {
            match verdict {
                Ok(counted) => close(program, &cfg, &counted, remarks),
                Err((exit, obstacle)) => remarks
                    .missed(program.terminator_origin(exit.from).as_written(), || {
                        format!("no closed form: {}", describe(obstacle, program.symbols()))
                    }),
            }
        }
    }
}

/// Closes a nest from the inside while its loops are still tested at the top. There the formulas
/// also hold for no trip at all, so that no test need stay behind to keep the outer loop open.
pub(crate) struct CloseNests;

impl Pass for CloseNests {
    fn name(&self) -> &str {
        "close-nests"
    }

    fn description(&self) -> &str {
        "close the innermost loops of a nest that only counts, so that the others can follow"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        for counted in counted_loops(program, &cfg, Scope::Inner).into_iter().flatten() {
            close(program, &cfg, &counted, remarks);
        }
    }
}

fn describe(obstacle: Obstacle, symbols: &Symbols) -> String {
    match obstacle {
        Obstacle::UnknownCount => "the number of trips is not known".into(),
        Obstacle::SeveralExits => "the loop has several exits".into(),
        Obstacle::NoClosedForm(var) => {
            format!("{} is no polynomial in the number of trips", symbols.show(var))
        }
    }
}

fn close(program: &mut Program, cfg: &Cfg, counted: &CountedLoop, remarks: &mut Remarks) {
    let CountedLoop { of, exit, ref count, ref results, has_costly_product, .. } = *counted;
    let (header, origin) =
        (cfg.loops().header(of), program.terminator_origin(exit.from).as_written());
    let restrict_body = |program: &mut Program, executions| {
        own_blocks(cfg, of).for_each(|block| restrict_block(program, block, executions));
    };
    if counted.is_dead() {
        remarks.changed("loops removed", origin, || {
            "the loop ends, and nothing needs what it does".into()
        });
        restrict_body(program, Executions::SomePaths);
        program.insts_mut(header).clear();
        return program.terminate(header, Terminator::Goto(exit.to), origin);
    }
    if count.always_ends() && !results.iter().any(|(_, recurrence)| recurrence.varies()) {
        remarks
            .changed("loops removed", origin, || "the loop ends, and one trip does it all".into());
        restrict_body(program, Executions::FirstTrip);
        return program.set_terminator(exit.from, Terminator::Goto(exit.to));
    }

    if has_costly_product {
        return remarks.missed(origin, || {
            "no closed form: it would take a costly product that the loop may not".into()
        });
    }
    let form = ClosedForm::new(program.symbols_mut(), cfg, counted, origin);
    let cost = form.cost();
    if cost > MAX_COST {
        return remarks
            .missed(origin, || format!("no closed form: it would take {cost} operations"));
    }
    remarks.changed("loops closed", origin, || {
        let names: Vec<_> = results.iter().map(|&(var, _)| program.symbols().show(var)).collect();
        match &*names {
            [] => "the loop does nothing, and its test tells whether it ends".into(),
            _ => format!("the number of trips gives {} without the loop", names.join(", ")),
        }
    });
    restrict_body(program, Executions::SomePaths);
    install(program, header, exit, form);
}

/// Makes the header lead through the guards to the formulas, and cuts the old loop open.
fn install(program: &mut Program, header: Block, exit: Exit, form: ClosedForm) {
    let ClosedForm { guards, formulas } = form;
    let origin = program.terminator_origin(exit.from).restricted_to(Executions::Generated);
    program.set_terminator(exit.from, Terminator::Goto(exit.to));
    let [once, endless] = [program.add_block(), program.add_block()];
    *program.insts_mut(once) = std::mem::take(program.insts_mut(header));
    program.terminate(once, *program.terminator(header), program.terminator_origin(header));
    program.terminate(endless, Terminator::Goto(endless), origin);

    let chain: Vec<_> =
        [header].into_iter().chain(guards.iter().map(|_| program.add_block())).collect();
    let last = chain[guards.len()];
    for (index, Guard { insts, test, targets }) in guards.into_iter().enumerate() {
        let targets = targets.map(|target| match target {
            GuardTarget::Next => chain[index + 1],
            GuardTarget::AfterNext => chain[index + 2],
            GuardTarget::Once => once,
            GuardTarget::Endless => endless,
        });
        *program.insts_mut(chain[index]) = insts;
        program.terminate(chain[index], Terminator::Branch(test, targets), origin);
    }
    *program.insts_mut(last) = formulas;
    program.terminate(last, Terminator::Goto(exit.to), origin);
}
