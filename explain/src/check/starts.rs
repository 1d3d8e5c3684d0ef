//! The ranges with which each body starts.
//!
//! A global that no procedure changes is still as the main body left it, however deep the calls go.
//! That holds for the size of an array too. Nothing is assumed of parameters: a test of one is
//! meant for callers that are yet to be written, too.

use cranelift_entity::SecondaryMap;
use whilec_ir::{Body, CallGraph, Global, Int, Proc};
use whilec_passes::analyses::{Interval, Ranges};
use whilec_passes::dataflow::{EntityMap, Lattice};

use super::promotion::Promoted;

/// The value of each global, or its size if it is an array.
pub(super) type GlobalRanges = EntityMap<Global, Interval>;

/// The ranges of the variables of `body`, if those of the globals are `context`.
pub(super) fn of_body(body: &Promoted, context: &GlobalRanges) -> Ranges {
    let symbols = body.program.symbols();
    let zero = Interval::of(&Int::ZERO);
    let mut ranges = Ranges::top();
    symbols.zeroed().chain(body.sizes.iter().copied()).for_each(|var| ranges.set(var, zero));
    for (&global, &var) in &body.globals {
        if symbols.is_procedure() {
            ranges.set(var, context.get(global));
        } else if symbols.lookup(&symbols.show(var).to_string()) != Some(var) {
            // Only a variable that can be named on the command line has another start value.
            ranges.set(var, zero);
        }
    }
    ranges
}

/// The context of each procedure that the `main_calls` lead to.
pub(super) fn contexts(
    calls: &CallGraph,
    main_calls: &[(Proc, GlobalRanges)],
) -> SecondaryMap<Body, Option<GlobalRanges>> {
    fn add(known: &mut Option<GlobalRanges>, ranges: &GlobalRanges) {
        known.get_or_insert_with(|| ranges.clone()).join(ranges);
    }
    let mut contexts = SecondaryMap::<Body, Option<GlobalRanges>>::new();
    for (callee, ranges) in main_calls {
        add(&mut contexts[Body::Procedure(*callee)], ranges);
    }
    for component in calls.bottom_up().rev() {
        let mut shared = None;
        component.iter().flat_map(|&it| &contexts[it]).for_each(|it| add(&mut shared, it));
        let Some(shared) = shared else { continue };
        for &callee in component.iter().flat_map(|&it| calls.callees(it)) {
            add(&mut contexts[callee], &shared);
        }
    }
    contexts
}
