//! Loops whose test nothing in them changes.
//!
//! The test of a loop is every branch that has a say in leaving it: those that lead out, and those
//! before them, back to a block that runs on every trip. If these depend only on variables that the
//! loop does not assign, each trip goes the way of the first.

use std::collections::BTreeSet;
use std::sync::Arc;

use whilec_ir::cfg::{Cfg, Exits, Loop};
use whilec_ir::claim::Claim;
use whilec_ir::wording::some_names;
use whilec_ir::{Block, Diagnostic, InstKind, Lists, Program, Span, Var};

use super::range_facts::RangeFacts;
use super::{Checked, Warning, WarningKind};

/// A message lists at most this many variables.
const MOST_NAMED: usize = 6;

pub(super) struct UnchangingLoop {
    header: Block,
    /// The blocks whose branches make up the test. There is at least one.
    tests: Vec<Block>,
    /// The variables that the test depends on. There is at least one.
    vars: BTreeSet<Var>,
}

pub(super) fn find(program: &Program, facts: &RangeFacts) -> Vec<UnchangingLoop> {
    let cfg = program.cfg();
    if cfg.loops().is_empty() {
        return Vec::new();
    }
    let finder = Finder::new(program);
    let goes_round =
        |&of: &Loop| finder.latches(of).any(|latch| facts.is_taken(latch, cfg.loops().header(of)));
    let natural = cfg.loops().iter().filter(|&of| cfg.loops().is_natural(of));
    natural.filter(goes_round).filter_map(|of| finder.examine(of)).collect()
}

impl UnchangingLoop {
    pub(super) fn tests(&self) -> impl Iterator<Item = Block> {
        self.tests.iter().copied()
    }

    pub(super) fn warning(&self, body: &Checked) -> Warning {
        let program = body.program();
        let names = self.vars.iter().map(|&var| program.symbols().name(var));
        let names = some_names(names, MOST_NAMED, "or");
        let spans = self.tests().map(|block| program.terminator_origin(block).span());
        let span = spans.reduce(Span::to).expect("the loop has a test");
        WarningKind::UnchangingLoop.certain_warning(
            Claim::EndlessLoop(body.name, self.header),
            Diagnostic::new(span, "nothing in this loop changes its test")
                .with_caption(format!("the loop never assigns {names}"))
                .with_hint("if the loop goes round once, it goes round for ever"),
        )
    }
}

struct Finder<'p> {
    program: &'p Program,
    cfg: Arc<Cfg>,
    /// For each variable, the positions of the blocks that assign it, in rising order.
    assigned_at: Lists<Var, usize>,
    exits: Exits,
}

impl<'p> Finder<'p> {
    fn new(program: &'p Program) -> Finder<'p> {
        let cfg = program.cfg();
        let mut assignments = Vec::new();
        let exits = Exits::new(program, &cfg);
        for (position, &block) in cfg.order().iter().enumerate() {
            let assigned = program.insts(block).iter().filter_map(|inst| inst.def());
            assignments.extend(assigned.map(|var| (var, position)));
        }
        let assigned_at = Lists::from_pairs(program.symbols().var_count(), &assignments);
        Finder { program, cfg, assigned_at, exits }
    }

    fn latches(&self, of: Loop) -> impl Iterator<Item = Block> {
        let sources = self.cfg.predecessors(self.cfg.loops().header(of));
        sources.iter().copied().filter(move |&source| self.cfg.is_in_loop(source, of))
    }

    fn examine(&self, of: Loop) -> Option<UnchangingLoop> {
        let header = self.cfg.loops().header(of);
        let mut found = UnchangingLoop { header, tests: Vec::new(), vars: BTreeSet::new() };
        let mut pending: Vec<Block> = self.exits.of(of)?.iter().map(|exit| exit.from).collect();
        let mut seen: BTreeSet<Block> = pending.iter().copied().collect();
        while let Some(block) = pending.pop() {
            // A way out that passes through an inner loop is too intricate to judge.
            if self.cfg.loops().innermost(block) != Some(of) {
                return None;
            }
            if self.program.terminator(block).test().is_some() {
                let vars = self.tested_vars(block)?;
                if vars.iter().any(|&var| self.is_assigned_in(var, of)) {
                    return None;
                }
                found.tests.push(block);
                found.vars.extend(vars);
            }
            if !self.runs_on_every_trip(block, of) {
                pending.extend(self.cfg.predecessors(block).iter().filter(|&&it| seen.insert(it)));
            }
        }
        // A test of literals alone is a way to spell `while true`.
        (!found.vars.is_empty()).then_some(found)
    }

    fn runs_on_every_trip(&self, block: Block, of: Loop) -> bool {
        block == self.cfg.loops().header(of)
            || self.latches(of).all(|latch| self.cfg.dominators().dominates(block, latch))
    }

    /// The variables whose values at the start of `block` decide its test, unless input, a cell
    /// or a call does.
    fn tested_vars(&self, block: Block) -> Option<BTreeSet<Var>> {
        let mut vars: BTreeSet<Var> = self.program.terminator(block).test()?.vars().collect();
        for inst in self.program.insts(block).iter().rev() {
            if inst.def().is_some_and(|var| vars.remove(&var)) {
                if let InstKind::Read(_) = inst.kind {
                    return None;
                }
                inst.for_each_use(|var| vars.extend([var]));
            }
        }
        Some(vars)
    }

    fn is_assigned_in(&self, var: Var, of: Loop) -> bool {
        let (sites, span) = (&self.assigned_at[var], self.cfg.loops().positions(of));
        let first_from_header = sites.partition_point(|&position| position < span.start);
        sites.get(first_from_header).is_some_and(|position| span.contains(position))
    }
}
