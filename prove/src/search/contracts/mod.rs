//! Finds the contracts of pairs of calls. Each starts from the most that could be true, and loses a
//! guess whenever a call or a return does not keep it.

mod plan;

use std::collections::hash_map::Entry;

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use whilec_ir::{BinOp, Body, Location, Program, Terminator};

use self::plan::{Guess, Guesses, Plan, Planner};
use super::Precision;
use super::alignment::{Alignment, BOTH};
use super::context::Context;
use super::path::Path;
use super::solver::Effort;
use crate::checker::Side::{self, Left};
use crate::checker::certificate::{Contract, ContractId, PointId};
use crate::checker::facts::{Fact, Facts};
use crate::checker::state::{Pair, Slot, State, Substitution, Variable};
use crate::checker::terms::{Symbol, Term};
use crate::checker::trie::Trie;

/// One end of a contract.
struct Template {
    state: State,
    /// The symbol of each variable that has no guess.
    unknowns: Vec<(Symbol, Variable)>,
    taken: FxHashMap<Variable, Guess>,
}

struct Draft {
    plan: usize,
    entry: Template,
    exit: Template,
    first_output: Symbol,
}

/// What tells one contract from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Start {
    frames: Pair<(Body, Option<Location>)>,
    /// The globals that differ between the sides. A store may be dead before one call only.
    unequal: Vec<Slot>,
}

impl Start {
    fn of(path: &mut Path, alignment: &Alignment, cx: &mut Context) -> Start {
        let frames = Pair::from_fn(|side| {
            let frame = &path.state.machines[side].frame;
            (frame.body, frame.at)
        });
        let mut unequal = Vec::new();
        for &slot in &cx.subjects[Left].footprint(frames[Left].0).uses {
            let left = Variable::new(Left, slot);
            if let Some((right, term)) =
                alignment.counterpart(left, &path.state).zip(path.state.get(left))
                && !cx.rewrite(path, right, term, Effort::FULL)
            {
                unequal.push(slot);
            }
        }
        Start { frames, unequal }
    }
}

pub(super) struct Contracts {
    precision: Precision,
    plans: IndexMap<Start, Plan, FxBuildHasher>,
    /// The contracts that this round uses, in the order of their handles.
    drafts: IndexMap<Start, Draft, FxBuildHasher>,
    /// The first constant that each procedure of the left side was seen to return.
    results: FxHashMap<Body, Term>,
    /// Whether there is a new one. Guesses that failed for want of it get another chance.
    has_new_result: bool,
    /// Whether this round has gone on from a call that did not fit. Its returns then prove nothing.
    has_false_call: bool,
    /// Whether this round has used one that has changed since.
    pub(super) is_stale: bool,
}

impl Contracts {
    pub(super) fn new(precision: Precision) -> Contracts {
        let (plans, drafts, results) = Default::default();
        Contracts {
            precision,
            plans,
            drafts,
            results,
            has_new_result: false,
            has_false_call: false,
            is_stale: false,
        }
    }

    pub(super) fn start_round(&mut self) {
        if std::mem::take(&mut self.has_new_result) {
            self.plans.clear();
        }
        self.drafts.clear();
        (self.is_stale, self.has_false_call) = (false, false);
    }

    pub(super) fn entry(&self, id: ContractId) -> Option<&State> {
        self.drafts.get_index(id.index()).map(|(_, draft)| &draft.entry.state)
    }

    pub(super) fn contract(&self, id: ContractId, entry: PointId) -> Contract {
        let draft = &self.drafts[id.index()];
        Contract {
            sides: BOTH,
            entry,
            first_output: draft.first_output,
            exit: draft.exit.state.clone(),
        }
    }

    /// The contract for the innermost frames of `path`, and its inputs there.
    pub(super) fn call(
        &mut self,
        path: &mut Path,
        alignment: &Alignment,
        cx: &mut Context,
    ) -> (ContractId, Substitution) {
        let start = Start::of(path, alignment, cx);
        let is_bold = self.precision > Precision::Classes;
        let result = self.results.get(&start.frames[Left].0).copied();
        let planner = || Planner { state: &path.state, alignment, is_bold, result, cx }.plan();
        let plan = self.plans.entry(start.clone());
        let (index, plan) = (plan.index(), plan.or_insert_with(planner));
        if let Some((id, _, draft)) = self.drafts.get_full(&start) {
            let (inputs, is_kept) = fit(&draft.entry, None, &mut plan.entry, path, cx);
            self.is_stale |= !is_kept;
            self.has_false_call |= !is_kept;
            return (ContractId::new(id), inputs);
        }
        loop {
            let entry = template(&plan.entry, blank(&path.state), None, cx);
            if let (inputs, true) = fit(&entry, None, &mut plan.entry, path, cx) {
                let (mut end, first_output) = (blank(&path.state), cx.reserve(0));
                end.machines.0.iter_mut().for_each(|machine| machine.frame.at = None);
                if Side::BOTH.into_iter().any(|side| !may_return(cx.code(side, &end))) {
                    end.facts.insert(Fact::FALSE);
                }
                let exit = template(&plan.exit, end, Some(&entry.state), cx);
                let draft = Draft { plan: index, entry, exit, first_output };
                return (ContractId::new(self.drafts.insert_full(start, draft).0), inputs);
            }
        }
    }

