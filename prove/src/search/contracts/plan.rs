//! The guesses that a contract starts from.

use std::collections::BTreeSet;

use whilec_ir::{BinOp, Location, Op, Operand, Terminator};

use crate::checker::Side::{self, Left, Right};
use crate::checker::state::{Slot, State, Variable};
use crate::checker::terms::{Symbol, Term};
use crate::checker::trie::Trie;
use crate::search::alignment::Alignment;
use crate::search::context::Context;

/// What a variable may equal at the entry or the exit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guess {
    Constant(Term),
    /// An earlier variable, at the same time.
    Same(Variable),
    /// What it was at the entry.
    Unchanged,
    /// A total at the entry, combined with the result of the left side.
    Accumulated(Variable, BinOp, Variable),
}

/// The variables that a contract speaks of at one end. Only the first guess of each is taken.
pub(super) type Guesses = Vec<(Variable, Vec<Guess>)>;

pub(super) struct Plan {
    pub(super) entry: Guesses,
    pub(super) exit: Guesses,
}

/// Makes the first guesses from the first call.
pub(super) struct Planner<'s, 'a, 'p> {
    pub(super) state: &'s State,
    pub(super) alignment: &'s Alignment<'p>,
    /// Whether to hope for constants, and for globals that a call puts back.
    pub(super) is_bold: bool,
    /// A constant that the left side may always return.
    pub(super) result: Option<Term>,
    pub(super) cx: &'s Context<'a, 'p>,
}

impl Planner<'_, '_, '_> {
    pub(super) fn plan(self) -> Plan {
        let Planner { state, alignment, is_bold, .. } = self;
        let footprint =
            |side: Side| self.cx.subjects[side].footprint(state.machines[side].frame.body);
        let used = Side::BOTH
            .map(|side| footprint(side).uses.iter().map(move |&it| Variable::new(side, it)));
        let mut globals: BTreeSet<Variable> = used.into_iter().flatten().collect();
        globals.extend(
            globals.iter().filter_map(|&it| alignment.counterpart(it, state)).collect::<Vec<_>>(),
        );

        let (mut entry, mut exit) = (Guesses::new(), Guesses::new());
        for side in Side::BOTH {
            let locals =
                state.machines[side].frame.locals.beyond(&Trie::Empty, Symbol(0)).into_iter();
            let locals = locals.map(|(key, _)| Variable::new(side, Slot::Local(key)));
            let globals = || globals.iter().copied().filter(|it| it.side == side);
            entry.extend(locals.chain(globals()).map(|it| (it, self.entry_guesses(it))));
            exit.extend(self.result(side).map(|it| (it, self.result_guesses(side))));
            exit.extend(globals().map(|variable| {
                let may_change = footprint(side).changes.contains(&variable.slot);
                let same =
                    alignment.counterpart(variable, state).filter(|_| may_change && side == Right);
                let unchanged = (is_bold || !may_change).then_some(Guess::Unchanged);
                (variable, same.map(Guess::Same).into_iter().chain(unchanged).collect())
            }));
        }
        Plan { entry, exit }
    }

    fn parameters(&self, side: Side) -> impl Iterator<Item = Variable> {
        let parameters = self.cx.code(side, self.state).symbols().parameters();
        parameters.map(move |var| Variable::new(side, Slot::of(var)))
    }

    fn result(&self, side: Side) -> Option<Variable> {
        let result = self.cx.code(side, self.state).observed().first();
        result.map(|&var| Variable::new(side, Slot::of(var)))
    }

    fn entry_guesses(&self, variable: Variable) -> Vec<Guess> {
        let value = self.state.get(variable);
        let is_parameter = self.parameters(variable.side).any(|it| it == variable);
        let is_input = is_parameter || matches!(variable.slot, Slot::Global(_));
        let mut guesses = Vec::new();
        if variable.side == Right && is_input {
            let namesake = self.alignment.counterpart(variable, self.state);
            let is_unrelated = is_parameter && !self.alignment.is_compile();
            let equals =
                self.parameters(Left).filter(|&it| is_unrelated && self.state.get(it) == value);
            guesses.extend(namesake.into_iter().chain(equals).map(Guess::Same));
        }
        let constant = value.filter(|&it| self.cx.terms.as_constant(it).is_some());
        guesses.extend(constant.filter(|_| self.is_bold || !is_input).map(Guess::Constant));
        guesses
    }

    /// A right side that starts in the middle of its body may have been accumulating the result.
    fn result_guesses(&self, side: Side) -> Vec<Guess> {
        let Some(left) = self.result(Left).filter(|_| side == Right) else {
            return Vec::from_iter(self.result.map(Guess::Constant));
        };
        let code = self.cx.code(Right, self.state);
        let is_under_way =
            self.state.machines[Right].frame.at != Some(Location::new(code.entry(), 0));
        let returns = code.blocks().rev().filter(|&it| *code.terminator(it) == Terminator::Return);
        let accumulated = returns.filter(|_| is_under_way).find_map(|block| {
            let Op::Binary(result, expr) = code.insts(block).last()?.op() else { return None };
            let total = Variable::new(Right, Slot::of(expr.lhs.var()?));
            let fits = expr.rhs == Operand::Var(result) && self.state.get(total).is_some();
            fits.then_some(Guess::Accumulated(total, expr.op, left))
        });
        accumulated.into_iter().chain([Guess::Same(left)]).collect()
    }
}
