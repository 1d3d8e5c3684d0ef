//! The induction expressions of a small innermost loop: values that each trip moves by one step.

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::algebra::Polynomial;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::{Block, InstKind, Location, Operand, Program, Relation, Symbols, Var};

use super::structure::{LatchDominators, latches};

/// A value in terms of the variables at the start of a trip, and what the next trip adds to it.
#[derive(Clone)]
pub(crate) struct Induction {
    pub(crate) value: Polynomial,
    pub(crate) step: Polynomial,
}

/// The test `var relation limit` at the end of `block`, where the loop does not change the limit.
pub(crate) struct InductionTest {
    pub(crate) block: Block,
    pub(crate) var: Var,
    pub(crate) induction: Induction,
    pub(crate) relation: Relation,
    pub(crate) limit: Polynomial,
}

pub(crate) struct Inductions {
    /// The operations that every trip runs, and that give an induction expression.
    pub(crate) operations: Vec<(Location, Induction)>,
    pub(crate) tests: Vec<InductionTest>,
}

/// The variables that a trip has assigned so far, with their values where those are known.
#[derive(Clone, Default)]
struct State(FxHashMap<Var, Option<Polynomial>>);

impl State {
    fn value(&self, operand: Operand, symbols: &Symbols) -> Option<Polynomial> {
        let assigned = operand.var().and_then(|var| self.0.get(&var).cloned());
        assigned.unwrap_or_else(|| Some(Polynomial::of(operand, symbols)))
    }

    fn join<'s>(states: impl Iterator<Item = &'s State>) -> State {
        let join = |mut joined: State, other: State| {
            for (var, value) in &mut joined.0 {
                value.take_if(|value| other.0.get(var).and_then(Option::as_ref) != Some(value));
            }
            other.0.into_keys().for_each(|var| _ = joined.0.entry(var).or_insert(None));
            joined
        };
        states.cloned().reduce(join).unwrap_or_default()
    }
}

impl Inductions {
    pub(crate) fn of(program: &Program, cfg: &Cfg, of: Loop) -> Inductions {
        let (symbols, blocks) = (program.symbols(), cfg.blocks_of(of));
        let on_every_trip = LatchDominators::new(cfg, of);
        let (mut ends, mut results) = (FxHashMap::<Block, State>::default(), Vec::new());
        for &block in blocks {
            let mut state =
                State::join(cfg.predecessors(block).iter().filter_map(|it| ends.get(it)));
            for (at, inst) in program.located(block) {
                let value = match inst.kind {
                    InstKind::Copy(_, source) => state.value(source, symbols),
                    InstKind::Binary(_, expr) if on_every_trip.contains(block) => {
                        let operands =
                            state.value(expr.lhs, symbols).zip(state.value(expr.rhs, symbols));
                        let value = operands
                            .and_then(|(lhs, rhs)| lhs.apply(expr.op, &rhs))
                            .filter(is_small);
                        results.extend(value.clone().map(|value| (at, value)));
                        value
                    }
                    _ => None,
                };
                state.0.extend(inst.def().map(|dest| (dest, value)));
            }
            ends.insert(block, state);
        }

        let assigned = ends.values().flat_map(|state| state.0.keys().copied()).collect();
        let steps = Steps { assigned, next: State::join(latches(cfg, of).map(|it| &ends[&it])) };
        let test_of = |&block: &Block| {
            let (test, state) = (program.terminator(block).test()?, &ends[&block]);
            [test, test.swapped()].into_iter().find_map(|test| {
                let limit = state.value(test.rhs, symbols).filter(|it| steps.is_invariant(it))?;
                let induction = steps.induction(state.value(test.lhs, symbols)?)?;
                Some(InductionTest {
                    block,
                    var: test.lhs.var()?,
                    induction,
                    relation: test.relation,
                    limit,
                })
            })
        };
        let operations =
            results.into_iter().filter_map(|(at, it)| Some((at, steps.induction(it)?)));
        Inductions {
            operations: operations.collect(),
            tests: blocks.iter().filter_map(test_of).collect(),
        }
    }
}

struct Steps {
    assigned: FxHashSet<Var>,
    /// The state at the start of the next trip.
    next: State,
}

impl Steps {
    fn is_invariant(&self, value: &Polynomial) -> bool {
        value.vars().all(|var| !self.assigned.contains(&var))
    }

    fn induction(&self, value: Polynomial) -> Option<Induction> {
        let next = |var| self.next.0.get(&var).cloned().unwrap_or(Some(Polynomial::var(var)));
        value.vars().try_for_each(|var| next(var).map(drop))?;
        let step = &value.substitute(|var| next(var).unwrap_or_default()) - &value;
        (!step.is_zero() && self.is_invariant(&step)).then_some(Induction { value, step })
    }
}

fn is_small(value: &Polynomial) -> bool {
    value.terms().len() <= 5
        && value.degree() <= 2
        && value.coefficients().all(|it| it.bits() <= 64)
}
