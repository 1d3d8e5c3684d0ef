//! All that is checked of one program.

use std::iter;

use whilec_frontend::{Bodies, Source, Unit};
use whilec_ir::Program;
use whilec_passes::{PassRun, find_pass};

use super::plan::Plan;
use super::remarks::Claims;
use super::warnings::{self, FindWarnings};
use super::{Summary, operation_counts};
use crate::difftest::{
    Budget, Culprit, Difference, Fault, Input, InputGenerator, Miscompilation, Reference, Runner,
    StepValidator, guarded, run_guarded,
};
use crate::proof::{PassProver, Prover};

/// No pipeline that comes to rest takes this many changes on a small program.
const MAX_CHANGES: usize = 500;

/// A program, and the inputs to run it on.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) source: Source,
    /// An input to try before the random ones.
    pub(super) input: Option<Input>,
    pub(super) seed: u64,
    pub(super) random_runs: usize,
    pub(super) find_warnings: Option<FindWarnings>,
    pub(super) proves: bool,
}

/// A failure that has not been shrunk yet.
pub(super) struct Finding {
    pub(super) case: Case,
    pub(super) plan: Plan,
    /// The passes that had changed the program, and then the one that failed.
    pub(super) history: Vec<String>,
    pub(super) error: Miscompilation,
}

impl Case {
    /// Puts the program through each of `plans`.
    pub(super) fn check(
        &self,
        plans: &[Plan],
        tries_native: bool,
    ) -> Result<Summary, Box<Finding>> {
        let found = |plan: Plan, history, error| {
            Box::new(Finding { case: self.clone(), plan, history, error })
        };
        let found_early = |error| found(Plan::listing([]), Vec::new(), error);
        let unit = self.parse().map_err(found_early)?;
        let lowered = guarded(Culprit::Lowering, || Ok(unit.lower())).map_err(found_early)?;
        let reference = self.record(&unit, &lowered);
        let mut validator = StepValidator::new(&reference);
        guarded(Culprit::Lowering, || validator.check(Culprit::Lowering, &lowered))
            .map_err(found_early)?;

        let warnings = self.check_warnings(&unit, &lowered, &reference).map_err(found_early)?;

        let mut summary = Summary { warnings, ..Summary::default() };
        for (index, plan) in plans.iter().enumerate() {
            let mut checker = Checker {
                reference: &reference,
                validator: validator.clone(),
                program: lowered.clone(),
                history: Vec::new(),
                summary: &mut summary,
            };
            let must_raise = plan.level.is_some() && matches!(unit, Unit::While(_));
            checker
                .check_passes(plan, self.proves)
                .and_then(|()| checker.check_printing(must_raise))
                .and_then(
                    |()| if tries_native && index == 0 { checker.check_native() } else { Ok(()) },
                )
                .map_err(|error| found(plan.clone(), checker.history, error))?;
        }
        Ok(summary)
    }

    fn parse(&self) -> Result<Unit, Miscompilation> {
        guarded(Culprit::Syntax, || {
            Unit::parse(&self.source, Bodies::default()).map_err(invalid(Culprit::Syntax))
        })
    }

    /// Gives the number of warnings.
    fn check_warnings(
        &self,
        unit: &Unit,
        lowered: &Program,
        reference: &Reference,
    ) -> Result<u64, Miscompilation> {
        let Some(find) = self.find_warnings else { return Ok(0) };
        let found = guarded(Culprit::Check, || Ok(find(&self.source, unit)))?;
        match warnings::refute(&found, &self.source, unit, lowered, reference) {
            Some(fault) => Err(Miscompilation::new(Culprit::Check, fault)),
            None => Ok(found.len() as u64),
        }
    }

    fn record<'u>(&self, unit: &'u Unit, lowered: &Program) -> Reference<'u> {
        let mut random = InputGenerator::new(&[lowered], self.seed);
        let random = iter::repeat_with(|| random.draw()).take(self.random_runs);
        let inputs = self.input.iter().cloned().chain(random);
        Reference::record_each(Runner::of(unit), inputs, Budget::fuzzing(lowered.total_size()))
    }
}

