//! What two programs that have finished must agree on.

use std::collections::BTreeMap;

use whilec_ir::{Array, VarName};

use super::state::{Pair, Side, Slot, State};
use super::subject::Subject;
use super::terms::{Function, Term, Terms};

/// One integer of a result.
#[derive(Clone, Copy)]
pub(crate) enum Component {
    Slot(Slot),
    /// The start value of a variable that the program lacks.
    Start(Term),
}

impl Component {
    pub(crate) fn term(self, side: Side, state: &State) -> Option<Term> {
        match self {
            Component::Slot(slot) => state.machines[side].get(slot),
            Component::Start(term) => Some(term),
        }
    }
}

/// The pairs that must be equal, unless the programs do not observe the same things.
pub(crate) fn paired_results(
    subjects: &Pair<Subject>,
    terms: &mut Terms,
) -> Option<Vec<Pair<Component>>> {
    let mut by_name = BTreeMap::<VarName, Pair<Vec<Component>>>::new();
    for side in Side::BOTH {
        let program = subjects[side].program();
        let integers = program.observed().iter().map(|&var| (Array::Local(var), None));
        let arrays = program.observed_arrays().iter().map(|&it| (it, Some(Slot::cells(it))));
        for (result, cells) in integers.chain(arrays) {
            let slots = [Slot::value(result)].into_iter().chain(cells);
            let name = program.symbols().array_name(result);
            by_name.entry(name).or_default()[side].extend(slots.map(Component::Slot));
        }
    }
    let mut pairs = Vec::new();
    for (name, mut components) in by_name {
        for side in Side::BOTH {
            if let (VarName::Named(name), []) = (name, &components[side][..])
                && subjects[side].program().symbols().lookup(name).is_none()
            {
                let start = terms.apply(Function::Start(name.into()), &[]);
                components[side].push(Component::Start(start));
            }
        }
        let Pair([left, right]) = components;
        if left.len() != right.len() {
            return None;
        }
        pairs.extend(left.into_iter().zip(right).map(|(left, right)| Pair([left, right])));
    }
    Some(pairs)
}
