//! Instructions to be put where loops are entered and left.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use whilec_ir::cfg::{Cfg, Exit, Loop};
use whilec_ir::{Block, Inst, Program, Terminator};

use crate::analyses::loops::structure::entries;

/// Every loop and exit is one of the graph as it was before any edit.
#[derive(Default)]
pub(crate) struct LoopEdits {
    on_entry: BTreeMap<Loop, Vec<Inst>>,
    on_exit: BTreeMap<Exit, Vec<Inst>>,
}

impl LoopEdits {
    /// Runs `insts` each time that a natural loop is entered, after those put there earlier.
    pub(crate) fn on_entry(&mut self, of: Loop, insts: impl IntoIterator<Item = Inst>) {
        insts.into_iter().for_each(|inst| self.on_entry.entry(of).or_default().push(inst));
    }

    /// Runs `insts` each time that `exit` is taken, after those put there earlier.
    pub(crate) fn on_exit(&mut self, exit: Exit, insts: Vec<Inst>) {
        self.on_exit.entry(exit).or_default().extend(insts);
    }

    /// Makes the edits. This may renumber the blocks, so it comes after all other edits.
    pub(crate) fn apply(self, program: &mut Program, cfg: &Cfg) {
        let mut preheaders = FxHashMap::default();
        for (entered, insts) in self.on_entry {
            let preheader = preheader(program, cfg, entered);
            program.insts_mut(preheader).extend(insts);
            preheaders.insert(cfg.loops().header(entered), preheader);
        }
        for (Exit { from, to }, insts) in self.on_exit {
            let to = if program.successors(from).contains(&to) { to } else { preheaders[&to] };
            let landing = program.split_edge(from, to);
            program.insts_mut(landing).extend(insts);
        }
        if let Some(&entry) = preheaders.get(&program.entry()) {
            let others = program.blocks().filter(|&block| block != entry);
            program.reorder_blocks(&[entry].into_iter().chain(others).collect::<Vec<_>>());
        }
    }
}

/// A block that runs just before the loop is entered and at no other time; a new one if need be.
fn preheader(program: &mut Program, cfg: &Cfg, of: Loop) -> Block {
    let header = cfg.loops().header(of);
    let sources: Vec<_> = entries(cfg, of).collect();
    if let [only] = *sources
        && *program.terminator(only) == Terminator::Goto(header)
    {
        return only;
    }
    add_preheader(program, cfg, of)
}

/// Sends the entries of a natural loop through a new empty block.
pub(crate) fn add_preheader(program: &mut Program, cfg: &Cfg, of: Loop) -> Block {
    let (header, new) = (cfg.loops().header(of), program.add_block());
    program.terminate(new, Terminator::Goto(header), program.terminator_origin(header));
    entries(cfg, of).for_each(|source| program.redirect(source, header, new));
    new
}