    /// The outputs of the contract `id` at the end of `path`, where both sides have returned.
    pub(super) fn leave(
        &mut self,
        id: ContractId,
        path: &mut Path,
        cx: &mut Context,
    ) -> Substitution {
        let draft = &self.drafts[id.index()];
        let plan = &mut self.plans[draft.plan];
        if self.has_false_call {
            return Substitution::default();
        }
        let (outputs, is_kept) =
            fit(&draft.exit, Some(&draft.entry.state), &mut plan.exit, path, cx);
        self.is_stale |= !is_kept;
        let machine = &path.state.machines[Left];
        if self.precision > Precision::Classes
            && let Entry::Vacant(entry) = self.results.entry(machine.frame.body)
            && let Some(&result) = cx.code(Left, &path.state).observed().first()
            && let Some(value) = machine.get(Slot::of(result))
            && cx.terms.as_constant(value).is_some()
        {
            entry.insert(value);
            (self.has_new_result, self.is_stale) = (true, true);
        }
        outputs
    }
}

fn may_return(body: &Program) -> bool {
    body.cfg().order().iter().any(|&block| *body.terminator(block) == Terminator::Return)
}

/// The innermost frames of `state`, with nothing known.
fn blank(state: &State) -> State {
    let mut blank = State { facts: Facts::default(), ..state.innermost(BOTH) };
    for machine in &mut blank.machines.0 {
        (machine.frame.locals, machine.globals) = (Trie::Empty, Trie::Empty);
    }
    blank
}

fn value(
    guess: Guess,
    of: Variable,
    state: &State,
    entry: Option<&State>,
    cx: &mut Context,
) -> Option<Term> {
    match guess {
        Guess::Constant(value) => Some(value),
        Guess::Same(other) => state.get(other),
        Guess::Unchanged => entry?.get(of),
        Guess::Accumulated(total, op, result) => {
            let (total, result) = (entry?.get(total)?, state.get(result)?);
            Some(if op == BinOp::Mul {
                cx.terms.mul(total, result)
            } else {
                cx.terms.add(total, result)
            })
        }
    }
}

fn template(
    guesses: &Guesses,
    mut state: State,
    entry: Option<&State>,
    cx: &mut Context,
) -> Template {
    let mut unknowns = Vec::new();
    for &(variable, ref guesses) in guesses {
        let guessed = guesses.first().and_then(|&guess| value(guess, variable, &state, entry, cx));
        let term = guessed.unwrap_or_else(|| {
            let term = cx.fresh_term();
            unknowns.push((term.newest(), variable));
            term
        });
        state.set(variable, Some(term));
    }
    let taken = guesses.iter().filter_map(|(it, guesses)| Some((*it, *guesses.first()?))).collect();
    Template { state, unknowns, taken }
}

/// The substitution that makes `template` the end of `path`, and whether it does. If not, the
/// `guesses` that failed are gone, and so are the variables that the path lacks.
fn fit(
    template: &Template,
    entry: Option<&State>,
    guesses: &mut Guesses,
    path: &mut Path,
    cx: &mut Context,
) -> (Substitution, bool) {
    let (mut substitution, mut is_kept) = (Substitution::default(), true);
    for &(symbol, variable) in &template.unknowns {
        substitution.insert(symbol, path.state.get(variable).unwrap_or(Term::ZERO));
    }
    cx.charge(guesses.len());
    guesses.retain_mut(|(variable, guesses)| {
        if let Some(&taken) = template.taken.get(variable) {
            let expected = value(taken, *variable, &path.state, entry, cx);
            if !expected.is_some_and(|it| cx.rewrite(path, *variable, it, Effort::FULL)) {
                is_kept = false;
                guesses.retain(|&guess| guess != taken);
            }
        }
        let is_present = path.state.get(*variable).is_some();
        is_kept &= is_present;
        is_present
    });
    (substitution, is_kept)
}
