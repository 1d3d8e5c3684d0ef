//! Holds the native engine against the interpreter.

use whilec_ir::Program;
use whilec_ir::interpret::Executable;
use whilec_native::Compile;

use crate::difftest::{Behaviour, Difference, Reference, Trial, Verdict, record};

/// A trial on which the engines differ in anything, the place of a failure and the counts included.
pub(super) fn difference(program: &Program, reference: &Reference) -> Option<Difference> {
    let executable = Executable::new(program);
    // Every run makes its machine code anew, so only the one that gets furthest is repeated.
    let trial = reference.trials.iter().max_by_key(|trial| trial.expected.counts.steps)?;
    let [interpreted, native] =
        [None, Some(Compile::Eager)].map(|mode| run(&executable, trial, mode));
    let descriptions = match interpreted.compare(&native, &trial.input) {
        Verdict::Differ(descriptions) => descriptions,
        _ => [interpreted, native].map(|run| format!("ends as {:?}, {:?}", run.ending, run.counts)),
    };
    (descriptions[0] != descriptions[1]).then(|| Difference::new(trial.input.clone(), descriptions))
}

fn run<'p>(executable: &Executable<'p>, trial: &Trial, mode: Option<Compile>) -> Behaviour<'p> {
    let symbols = executable.program().symbols();
    record(symbols, &trial.input, trial.fuel_to_match(), |start, console, limits| {
        // Machine code does not look for cycles.
        let mut limits = limits.clone();
        limits.detect_cycles = false;
        match mode {
            None => executable.run(start, console, &limits),
            Some(mode) => whilec_native::run(executable, start, console, &limits, mode),
        }
    })
}
