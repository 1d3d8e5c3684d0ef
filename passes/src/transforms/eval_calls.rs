//! Makes calls at compile time.
//!
//! Needs: summaries. Works best after `fold`, since it takes only literals.
//! Leaves: the result in place of each call that has constant arguments, touches neither globals nor
//! the console, and returns within a small budget.

use indexmap::IndexMap;
use whilec_ir::interpret::Executable;
use whilec_ir::run::{Ending, Limits, MemoryConsole};
use whilec_ir::{
    Body, Inst, InstKind, Int, Location, Op, Operand, Origin, Proc, Program, Relation, Terminator,
    Test, Var,
};

use super::edit::Edits;
use crate::analyses::{MAX_FOLDED_BITS, Summaries};
use crate::{Pass, Remarks};

/// The most different calls that one run of the pass tries,
const MAX_CALLS: usize = 32;
/// and the steps that each may take.
const FUEL: u64 = 20_000;

pub(crate) struct EvalCalls;

impl Pass for EvalCalls {
    fn name(&self) -> &str {
        "eval-calls"
    }

    fn description(&self) -> &str {
        "replace a pure call that has constant arguments with its result"
    }

    fn is_interprocedural(&self) -> bool {
        true
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let calls = closed_calls(program);
        if calls.is_empty() {
            return;
        }
        let (driver, choice) = driver(program, calls.keys());
        let executable = Executable::new(&driver);
        let mut edits = IndexMap::<Body, Edits>::new();
        for (index, sites) in (0..).zip(calls.into_values()) {
            let result = evaluate(&executable, (choice, Int::from(index)));
            for (name, at) in sites {
                let body = program.body_mut(name);
                let (origin, dest) = (body.origin(at), body.inst(at).def());
                let call = |body: &Program| body.symbols().show(body.inst(at));
                let Some(result) = &result else {
                    remarks.missed(origin, || {
                        format!("{} is left for run time: it fails or takes long", call(body))
                    });
                    continue;
                };
                remarks.changed("calls evaluated", origin, || match dest {
                    Some(_) => format!("{} gives {result}", call(body)),
                    None => format!("{} returns, and does nothing else", call(body)),
                });
                let (edits, result) =
                    (edits.entry(name).or_default(), body.symbols_mut().constant(result.clone()));
                match dest {
                    Some(dest) => edits.replace(at, InstKind::Copy(dest, result.into())),
                    None => edits.remove(at),
                }
            }
        }
        edits.into_iter().for_each(|(name, edits)| edits.apply(program.body_mut(name)));
    }
}

/// A call that depends on nothing but its constant arguments.
#[derive(PartialEq, Eq, Hash)]
struct ClosedCall {
    callee: Proc,
    arguments: Vec<Int>,
    keeps_result: bool,
}

/// The first [`MAX_CALLS`] of those, each with the places that make it.
fn closed_calls(program: &Program) -> IndexMap<ClosedCall, Vec<(Body, Location)>> {
    let (summaries, mut calls) = (Summaries::of(program), IndexMap::<_, Vec<_>>::new());
    for (name, body) in program.bodies() {
        for (at, inst) in body.blocks().flat_map(|block| body.located(block)) {
            let Op::Call(dest, callee, arguments) = inst.op() else { continue };
            let literal = |it: &Operand| it.constant().map(|it| body.symbols().value(it));
            let summary = summaries.call(callee);
            if summary.is_pure()
                && summary.reads.is_empty()
                && let Some(arguments) = arguments.iter().map(literal).collect()
            {
                let call = ClosedCall { callee, arguments, keeps_result: dest.is_some() };
                calls.entry(call).or_default().push((name, at));
            }
        }
    }
    calls.truncate(MAX_CALLS);
    calls
}

/// `program` with a main body that makes one of `calls`, and the variable whose start value says which.
fn driver<'c>(program: &Program, calls: impl Iterator<Item = &'c ClosedCall>) -> (Program, Var) {
    let (mut driver, origin) = (program.clone(), Origin::default());
    let [choice, result] = ["choice", "result"].map(|name| driver.symbols_mut().new_local(name));
    driver.set_observed([result]);
    driver.set_observed_arrays([]);
    let first = driver.add_block();
    let mut block = first;
    for (index, ClosedCall { callee, arguments, keeps_result }) in (0..).zip(calls) {
        let [chosen, next] = [driver.add_block(), driver.add_block()];
        let symbols = driver.symbols_mut();
        let is_chosen = Test::new(choice, Relation::Eq, symbols.constant(index));
        let arguments: Vec<_> =
            arguments.iter().map(|it| symbols.constant(it.clone()).into()).collect();
        let call = Op::Call(keeps_result.then_some(result), *callee, &arguments);
        driver.insts_mut(chosen).push(Inst::from_op(call, origin));
        driver.terminate(chosen, Terminator::Return, origin);
        driver.terminate(block, Terminator::Branch(is_chosen, [chosen, next]), origin);
        block = next;
    }
    driver.terminate(block, Terminator::Return, origin);
    driver.reorder_blocks(&driver.blocks().skip_while(|&it| it != first).collect::<Vec<_>>());
    (driver, choice)
}

fn evaluate(driver: &Executable, choice: (Var, Int)) -> Option<Int> {
    let mut limits = Limits::default();
    (limits.fuel, limits.max_bits, limits.meter_big_integers) = (Some(FUEL), MAX_FOLDED_BITS, true);
    match driver.run(&[choice], &mut MemoryConsole::default(), &limits).ending {
        Ending::Finished(mut observed) => observed.pop().map(|(_, result)| result),
        _ => None,
    }
}