fn invalid<E: ToString>(culprit: Culprit) -> impl FnOnce(E) -> Miscompilation {
    |reason| Miscompilation::new(culprit, Fault::Invalid(reason.to_string()))
}

/// Follows one program through one pipeline.
struct Checker<'a> {
    reference: &'a Reference<'a>,
    validator: StepValidator<'a>,
    /// The program as the last pass left it.
    program: Program,
    history: Vec<String>,
    summary: &'a mut Summary,
}

impl Checker<'_> {
    fn check_passes(&mut self, plan: &Plan, proves: bool) -> Result<(), Miscompilation> {
        let source = self.program.clone();
        let mut claims = Claims::about(&source);
        let mut result = source.clone();
        let mut prover = proves.then(|| PassProver::new(Prover::new(), &plan.pipeline, &source));
        let outcome = run_guarded(&plan.pipeline.clone().explained(), &mut result, |run| {
            claims.collect(run);
            prover.iter_mut().for_each(|prover| prover.add(run));
            self.check_pass(run)
        });
        if let Err(Miscompilation { culprit: Culprit::Pass(name), fault }) = &outcome
            && matches!(**fault, Fault::Panic(_))
        {
            self.history.push(name.clone());
        }
        self.summary.add_evidence(&self.validator.evidence());
        outcome.and_then(|()| claims.check(self.reference))?;
        if let Some(prover) = prover {
            self.summary.add_proofs(&prover.finish().unrefuted()?);
        }
        Ok(())
    }

    fn check_pass(&mut self, run: PassRun) -> Result<(), Miscompilation> {
        let name = run.pass.name();
        let activity = self.summary.activity(name);
        activity.programs = 1;
        if !run.remarks.any_change() && self.program.has_code_of(run.program) {
            return Ok(());
        }
        activity.changed = 1;
        self.history.push(name.to_owned());

        let culprit = Culprit::Pass(name.to_owned());
        let operations_before = self.validator.operations();
        self.validator.check(culprit.clone(), run.program)?;
        let operations = [operations_before, self.validator.operations()];
        let fault = if !run.remarks.any_change() {
            Some(Fault::UnreportedChange)
        } else if self.history.len() > MAX_CHANGES {
            Some(Fault::NoFixedPoint)
        } else {
            let excess = operation_counts::excess(self.reference, &self.program, operations);
            excess.filter(|_| find_pass(name).is_some()).map(Fault::MoreWork)
        };
        self.program.clone_from(run.program);
        fault.map_or(Ok(()), |fault| Err(Miscompilation::new(culprit, fault)))
    }

    /// Not all IR has a While form, but what a standard pipeline makes of While `must_raise`.
    fn check_printing(&mut self, must_raise: bool) -> Result<(), Miscompilation> {
        guarded(Culprit::Syntax, || {
            let text = self.program.to_string();
            let parsed = whilec_ir::parse(&text).map_err(invalid(Culprit::Syntax))?;
            let is_kept = parsed.to_string() == text;
            is_kept.then_some(()).ok_or_else(|| invalid(Culprit::Syntax)("the text changed"))
        })?;
        guarded(Culprit::Raising, || {
            let raised = match whilec_frontend::raise(&self.program) {
                Err(_) if !must_raise => return Ok(()),
                raised => raised.map_err(invalid(Culprit::Raising))?,
            };
            let parsed = whilec_frontend::parse(&raised.to_string(), Bodies::default());
            let parsed = parsed.map_err(invalid(Culprit::Raising))?;
            self.summary.round_trips += 1;
            let difference = self.reference.difference_from(&Runner::Semantics(&parsed));
            blame(Culprit::Raising, difference)
        })
    }

    fn check_native(&mut self) -> Result<(), Miscompilation> {
        #[cfg(feature = "native")]
        if whilec_native::is_supported() {
            self.summary.native_programs += 1;
            return guarded(Culprit::NativeEngine, || {
                blame(
                    Culprit::NativeEngine,
                    super::native::difference(&self.program, self.reference),
                )
            });
        }
        Ok(())
    }
}

fn blame(culprit: Culprit, difference: Option<Difference>) -> Result<(), Miscompilation> {
    difference.map_or(Ok(()), |found| Err(Miscompilation::new(culprit, Fault::Behaviour(found))))
}
