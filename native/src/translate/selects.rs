//! If-conversion: a branch whose arms only copy becomes a choice of values. It pays where the
//! processor cannot predict the branch, which is taken to be so in code that uses memory.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use whilec_ir::{Block, Op, Operand, Terminator, Var};

use super::Translator;
use crate::arithmetic::Word;
use crate::interval::Interval;
use crate::meter::Meter;

/// The most copies in an arm.
const MAX_COPIES: usize = 2;

/// One way from a branch to `join`.
struct Arm {
    /// The variables that it assigns, and what each source was before the branch.
    copies: Vec<(Var, Operand)>,
    cost: Meter,
    join: Block,
}

impl Arm {
    /// What `var` holds at the join, in terms of the values before the branch.
    fn source_of(&self, var: Var) -> Operand {
        self.copies.iter().rfind(|(dest, _)| *dest == var).map_or(var.into(), |&(_, source)| source)
    }
}

impl Translator<'_, '_> {
    /// Does what both arms of a branch do, and gives the block at which they meet. Does nothing
    /// unless they only copy.
    pub(super) fn select(&mut self, holds: Value, targets: [Block; 2]) -> Option<Block> {
        let [yes, no] = targets.map(|target| self.arm(target));
        if yes.join != no.join || !self.region.uses_memory {
            return None;
        }
        let Self { region, .. } = *self;
        let live = region.liveness.at_start(yes.join);
        let mut chosen = Vec::new();
        for &(var, _) in yes.copies.iter().chain(&no.copies) {
            if region.shared.get_index_of(&var).is_some_and(|index| live[index]) {
                let [a, b] = [&yes, &no].map(|arm| self.word(arm.source_of(var)).value);
                chosen
                    .push((var, Word::new(self.builder.ins().select(holds, a, b), Interval::ALL)));
            }
        }
        self.assigned.extend(chosen);
        for target in targets.into_iter().filter(|&target| target != yes.join) {
            region.program.insts(target).iter().for_each(|inst| self.checked.apply(inst));
        }
        self.pending = self.pending + no.cost;
        if yes.cost != no.cost {
            let [more, none] =
                [(yes.cost - no.cost).0, 0].map(|it| self.builder.ins().iconst(I64, it));
            let (meter, extra) =
                (self.builder.use_var(self.meter), self.builder.ins().select(holds, more, none));
            let meter = self.builder.ins().iadd(meter, extra);
            self.builder.def_var(self.meter, meter);
        }
        Some(yes.join)
    }

    /// The arm through `block`, or else the empty one that leads to it.
    fn arm(&self, block: Block) -> Arm {
        self.arm_through(block).unwrap_or(Arm {
            copies: Vec::new(),
            cost: Meter::default(),
            join: block,
        })
    }

    fn arm_through(&self, block: Block) -> Option<Arm> {
        let program = self.region.program;
        let &Terminator::Goto(join) = program.terminator(block) else { return None };
        if self.is_join(block)
            || !self.targets.contains_key(&block)
            || program.insts(block).len() > MAX_COPIES
        {
            return None;
        }
        let mut arm = Arm { copies: Vec::new(), cost: Meter::STEP, join };
        for inst in program.insts(block) {
            let Op::Copy(dest, source) = inst.op() else { return None };
            arm.copies.push((dest, source.var().map_or(source, |var| arm.source_of(var))));
            arm.cost = arm.cost + Meter::COPY;
        }
        Some(arm)
    }
}
