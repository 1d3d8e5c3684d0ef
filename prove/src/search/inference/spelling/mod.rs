//! Writes the invariants of one program as tests of While.

mod formula;
mod terms;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use self::formula::Formula;
use self::terms::{Speller, body_name};
use super::Inference;
use super::clauses::{Invariants, Role, System};
use super::draft::Places;
use crate::checker::Side::Left;
use crate::checker::facts::Fact;
use crate::search::alignment::Cursor;
use crate::{Invariant, InvariantKind};

/// One invariant for each place that needs one: the disjunction of its cases.
pub(super) fn spell(
    system: &System,
    places: &Places,
    invariants: &Invariants,
    inference: &mut Inference,
) -> Vec<Invariant> {
    let Inference { cx, names, .. } = inference;
    let mut cases = IndexMap::<_, Vec<Vec<Fact>>, FxBuildHasher>::default();
    for (unknown, data) in &system.unknowns {
        let Some(place) = data.place else { continue };
        let key = (place, matches!(data.role, Role::Exit(_)));
        cases.entry(key).or_default().push([&data.given[..], &invariants[unknown]].concat());
    }
    let program = cx.subjects[Left].program();
    let mut spelt = Vec::new();
    for ((place, is_exit), cases) in cases {
        let state = places.state(place);
        let formula = Formula::new(cases, &mut cx.terms);
        let Some(cursor) =
            Cursor::of(&state.machines[Left], program).filter(|_| !formula.is_true())
        else {
            continue;
        };
        let procedure =
            || body_name(state.machines[Left].frame.body, &cx.subjects[Left]).to_owned();
        let kind = match cursor.loop_headed() {
            _ if is_exit => InvariantKind::Exit(procedure()),
            _ if places.is_entry(place) => InvariantKind::Entry(procedure()),
            Some(_) => InvariantKind::Loop,
            None => InvariantKind::Join,
        };
        let speller =
            Speller { subject: &cx.subjects[Left], state, is_exit, names, terms: &cx.terms };
        let test = formula.write(&|fact| speller.fact(fact));
        let callers = state.machines[Left].callers.iter();
        let calls = callers.filter_map(|it| Some(program.body(it.body).origin(it.at?))).collect();
        spelt.push(Invariant { kind, origin: cursor.code.origin(cursor.at), calls, test });
    }
    spelt
}
