//! Observes a run of the IR.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;
use std::sync::Arc;

use whilec_ir::cfg::Cfg;
use whilec_ir::flow::FlowGraph;
use whilec_ir::interpret::{Executable, Machine};
use whilec_ir::{Block, Location, Operand, Program, Var};

use super::Observations;
use crate::difftest::{Trial, record};

pub(super) fn observe(program: &Program, trial: &Trial) -> Observations {
    let mut observer = Observer {
        program,
        cfg: program.cfg(),
        seen: Observations::default(),
        last_assignments: BTreeMap::new(),
        loops_gone_round: BTreeSet::new(),
        block_ended: None,
    };
    record(program.symbols(), &trial.input, trial.fuel_to_match(), |start, console, limits| {
        Executable::new(program).run_watching(start, console, limits, |it| observer.step(it))
    });
    observer.seen
}

struct Observer<'p> {
    program: &'p Program,
    cfg: Arc<Cfg>,
    seen: Observations,
    last_assignments: BTreeMap<Var, Location>,
    /// By header.
    loops_gone_round: BTreeSet<Block>,
    /// The block whose terminator was the last step.
    block_ended: Option<Block>,
}

impl Observer<'_> {
    /// Notes what the next step of `machine` does.
    fn step(&mut self, machine: &Machine) {
        let (program, at) = (self.program, machine.location());
        let place = program.origin(at).span();
        let value = |operand| match operand {
            Operand::Var(var) => machine.value(var),
            Operand::Const(constant) => program.symbols().value(constant),
        };
        if let Some(from) = self.block_ended.take() {
            self.edge(from, at.block());
        }
        self.seen.control.reached.insert(place);
        program.for_each_use(at, |var| {
            self.seen.used_values.extend(self.last_assignments.get(&var));
        });
        if let Some(inst) = program.get(at) {
            self.last_assignments.extend(inst.def().map(|var| (var, at)));
            if inst.expr().is_some_and(|expr| expr.op.divides() && !value(expr.rhs).is_zero()) {
                self.seen.nonzero_divisors.insert(place);
            }
            return;
        }
        self.block_ended = Some(at.block());
        if let Some(test) = program.terminator(at.block()).test() {
            let holds = test.relation.holds(value(test.lhs).cmp(&value(test.rhs)));
            self.seen.control.results.insert((place, holds));
        }
    }

    fn edge(&mut self, from: Block, to: Block) {
        let loops = self.cfg.loops();
        if loops.headed_by(to).is_some_and(|it| self.cfg.is_in_loop(from, it)) {
            self.loops_gone_round.insert(to);
        }
        let around = successors(loops.innermost(from), |&inner| loops.parent(inner));
        let left = around.take_while(|&it| !self.cfg.is_in_loop(to, it)).map(|it| loops.header(it));
        self.seen.loops_left.extend(left.filter(|header| self.loops_gone_round.contains(header)));
    }
}
