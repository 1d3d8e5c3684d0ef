//! What a certificate can show.

use rustc_hash::FxHashSet;
use whilec_ir::{Array, Int, Origin};

use super::facts::Facts;
use super::state::{Failure, Machine, Pair, Side, Slot, State};
use super::subject::Subject;
use super::terms::Terms;

/// What is to be proved of two programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// They behave alike on every input.
    #[default]
    Equivalent,
    /// They behave alike on every input on which no `assume` of the first one fails.
    EquivalentIfAssumed,
}

/// The start values and the integers to read of one run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct Run {
    /// By name. Other variables start at 0.
    pub start: Vec<(String, Int)>,
    pub reads: Vec<Int>,
}

/// All but the first are about the left program alone.
#[derive(Clone, Debug)]
pub(crate) enum Theorem {
    Alike(Claim),
    /// No run fails in one of these ways at an instruction of that origin.
    Safe(FxHashSet<(Failure, Origin)>),
    /// This run never ends, and never asks for more to read.
    Endless(Run),
}

impl Theorem {
    /// The sides that it is about.
    pub(crate) fn sides(&self) -> Pair<bool> {
        Pair([true, matches!(self, Theorem::Alike(_))])
    }

    /// The state in which its runs start.
    pub(crate) fn start(&self, subjects: &Pair<Subject>, terms: &mut Terms) -> State {
        let start = |side| self.sides()[side].then(|| subjects[side].start(terms));
        let mut machines = Pair(Side::BOTH.map(start).map(|it| it.unwrap_or_else(Machine::idle)));
        if let Theorem::Endless(run) = self {
            for (var, name) in subjects[Side::Left].program().symbols().named_vars() {
                let slot = Slot::value(Array::Local(var));
                // The length of an array has no start value.
                if machines[Side::Left].get(Slot::cells(Array::Local(var))).is_none() {
                    let given = run.start.iter().rfind(|it| it.0 == name);
                    let value = terms.constant(given.map_or(Int::ZERO, |it| it.1.clone()));
                    machines[Side::Left].set(slot, Some(value));
                }
            }
        }
        State { machines, facts: Facts::default() }
    }

    /// The integers that there are to read, if they are known.
    pub(crate) fn reads(&self) -> Option<&[Int]> {
        if let Theorem::Endless(run) = self { Some(&run.reads) } else { None }
    }
}
