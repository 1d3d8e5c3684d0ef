//! Load forwarding across joins and round loops, where `gvn` loses track.
//!
//! Needs: available loads. Works best after `peel`.
//! Leaves: a copy in place of each load whose place every path has just loaded or stored. Those
//! accesses keep the value in new temporaries.

use whilec_ir::{Executions, Hints, Inst, InstKind, Location, Operand, Program};

use super::edit::{Edits, LoopEdits};
use crate::analyses::available_loads::{MAX_SLOTS, Route, Slot};
use crate::analyses::{AvailableLoads, Summaries, range_hints};
use crate::{Pass, Remarks};

pub(crate) struct ForwardLoads;

impl Pass for ForwardLoads {
    fn name(&self) -> &str {
        "forward-loads"
    }

    fn description(&self) -> &str {
        "replace a load with the value that every path, or the trip before, has loaded or stored"
    }

    fn hints(&self, program: &Program) -> Option<Box<dyn Hints>> {
        range_hints(program)
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        let cfg = body.cfg();
        let Some(available) = AvailableLoads::new(body, &cfg, summaries) else { return };
        let located = cfg.order().iter().flat_map(|&block| body.located(block));
        let redundant: Vec<_> =
            located.filter_map(|(at, _)| Some((at, available.route(at)?))).collect();

        let (mut edits, mut edge_edits) = (Edits::default(), LoopEdits::default());
        for (load, route) in redundant {
            remarks.changed("loads replaced", body.origin(load), || {
                format!(
                    "every path to {} has that value at hand",
                    body.symbols().show(body.inst(load))
                )
            });
            forward(body, load, route, &mut edits, &mut edge_edits);
        }
        edits.apply(body);
        edge_edits.apply(body, &cfg);
    }
}

fn forward(
    body: &mut Program,
    load: Location,
    route: Route,
    edits: &mut Edits,
    edge_edits: &mut LoopEdits,
) {
    let Route { sources, mut moves } = route;
    let origin = body.origin(load).restricted_to(Executions::Generated);
    let copy = |dest, source: Operand| Inst::new(InstKind::Copy(dest, source), origin);
    let mut temps = [None; MAX_SLOTS];
    let mut temp = |body: &mut Program, Slot(slot)| {
        *temps[slot].get_or_insert_with(|| body.symbols_mut().new_temp())
    };

    let (dest, first) =
        (body.inst(load).def().expect("a load assigns"), temp(body, Slot::default()));
    edits.replace(load, InstKind::Copy(dest, first.into()));
    for source in sources.into_iter().filter(|it| (it.at, it.slot) != (load, Slot::default())) {
        edits.insert_after(source.at, copy(temp(body, source.slot), source.value));
    }
    moves.sort_by_key(|it| it.edge);
    for moves in moves.chunk_by(|a, b| a.edge == b.edge) {
        // The moves of one edge happen at once, so all are read before any is written.
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for it in moves {
            let saved = body.symbols_mut().new_temp();
            reads.push(copy(saved, temp(body, it.from).into()));
            writes.push(copy(temp(body, it.to), saved.into()));
        }
        edge_edits.on_exit(moves[0].edge, [reads, writes].concat());
    }
}
