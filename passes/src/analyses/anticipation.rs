//! The very busy expressions that may be computed early.
//!
//! None moves round a loop, which may never end. A division that may fail moves only to the start
//! of its block, and only if nothing observable comes before it there. A costly product passes
//! nothing that may end the run.

use std::sync::Arc;

use cranelift_entity::EntityRef;
use whilec_ir::cfg::Cfg;
use whilec_ir::{Block, Inst, Lists, Location, Program};

use super::speculation::{is_always_cheap, may_end_run};
use super::{Expression, Expressions, VeryBusyExpressions};
use crate::dataflow::{Analysis, BitSet, Direction, Edge, GenKill, Must};

/// The edges that no expression is anticipated across.
#[derive(Clone, Copy)]
pub(crate) enum Barrier {
    BackEdges,
    Joins,
}

pub(crate) struct Anticipation<'e> {
    program: &'e Program,
    cfg: Arc<Cfg>,
    busy: VeryBusyExpressions<'e, Program>,
    may_trap: BitSet<Expression>,
    costly: BitSet<Expression>,
    barrier: Barrier,
    /// Where each expression is computed, in block order.
    occurrences: Lists<Expression, Location>,
}

impl<'e> Anticipation<'e> {
    pub(crate) fn new(
        program: &'e Program,
        expressions: &'e Expressions<'e, Program>,
        barrier: Barrier,
    ) -> Self {
        let (cfg, count) = (program.cfg(), expressions.count());
        let all = || (0..count).map(Expression::new);
        let may_trap = BitSet::of(count, all().filter(|&it| expressions.expr(it).may_trap()));
        let is_costly =
            |&it: &Expression| !is_always_cheap(expressions.expr(it), program.symbols());
        let costly = BitSet::of(count, all().filter(is_costly));
        let places = cfg.order().iter().flat_map(|&block| program.located(block));
        let places: Vec<_> = places.filter_map(|(at, _)| Some((expressions.at(at)?, at))).collect();
        let occurrences = Lists::from_pairs(count, &places);
        let busy = VeryBusyExpressions::new(expressions);
        Anticipation { program, cfg, busy, may_trap, costly, barrier, occurrences }
    }

    /// Removes from `set` what cannot move up past the statement at `at`.
    #[inline]
    pub(crate) fn kill(&self, at: Location, set: &mut BitSet<Expression>) {
        if !self.may_trap.is_empty() && self.program.get(at).is_some_and(|it| it.has_effect()) {
            set.subtract(&self.may_trap);
        }
        if !self.costly.is_empty() && self.program.get(at).is_some_and(may_end_run) {
            set.subtract(&self.costly);
        }
        self.busy.kill(at, set);
    }

    /// The number of places that compute `expression`.
    pub(crate) fn computation_count(&self, expression: Expression) -> usize {
        self.occurrences[expression].len()
    }

    /// The next computation of `expression`, which is anticipated at the start of `block`.
    pub(crate) fn next_computation(&self, expression: Expression, block: Block) -> &'e Inst {
        let places = &self.occurrences[expression];
        let position = self.cfg.position(block);
        let next = places.partition_point(|at| self.cfg.position(at.block()) < position);
        self.program.inst(places[next])
    }
}

impl Analysis for Anticipation<'_> {
    type Fact = Must<Expression>;

    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self) -> Must<Expression> {
        self.busy.bottom()
    }

    fn boundary(&self) -> Must<Expression> {
        self.busy.boundary()
    }

    #[inline]
    fn transfer(&self, at: Location, anticipated: &mut Must<Expression>) {
        self.kill(at, anticipated);
        self.busy.generate(at, anticipated);
    }

    #[inline]
    fn transfer_edge(&self, from: Block, to: Block, anticipated: &mut Must<Expression>) -> Edge {
        let is_barrier = match self.barrier {
            Barrier::BackEdges => self.cfg.is_back_edge(from, to),
            Barrier::Joins => self.cfg.sole_predecessor(to).is_none(),
        };
        if is_barrier {
            *anticipated = self.boundary();
        }
        anticipated.subtract(&self.may_trap);
        Edge::Executable
    }
}
