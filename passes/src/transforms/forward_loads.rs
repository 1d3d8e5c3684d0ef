//! Load forwarding across joins and round loops, where `gvn` loses track.
//!
//! Needs: available loads. Works best after `peel`.
//! Leaves: a copy in place of each load whose place every path has just loaded or stored. Those
//! accesses keep the value in a new temporary.

use whilec_ir::{Executions, Inst, InstKind, Program};

use super::edit::Edits;
use crate::analyses::{AvailableLoads, Summaries};
use crate::{Pass, Remarks};

pub(crate) struct ForwardLoads;

impl Pass for ForwardLoads {
    fn name(&self) -> &str {
        "forward-loads"
    }

    fn description(&self) -> &str {
        "replace a load with the value that every path, or the trip before, has loaded or stored"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        self.run_with(program, &Summaries::of(program), remarks);
    }

    fn run_with(&self, body: &mut Program, summaries: &Summaries, remarks: &mut Remarks) {
        let cfg = body.cfg();
        let Some(available) = AvailableLoads::new(body, &cfg, summaries) else { return };
        let located = cfg.order().iter().flat_map(|&block| body.located(block));
        let redundant: Vec<_> =
            located.filter_map(|(at, _)| Some((at, available.sources(at)?))).collect();

        let mut edits = Edits::default();
        for (load, sources) in redundant {
            let temp = body.symbols_mut().new_temp();
            let inst = body.inst(load);
            remarks.changed("loads replaced", inst.origin, || {
                format!("every path to {} has that value at hand", body.symbols().show(inst))
            });
            for source in sources.into_iter().filter(|source| source.at != load) {
                let origin = body.origin(source.at).restricted_to(Executions::Generated);
                edits
                    .insert_after(source.at, Inst::new(InstKind::Copy(temp, source.value), origin));
            }
            edits.replace(load, InstKind::Copy(inst.def().expect("a load assigns"), temp.into()));
        }
        edits.apply(body);
    }
}
