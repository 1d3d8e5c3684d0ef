//! The derivation sequence of `whilec run --trace`.

use crate::frontend::Ast;
use crate::frontend::semantics::Machine;
use crate::ir::run::{Console, Ending, InputError, Limits, Outcome, OutputClosed};
use crate::ir::{Int, Var};
use crate::tables::Derivation;

/// Runs `ast`, and prints each configuration as it is reached and then the final state.
/// What a step writes comes after the configuration that it starts from.
pub(crate) fn run(
    ast: &Ast,
    start: &[(Var, Int)],
    console: &mut dyn Console,
    limits: &Limits,
    latex: Option<Derivation>,
) -> Outcome {
    // The console keeps a failure to write, and so the next line fails too.
    latex.iter().for_each(|it| _ = console.write(it.start()));
    let mut console = Trace { console, latex };
    let mut machine = Machine::new(ast, start, limits);
    let mut finish = None;
    let ending = loop {
        if console.step(&machine.to_string()).is_err() {
            break Ending::OutputClosed;
        }
        if let Some(finish) = finish {
            break finish;
        }
        match machine.step(&mut console) {
            None => {}
            finished @ Some(Ending::Finished(_)) => finish = finished,
            Some(failure) => break failure,
        }
    };
    console.latex.iter().for_each(|it| _ = console.console.write(it.end()));
    machine.into_outcome(ending)
}

/// A console that also takes configurations, as text or as LaTeX.
struct Trace<'c> {
    console: &'c mut dyn Console,
    latex: Option<Derivation>,
}

impl Trace<'_> {
    fn step(&mut self, configuration: &str) -> Result<(), OutputClosed> {
        let latex = self.latex.as_mut().map(|it| it.step(configuration));
        self.console.write(latex.as_deref().map_or(configuration, str::trim_end))
    }
}

impl Console for Trace<'_> {
    fn read(&mut self) -> Result<Int, InputError> {
        self.console.read()
    }

    fn write(&mut self, line: &str) -> Result<(), OutputClosed> {
        let latex = self.latex.as_ref().map(|it| it.output(line));
        self.console.write(latex.as_deref().map_or(line, str::trim_end))
    }
}
