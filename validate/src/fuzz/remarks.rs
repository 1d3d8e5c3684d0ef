//! Holds what remarks say is always or never so against runs of the source.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use whilec_ir::flow::FlowGraph;
use whilec_ir::interpret::{Executable, Machine};
use whilec_ir::{Body, Executions, Location, Operand, Origin, Program, Symbols};
use whilec_passes::{Claim, PassRun};

use crate::difftest::{Culprit, Fault, Input, Miscompilation, Reference, record};

/// The claims that the passes of one pipeline have made.
pub(super) struct Claims<'s> {
    source: &'s Program,
    /// The body of the source that each origin is in.
    owners: FxHashMap<Origin, Body>,
    claims: Vec<Claimed>,
}

struct Claimed {
    pass: String,
    message: String,
    claim: Claim,
    origin: Origin,
    body: Body,
    /// Those of that body as the pass left it, which has every constant of the claim.
    symbols: Rc<Symbols>,
}

/// A statement of the source that a claim may mean. The comparisons of one test share an origin, so
/// a claim is false only if it is false of all its readings.
struct Reading<'c> {
    claimed: &'c Claimed,
    /// An input on which it is false.
    refutation: Option<&'c Input>,
}

impl<'s> Claims<'s> {
    pub(super) fn about(source: &'s Program) -> Claims<'s> {
        let origins = statements(source).map(|(body, at)| (source.body(body).origin(at), body));
        Claims { source, owners: origins.collect(), claims: Vec::new() }
    }

    /// Adds those of `run` that speak of every execution of a statement, or of the first trip.
    pub(super) fn collect(&mut self, run: PassRun) {
        let mut symbols = FxHashMap::default();
        for remark in run.remarks.messages() {
            if let Some(claim) = remark.claim
                && let Executions::All | Executions::FirstTrip = remark.origin.executions()
            {
                let (pass, message) = (run.pass.name().to_owned(), remark.message.clone());
                let body = self.owners.get(&remark.origin).copied().unwrap_or_default();
                let current = || Rc::new(run.program.body(body).symbols().clone());
                let symbols = Rc::clone(symbols.entry(body).or_insert_with(current));
                self.claims.push(Claimed {
                    pass,
                    message,
                    claim,
                    origin: remark.origin,
                    body,
                    symbols,
                });
            }
        }
    }

    /// Runs the source on the inputs of `reference`, and blames the first claim that a run refutes.
    pub(super) fn check(&self, reference: &Reference) -> Result<(), Miscompilation> {
        let source = self.source;
        if self.claims.is_empty() {
            return Ok(());
        }
        let mut readings = self.readings();
        let executable = Executable::new(source);
        for trial in &reference.trials {
            let mut visited = FxHashSet::default();
            let watch = |machine: &Machine| {
                let at = (machine.body(), machine.location());
                let Some(readings) = readings.get_mut(&at) else { return };
                let is_first = visited.insert(at);
                for Reading { claimed, refutation } in readings {
                    let applies = is_first || claimed.origin.executions() == Executions::All;
                    if applies
                        && refutation.is_none()
                        && !holds(claimed.claim, machine, &claimed.symbols)
                    {
                        *refutation = Some(&trial.input);
                    }
                }
            };
            let fuel = trial.expected.counts.steps.saturating_mul(4).min(trial.fuel_to_match());
            record(source.symbols(), &trial.input, fuel, |start, console, limits| {
                executable.run_watching_bodies(start, console, limits, watch)
            });
        }
        self.claims.iter().try_for_each(|claimed| {
            let own = readings.values().flatten().filter(|it| std::ptr::eq(it.claimed, claimed));
            let Some(inputs) = own.map(|it| it.refutation).collect::<Option<Vec<_>>>() else {
                return Ok(());
            };
            // With no reading at all, it speaks of a statement that the source does not have.
            let input = inputs.first().copied().cloned().unwrap_or_default();
            let fault = Fault::FalseRemark { remark: claimed.message.clone(), input };
            let culprit = Culprit::Pass(claimed.pass.clone());
            Err(Miscompilation::new(culprit, fault))
        })
    }

    fn readings(&self) -> FxHashMap<(Body, Location), Vec<Reading<'_>>> {
        let mut readings = FxHashMap::<_, Vec<_>>::default();
        for (body, at) in statements(self.source) {
            let is_meant =
                |it: &&Claimed| it.body == body && it.may_mean(self.source.body(body), at);
            for claimed in self.claims.iter().filter(is_meant) {
                readings.entry((body, at)).or_default().push(Reading { claimed, refutation: None });
            }
        }
        readings
    }
}

fn statements(program: &Program) -> impl Iterator<Item = (Body, Location)> {
    program.bodies().flat_map(|(name, body)| {
        let of_block = move |block| {
            (0..body.statement_count(block)).map(move |it| (name, Location::new(block, it)))
        };
        body.blocks().flat_map(of_block)
    })
}

impl Claimed {
    fn may_mean(&self, source: &Program, at: Location) -> bool {
        let reads = |var| {
            let mut is_read = false;
            source.for_each_use(at, |used| is_read |= used == var);
            is_read
        };
        source.origin(at) == self.origin && self.claim.vars().into_iter().all(reads)
    }
}

fn holds(claim: Claim, machine: &Machine, symbols: &Symbols) -> bool {
    let value = |operand| match operand {
        Operand::Var(var) => machine.value(var),
        Operand::Const(constant) => symbols.value(constant),
    };
    match claim {
        Claim::Value(var, constant) => machine.value(var) == symbols.value(constant),
        Claim::Result(expr, constant) => {
            let result = expr.op.eval(&value(expr.lhs), &value(expr.rhs), usize::MAX);
            result == Ok(symbols.value(constant))
        }
        Claim::Outcome(test, outcome) => {
            test.relation.holds(value(test.lhs).cmp(&value(test.rhs))) == outcome
        }
        Claim::NeverRuns => false,
    }
}
