//! Observes a run of the IR.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;

use whilec_ir::flow::FlowGraph;
use whilec_ir::interpret::{Executable, Machine};
use whilec_ir::{
    Block, Body, Global, Int, Location, Op, Operand, Place, Program, Span, Terminator, Test, Var,
};

use super::Observations;
use crate::difftest::{Trial, record};

pub(super) fn observe(program: &Program, trial: &Trial) -> Observations {
    let mut observer = Observer {
        program,
        seen: Observations::default(),
        frame: Frame::default(),
        callers: Vec::new(),
        last_stores: BTreeMap::new(),
        access: None,
    };
    record(program.symbols(), &trial.input, trial.fuel_to_match(), |start, console, limits| {
        Executable::new(program).run_watching_bodies(start, console, limits, |it| observer.step(it))
    });
    observer.seen
}

struct Observer<'p> {
    program: &'p Program,
    seen: Observations,
    frame: Frame,
    callers: Vec<Frame>,
    last_stores: BTreeMap<Global, (Body, Location)>,
    /// The last step, if that was a load or store of a cell.
    access: Option<(Body, Location)>,
}

/// What is kept for each call that is under way.
#[derive(Default)]
struct Frame {
    last_assignments: BTreeMap<Var, Location>,
    /// By header.
    loops_gone_round: BTreeSet<Block>,
    /// The block whose terminator was the last step.
    block_ended: Option<Block>,
}

impl Observer<'_> {
    /// Notes what the next step of `machine` does.
    fn step(&mut self, machine: &Machine) {
        let (name, at) = (machine.body(), machine.location());
        let body = self.program.body(name);
        self.seen.valid_accesses.extend(self.access.take());
        if let Some(from) = self.frame.block_ended.take() {
            self.edge(name, from, at.block());
        }
        self.seen.entered.insert(name);
        self.seen.control.reached.insert(body.origin(at).span());
        body.for_each_use(at, |var| {
            let assignment = self.frame.last_assignments.get(&var);
            self.seen.used_values.extend(assignment.map(|&it| (name, it)));
        });
        if let Some(inst) = body.get(at) {
            self.frame.last_assignments.extend(inst.def().map(|var| (var, at)));
            return self.instruction(machine, inst.op());
        }
        self.frame.block_ended = Some(at.block());
        match *body.terminator(at.block()) {
            Terminator::Goto(_) => {}
            Terminator::Branch(test, _) => self.test(machine, test),
            Terminator::Return => {
                let named = body.symbols().named_vars().map(|(var, _)| var);
                let nonzero = named.filter(|&var| !machine.value(var).is_zero());
                self.seen.nonzero_at_return.extend(nonzero.map(|var| (name, var)));
                self.seen.returned.insert(name);
                self.frame = self.callers.pop().unwrap_or_default();
            }
        }
    }

    fn instruction(&mut self, machine: &Machine, op: Op) {
        let here = (machine.body(), machine.location());
        match op {
            Op::Binary(_, expr)
                if expr.op.divides() && !self.value(machine, expr.rhs).is_zero() =>
            {
                self.seen.nonzero_divisors.insert(self.place(machine));
            }
            Op::Load(_, Place::Global(global)) => {
                self.seen.used_values.extend(self.last_stores.get(&global));
            }
            Op::Store(Place::Global(global), _) => {
                self.last_stores.insert(global, here);
            }
            Op::Load(_, Place::Cell(..)) | Op::Store(Place::Cell(..), _) => {
                self.access = Some(here)
            }
            Op::Call(..) => self.callers.push(std::mem::take(&mut self.frame)),
            Op::Check(_, test) => self.test(machine, test),
            _ => {}
        }
    }

    fn test(&mut self, machine: &Machine, test: Test) {
        let [lhs, rhs] = [test.lhs, test.rhs].map(|operand| self.value(machine, operand));
        self.seen.control.results.insert((self.place(machine), test.relation.holds(lhs.cmp(&rhs))));
    }

    fn edge(&mut self, name: Body, from: Block, to: Block) {
        let cfg = self.program.body(name).cfg();
        let (loops, gone_round) = (cfg.loops(), &mut self.frame.loops_gone_round);
        if loops.headed_by(to).is_some_and(|it| cfg.is_in_loop(from, it)) {
            gone_round.insert(to);
        }
        let around = successors(loops.innermost(from), |&inner| loops.parent(inner));
        let left = around.take_while(|&it| !cfg.is_in_loop(to, it)).map(|it| loops.header(it));
        self.seen.loops_left.extend(left.filter(|it| gone_round.contains(it)).map(|it| (name, it)));
    }

    fn value(&self, machine: &Machine, operand: Operand) -> Int {
        match operand {
            Operand::Var(var) => machine.value(var),
            Operand::Const(constant) => self.program.body(machine.body()).symbols().value(constant),
        }
    }

    fn place(&self, machine: &Machine) -> Span {
        self.program.body(machine.body()).origin(machine.location()).span()
    }
}
