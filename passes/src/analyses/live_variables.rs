//! Live variables: read on some path from a point, before they are assigned.

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;
use whilec_ir::flow::FlowGraph;
use whilec_ir::{Block, Location, Program, Var};

use crate::dataflow::{Analysis, BitSet, Direction, GenKill, May, sweep};

/// Finds the variables whose present values may still be read.
pub struct LiveVariables<'g, G> {
    graph: &'g G,
    at_exit: &'g [Var],
}

impl<'g, G: FlowGraph> LiveVariables<'g, G> {
    /// The analysis with nothing live at the end. In the IR, `return` reads what is observed.
    pub fn new(graph: &'g G) -> Self {
        LiveVariables::observing(graph, &[])
    }

    /// The analysis with `at_exit` live at the end.
    pub fn observing(graph: &'g G, at_exit: &'g [Var]) -> Self {
        LiveVariables { graph, at_exit }
    }

    /// The variables that are live where the program starts.
    pub fn at_entry(&self) -> Vec<Var> {
        let start = Location::new(Block::new(0), 0);
        let mut live = self.bottom();
        sweep(self.graph, self, |at, after| {
            if at == start {
                live = after.clone();
            }
        });
        self.transfer(start, &mut live);
        live.iter().collect()
    }
}

impl<G: FlowGraph> GenKill for LiveVariables<'_, G> {
    type Element = Var;
    type Set = May<Var>;

    const FLOW: Direction = Direction::Backward;

    fn universe(&self) -> usize {
        self.graph.symbols().var_count()
    }

    fn boundary_set(&self) -> BitSet<Var> {
        BitSet::of(self.universe(), self.at_exit.iter().copied())
    }

    #[inline]
    fn kill(&self, at: Location, live: &mut BitSet<Var>) {
        self.graph.for_each_def(at, |var, _| live.remove(var));
    }

    #[inline]
    fn generate(&self, at: Location, live: &mut BitSet<Var>) {
        self.graph.for_each_use(at, |var| live.insert(var));
    }
}

/// The variables that may be read before they are assigned. In the IR, `return` counts as a read.
pub fn inputs(graph: &impl FlowGraph) -> Vec<Var> {
    LiveVariables::new(graph).at_entry()
}

/// The variables of a procedure that it may read while they still hold the 0 that they start with.
pub(crate) fn zeroed_inputs(graph: &impl FlowGraph) -> Vec<Var> {
    let mut inputs = inputs(graph);
    inputs.retain(|&var| graph.symbols().starts_at_zero(var));
    inputs
}

/// The variables that are live at the start of each of `blocks`.
pub(crate) fn live_into(
    program: &Program,
    blocks: impl Iterator<Item = Block>,
) -> FxHashMap<Block, BitSet<Var>> {
    let mut is_wanted = SecondaryMap::<Block, bool>::new();
    blocks.for_each(|block| is_wanted[block] = true);
    let liveness = LiveVariables::new(program);
    let mut sets = FxHashMap::default();
    sweep(program, &liveness, |at, after| {
        if at.index() == 0 && is_wanted[at.block()] {
            let mut live = after.clone();
            liveness.transfer(at, &mut live);
            sets.insert(at.block(), BitSet::clone(&live));
        }
    });
    sets
}
