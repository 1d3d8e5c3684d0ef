//! The derivation sequence of `whilec run --trace`.

use whilec::frontend::Ast;
use whilec::frontend::semantics::Machine;
use whilec::ir::run::{Console, Ending, Limits, Outcome};
use whilec::ir::{Int, Var};

/// Runs `ast`, and prints each configuration as it is reached and then the final state.
/// What a step writes comes after the configuration that it starts from.
pub(crate) fn run(
    ast: &Ast,
    start: &[(Var, Int)],
    console: &mut dyn Console,
    limits: &Limits,
) -> Outcome {
    let mut machine = Machine::new(ast, start, limits);
    let mut finish = None;
    let ending = loop {
        if console.write(&machine.to_string()).is_err() {
            break Ending::OutputClosed;
        }
        if let Some(finish) = finish {
            break finish;
        }
        match machine.step(console) {
            None => {}
            finished @ Some(Ending::Finished(_)) => finish = finished,
            Some(failure) => break failure,
        }
    };
    machine.into_outcome(ending)
}
