//! Strong liveness: a variable is live only if a statement that is needed may read it.
//!
//! A statement is needed if it has an effect or assigns a live variable. A branch is needed if a
//! needed statement may run before its arms meet again. Going round a loop is always needed, since
//! the loop may never end.

use std::sync::Arc;

use whilec_ir::cfg::{Cfg, ControlPoint, PostDominators};
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Inst, Location, Program, Var};

use super::LiveVariables;
use super::dependences::for_each_source;
use crate::dataflow::{Analysis, Direction, Edge, GenKill, Lattice, May};

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct StrongLiveSet {
    live: May<Var>,
    /// A live temporary that is kept out of `live` until the block ends. Most are assigned by the
    /// very next instruction, and so never cost the set a chunk.
    last_temp: Option<Var>,
    /// The earliest needed point that some path reaches.
    next_needed: ControlPoint,
}

impl StrongLiveSet {
    #[inline]
    pub(crate) fn is_live(&self, var: Var) -> bool {
        self.last_temp == Some(var) || self.live.contains(var)
    }

    #[inline]
    fn set_last_temp(&mut self, temp: Option<Var>) {
        if let Some(earlier) = std::mem::replace(&mut self.last_temp, temp) {
            self.live.insert(earlier);
        }
    }
}

impl Lattice for StrongLiveSet {
    #[inline]
    fn join(&mut self, other: &StrongLiveSet) -> bool {
        let is_earlier = other.next_needed < self.next_needed;
        self.next_needed = self.next_needed.min(other.next_needed);
        self.live.join(&other.live) | is_earlier
    }
}

pub(crate) struct StrongLiveness<'p, F> {
    program: &'p Program,
    cfg: Arc<Cfg>,
    liveness: LiveVariables<'p, Program>,
    post_dominators: Arc<PostDominators>,
    has_effect: F,
}

impl<'p, F: Fn(Location, &Inst) -> bool> StrongLiveness<'p, F> {
    pub(crate) fn new(program: &'p Program, has_effect: F) -> Self {
        let cfg = program.cfg();
        let post_dominators = cfg.post_dominators(program);
        let liveness = LiveVariables::new(program);
        StrongLiveness { program, cfg, liveness, post_dominators, has_effect }
    }

    /// Whether the instruction or branch at `at` is needed, given what is needed `after` it.
    #[inline]
    pub(crate) fn is_needed(&self, at: Location, after: &StrongLiveSet) -> bool {
        match self.program.get(at) {
            Some(inst) => {
                inst.def().is_some_and(|var| after.is_live(var)) || (self.has_effect)(at, inst)
            }
            None => after.next_needed < self.post_dominators.parent(at.block()),
        }
    }
}

impl<F: Fn(Location, &Inst) -> bool> Analysis for StrongLiveness<'_, F> {
    type Fact = StrongLiveSet;

    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self) -> StrongLiveSet {
        StrongLiveSet {
            live: self.liveness.bottom(),
            last_temp: None,
            next_needed: ControlPoint::EXIT,
        }
    }

    fn boundary(&self) -> StrongLiveSet {
        let mut needs = self.bottom();
        self.program.observed().iter().for_each(|&var| needs.live.insert(var));
        needs
    }

    #[inline]
    fn transfer(&self, at: Location, needs: &mut StrongLiveSet) {
        if self.is_needed(at, needs) {
            needs.last_temp.take_if(|temp| self.program.get(at).and_then(Inst::def) == Some(*temp));
            self.liveness.kill(at, &mut needs.live);
            self.program.for_each_use(at, |var| match self.program.symbols().is_temp(var) {
                true => needs.set_last_temp(Some(var)),
                false => needs.live.insert(var),
            });
            needs.next_needed = self.post_dominators.point(at.block());
        }
        if at.index() == 0 {
            needs.set_last_temp(None);
        }
    }

    #[inline]
    fn transfer_edge(&self, from: Block, to: Block, needs: &mut StrongLiveSet) -> Edge {
        if self.cfg.is_back_edge(from, to) {
            needs.next_needed = self.post_dominators.across(&self.cfg, from, to);
        }
        Edge::Executable
    }

    fn hasten(&self, blocks: &[Block], earlier: &StrongLiveSet, needs: &mut StrongLiveSet) {
        let mut newly_live = needs.live.clone();
        newly_live.subtract(&earlier.live);
        for_each_source(self.program, blocks, newly_live.iter().collect(), |var| {
            needs.live.insert(var);
        });
    }
}
