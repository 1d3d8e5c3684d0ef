//! Dead-store elimination.
//!
//! Needs: summaries, live globals.
//! Leaves: no store to a global that nothing loads afterwards, and no store to a cell that the next
//! instruction with an effect overwrites. Any other store to a cell stays, since it may fail.

use whilec_ir::{Block, Location, Op, Place, Program};

use super::edit::Edits;
use crate::analyses::{LiveGlobals, Summaries};
use crate::dataflow::sweep;
use crate::{Pass, Remarks};

pub(crate) struct Dse;

impl Pass for Dse {
    fn name(&self) -> &str {
        "dse"
    }

    fn description(&self) -> &str {
        "remove stores that nothing loads"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        let mut dead = Vec::new();
        sweep(body, &LiveGlobals { body, summaries }, |at, live| {
            if let Some(Op::Store(Place::Global(global), _)) = body.get(at).map(|inst| inst.op())
                && !live.contains(global)
            {
                dead.push(at);
            }
        });
        body.blocks().for_each(|block| find_overwritten(body, block, &mut dead));
        let mut edits = Edits::default();
        for at in dead {
            remarks.changed("stores removed", body.origin(at), || {
                format!("nothing loads {}", body.symbols().show(body.inst(at)))
            });
            edits.remove(at);
        }
        edits.apply(body);
    }
}

/// If the index is out of range, the later store fails in place of the earlier one.
fn find_overwritten(body: &Program, block: Block, dead: &mut Vec<Location>) {
    let mut overwritten: Option<Place> = None;
    for (at, inst) in body.located(block).rev() {
        let changes_index = |place: &mut Place| place.index().and_then(|it| it.var()) == inst.def();
        match inst.op() {
            Op::Store(place, _) if overwritten == Some(place) => dead.push(at),
            Op::Store(place @ Place::Cell(..), _) => overwritten = Some(place),
            _ if inst.has_effect() => overwritten = None,
            _ => _ = overwritten.take_if(changes_index),
        }
    }
}
