//! Where the paths of a program are cut, and which of its procedures get a contract.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use whilec_ir::{Block, Body, CallGraph, Location, Program, Terminator};

pub(super) struct Outline {
    /// The headers of loops, and other places to which too many paths lead.
    cuts: FxHashSet<(Body, Location)>,
    calls: CallGraph,
    /// Whether a call of each body may pass a cut.
    has_cut: SecondaryMap<Body, bool>,
}

impl Outline {
    /// Cuts `program` so that about `max_paths` at most lead from one cut to another.
    pub(super) fn new(program: &Program, max_paths: usize) -> Outline {
        let calls = CallGraph::of(program);
        let (mut cuts, mut has_cut) = (FxHashSet::default(), SecondaryMap::<Body, bool>::new());
        let mut returning = SecondaryMap::<Body, usize>::new();
        for &body in calls.bottom_up().flatten() {
            let (code, earlier_cuts) = (program.body(body), cuts.len());
            let (cfg, mut arriving) = (code.cfg(), SecondaryMap::<Block, usize>::new());
            for &block in cfg.order() {
                let mut paths = arriving[block].max(1);
                if cfg.loops().headed_by(block).is_some() || paths > max_paths {
                    cuts.insert((body, Location::new(block, 0)));
                    paths = 1;
                }
                for (at, inst) in code.located(block) {
                    let Some(callee) = inst.op().callee().map(Body::Procedure) else { continue };
                    if paths * returning[callee] > max_paths && paths > 1 {
                        cuts.insert((body, at));
                        paths = 1;
                    }
                    paths *= returning[callee].clamp(1, max_paths);
                }
                code.successors(block).iter().for_each(|&it| arriving[it] += paths);
                if *code.terminator(block) == Terminator::Return {
                    returning[body] += paths;
                }
            }
            has_cut[body] =
                cuts.len() > earlier_cuts || calls.callees(body).iter().any(|&it| has_cut[it]);
        }
        Outline { cuts, calls, has_cut }
    }

    pub(super) fn is_cut(&self, body: Body, at: Location) -> bool {
        self.cuts.contains(&(body, at))
    }

    pub(super) fn is_recursive(&self, body: Body) -> bool {
        self.calls.is_recursive(body)
    }

    pub(super) fn has_cut(&self, body: Body) -> bool {
        self.has_cut[body]
    }

    /// The procedures that the main body may come to call.
    pub(super) fn procedures(&self) -> impl Iterator<Item = Body> {
        let bodies = self.calls.bottom_up().flatten().copied();
        bodies.filter(|&it| it != Body::Main && self.calls.is_reachable(it))
    }
}
