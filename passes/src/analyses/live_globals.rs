//! Live globals: loaded on some path from a point, before they are stored to.

use whilec_ir::{Body, Global, Location, Op, Place, Program};

use super::Summaries;
use crate::dataflow::{BitSet, Direction, GenKill, May};

/// Finds the global integers whose present values may still be loaded.
pub(crate) struct LiveGlobals<'a> {
    pub(crate) body: &'a Program,
    pub(crate) summaries: &'a Summaries,
}

impl GenKill for LiveGlobals<'_> {
    type Element = Global;
    type Set = May<Global>;

    const FLOW: Direction = Direction::Backward;

    fn universe(&self) -> usize {
        self.body.symbols().declarations().globals().len()
    }

    /// After a procedure, the run goes on.
    fn boundary_set(&self) -> BitSet<Global> {
        if self.body.symbols().is_procedure() {
            self.summaries.body(Body::Main).reads.clone()
        } else {
            BitSet::empty(self.universe())
        }
    }

    #[inline]
    fn kill(&self, at: Location, live: &mut BitSet<Global>) {
        if let Some(Op::Store(Place::Global(global), _)) = self.body.get(at).map(|it| it.op()) {
            live.remove(global);
        }
    }

    #[inline]
    fn generate(&self, at: Location, live: &mut BitSet<Global>) {
        match self.body.get(at).map(|inst| inst.op()) {
            Some(Op::Load(_, Place::Global(global))) => live.insert(global),
            Some(Op::Call(_, callee, _)) => _ = live.union(&self.summaries.call(callee).reads),
            _ => {}
        }
    }
}
