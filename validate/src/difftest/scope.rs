//! The inputs that a comparison is about.

use cranelift_entity::EntitySet;
use whilec_ir::{Check, Inst, Op, Program};

use super::Behaviour;

#[derive(Clone, Copy)]
pub(crate) enum Scope {
    All,
    /// Those on which no `assume` of the first program fails.
    Assumed {
        /// Whether one may come after a loop or a call, so that a run which is cut off may yet meet it.
        is_late: bool,
    },
}

impl Scope {
    pub(crate) fn assumed_by(program: &Program) -> Scope {
        let mut is_late = program.procedures().any(|it| it.1.all_insts().any(is_assumption));
        let (cfg, mut late_blocks) = (program.cfg(), EntitySet::new());
        for &block in cfg.order() {
            let mut is_after =
                late_blocks.contains(block) || cfg.loops().innermost(block).is_some();
            for inst in program.insts(block) {
                is_late |= is_after && is_assumption(inst);
                is_after |= matches!(inst.op(), Op::Call(..) | Op::Write(_));
            }
            late_blocks.extend(program.successors(block).iter().copied().filter(|_| is_after));
        }
        Scope::Assumed { is_late }
    }

    /// Whether it is certain to include the input of this `run` of the first program.
    pub(crate) fn includes(self, run: &Behaviour) -> bool {
        match self {
            Scope::All => true,
            Scope::Assumed { is_late } => {
                !run.breaks_assumption() && (run.is_definite() || !is_late)
            }
        }
    }
}

pub(crate) fn is_assumption(inst: &Inst) -> bool {
    matches!(inst.op(), Op::Check(Check::Assume, _))
}
