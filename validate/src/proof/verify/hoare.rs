//! Looks for states that an invariant allows and should not, as Hoare's rule for loops would.
//!
//! The loop is made to read new values for all that it changes before it starts. A run of that
//! program which passes the invariant once, and then fails, shows such a state.

use std::collections::{BTreeMap, BTreeSet};

use whilec_ir::run::Ending;
use whilec_ir::{
    self as ir, Block, Body, CallGraph, Global, Inst, Location, Op, Origin, Place, Program, Var,
};
use whilec_prove::{Check, Prover};

use super::annotations::{Diagnosis, State};
use super::tester::Tester;
use super::{QUICK_SPARE_FUEL, QUICK_STEPS};
use crate::difftest::Input;
use crate::proof::input_of;

/// The most steps of a run that are watched one by one.
const MAX_WATCHED_STEPS: u64 = 30_000_000;

/// An integer that a loop deals with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Scalar {
    Local(Var),
    Global(Global),
}

/// A loop that asserts its invariant.
pub(super) struct AnnotatedLoop<'p> {
    program: &'p Program,
    body: Body,
    /// The last instruction before it, and its blocks, the header first.
    entry: Location,
    blocks: Vec<Block>,
}

/// The states before the last trip but one and before the last, since the loop was last entered.
type Trips = [Option<State>; 2];

impl<'p> AnnotatedLoop<'p> {
    /// The one of `program` with this `origin`, if a run may get there.
    pub(super) fn find(program: &'p Program, origin: Origin) -> Option<AnnotatedLoop<'p>> {
        program.bodies().find_map(|(body, code)| {
            let cfg = code.cfg();
            let is_mark = |inst: &Inst| {
                inst.origin == origin && matches!(inst.op(), Op::Check(ir::Check::Assume, _))
            };
            let (entry, _) =
                cfg.order().iter().flat_map(|&it| code.located(it)).find(|it| is_mark(it.1))?;
            let header = *code.successors(entry.block()).first()?;
            let blocks =
                cfg.loops().headed_by(header).map_or(vec![header], |it| cfg.blocks_of(it).to_vec());
            Some(AnnotatedLoop { program, body, entry, blocks })
        })
    }

    /// The named integers that the loop and its callees assign, and if `with_uses`, those it reads.
    fn scalars(&self, with_uses: bool) -> BTreeSet<Scalar> {
        let (code, calls) = (self.program.body(self.body), CallGraph::of(self.program));
        let insts = || self.blocks.iter().flat_map(|&it| code.insts(it));
        let mut vars: Vec<Var> = insts().filter_map(Inst::def).collect();
        if with_uses {
            insts().for_each(|inst| inst.for_each_use(|var| vars.push(var)));
            vars.extend(
                self.blocks
                    .iter()
                    .filter_map(|&it| code.terminator(it).test())
                    .flat_map(|it| it.vars()),
            );
        }
        let mut pending: Vec<Body> =
            insts().filter_map(|it| it.op().callee()).map(Body::Procedure).collect();
        let mut callees = BTreeSet::new();
        while let Some(callee) = pending.pop() {
            if callees.insert(callee) {
                pending.extend(calls.callees(callee));
            }
        }
        let all =
            insts().chain(callees.into_iter().flat_map(|it| self.program.body(it).all_insts()));
        let globals = all.filter_map(|inst| match inst.op() {
            Op::Store(Place::Global(global), _) => Some(Scalar::Global(global)),
            Op::Load(_, Place::Global(global)) if with_uses => Some(Scalar::Global(global)),
            _ => None,
        });
        vars.into_iter()
            .filter(|&it| !code.symbols().is_temp(it))
            .map(Scalar::Local)
            .chain(globals)
            .collect()
    }

    /// Runs `input` under `tester`, whose program has the blocks of this one.
    pub(super) fn watch(&self, tester: &Tester, input: &Input, fuel: u64) -> (Ending, Trips) {
        let scalars = self.scalars(true);
        let header = Location::new(self.blocks[0], 0);
        // In a recursion, each call has trips of its own.
        let (mut by_depth, mut depth) = (BTreeMap::<usize, [Option<Vec<_>>; 2]>::new(), 0);
        let ending = tester.watch(input, fuel.min(MAX_WATCHED_STEPS), |machine| {
            if machine.body() == self.body && [self.entry, header].contains(&machine.location()) {
                depth = machine.spare_depth();
                let value = |scalar: &Scalar| match *scalar {
                    Scalar::Local(var) => machine.value(var),
                    Scalar::Global(global) => machine.global(global),
                };
                let trips = by_depth.entry(depth).or_default();
                let now =
                    (machine.location() == header).then(|| scalars.iter().map(value).collect());
                *trips = [trips[1].take().filter(|_| now.is_some()), now];
            }
        });
        let symbols = self.program.body(self.body).symbols();
        let name = |scalar: &Scalar| match *scalar {
            Scalar::Local(var) => symbols.name(var).to_string(),
            Scalar::Global(global) => symbols.declarations().global_name(global).to_owned(),
        };
        let named = |values: Vec<_>| {
            scalars.iter().map(name).zip(values).collect::<BTreeMap<_, _>>().into_iter().collect()
        };
        (ending, by_depth.remove(&depth).unwrap_or_default().map(|it| it.map(named)))
    }

    /// A state from which one of the invariant's `own` checks fails, or else one of the `others`.
    pub(super) fn find_fault(
        &self,
        prover: Prover,
        own: &[Check],
        others: &[Check],
    ) -> Option<Diagnosis> {
        let program = self.with_havoc();
        let mut tester = Tester::new(&program, QUICK_SPARE_FUEL);
        [own, others].into_iter().find_map(|checks| {
            let mut found = None;
            prover.find_failures(&program, checks, QUICK_STEPS, &mut |suspect| {
                let fuel = tester.fuel_for(&suspect);
                let (ending, trips) = self.watch(&tester, &input_of(&suspect.run, 0), fuel);
                let check = Check::failed_in(&ending).filter(|it| checks.contains(it))?;
                let diagnosis = match trips {
                    [before, _] if own.contains(&check) => Diagnosis::NotKept(None, before?),
                    [_, now] => Diagnosis::TooWeak(check, now?),
                };
                found.get_or_insert(diagnosis);
                Some(check)
            });
            found
        })
    }

    /// The program, with a `read` of each integer that the loop changes on the way into it.
    fn with_havoc(&self) -> Program {
        let mut program = self.program.clone();
        let (insts, symbols) = program.body_mut(self.body).edit(self.entry.block());
        let mut emit = |op| insts.push(Inst::from_op(op, Origin::default()));
        for scalar in self.scalars(false) {
            match scalar {
                Scalar::Local(var) => emit(Op::Read(var)),
                Scalar::Global(global) => {
                    let value = symbols.new_temp();
                    emit(Op::Read(value));
                    emit(Op::Store(Place::Global(global), value.into()));
                }
            }
        }
        program
    }
}
