//! The variables whose start values matter.

use whilec_ir::{CallGraph, Global, Location, Op, Operand, Place, Program, Var, VarName};
use whilec_passes::analyses::LiveVariables;

use super::globals::{GlobalEffects, live_before};

/// The variables of the main body whose start values may be read, there or in a procedure.
/// Being observed counts as a read.
#[doc(hidden)]
pub fn inputs(program: &Program) -> Vec<Var> {
    let stores = start_stores(program);
    let start = Location::new(program.entry(), stores.len());
    let mut inputs = live_before(program, &LiveVariables::new(program), start);
    if !stores.is_empty() {
        let effects = GlobalEffects::find(program, &CallGraph::of(program));
        let live = live_before(program, &effects.liveness(program), start);
        for (global, var) in stores {
            if effects.follows(global) && live.contains(global) {
                inputs.insert(var);
            }
        }
    }
    inputs.iter().collect()
}

/// The instructions `@g = g` with which a main body starts. They only hand on the start values.
pub(super) fn start_stores(body: &Program) -> Vec<(Global, Var)> {
    let symbols = body.symbols();
    let stores = body.insts(body.entry()).iter().map_while(|inst| {
        let Op::Store(Place::Global(global), Operand::Var(var)) = inst.op() else { return None };
        let name = VarName::Named(symbols.declarations().global_name(global));
        let runs_once = !symbols.is_procedure() && body.cfg().predecessors(body.entry()).is_empty();
        (runs_once && symbols.name(var) == name).then_some((global, var))
    });
    stores.collect()
}
