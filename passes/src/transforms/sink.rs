//! Code sinking: partial dead-code elimination.
//!
//! Needs: live variables.
//! Leaves: an operation before a branch whose result only one arm needs is done in that arm.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use whilec_ir::{Block, Executions, Inst, Program, Terminator, Test, Var};

use crate::analyses::LiveVariables;
use crate::dataflow::{Analysis, BitSet, sweep};
use crate::{Pass, Remarks};

/// The most branches that one run takes an operation past. Without a bound, many values and a long
/// `else if` chain would cost their product.
const MAX_DEPTH: u8 = 16;

pub(crate) struct Sink;

impl Pass for Sink {
    fn name(&self) -> &str {
        "sink"
    }

    fn description(&self) -> &str {
        "move an operation into the only arm that needs it"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        let live_in = live_in_arms(program);
        let mut prefixes = SecondaryMap::<Block, SunkPrefix>::new();
        let mut mentions = Mentions::default();
        for &block in cfg.order() {
            let Terminator::Branch(test, arms) = *program.terminator(block) else { continue };
            let SunkPrefix { count, depth } = prefixes[block];
            let (fixed, depth) = if depth == MAX_DEPTH { (count, 0) } else { (0, depth) };
            let live = arms.map(|arm| live_in[arm].clone());
            let sunk = mentions.split(block, test, program.insts_mut(block), fixed, live);
            for (arm, insts) in arms.into_iter().zip(sunk).filter(|(_, insts)| !insts.is_empty()) {
                for inst in &insts {
                    let branch = Some(program.terminator_origin(block));
                    remarks.changed_from("operations sunk", inst.origin, branch, || {
                        let symbols = program.symbols();
                        format!(
                            "{} is needed by one arm of {}",
                            symbols.show(inst),
                            symbols.show(test)
                        )
                    });
                }
                let is_join = cfg.sole_predecessor(arm).is_none();
                let target = if is_join { program.split_edge(block, arm) } else { arm };
                prefixes[target] = SunkPrefix { count: insts.len(), depth: depth + 1 };
                let in_arm =
                    |it: Inst| Inst::new(it.kind, it.origin.restricted_to(Executions::SomePaths));
                program.insts_mut(target).splice(..0, insts.into_iter().map(in_arm));
            }
        }
    }
}

/// The operations that were sunk into a block, which now start it.
#[derive(Clone, Copy, Default)]
struct SunkPrefix {
    count: usize,
    depth: u8,
}

/// The variables that are live at the start of each block that a branch leads to.
fn live_in_arms(program: &Program) -> SecondaryMap<Block, BitSet<Var>> {
    let (cfg, liveness) = (program.cfg(), LiveVariables::new(program));
    let mut live_in = SecondaryMap::with_default(BitSet::empty(program.symbols().var_count()));
    sweep(program, &liveness, |at, after| {
        let branches = |&from: &Block| program.successors(from).len() == 2;
        if at.index() == 0 && cfg.predecessors(at.block()).iter().any(branches) {
            let mut before = after.clone();
            liveness.transfer(at, &mut before);
            live_in[at.block()] = (*before).clone();
        }
    });
    live_in
}

/// For each variable, the last block in which an instruction that stays reads or assigns it.
#[derive(Default)]
struct Mentions {
    read_in: SecondaryMap<Var, PackedOption<Block>>,
    assigned_in: SecondaryMap<Var, PackedOption<Block>>,
}

impl Mentions {
    /// Takes out of `insts`, but for the first `fixed`, those that can move to each arm.
    fn split(
        &mut self,
        block: Block,
        test: Test,
        insts: &mut Vec<Inst>,
        fixed: usize,
        mut live: [BitSet<Var>; 2],
    ) -> [Vec<Inst>; 2] {
        let here = PackedOption::from(block);
        test.vars().for_each(|var| self.read_in[var] = here);
        let mut sunk = [Vec::new(), Vec::new()];
        let mut gone = Vec::new();
        for (index, inst) in insts.iter().enumerate().skip(fixed).rev() {
            let movable = inst.def().zip(inst.expr()).filter(|&(dest, expr)| {
                !expr.may_trap()
                    && self.read_in[dest] != here
                    && expr.vars().chain([dest]).all(|var| self.assigned_in[var] != here)
                    && live[0].contains(dest) != live[1].contains(dest)
            });
            if let Some((dest, expr)) = movable {
                let arm = usize::from(live[1].contains(dest));
                live[arm].remove(dest);
                expr.vars().for_each(|var| live[arm].insert(var));
                sunk[arm].push(inst.clone());
                gone.push(index);
            } else {
                inst.for_each_use(|var| self.read_in[var] = here);
                inst.def().into_iter().for_each(|var| self.assigned_in[var] = here);
            }
        }
        let mut indices = 0..;
        insts.retain(|_| {
            let index = indices.next();
            gone.pop_if(|gone| Some(*gone) == index).is_none()
        });
        sunk.iter_mut().for_each(|insts| insts.reverse());
        sunk
    }
}
