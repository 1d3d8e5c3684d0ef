//! Tidies the control-flow graph.
//!
//! Leaves: no unreachable block, no branch with one target, no empty block that only jumps on
//! (except to itself), and no jump to a block that nothing else enters. Blocks are in reverse
//! postorder.

use cranelift_entity::SecondaryMap;
use whilec_ir::{Block, Executions, Program, Terminator};

use crate::{Claim, Pass, Remarks};

pub(crate) struct SimplifyCfg;

impl Pass for SimplifyCfg {
    fn name(&self) -> &str {
        "simplify-cfg"
    }

    fn description(&self) -> &str {
        "remove unreachable and empty blocks, and merge straight runs of blocks"
    }

    fn run(&self, program: &mut Program, remarks: &mut Remarks) {
        let cfg = program.cfg();
        for block in program.blocks().filter(|&block| !cfg.is_reachable(block)) {
            report_unreachable(program, block, remarks);
        }
        let mut order = cfg.order().to_vec();
        bypass_empty_blocks(program, &mut order, remarks);
        merge_straight_runs(program, &mut order);
        remarks.tidied("blocks removed", program.block_count() - order.len());
        if !order.iter().copied().eq(program.blocks()) {
            remarks.tidied("graphs renumbered", 1);
            program.reorder_blocks(&order);
        }
    }
}

/// That one copy of a statement never runs says nothing of the source.
fn report_unreachable(program: &Program, block: Block, remarks: &mut Remarks) {
    let (what, insts) = ("unreachable blocks", program.insts(block));
    match insts.iter().find(|inst| inst.origin.executions() == Executions::All) {
        Some(first) => remarks.proved(
            what,
            first.origin,
            None,
            Claim::NeverRuns,
            program.symbols(),
            String::new,
        ),
        None => remarks.tidied(what, usize::from(!insts.is_empty())),
    }
}

/// Where jumps to each block may go instead.
struct Forwarding(SecondaryMap<Block, Option<Block>>);

impl Forwarding {
    fn resolve(&mut self, block: Block) -> Block {
        let end = std::iter::successors(Some(block), |&it| self.0[it]).last().unwrap_or(block);
        let mut passed = block;
        while passed != end {
            passed = self.0[passed].replace(end).unwrap_or(end);
        }
        end
    }

    fn apply(&mut self, program: &mut Program, block: Block, remarks: &mut Remarks) {
        let mut terminator = *program.terminator(block);
        terminator.successors_mut().iter_mut().for_each(|target| *target = self.resolve(*target));
        if let Terminator::Branch(test, [yes, no]) = terminator
            && yes == no
        {
            remarks.changed("branches removed", program.terminator_origin(block), || {
                format!("both arms of {} go to the same place", program.symbols().show(test))
            });
            terminator = Terminator::Goto(yes);
        }
        if terminator != *program.terminator(block) {
            program.set_terminator(block, terminator);
        }
    }
}

/// Makes jumps skip the empty blocks, and drops those from `order`.
fn bypass_empty_blocks(program: &mut Program, order: &mut Vec<Block>, remarks: &mut Remarks) {
    let mut forwarding = Forwarding(SecondaryMap::new());
    // Backward, so that a branch whose arms have gone can go in turn.
    for &block in order.iter().rev() {
        forwarding.apply(program, block, remarks);
        if let Terminator::Goto(target) = *program.terminator(block)
            && target != block
            && program.insts(block).is_empty()
        {
            forwarding.0[block] = Some(target);
        }
    }
    let entry = forwarding.resolve(order[0]);
    order.retain(|&block| forwarding.resolve(block) == block && block != entry);
    order.insert(0, entry);
    // A back edge was seen before its target.
    order.iter().for_each(|&block| forwarding.apply(program, block, remarks));
}

/// Appends to each block the one that only it jumps to, and drops that from `order`.
fn merge_straight_runs(program: &mut Program, order: &mut Vec<Block>) {
    let mut predecessor_counts = SecondaryMap::<Block, u32>::with_capacity(program.block_count());
    predecessor_counts[order[0]] = 1;
    for &target in order.iter().flat_map(|&block| program.successors(block)) {
        predecessor_counts[target] += 1;
    }
    for &block in order.iter() {
        while let Terminator::Goto(next) = *program.terminator(block)
            && predecessor_counts[block] > 0
            && predecessor_counts[next] == 1
        {
            let mut insts = std::mem::take(program.insts_mut(next));
            program.insts_mut(block).append(&mut insts);
            program.terminate(block, *program.terminator(next), program.terminator_origin(next));
            predecessor_counts[next] = 0;
        }
    }
    order.retain(|&block| predecessor_counts[block] > 0);
}
