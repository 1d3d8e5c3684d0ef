//! Checks that a pass does not make a run do more operations.

use whilec_ir::interpret::Executable;
use whilec_ir::{Body, Location, Program};

use crate::difftest::{Difference, Reference, Trial, record};

/// What a pass may add each time that a loop is entered. Values that were hoisted out of a loop, or
/// the closed forms of its sums, cost this even if the loop would have ended at once.
const OPERATIONS_PER_LOOP_ENTRY: u64 = 32;

/// A trial on which a pass over `program` added more operations than it may. `before` and `after`
/// are the operations of each trial that finishes.
pub(super) fn excess(
    reference: &Reference,
    program: &Program,
    [before, after]: [Vec<Option<u64>>; 2],
) -> Option<Difference> {
    let operations = before.into_iter().zip(after);
    reference.trials.iter().zip(operations).find_map(|(trial, (before, after))| {
        let (before, after) = (before?, after?);
        let is_excess = after > before
            && after - before > OPERATIONS_PER_LOOP_ENTRY * count_loop_entries(program, trial);
        let descriptions = || [before, after].map(|count| format!("does {count} operations"));
        is_excess.then(|| Difference::new(trial.input.clone(), descriptions()))
    })
}

fn count_loop_entries(program: &Program, trial: &Trial) -> u64 {
    let mut entries = 0;
    let mut previous: Option<(Body, Location)> = None;
    record(program.symbols(), &trial.input, trial.fuel_to_match(), |start, console, limits| {
        Executable::new(program).run_watching_bodies(start, console, limits, |machine| {
            let (body, at) = (machine.body(), machine.location());
            // A block is reached by a jump of its own body, unless the body starts with it.
            let jump =
                previous.replace((body, at)).filter(|&(it, at)| program.body(it).get(at).is_none());
            let cfg = program.body(body).cfg();
            let is_entered = |to| jump.is_none_or(|(_, from)| !cfg.is_in_loop(from.block(), to));
            entries += u64::from(
                at.index() == 0 && cfg.loops().innermost(at.block()).is_some_and(is_entered),
            );
        })
    });
    entries
}
