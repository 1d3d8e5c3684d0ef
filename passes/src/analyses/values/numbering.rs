//! The value of each variable, on one walk through the blocks in order.
//!
//! No fixed point is needed: a loop's header forgets the variables that the loop assigns.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use whilec_ir::cfg::{Cfg, Loop};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Lists, Location, Operand, Program, Symbols, UseCounts, Var};

use super::{Node, Value, Values};
use crate::dataflow::{EntityMap, Lattice};

/// A variable's value on every path, if it has one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct KnownValue(PackedOption<Value>);

impl Lattice for KnownValue {
    #[inline]
    fn join(&mut self, other: &KnownValue) -> bool {
        self != other && self.0.take().is_some()
    }
}

type State = EntityMap<Var, KnownValue>;

pub(crate) struct Numbering {
    pub(crate) values: Values,
    cfg: Arc<Cfg>,
    use_counts: Arc<UseCounts>,
    block: Block,
    state: State,
    /// A temporary with one assignment has its value wherever that dominates, so no state holds it.
    temps: SecondaryMap<Var, Option<(Value, Block)>>,
    /// The join of the states that have left for each block that is still to come.
    waiting: SecondaryMap<Block, Option<State>>,
    /// Variables that got each value, and may have lost it since.
    holders: SecondaryMap<Value, [PackedOption<Var>; 2]>,
    /// The sorted positions of the blocks in loops that assign each variable.
    assigned_at: Lists<Var, u32>,
}

impl Numbering {
    pub(crate) fn new(program: &Program) -> Numbering {
        let (cfg, var_count, size) = (program.cfg(), program.symbols().var_count(), program.size());
        let (use_counts, mut assignments) = (program.use_counts(), Vec::new());
        for (position, &block) in cfg.order().iter().enumerate() {
            if cfg.loops().innermost(block).is_some() {
                let assigned = program.insts(block).iter().filter_map(|inst| inst.def());
                let assigned = assigned.filter(|&var| !use_counts.is_single_assignment(var));
                assignments.extend(assigned.map(|var| (var, position as u32)));
            }
        }
        let (mut temps, mut holders) = (SecondaryMap::new(), SecondaryMap::new());
        temps.resize(var_count);
        holders.resize(size);
        Numbering {
            values: Values::new(size),
            cfg,
            use_counts,
            block: program.entry(),
            state: State::top(),
            temps,
            waiting: SecondaryMap::new(),
            holders,
            assigned_at: Lists::from_pairs(var_count, &assignments),
        }
    }

    /// Moves to the start of `block`, the next in order.
    pub(crate) fn enter(&mut self, program: &Program, block: Block) {
        let mut state = self.waiting[block].take();
        if let Some(entered) = self.cfg.loops().headed_by(block) {
            state = state.filter(|_| self.cfg.loops().is_natural(entered));
            state.iter_mut().for_each(|state| self.forget_assigned(program, entered, state));
        }
        (self.block, self.state) = (block, state.unwrap_or_else(State::top));
    }

    /// Moves past the end of `block`.
    pub(crate) fn leave(&mut self, program: &Program, block: Block) {
        let state = std::mem::replace(&mut self.state, State::top());
        for &next in program.successors(block) {
            match &mut self.waiting[next] {
                _ if self.cfg.is_back_edge(block, next) => {}
                Some(known) => _ = known.join(&state),
                nothing => *nothing = Some(state.clone()),
            }
        }
    }

    fn forget_assigned(&self, program: &Program, entered: Loop, state: &mut State) {
        let loops = self.cfg.loops();
        let inside = loops.positions(entered);
        // The outer header forgot them all, so they can be known only if mentioned since. Scanning
        // the shorter of the two stretches keeps a deep nest from costing the square of its depth.
        let since_outer = loops.parent(entered).map(|it| loops.positions(it).start..inside.start);
        let Some(before) = since_outer.filter(|before| before.len() < inside.len()) else {
            let insts = self.cfg.order()[inside].iter().flat_map(|&block| program.insts(block));
            return insts
                .filter_map(|it| it.def())
                .for_each(|var| state.set(var, KnownValue::default()));
        };
        let mut forget = |var: Var| {
            let positions = &self.assigned_at[var];
            let first = positions.partition_point(|&position| (position as usize) < inside.start);
            if positions.get(first).is_some_and(|&position| (position as usize) < inside.end) {
                state.set(var, KnownValue::default());
            }
        };
        for &block in &self.cfg.order()[before] {
            for at in (0..program.statement_count(block)).map(|it| Location::new(block, it)) {
                program.for_each_def(at, |var, _| forget(var));
                program.for_each_use(at, &mut forget);
            }
        }
    }

    /// The value of `operand`, unless it is a variable of which nothing is known.
    #[inline]
    pub(crate) fn value_of(&mut self, operand: Operand, symbols: &Symbols) -> Option<Value> {
        match operand {
            Operand::Var(var) => self.get(var),
            Operand::Const(constant) => Some(match symbols.value(constant).to_i64() {
                Some(word) => self.values.offset(Value::ZERO, word),
                None => self.values.intern(Node::Literal(constant)),
            }),
        }
    }

    #[inline]
    fn get(&self, var: Var) -> Option<Value> {
        let Some((value, block)) = self.temps[var] else { return self.state.get(var).0.expand() };
        (block == self.block || self.cfg.dominators().dominates(block, self.block)).then_some(value)
    }

    /// Notes that `var` has `value` from here on.
    #[inline]
    pub(crate) fn assign(&mut self, var: Var, value: Value) {
        if self.use_counts.is_single_assignment(var) {
            self.temps[var] = Some((value, self.block));
        } else {
            self.state.set(var, KnownValue(value.into()));
        }
        // The earlier holder is kept, because it may still hold in the other arm of a branch.
        let [first, _] = self.holders[value];
        self.holders[value][usize::from(first.is_some())] = var.into();
    }

    /// A variable that has `value` here.
    #[inline]
    pub(crate) fn holder(&self, value: Value) -> Option<Var> {
        let mut candidates = self.holders[value].into_iter().filter_map(PackedOption::expand);
        candidates.find(|&var| self.holds(var, value))
    }

    #[inline]
    pub(crate) fn holds(&self, var: Var, value: Value) -> bool {
        self.get(var) == Some(value)
    }
}
